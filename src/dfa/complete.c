#include "dfa/complete.h"

/* The complete DFA's state for a lazy one, which is queued in `origins` if it is new. `numbers` has the
 * answers so far, plus one, for each lazy row. */
static uint32_t number_of(const struct lazy_dfa *lazy, uint32_t state, id_vec *numbers, id_vec *origins)
{
    while (numbers->count < lazy->table.rows)
        vec_push(numbers, 0);
    uint32_t *number = &numbers->items[state / lazy->table.stride];
    if (!*number) {
        vec_push(origins, state);
        *number = (uint32_t)origins->count;
    }
    return *number - 1;
}

bool dfa_complete(struct lazy_dfa *lazy, const id_vec *roots, const id_vec *columns, size_t max_states,
                  struct completion *completion)
{
    id_vec origins = {0};
    id_vec numbers = {0};
    id_vec next = {0};
    VEC(bool) accepting = {0};
    uint32_t match = dfa_row(&lazy->table, ROW_MATCH);
    vec_reserve(&numbers, 1);
    vec_reserve(&next, 1);
    for (size_t i = 0; i < roots->count && !lazy->flushes; i++)
        number_of(lazy, roots->items[i], &numbers, &origins);
    for (size_t done = 0; done < origins.count && origins.count <= max_states && !lazy->flushes; done++) {
        uint32_t state = origins.items[done];
        vec_push(&accepting, lazy->goal == DFA_ANY_MATCH ? state == match : lazy_accepts_at_end(lazy, state));
        for (size_t i = 0; i < columns->count && !lazy->flushes; i++)
            vec_push(&next, number_of(lazy, lazy_next(lazy, state, columns->items[i]), &numbers, &origins));
    }
    vec_free(&numbers);
    *completion = (struct completion){
        {(uint32_t)origins.count, (uint32_t)columns->count, 0, next.items, accepting.items}, origins};
    bool complete = origins.count <= max_states && !lazy->flushes;
    if (!complete)
        completion_free(completion);
    return complete;
}

uint32_t completion_state(const struct completion *completion, uint32_t origin)
{
    uint32_t state = 0;
    while (completion->origins.items[state] != origin)
        state++;
    return state;
}

void completion_free(struct completion *completion)
{
    dfa_free(&completion->dfa);
    vec_free(&completion->origins);
}
