/* The commands that show an operand as an automaton. */
#include "algebra/minimize.h"
#include "algebra/reach.h"
#include "algebra/subsets.h"
#include "algebra/table_print.h"
#include "base/limits.h"
#include "dfa/hopcroft.h"
#include "kleene/commands.h"

static int show_count(struct invocation *call, size_t states)
{
    bytes_printf(&call->out, "%zu\n", states);
    return STATUS_YES;
}

static int show_table(struct invocation *call, const struct state_table *table)
{
    if (call->settings.counts)
        return show_count(call, state_table_rows(table));
    (call->settings.draws ? state_table_draw : state_table_print)(&call->out, table, &call->syntax.charsets);
    return STATUS_YES;
}

int show_dfa(struct invocation *call, struct dfa *dfa, struct intern *names)
{
    if (call->settings.counts) {
        show_count(call, dfa->state_count);
    } else {
        names_add_letters(names, dfa->state_count);
        struct state_table table = state_table_from_dfa(dfa, &call->symbols, names);
        show_table(call, &table);
        state_table_free(&table);
    }
    intern_free(names);
    dfa_free(dfa);
    return STATUS_YES;
}

int command_nfa(struct invocation *call)
{
    const struct state_table *table =
        invocation_load(call, 1) ? operand_table(call, call->operands.items) : NULL;
    return table ? show_table(call, table) : STATUS_TROUBLE;
}

static bool construct_subsets(struct invocation *call, byte_vec *working, struct dfa *dfa,
                              struct intern *names)
{
    const struct state_table *table = operand_table(call, call->operands.items);
    size_t limit = call->settings.max_states;
    if (call->settings.steps)
        limit = size_min(limit, LIMIT_WORKING_STATES);
    if (table && dfa_from_table(table, &call->symbols, limit, dfa, names, working, &call->error))
        return true;
    if (table && limit < call->settings.max_states)
        error_format(&call->error,
                     "--steps: the DFA has over %zu states, which is the limit for showing the working",
                     limit);
    return false;
}

int command_dfa(struct invocation *call)
{
    struct dfa dfa;
    struct intern names = {0};
    if (!invocation_load(call, 1) ||
        !construct_subsets(call, call->settings.steps ? &call->out : NULL, &dfa, &names))
        return STATUS_TROUBLE;
    return show_dfa(call, &dfa, &names);
}

static void show_unreachable(struct invocation *call, const struct state_table *table)
{
    id_vec rows = state_table_unreachable_rows(table);
    bytes_append_string(&call->out, "# unreachable states, removed: ");
    if (rows.count)
        states_print(&call->out, &table->names, (struct cell){rows.items, rows.count}, ", ");
    bytes_append_string(&call->out, rows.count ? "\n" : "none\n");
    vec_free(&rows);
}

/* The steps are printed as comments, so that the whole output still reads back as the minimal DFA. */
static uint32_t *show_minimizing(struct invocation *call, const struct dfa *dfa, const struct intern *names)
{
    show_unreachable(call, &call->operands.items->table);
    return (call->settings.steps == STEPS_PAIRS ? dfa_pair_blocks : dfa_partition_blocks)(dfa, names,
                                                                                          &call->out);
}

int command_min(struct invocation *call)
{
    struct dfa dfa;
    struct intern names = {0};
    if (!invocation_load(call, 1))
        return STATUS_TROUBLE;
    const struct operand *operand = call->operands.items;
    if (operand->tree && !call->settings.steps)
        return operand_minimal_dfa(call, operand, &dfa) ? show_dfa(call, &dfa, &names) : STATUS_TROUBLE;
    if (!construct_subsets(call, NULL, &dfa, &names))
        return STATUS_TROUBLE;

    uint32_t *block_of =
        call->settings.steps ? show_minimizing(call, &dfa, &names) : dfa_hopcroft_blocks(&dfa);
    struct dfa minimal = dfa_quotient(&dfa, block_of);
    struct intern kept = {0};
    for (uint32_t state = 0; state < dfa.state_count; state++)
        if (block_of[state] == kept.keys.count)
            intern_add(&kept, names.keys.items[state].bytes, names.keys.items[state].size);
    show_dfa(call, &minimal, &kept);
    if (call->settings.steps) {
        bytes_append_string(&call->out, "# classes: ");
        blocks_print(&call->out, block_of, &names);
    }
    free(block_of);
    intern_free(&names);
    dfa_free(&dfa);
    return STATUS_YES;
}
