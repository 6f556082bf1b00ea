/* What a matcher holds. For the files of this folder only. */
#pragma once

#include "match/matcher.h"
#include "match/plan.h"

/* A regular pattern that covers several parts at once, so that they search only the lines that it matches.
 * Gates nest, so a line that one rule in thousands could match is read by a few dozen automata, not by
 * thousands. */
struct gate {
    struct part part;
    bool holds_gates; /* `inside` has the indexes of gates, and not of parts */
    id_vec inside;
};

struct matcher {
    struct list_basis basis;
    bool is_empty;
    const struct technique *forced; /* or NULL */
    /* one for the rules without (*UCP), and one for those with it; NULL if there is no such rule */
    struct char_classes *char_classes[2];

    /* First the set of strings, then each rule that backtracks, and then the parts for the automata, in the
     * order of their rules. */
    VEC(struct part) parts;

    /* In a list of several parts, each is in `open_parts` or is reached from one of `outer_gates`. */
    VEC(struct gate) gates;
    id_vec open_parts, outer_gates;

    /* A list that crosses lines has no such nesting. Its only gates are GATE_OF_FIRST_LINES and
     * GATE_OF_REQUIRED_LINES, with nothing inside them. */
    struct crossing_traits crossing;
    /* reads backwards from the text's end, and accepts at each start whose attempt needs more text */
    struct nfa unfinished;
    struct nfa rest; /* accepts what may be left of a match, from any point within it */
};

enum { GATE_OF_FIRST_LINES, GATE_OF_REQUIRED_LINES };

/* Everything that can be searched has an index: first the parts, and then the gates. */
static inline size_t matcher_searched_count(const struct matcher *matcher)
{
    return matcher->parts.count + matcher->gates.count;
}

static inline struct part *matcher_searched_part(const struct matcher *matcher, size_t index)
{
    return index < matcher->parts.count ? &matcher->parts.items[index]
                                        : &matcher->gates.items[index - matcher->parts.count].part;
}
