/* The commands that combine languages and answer questions about them. */
#include "algebra/product.h"
#include "algebra/subsets.h"
#include "algebra/witness.h"
#include "base/limits.h"
#include "dfa/hopcroft.h"
#include "kleene/commands.h"

int command_not(struct invocation *call)
{
    struct dfa dfa;
    if (!invocation_load(call, 1) || !operand_minimal_dfa(call, call->operands.items, &dfa))
        return STATUS_TROUBLE;
    const struct charset *universe = charset_get(&call->syntax.charsets, call->universe);
    byte_vec alphabet = {0};
    if (charset_has(universe, SYMBOL_LAST_CODE_POINT) || universe->count == 0)
        bytes_append_string(&alphabet, universe->count ? "all characters" : "no characters");
    else
        charset_print_bracket(&alphabet, universe, (struct notation){0});
    sink_message(call->sink, "the alphabet is %s", bytes_string(&alphabet));
    vec_free(&alphabet);
    dfa_complement(&dfa);
    return show_dfa(call, &dfa, &(struct intern){0});
}

/* Both DFAs must be freed even if this fails. */
static bool load_both(struct invocation *call, struct dfa *sides)
{
    return invocation_load(call, 2) && operand_minimal_dfa(call, &call->operands.items[0], &sides[0]) &&
           operand_minimal_dfa(call, &call->operands.items[1], &sides[1]);
}

static int show_product(struct invocation *call, enum product_operation operation)
{
    struct dfa sides[2] = {0};
    struct dfa product;
    int status = STATUS_TROUBLE;
    if (load_both(call, sides) &&
        dfa_product(&sides[0], operation, &sides[1], call->settings.max_states, &product, &call->error)) {
        struct dfa minimal = dfa_minimize(&product);
        dfa_free(&product);
        status = show_dfa(call, &minimal, &(struct intern){0});
    }
    dfa_free(&sides[0]);
    dfa_free(&sides[1]);
    return status;
}

int command_and(struct invocation *call)
{
    return show_product(call, PRODUCT_AND);
}

int command_or(struct invocation *call)
{
    return show_product(call, PRODUCT_OR);
}

int command_reverse(struct invocation *call)
{
    struct dfa dfa;
    if (!invocation_load(call, 1) || !operand_minimal_reversal(call, call->operands.items, &dfa))
        return STATUS_TROUBLE;
    return show_dfa(call, &dfa, &(struct intern){0});
}

int command_minus(struct invocation *call)
{
    return show_product(call, PRODUCT_MINUS);
}

static bool take_first(void *context, const id_vec *string)
{
    string_print(context, string);
    return false;
}

/* Appends the first string that the product accepts, in quotes, if there is one. */
static bool find_witness(struct invocation *call, const struct dfa *left, enum product_operation operation,
                         const struct dfa *right, byte_vec *witness)
{
    struct dfa product;
    bool decided = dfa_product(left, operation, right, call->settings.max_states, &product, &call->error) &&
                   dfa_enumerate(&product, &call->symbols, take_first, witness, &call->error);
    dfa_free(&product);
    return decided;
}

int command_compare(struct invocation *call)
{
    struct dfa sides[2] = {0};
    byte_vec left = {0};
    byte_vec right = {0};
    byte_vec both = {0};
    int status = STATUS_TROUBLE;
    if (load_both(call, sides) && find_witness(call, &sides[0], PRODUCT_MINUS, &sides[1], &left) &&
        find_witness(call, &sides[1], PRODUCT_MINUS, &sides[0], &right) &&
        (!left.count || !right.count || find_witness(call, &sides[0], PRODUCT_AND, &sides[1], &both))) {
        const char *relation = left.count ? (right.count ? (both.count ? "overlap" : "disjoint") : "superset")
                                          : (right.count ? "subset" : "equal");
        bytes_printf(&call->out, "%s\n", relation);
        if (left.count)
            bytes_printf(&call->out, "only left: %s\n", bytes_string(&left));
        if (right.count)
            bytes_printf(&call->out, "only right: %s\n", bytes_string(&right));
        status = left.count || right.count ? STATUS_NO : STATUS_YES;
    }
    dfa_free(&sides[0]);
    dfa_free(&sides[1]);
    vec_free(&left);
    vec_free(&right);
    vec_free(&both);
    return status;
}

static bool take_example(void *context, const id_vec *string)
{
    struct invocation *call = context;
    string_print(&call->out, string);
    vec_push(&call->out, '\n');
    sink_write(call->sink, bytes_slice(&call->out));
    call->out.count = 0;
    return --call->settings.examples > 0 && !call->sink->failure;
}

int command_examples(struct invocation *call)
{
    struct dfa dfa = {0};
    bool done =
        invocation_load(call, 1) && operand_minimal_dfa(call, call->operands.items, &dfa) &&
        (!call->settings.examples || dfa_enumerate(&dfa, &call->symbols, take_example, call, &call->error));
    dfa_free(&dfa);
    return done ? STATUS_YES : STATUS_TROUBLE;
}

int command_accepts(struct invocation *call)
{
    if (!invocation_load(call, 1))
        return STATUS_TROUBLE;
    struct operand *operand = call->operands.items;
    const struct state_table *table = call->settings.steps ? operand_table(call, operand) : NULL;
    if (call->settings.steps && !table)
        return STATUS_TROUBLE;
    struct slice text = slice_of(call->arguments[1]);
    struct nfa nfa;
    if (!operand_nfa(call, table ? &(struct operand){.table = *table} : operand, &nfa)) {
        nfa_free(&nfa);
        return STATUS_TROUBLE;
    }
    bool accepts = nfa_accepts(&nfa, &call->symbols, text, table ? &table->names : NULL, &call->out);
    nfa_free(&nfa);
    bytes_append_string(&call->out, accepts ? "accept\n" : "reject\n");
    return accepts ? STATUS_YES : STATUS_NO;
}
