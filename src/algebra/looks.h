/* Look-around is regular, and this makes an NFA without it.
 *
 * Write a mark into a string at one position. The marked strings for which a look-around holds at the mark
 * are a regular language, so each look-around has a DFA, made in the same way from its body. The new NFA runs
 * all those DFAs on the text so far. To pass a look-around, it copies that DFA's state and feeds the copy the
 * mark. The copy is then an "obligation": it runs on over the rest of the text, and must accept at the end,
 * or for a negative look-around reject. */
#pragma once

#include "algebra/table.h"
#include "base/error.h"
#include "syntax/ast.h"

/* The mark. It must be a class of the alphabet on its own, and not one of the symbols. */
#define SYMBOL_MARK SYMBOL_LAST

/* `cover` must have no AST_SAME_SYMBOL. With `anywhere`, the NFA accepts the strings that contain a match,
 * and not just those that are one. Its only assertions are a first ^ and a last $. False if it would have
 * over `max_states` states; `nfa` must be freed either way. */
bool nfa_without_looks(struct regex_pool *pool, const struct ast *cover, bool anywhere,
                       const struct symbols *symbols, size_t max_states, struct nfa *nfa,
                       struct error *error);
