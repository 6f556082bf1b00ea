#include "dfa/minimal.h"

#include "base/limits.h"
#include "dfa/complete.h"
#include "dfa/hopcroft.h"

/* Subsets may be large even where the table is small. These bound the time that is spent before giving up. */
#define SUBSET_BUDGET (2 * MIB)
#define SUBSET_WORK_BUDGET (32 * MIB)

/* Minimises the complete DFA, and lays it out as a lazy table, with MATCH and DEAD in their usual rows. */
static struct minimal_dfa *lay_out(const struct lazy_dfa *lazy, const struct completion *completion)
{
    uint32_t *block_of = dfa_hopcroft_blocks(&completion->dfa);
    struct dfa dfa = dfa_quotient(&completion->dfa, block_of);
    struct minimal_dfa *minimal = memory_zeroed(1, sizeof *minimal);
    struct dfa_table *table = &minimal->table;
    table->stride = lazy->table.stride;
    table->rows = ROW_UNCACHED;

    uint32_t *place = memory_zeroed(dfa.state_count, sizeof *place);
    for (size_t state = 0; state < completion->origins.count; state++)
        if (completion->origins.items[state] <= dfa_row(table, ROW_DEAD))
            place[block_of[state]] = completion->origins.items[state];
    for (uint32_t state = 0; state < dfa.state_count; state++)
        if (!place[state])
            place[state] = dfa_row(table, table->rows++);

    table->next = memory_zeroed(table->rows, table->stride * sizeof *table->next);
    for (uint32_t state = 0; state < dfa.state_count; state++) {
        for (uint32_t column = 0; column < dfa.symbol_count; column++)
            table->next[place[state] + column] = place[dfa_moves(&dfa, state)[column]];
        table->next[place[state] + dfa_extra_column(lazy->alphabet, COLUMN_SKIP)] = place[state];
    }
    for (int side = 0; side < SIDE_COUNT; side++)
        table->start[side] = place[block_of[completion_state(completion, lazy->table.start[side])]];
    minimal->subset_count = completion->dfa.state_count;
    minimal->state_count = dfa.state_count;
    free(place);
    free(block_of);
    dfa_free(&dfa);
    return minimal;
}

struct minimal_dfa *minimal_dfa_build(const struct nfa *nfa, const struct alphabet *alphabet,
                                      size_t max_moves)
{
    struct lazy_dfa lazy;
    lazy_init(&lazy, nfa, alphabet, DFA_ANY_MATCH, SUBSET_BUDGET);
    id_vec roots = {0};
    id_vec columns = {0};
    for (int side = 0; side < SIDE_COUNT; side++)
        vec_push(&roots, lazy_start(&lazy, (enum side)side));
    for (uint32_t column = 0; column <= dfa_extra_column(alphabet, COLUMN_END); column++)
        vec_push(&columns, column);

    /* Each move also steps every state of the start's closure, so a large closure allows fewer moves. */
    max_moves = size_min(max_moves, SUBSET_WORK_BUDGET / (lazy.simulation.start.count + 1));
    struct completion completion;
    struct minimal_dfa *minimal = NULL;
    if (dfa_complete(&lazy, &roots, &columns, max_moves / columns.count, &completion)) {
        minimal = lay_out(&lazy, &completion);
        completion_free(&completion);
    }
    vec_free(&roots);
    vec_free(&columns);
    lazy_free(&lazy);
    return minimal;
}

void minimal_dfa_free(struct minimal_dfa *minimal)
{
    if (minimal)
        free(minimal->table.next);
    free(minimal);
}
