#include "kleene/invocation.h"

#include "algebra/subsets.h"
#include "algebra/table_read.h"
#include "dfa/hopcroft.h"
#include "input/text.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"

void invocation_init(struct invocation *call, const struct settings *settings, struct sink *sink,
                     char **arguments)
{
    *call = (struct invocation){.settings = *settings, .sink = sink, .arguments = arguments};
    call->syntax.charmap.utf8 = true;
    regex_pool_init(&call->pool, &call->syntax.charsets);
}

void invocation_free(struct invocation *call)
{
    for (size_t i = 0; i < call->operands.count; i++)
        table_free(&call->operands.items[i].table);
    vec_free(&call->operands);
    symbols_free(&call->symbols);
    regex_pool_free(&call->pool);
    syntax_free(&call->syntax);
    vec_free(&call->out);
    vec_free(&call->complaint);
}

bool invocation_read(struct invocation *call, const char *path, byte_vec *text)
{
    struct error cause;
    return text_read_list(path, true, NULL, text, &cause) ||
           error_set(&call->error, "%s: %s", path, cause.message);
}

static void warn(void *context, const char *message)
{
    sink_message(((struct invocation *)context)->sink, "warning: %s", message);
}

bool invocation_add_pattern(struct invocation *call, struct slice pattern,
                            const struct parse_options *options, const char *file, size_t line)
{
    struct parse_options warning = *options;
    warning.warn = warn;
    warning.context = call;
    struct syntax_error fault;
    const struct ast *tree = parse_pattern(&call->syntax, &warning, pattern, &fault);
    if (tree && !(tree->features & HAS_IRREGULAR)) {
        tree = ast_cover(&call->syntax, tree);
        vec_push(&call->operands, (struct operand){tree, desugar(&call->pool, tree)});
        return true;
    }
    if (file)
        bytes_printf(&call->complaint, "%s:%zu: ", file, line);
    bytes_append_string(&call->complaint,
                        tree ? "the pattern is not regular: it has a back-reference" : fault.error.message);
    if (!tree && fault.offset != SYNTAX_NO_OFFSET)
        syntax_error_point(&call->complaint, pattern, fault.offset);
    return false;
}

static bool add_table(struct invocation *call, const char *path)
{
    byte_vec text = {0};
    bool good = invocation_read(call, path, &text);
    if (good) {
        struct operand operand = {0};
        struct error fault;
        size_t line;
        good = table_read(&operand.table, &call->syntax, bytes_slice(&text), &line, &fault) ||
               error_set(&call->error, "%s:%zu: %s", strcmp(path, "-") ? path : "(standard input)", line,
                         fault.message);
        vec_push(&call->operands, operand);
    }
    vec_free(&text);
    return good;
}

void invocation_use_alphabet(struct invocation *call, range_vec *universe)
{
    struct syntax *syntax = &call->syntax;
    /* Twice negated, it loses the surrogates and the stray bytes, which are not characters. */
    ranges_negate(universe, SYMBOL_LAST_CODE_POINT);
    ranges_negate(universe, SYMBOL_LAST_CODE_POINT);
    call->universe = charset_from_ranges(&syntax->charsets, universe);
    struct alphabet_source source = {&syntax->charsets, NULL, false, true};
    if (syntax->traits.word_edges)
        source.word = charset_get(&syntax->charsets, charmap_word_set(syntax->charmap, &syntax->charsets));
    symbols_init(&call->symbols, &syntax->charsets, &source, call->universe);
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

bool invocation_load(struct invocation *call, size_t count)
{
    struct parse_options options = {.dialect = call->settings.textbook ? DIALECT_TEXTBOOK : DIALECT_NATIVE};
    for (size_t i = 0; i < count; i++) {
        const char *argument = call->arguments[i];
        if (argument[0] == '@' ? !add_table(call, argument + 1)
                               : !invocation_add_pattern(call, slice_of(argument), &options, NULL, 0))
            return false;
    }
    range_vec universe = {0};
    if (call->settings.alphabet) {
        struct slice text = slice_of(call->settings.alphabet);
        uint32_t symbol;
        for (size_t at = 0; at < text.size; ranges_add(&universe, symbol, symbol))
            at += utf8_decode(text.bytes + at, text.size - at, &symbol);
    } else if (call->syntax.traits.wildcard) {
        ranges_add(&universe, 0, SYMBOL_LAST_CODE_POINT);
    } else {
        universe = named_symbols(&call->syntax);
    }
    invocation_use_alphabet(call, &universe);
    return true;
}

struct nfa operand_nfa(struct invocation *call, const struct operand *operand)
{
    return operand->tree ? nfa_from_regex(&call->pool, operand->core)
                         : nfa_from_table(&operand->table, &call->syntax.charsets);
}

static bool operand_dfa(struct invocation *call, const struct operand *operand, struct dfa *dfa)
{
    struct nfa nfa = operand_nfa(call, operand);
    bool built = dfa_from_nfa(&nfa, &call->symbols, call->settings.max_states, dfa, &call->error);
    nfa_free(&nfa);
    return built;
}

bool operand_minimal_dfa(struct invocation *call, const struct operand *operand, struct dfa *minimal)
{
    struct dfa dfa;
    if (!operand_dfa(call, operand, &dfa))
        return false;
    *minimal = dfa_minimize(&dfa);
    dfa_free(&dfa);
    return true;
}

const struct table *operand_adopt_dfa(struct invocation *call, struct operand *operand, struct dfa *dfa)
{
    struct intern names = {0};
    names_add_letters(&names, dfa->state_count);
    operand->table = table_from_dfa(dfa, &call->symbols, &names);
    dfa_free(dfa);
    return &operand->table;
}

const struct table *operand_table(struct invocation *call, struct operand *operand)
{
    const struct pattern_traits *traits = &call->syntax.traits;
    if (!operand->tree)
        return &operand->table;
    if (traits->line_anchors || traits->word_edges) {
        /* A table has no column for an assertion, and it is the subset construction that decides them. */
        struct dfa dfa;
        return operand_dfa(call, operand, &dfa) ? operand_adopt_dfa(call, operand, &dfa) : NULL;
    }
    struct nfa nfa = operand_nfa(call, operand);
    bool fits = nfa.states.count <= call->settings.max_states ||
                too_many_states(call->settings.max_states, &call->error);
    if (fits)
        operand->table = table_from_nfa(&nfa, &call->symbols);
    nfa_free(&nfa);
    return fits ? &operand->table : NULL;
}
