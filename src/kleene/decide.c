/* The commands that combine languages and answer questions about them. */
#include "algebra/product.h"
#include "algebra/subsets.h"
#include "algebra/witness.h"
#include "base/limits.h"
#include "dfa/hopcroft.h"
#include "kleene/commands.h"

int command_not(struct session *session)
{
    struct dfa dfa;
    if (!session_load(session, 1) || !operand_minimal_dfa(session, session->operands.items, &dfa))
        return STATUS_TROUBLE;
    const struct charset *universe = charset_get(&session->syntax.charsets, session->universe);
    byte_vec alphabet = {0};
    if (charset_has(universe, SYMBOL_LAST_CODE_POINT) || universe->count == 0)
        bytes_append_string(&alphabet, universe->count ? "all characters" : "no characters");
    else
        charset_print_bracket(&alphabet, universe, (struct notation){0});
    sink_message(session->sink, "the alphabet is %s", bytes_string(&alphabet));
    vec_free(&alphabet);
    dfa_complement(&dfa);
    return show_dfa(session, &dfa, &(struct intern){0});
}

/* Both are to be freed either way. */
static bool load_both(struct session *session, struct dfa *sides)
{
    return session_load(session, 2) && operand_minimal_dfa(session, &session->operands.items[0], &sides[0]) &&
           operand_minimal_dfa(session, &session->operands.items[1], &sides[1]);
}

static int show_product(struct session *session, enum product_operation operation)
{
    struct dfa sides[2] = {0};
    struct dfa product;
    int status = STATUS_TROUBLE;
    if (load_both(session, sides) && dfa_product(&sides[0], operation, &sides[1],
                                                 session->settings.max_states, &product, &session->error)) {
        struct dfa minimal = dfa_minimize(&product);
        dfa_free(&product);
        status = show_dfa(session, &minimal, &(struct intern){0});
    }
    dfa_free(&sides[0]);
    dfa_free(&sides[1]);
    return status;
}

int command_and(struct session *session)
{
    return show_product(session, PRODUCT_AND);
}

int command_minus(struct session *session)
{
    return show_product(session, PRODUCT_MINUS);
}

static bool take_first(void *context, const id_vec *string)
{
    string_print(context, string);
    return false;
}

/* Appends the first string of the product, in its quotes, if there is one. */
static bool find_witness(struct session *session, const struct dfa *left, enum product_operation operation,
                         const struct dfa *right, byte_vec *witness)
{
    struct dfa product;
    bool decided =
        dfa_product(left, operation, right, session->settings.max_states, &product, &session->error) &&
        dfa_enumerate(&product, &session->symbols, take_first, witness, &session->error);
    dfa_free(&product);
    return decided;
}

int command_compare(struct session *session)
{
    struct dfa sides[2] = {0};
    byte_vec left = {0};
    byte_vec right = {0};
    byte_vec both = {0};
    int status = STATUS_TROUBLE;
    if (load_both(session, sides) && find_witness(session, &sides[0], PRODUCT_MINUS, &sides[1], &left) &&
        find_witness(session, &sides[1], PRODUCT_MINUS, &sides[0], &right) &&
        (!left.count || !right.count || find_witness(session, &sides[0], PRODUCT_AND, &sides[1], &both))) {
        const char *relation = left.count ? (right.count ? (both.count ? "overlap" : "disjoint") : "superset")
                                          : (right.count ? "subset" : "equal");
        bytes_printf(&session->out, "%s\n", relation);
        if (left.count)
            bytes_printf(&session->out, "only left: %s\n", bytes_string(&left));
        if (right.count)
            bytes_printf(&session->out, "only right: %s\n", bytes_string(&right));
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
    struct session *session = context;
    string_print(&session->out, string);
    vec_push(&session->out, '\n');
    sink_write(session->sink, bytes_slice(&session->out));
    session->out.count = 0;
    return --session->settings.examples > 0 && !session->sink->failure;
}

int command_examples(struct session *session)
{
    struct dfa dfa = {0};
    bool done = session_load(session, 1) && operand_minimal_dfa(session, session->operands.items, &dfa) &&
                (!session->settings.examples ||
                 dfa_enumerate(&dfa, &session->symbols, take_example, session, &session->error));
    dfa_free(&dfa);
    return done ? STATUS_YES : STATUS_TROUBLE;
}

int command_accepts(struct session *session)
{
    if (!session_load(session, 1))
        return STATUS_TROUBLE;
    struct operand *operand = session->operands.items;
    const struct table *table = session->settings.steps ? operand_table(session, operand) : NULL;
    if (session->settings.steps && !table)
        return STATUS_TROUBLE;
    struct slice text = slice_of(session->arguments[1]);
    struct nfa nfa = table ? nfa_from_table(table, &session->syntax.charsets) : operand_nfa(session, operand);
    bool accepts = nfa_accepts(&nfa, &session->symbols, text, table ? &table->names : NULL, &session->out);
    nfa_free(&nfa);
    bytes_append_string(&session->out, accepts ? "accept\n" : "reject\n");
    return accepts ? STATUS_YES : STATUS_NO;
}
