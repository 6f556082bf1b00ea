/* The commands that show an operand as a pattern. */
#include "algebra/gnfa.h"
#include "algebra/reverse.h"
#include "algebra/simplify.h"
#include "base/limits.h"
#include "kleene/commands.h"

/* Prints the expression, and keeps it in `best` if it is the first or the shortest so far. */
static bool consider(struct invocation *call, regex_id id, struct notation notation, byte_vec *best)
{
    byte_vec text = {0};
    bool fits = regex_print(&text, &call->pool, id, notation, LIMIT_PRINTED_PATTERN_BYTES);
    if (fits && (best->count == 0 || text.count < best->count)) {
        best->count = 0;
        bytes_append(best, text.items, text.count);
    }
    vec_free(&text);
    return fits || pattern_too_long(&call->error);
}

/* Shows the pattern and frees it. An empty one means that there was an error. */
static int show_pattern(struct invocation *call, byte_vec *pattern)
{
    int status = pattern->count ? STATUS_YES : STATUS_TROUBLE;
    /* A pattern that starts with - is escaped, so that it can be pasted as an argument. */
    bytes_printf(&call->out, "%s%s\n", slice_starts_with(bytes_slice(pattern), "-") ? "\\" : "",
                 bytes_string(pattern));
    vec_free(pattern);
    return status;
}

static bool pattern_of_table(struct invocation *call, const struct state_table *table, regex_id *result)
{
    bool by_paths = call->settings.method == METHOD_PATHS;
    struct gnfa gnfa = {
        .pool = &call->pool,
        .table = table,
        .notation = invocation_notation(call),
        .working = call->settings.steps ? &call->out : NULL,
    };
    if (!table || !gnfa_init(&gnfa, by_paths ? LIMIT_KPATH_STATES : LIMIT_ELIMINATION_STATES, &call->error))
        return false;
    bool found = (by_paths ? gnfa_induct : gnfa_eliminate)(&gnfa, result, &call->error);
    gnfa_free(&gnfa);
    return found;
}

/* It frees the DFA. */
static bool pattern_of_dfa(struct invocation *call, struct dfa *dfa, regex_id *result)
{
    struct operand holder = {0};
    bool found = pattern_of_table(call, operand_adopt_dfa(call, &holder, dfa), result);
    state_table_free(&holder.table);
    return found;
}

static bool pattern_of_minimal_dfa(struct invocation *call, const struct operand *operand, regex_id *result)
{
    struct dfa minimal;
    return operand_minimal_dfa(call, operand, &minimal) && pattern_of_dfa(call, &minimal, result);
}

int command_core(struct invocation *call)
{
    if (!invocation_load(call, 1))
        return STATUS_TROUBLE;
    struct operand *operand = call->operands.items;
    struct notation notation = invocation_notation(call);
    byte_vec text = {0};
    notation.core_only = true;
    if (operand_looks_around(operand)
            ? pattern_of_minimal_dfa(call, operand, &operand->core)
            : operand->tree || pattern_of_table(call, &operand->table, &operand->core))
        consider(call, regex_simplify(&call->pool, operand->core), notation, &text);
    return show_pattern(call, &text);
}

/* Once there is some answer, a DFA that is far too large to eliminate is not worth finishing. */
static void lower_limit(struct invocation *call, const byte_vec *best)
{
    enum { SUBSETS_FOR_A_STATE = 8 };
    if (best->count)
        call->settings.max_states =
            size_min(call->settings.max_states, (size_t)SUBSETS_FOR_A_STATE * LIMIT_ELIMINATION_STATES);
}

/* Tries three automata, and keeps the shortest pattern: the operand's own, its minimal DFA, and that of its
 * reversal. */
static void find_shortest(struct invocation *call, struct operand *operand, struct notation notation,
                          byte_vec *best)
{
    struct dfa reversal;
    regex_id id;
    if (pattern_of_table(call, operand_table(call, operand), &id))
        consider(call, id, notation, best);
    lower_limit(call, best);
    if (pattern_of_minimal_dfa(call, operand, &id))
        consider(call, id, notation, best);
    lower_limit(call, best);
    struct error first_fault = call->error;
    if (operand_minimal_reversal(call, operand, &reversal) && pattern_of_dfa(call, &reversal, &id))
        consider(call, regex_simplify(&call->pool, regex_reversed(&call->pool, id)), notation, best);
    call->error = first_fault;
}

int command_regex(struct invocation *call)
{
    if (!invocation_load(call, 1))
        return STATUS_TROUBLE;
    struct operand *operand = call->operands.items;
    struct notation notation = invocation_notation(call);
    byte_vec text = {0};
    regex_id id;
    notation.counts = !notation.textbook;
    if (call->settings.method == METHOD_SHORTEST && !call->settings.steps)
        find_shortest(call, operand, notation, &text);
    else if (operand->tree ? pattern_of_minimal_dfa(call, operand, &id)
                           : pattern_of_table(call, &operand->table, &id))
        consider(call, id, notation, &text);
    return show_pattern(call, &text);
}
