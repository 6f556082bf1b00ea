/* What a matcher holds. For the files of this folder only. */
#pragma once

#include "match/matcher.h"
#include "match/plan.h"

/* A regular filter for several parts at once: they look only at the lines that pass it. Gates nest, so a line
 * that one rule in thousands could match is read by a few dozen automata, not by thousands. */
struct gate {
    struct part filter;
    bool holds_gates; /* or else parts */
    id_vec inside;    /* their indexes */
};

struct matcher {
    struct list_basis basis;
    bool is_empty;
    const struct technique *forced;  /* or NULL */
    struct lettering *letterings[2]; /* by whether a rule has (*UCP); NULL if none needs it */

    /* First the strings, then each rule that backtracks, then those for the automata in the order of their
     * rules. */
    VEC(struct part) parts;

    /* In a list of several parts, each is in `open_parts` or is reached from one of `outer_gates`. */
    VEC(struct gate) gates;
    id_vec open_parts, outer_gates;

    /* If it crosses lines there is none of that, and just the two gates below, with nothing inside them. */
    struct crossing_traits crossing;
    struct nfa unfinished; /* read backwards: what an attempt has read, if it wants more */
    struct nfa rest;       /* what is left of a match of some part's `starts` */
};

enum { GATE_OF_FIRST_LINES, GATE_OF_REQUIRED_LINES };

/* All that can be searched is numbered: the parts, and then the gates' filters. */
static inline size_t matcher_searched_count(const struct matcher *matcher)
{
    return matcher->parts.count + matcher->gates.count;
}

static inline struct part *matcher_searched_part(const struct matcher *matcher, size_t index)
{
    return index < matcher->parts.count ? &matcher->parts.items[index]
                                        : &matcher->gates.items[index - matcher->parts.count].filter;
}
