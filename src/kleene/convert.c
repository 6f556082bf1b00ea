/* The commands that turn one form into another. */
#include "algebra/gnfa.h"
#include "algebra/minimize.h"
#include "algebra/reach.h"
#include "algebra/simplify.h"
#include "algebra/subsets.h"
#include "algebra/table_print.h"
#include "base/limits.h"
#include "dfa/hopcroft.h"
#include "kleene/commands.h"

static int show_count(struct session *session, size_t states)
{
    bytes_printf(&session->out, "%zu\n", states);
    return STATUS_YES;
}

static int show_table(struct session *session, const struct table *table)
{
    if (session->settings.counts)
        return show_count(session, table_rows(table));
    (session->settings.draws ? table_draw : table_print)(&session->out, table, &session->syntax.charsets);
    return STATUS_YES;
}

int show_dfa(struct session *session, struct dfa *dfa, struct intern *names)
{
    if (session->settings.counts) {
        show_count(session, dfa->state_count);
    } else {
        names_add_letters(names, dfa->state_count);
        struct table table = table_from_dfa(dfa, &session->symbols, names);
        show_table(session, &table);
        table_free(&table);
    }
    intern_free(names);
    dfa_free(dfa);
    return STATUS_YES;
}

static int show_pattern(struct session *session, regex_id id, bool core_only)
{
    struct notation notation = session_notation(session);
    notation.core_only = core_only;
    byte_vec text = {0};
    bool fits = regex_print(&text, &session->pool, id, notation, LIMIT_PRINTED_PATTERN_BYTES) ||
                pattern_too_long(&session->error);
    /* As an argument it must not look like an option. */
    if (fits)
        bytes_printf(&session->out, "%s%s\n", slice_starts_with(bytes_slice(&text), "-") ? "\\" : "",
                     bytes_string(&text));
    vec_free(&text);
    return fits ? STATUS_YES : STATUS_TROUBLE;
}

static bool pattern_of_table(struct session *session, const struct table *table, regex_id *result)
{
    bool by_paths = session->settings.by_paths;
    struct gnfa gnfa = {
        .pool = &session->pool,
        .table = table,
        .notation = session_notation(session),
        .working = session->settings.steps ? &session->out : NULL,
    };
    if (!gnfa_init(&gnfa, by_paths ? LIMIT_KPATH_STATES : LIMIT_ELIMINATION_STATES, &session->error))
        return false;
    bool found = (by_paths ? gnfa_induct : gnfa_eliminate)(&gnfa, result, &session->error);
    gnfa_free(&gnfa);
    return found;
}

int command_core(struct session *session)
{
    if (!session_load(session, 1))
        return STATUS_TROUBLE;
    struct operand *operand = session->operands.items;
    if (!operand->tree && !pattern_of_table(session, &operand->table, &operand->core))
        return STATUS_TROUBLE;
    return show_pattern(session, regex_simplify(&session->pool, operand->core), true);
}

int command_regex(struct session *session)
{
    if (!session_load(session, 1))
        return STATUS_TROUBLE;
    struct operand *operand = session->operands.items;
    if (operand->tree) {
        struct dfa minimal;
        struct intern names = {0};
        if (!operand_minimal_dfa(session, operand, &minimal))
            return STATUS_TROUBLE;
        names_add_letters(&names, minimal.state_count);
        operand->table = table_from_dfa(&minimal, &session->symbols, &names);
        dfa_free(&minimal);
    }
    regex_id pattern;
    return pattern_of_table(session, &operand->table, &pattern) ? show_pattern(session, pattern, false)
                                                                : STATUS_TROUBLE;
}

int command_nfa(struct session *session)
{
    const struct table *table =
        session_load(session, 1) ? operand_table(session, session->operands.items) : NULL;
    return table ? show_table(session, table) : STATUS_TROUBLE;
}

static bool construct_subsets(struct session *session, byte_vec *working, struct dfa *dfa,
                              struct intern *names)
{
    const struct table *table = operand_table(session, session->operands.items);
    size_t limit = session->settings.max_states;
    if (session->settings.steps)
        limit = size_min(limit, LIMIT_WORKING_STATES);
    if (table && dfa_from_table(table, &session->symbols, limit, dfa, names, working, &session->error))
        return true;
    if (table && limit < session->settings.max_states)
        error_format(&session->error,
                     "--steps: the DFA has over %zu states, which is the limit for showing the working",
                     limit);
    return false;
}

int command_dfa(struct session *session)
{
    struct dfa dfa;
    struct intern names = {0};
    if (!session_load(session, 1) ||
        !construct_subsets(session, session->settings.steps ? &session->out : NULL, &dfa, &names))
        return STATUS_TROUBLE;
    return show_dfa(session, &dfa, &names);
}

static void show_unreachable(struct session *session, const struct table *table)
{
    id_vec rows = table_unreachable_rows(table);
    bytes_append_string(&session->out, "# unreachable states, removed: ");
    if (rows.count)
        states_print(&session->out, &table->names, (struct cell){rows.items, rows.count}, ", ");
    bytes_append_string(&session->out, rows.count ? "\n" : "none\n");
    vec_free(&rows);
}

/* The working is comments, so that the whole output still reads back as the minimal DFA. */
static uint32_t *show_minimizing(struct session *session, const struct dfa *dfa, const struct intern *names)
{
    show_unreachable(session, &session->operands.items->table);
    return (session->settings.steps == STEPS_PAIRS ? dfa_pair_blocks : dfa_partition_blocks)(dfa, names,
                                                                                             &session->out);
}

int command_min(struct session *session)
{
    struct dfa dfa;
    struct intern names = {0};
    if (!session_load(session, 1))
        return STATUS_TROUBLE;
    const struct operand *operand = session->operands.items;
    if (operand->tree && !session->settings.steps)
        return operand_minimal_dfa(session, operand, &dfa) ? show_dfa(session, &dfa, &names) : STATUS_TROUBLE;
    if (!construct_subsets(session, NULL, &dfa, &names))
        return STATUS_TROUBLE;

    uint32_t *block_of =
        session->settings.steps ? show_minimizing(session, &dfa, &names) : dfa_hopcroft_blocks(&dfa);
    struct dfa minimal = dfa_quotient(&dfa, block_of);
    struct intern kept = {0};
    for (uint32_t state = 0; state < dfa.state_count; state++)
        if (block_of[state] == kept.keys.count)
            intern_add(&kept, names.keys.items[state].bytes, names.keys.items[state].size);
    show_dfa(session, &minimal, &kept);
    if (session->settings.steps) {
        bytes_append_string(&session->out, "# classes: ");
        blocks_print(&session->out, block_of, &names);
    }
    free(block_of);
    intern_free(&names);
    dfa_free(&dfa);
    return STATUS_YES;
}
