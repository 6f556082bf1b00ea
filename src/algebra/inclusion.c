#include "algebra/inclusion.h"

#include "algebra/subsets.h"
#include "base/limits.h"

/* How a pair of states was first reached. */
struct arrival {
    uint32_t from, class;
};

/* Looks, breadth first, for a line that `narrow` selects and `wide` (which may be NULL) does not. */
static bool find_line(struct rule_dfa *narrow, struct rule_dfa *wide, const struct symbols *symbols,
                      size_t max_states, bool *found, id_vec *line, struct error *error)
{
    struct intern pairs = {0};
    VEC(struct arrival) arrivals = {0};
    uint32_t pair[] = {lazy_start(&narrow->lazy, SIDE_EDGE), wide ? lazy_start(&wide->lazy, SIDE_EDGE) : 0};
    intern_add(&pairs, pair, sizeof pair);
    vec_push(&arrivals, (struct arrival){0});
    uint32_t at = 0;
    bool fits = true;
    for (*found = false; fits && at < arrivals.count; at++) {
        memcpy(pair, pairs.keys.items[at].bytes, sizeof pair);
        if ((*found = lazy_accepts_at_end(&narrow->lazy, pair[0]) &&
                      !(wide && lazy_accepts_at_end(&wide->lazy, pair[1]))))
            break;
        for (size_t i = 0; fits && i < symbols->classes.count; i++) {
            uint32_t class = symbols->classes.items[i];
            uint32_t next[] = {lazy_next(&narrow->lazy, pair[0], class),
                               wide ? lazy_next(&wide->lazy, pair[1], class) : 0};
            bool hopeless = next[0] == dfa_row(&narrow->lazy.table, ROW_DEAD) ||
                            (wide && next[1] == dfa_row(&wide->lazy.table, ROW_MATCH));
            if (!hopeless && intern_add(&pairs, next, sizeof next) == arrivals.count)
                vec_push(&arrivals, (struct arrival){at, class});
            fits = arrivals.count <= max_states && !narrow->lazy.flushes && !(wide && wide->lazy.flushes);
        }
    }
    for (; *found && line && at > 0; at = arrivals.items[at].from)
        vec_push(line, arrivals.items[at].class);
    intern_free(&pairs);
    vec_free(&arrivals);
    return fits || too_many_states(max_states, error);
}

bool rule_dfa_init(struct rule_dfa *rule, struct nfa nfa, const struct symbols *symbols, size_t max_states,
                   struct error *error)
{
    *rule = (struct rule_dfa){.nfa = nfa};
    lazy_init(&rule->lazy, &rule->nfa, &symbols->alphabet, DFA_ANY_MATCH, LIMIT_AUTOMATON_BYTES);
    return find_line(rule, NULL, symbols, max_states, &rule->selects_any, &rule->example, error);
}

void rule_dfa_free(struct rule_dfa *rule)
{
    lazy_free(&rule->lazy);
    nfa_free(&rule->nfa);
    vec_free(&rule->example);
}

bool rule_includes(struct rule_dfa *wide, struct rule_dfa *narrow, const struct symbols *symbols,
                   size_t max_states, bool *includes, struct error *error)
{
    /* The narrow rule's one example settles nearly every pair. */
    uint32_t state = lazy_start(&wide->lazy, SIDE_EDGE);
    for (size_t i = narrow->example.count; i-- > 0;)
        state = lazy_next(&wide->lazy, state, narrow->example.items[i]);
    bool escapes = narrow->selects_any && !lazy_accepts_at_end(&wide->lazy, state);
    bool decided = escapes || !narrow->selects_any ||
                   find_line(narrow, wide, symbols, max_states, &escapes, NULL, error);
    *includes = !escapes;
    return decided;
}
