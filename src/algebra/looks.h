/* Look-around is regular: this makes an NFA without it.
 *
 * Where a look-around holds is itself a regular language, of strings with a mark at that place. So each has a
 * DFA, made in the same way from its body. The new NFA runs all of those on the text so far. To pass a
 * look-around is to copy its DFA's state, give the copy the mark, and promise that it will accept in the end.
 */
#pragma once

#include "algebra/table.h"
#include "base/error.h"
#include "syntax/ast.h"

/* It must be a class of the alphabet on its own, and not one of the symbols. */
#define SYMBOL_MARK SYMBOL_LAST

/* `cover` has no AST_SAME_SYMBOL. With `anywhere`, the NFA accepts the strings that have a match, and not
 * just those that are one. Its only assertions are a first ^ and a last $. It is to be freed either way.
 * False past `max_states`. */
bool nfa_without_looks(struct regex_pool *pool, const struct ast *cover, bool anywhere,
                       const struct symbols *symbols, size_t max_states, struct nfa *nfa,
                       struct error *error);
