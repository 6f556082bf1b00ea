#include "kleene/session.h"

#include "algebra/subsets.h"
#include "algebra/table_read.h"
#include "dfa/hopcroft.h"
#include "input/text.h"
#include "syntax/desugar.h"
#include "syntax/simplify.h"

void session_init(struct session *session, const struct settings *settings, struct sink *sink,
                  char **arguments)
{
    *session = (struct session){.settings = *settings, .sink = sink, .arguments = arguments};
    session->syntax.charmap.utf8 = true;
    regex_pool_init(&session->pool, &session->syntax.charsets);
}

void session_free(struct session *session)
{
    for (size_t i = 0; i < session->operands.count; i++)
        table_free(&session->operands.items[i].table);
    vec_free(&session->operands);
    symbols_free(&session->symbols);
    regex_pool_free(&session->pool);
    syntax_free(&session->syntax);
    vec_free(&session->out);
    vec_free(&session->complaint);
}

bool session_read(struct session *session, const char *path, byte_vec *text)
{
    struct error cause;
    return text_read_list(path, true, NULL, text, &cause) ||
           error_set(&session->error, "%s: %s", path, cause.message);
}

static void warn(void *context, const char *message)
{
    sink_message(((struct session *)context)->sink, "warning: %s", message);
}

bool session_add_pattern(struct session *session, struct slice pattern, const struct parse_options *options,
                         const char *file, size_t line)
{
    struct parse_options warning = *options;
    warning.warn = warn;
    warning.context = session;
    struct syntax_error fault;
    const struct ast *tree = parse_pattern(&session->syntax, &warning, pattern, &fault);
    if (tree && !session->syntax.traits.irregular) {
        tree = ast_regular(&session->syntax, tree);
        vec_push(&session->operands, (struct operand){tree, desugar(&session->pool, tree)});
        return true;
    }
    if (file)
        bytes_printf(&session->complaint, "%s:%zu: ", file, line);
    bytes_append_string(&session->complaint,
                        tree ? "the pattern is not regular: it has a back-reference" : fault.error.message);
    if (!tree && fault.offset != SYNTAX_NO_OFFSET)
        syntax_error_point(&session->complaint, pattern, fault.offset);
    return false;
}

static bool add_table(struct session *session, const char *path)
{
    byte_vec text = {0};
    bool good = session_read(session, path, &text);
    if (good) {
        struct operand operand = {0};
        struct error fault;
        size_t line;
        good = table_read(&operand.table, &session->syntax, bytes_slice(&text), &line, &fault) ||
               error_set(&session->error, "%s:%zu: %s", strcmp(path, "-") ? path : "(standard input)", line,
                         fault.message);
        vec_push(&session->operands, operand);
    }
    vec_free(&text);
    return good;
}

void session_use_alphabet(struct session *session, range_vec *universe)
{
    struct syntax *syntax = &session->syntax;
    /* Twice negated, it loses the surrogates and the stray bytes, which are not characters. */
    ranges_negate(universe, SYMBOL_LAST_CODE_POINT);
    ranges_negate(universe, SYMBOL_LAST_CODE_POINT);
    session->universe = charset_from_ranges(&syntax->charsets, universe);
    struct alphabet_source source = {&syntax->charsets, NULL, false, true};
    if (syntax->traits.word_edges)
        source.word = charset_get(&syntax->charsets, charmap_word_set(syntax->charmap, &syntax->charsets));
    symbols_init(&session->symbols, &syntax->charsets, &source, session->universe);
}

/* Every set in the pool so far is one that an operand names, but for the textbook's Σ. */
static range_vec named_symbols(const struct syntax *syntax)
{
    range_vec named = {0};
    for (size_t i = 0; i < syntax->charsets.sets.count; i++) {
        const struct charset *set = &syntax->charsets.sets.items[i];
        if (!charset_has(set, SYMBOL_LAST))
            ranges_add_all(&named, set->ranges, set->count);
    }
    return named;
}

bool session_load(struct session *session, size_t count)
{
    struct parse_options options = {.dialect =
                                        session->settings.textbook ? DIALECT_TEXTBOOK : DIALECT_NATIVE};
    for (size_t i = 0; i < count; i++) {
        const char *argument = session->arguments[i];
        if (argument[0] == '@' ? !add_table(session, argument + 1)
                               : !session_add_pattern(session, slice_of(argument), &options, NULL, 0))
            return false;
    }
    range_vec universe = {0};
    if (session->settings.alphabet) {
        struct slice text = slice_of(session->settings.alphabet);
        uint32_t symbol;
        for (size_t at = 0; at < text.size; ranges_add(&universe, symbol, symbol))
            at += utf8_decode(text.bytes + at, text.size - at, &symbol);
    } else if (session->syntax.traits.wildcard) {
        ranges_add(&universe, 0, SYMBOL_LAST_CODE_POINT);
    } else {
        universe = named_symbols(&session->syntax);
    }
    session_use_alphabet(session, &universe);
    return true;
}

struct nfa operand_nfa(struct session *session, const struct operand *operand)
{
    return operand->tree ? nfa_from_regex(&session->pool, operand->core, NFA_FORWARD)
                         : nfa_from_table(&operand->table, &session->syntax.charsets);
}

static bool operand_dfa(struct session *session, const struct operand *operand, struct dfa *dfa)
{
    struct nfa nfa = operand_nfa(session, operand);
    bool built = dfa_from_nfa(&nfa, &session->symbols, session->settings.max_states, dfa, &session->error);
    nfa_free(&nfa);
    return built;
}

bool operand_minimal_dfa(struct session *session, const struct operand *operand, struct dfa *minimal)
{
    struct dfa dfa;
    if (!operand_dfa(session, operand, &dfa))
        return false;
    *minimal = dfa_minimize(&dfa);
    dfa_free(&dfa);
    return true;
}

const struct table *operand_table(struct session *session, struct operand *operand)
{
    const struct pattern_traits *traits = &session->syntax.traits;
    if (!operand->tree)
        return &operand->table;
    if (traits->line_anchors || traits->word_edges) {
        /* A table has no column for an assertion, and it is the subset construction that decides them. */
        struct dfa dfa;
        struct intern names = {0};
        if (!operand_dfa(session, operand, &dfa))
            return NULL;
        names_add_letters(&names, dfa.state_count);
        operand->table = table_from_dfa(&dfa, &session->symbols, &names);
        dfa_free(&dfa);
        return &operand->table;
    }
    struct nfa nfa = operand_nfa(session, operand);
    bool fits = nfa.states.count <= session->settings.max_states ||
                too_many_states(session->settings.max_states, &session->error);
    if (fits)
        operand->table = table_from_nfa(&nfa, &session->symbols);
    nfa_free(&nfa);
    return fits ? &operand->table : NULL;
}
