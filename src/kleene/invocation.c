#include "kleene/invocation.h"

#include "algebra/looks.h"
#include "algebra/reverse.h"
#include "algebra/subsets.h"
#include "algebra/table_read.h"
#include "base/ascii.h"
#include "dfa/hopcroft.h"
#include "input/list_file.h"
#include "input/text.h"
#include "nfa/edits.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"
#include "syntax/lower.h"

void invocation_init(struct invocation *call, const struct settings *settings, struct sink *sink,
                     char **arguments)
{
    *call = (struct invocation){.settings = *settings, .sink = sink, .arguments = arguments};
    call->syntax.charmap = (struct charmap){.utf8 = true, .perl_classes = settings->dialect == DIALECT_PERL};
    regex_pool_init(&call->pool, &call->syntax.charsets);
}

void invocation_free(struct invocation *call)
{
    for (size_t i = 0; i < call->operands.count; i++)
        state_table_free(&call->operands.items[i].table);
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
    return list_file_read(path, true, NULL, text, &cause) ||
           error_set(&call->error, "%s: %s", path, cause.message);
}

static void warn(void *context, const char *message)
{
    sink_message(((struct invocation *)context)->sink, "warning: %s", message);
}

const struct ast *invocation_parse(struct invocation *call, struct slice pattern, bool has_accent_forms)
{
    struct syntax *syntax = &call->syntax;
    struct parse_options options = {
        call->settings.dialect, call->settings.caseless, {.accent_forms = has_accent_forms}, warn, call};
    struct syntax_error fault;
    const struct ast *tree = parse_pattern(syntax, &options, pattern, &fault);
    if (!tree) {
        bytes_append_string(&call->complaint, fault.error.message);
        if (fault.offset != SYNTAX_NO_OFFSET)
            syntax_error_point(&call->complaint, pattern, fault.offset);
        return NULL;
    }
    syntax->charmap.ucp |= options.dialect == DIALECT_PERL && parse_perl_settings(pattern).ucp;
    if (tree->features & HAS_IRREGULAR && !(tree->features & HAS_REFERENCE))
        tree = ast_lower(syntax, tree);
    return tree->features & HAS_IRREGULAR ? NULL : ast_cover(syntax, tree);
}

void invocation_add_tree(struct invocation *call, const struct ast *tree)
{
    bool has_core = tree && !(tree->features & HAS_LOOK);
    vec_push(&call->operands, (struct operand){tree, has_core ? desugar(&call->pool, tree) : REGEX_NOTHING});
}

static void warn_of_notation(struct invocation *call, const char *pattern)
{
    static const char signs[][4] = {"ε", "ϵ", "λ", "∅", "∪", "∘", "·", "∗", "Σ"};
    for (size_t i = 0; call->settings.dialect == DIALECT_NATIVE && i < COUNT_OF(signs); i++) {
        const char *sign = strstr(pattern, signs[i]);
        if (sign && (sign == pattern || !ascii_among((uint8_t)sign[-1], "[\\"))) {
            sink_message(call->sink,
                         "warning: %s is taken for a letter; --textbook reads the notation of the books",
                         signs[i]);
            return;
        }
    }
}

static bool add_pattern(struct invocation *call, const char *pattern)
{
    const struct ast *tree = invocation_parse(call, slice_of(pattern), false);
    if (!tree && call->complaint.count == 0)
        bytes_printf(&call->complaint, "the pattern is not regular: it has %s",
                     call->settings.dialect == DIALECT_PERL
                         ? "a back-reference, an atomic group, recursion, a condition or a verb"
                         : "a back-reference");
    if (!tree)
        return false;
    warn_of_notation(call, pattern);
    invocation_add_tree(call, tree);
    return true;
}

static bool add_table(struct invocation *call, const char *path)
{
    byte_vec text = {0};
    bool good = invocation_read(call, path, &text);
    if (good) {
        struct operand operand = {0};
        struct error fault;
        struct state_table_reading reading = {call->settings.dialect == DIALECT_TEXTBOOK};
        good = state_table_read(&operand.table, &call->syntax, bytes_slice(&text), &reading, &fault) ||
               error_set(&call->error, "%s:%zu: %s", strcmp(path, "-") ? path : "(standard input)",
                         reading.line, fault.message);
        if (good && reading.took_sign_for_letter)
            warn(call, "a column headed λ, Λ or ϵ is taken for a letter; head it ε for empty moves, or [λ] "
                       "for the letter");
        vec_push(&call->operands, operand);
    }
    vec_free(&text);
    return good;
}

void invocation_use_alphabet(struct invocation *call, range_vec *universe)
{
    struct syntax *syntax = &call->syntax;
    /* Negating twice drops the surrogates and the stray bytes, which are not characters. */
    ranges_negate(universe, SYMBOL_LAST_CODE_POINT);
    ranges_negate(universe, SYMBOL_LAST_CODE_POINT);
    call->universe = charset_from_ranges(&syntax->charsets, universe);
    struct alphabet_source source = {&syntax->charsets, NULL, syntax->traits.newline_anchors, true};
    charset_from_symbol(&syntax->charsets, SYMBOL_MARK);
    if (source.newline)
        charset_from_symbol(&syntax->charsets, '\n');
    if (syntax->traits.word_edges)
        source.word = charset_get(&syntax->charsets, charmap_word_set(syntax->charmap, &syntax->charsets));
    symbols_init(&call->symbols, &syntax->charsets, &source, call->universe);
}

/* The symbols that the operands name. Those are the members of every set in the pool so far, except the
 * textbook's Σ. */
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

/* Replaces the operand with the table of Levenshtein's automaton for it. */
static bool allow_edits(struct invocation *call, struct operand *operand)
{
    const struct pattern_traits *traits = &call->syntax.traits;
    struct nfa exact;
    struct nfa edited = {0};
    struct dfa dfa;
    bool good = operand_nfa(call, operand, &exact);
    if (good)
        edited = nfa_with_edits(&exact, (unsigned)call->settings.edits, call->universe);
    state_table_free(&operand->table);
    *operand = (struct operand){0};
    good = good && (edited.states.count <= call->settings.max_states ||
                    too_many_states(call->settings.max_states, &call->error));
    if (good && !traits->line_anchors && !traits->word_edges)
        operand->table = state_table_from_nfa(&edited, &call->symbols);
    else if ((good = good &&
                     dfa_from_nfa(&edited, &call->symbols, call->settings.max_states, &dfa, &call->error)))
        operand_adopt_dfa(call, operand, &dfa);
    nfa_free(&exact);
    nfa_free(&edited);
    return good;
}

bool invocation_load(struct invocation *call, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *argument = call->arguments[i];
        if (argument[0] == '@' ? !add_table(call, argument + 1) : !add_pattern(call, argument))
            return false;
    }
    range_vec universe = {0};
    if (call->settings.alphabet) {
        struct slice text = slice_of(call->settings.alphabet);
        uint32_t symbol;
        for (size_t at = 0; at < text.size; ranges_add(&universe, symbol, symbol))
            at += utf8_decode(text.bytes + at, text.size - at, &symbol);
    } else if (call->syntax.traits.wildcard || call->settings.edits) {
        ranges_add(&universe, 0, SYMBOL_LAST_CODE_POINT);
    } else {
        universe = named_symbols(&call->syntax);
    }
    invocation_use_alphabet(call, &universe);
    for (size_t i = 0; call->settings.edits && i < count; i++)
        if (!allow_edits(call, &call->operands.items[i]))
            return false;
    return true;
}

bool operand_nfa(struct invocation *call, const struct operand *operand, struct nfa *nfa)
{
    if (operand_looks_around(operand))
        return nfa_without_looks(&call->pool, operand->tree, false, &call->symbols, call->settings.max_states,
                                 nfa, &call->error);
    *nfa = operand->tree ? nfa_from_regex(&call->pool, operand->core)
                         : nfa_from_table(&operand->table, &call->syntax.charsets);
    return true;
}

static bool operand_dfa(struct invocation *call, const struct operand *operand, struct dfa *dfa)
{
    struct nfa nfa;
    bool built = operand_nfa(call, operand, &nfa) &&
                 dfa_from_nfa(&nfa, &call->symbols, call->settings.max_states, dfa, &call->error);
    nfa_free(&nfa);
    return built;
}

/* Determinises and minimises an NFA, which it frees. */
static bool minimize(struct invocation *call, struct nfa *nfa, struct dfa *minimal)
{
    struct dfa dfa;
    bool built = dfa_from_nfa(nfa, &call->symbols, call->settings.max_states, &dfa, &call->error);
    nfa_free(nfa);
    if (built) {
        *minimal = dfa_minimize(&dfa);
        dfa_free(&dfa);
    }
    return built;
}

bool operand_minimal_dfa(struct invocation *call, const struct operand *operand, struct dfa *minimal)
{
    struct nfa nfa;
    bool built = operand_nfa(call, operand, &nfa) && minimize(call, &nfa, minimal);
    nfa_free(&nfa);
    return built;
}

/* A pattern is reversed as it is written, since its own DFA may be far larger than its reversal's. */
bool operand_minimal_reversal(struct invocation *call, const struct operand *operand, struct dfa *minimal)
{
    struct nfa nfa;
    struct dfa forward;
    if (operand->tree && !operand_looks_around(operand)) {
        nfa = nfa_from_regex(&call->pool, desugar(&call->pool, ast_reversed(&call->syntax, operand->tree)));
    } else if (operand_minimal_dfa(call, operand, &forward)) {
        nfa = nfa_reversing(&forward, &call->symbols);
        dfa_free(&forward);
    } else {
        return false;
    }
    return minimize(call, &nfa, minimal);
}

const struct state_table *operand_adopt_dfa(struct invocation *call, struct operand *operand, struct dfa *dfa)
{
    struct intern names = {0};
    names_add_letters(&names, dfa->state_count);
    operand->table = state_table_from_dfa(dfa, &call->symbols, &names);
    dfa_free(dfa);
    return &operand->table;
}

const struct state_table *operand_table(struct invocation *call, struct operand *operand)
{
    const struct pattern_traits *traits = &call->syntax.traits;
    if (!operand->tree)
        return &operand->table;
    if (traits->line_anchors || traits->word_edges || operand_looks_around(operand)) {
        /* A table has no column for an assertion, and it is the subset construction that decides them. */
        struct dfa dfa;
        return operand_dfa(call, operand, &dfa) ? operand_adopt_dfa(call, operand, &dfa) : NULL;
    }
    struct nfa nfa = nfa_from_regex(&call->pool, operand->core);
    bool fits = nfa.states.count <= call->settings.max_states ||
                too_many_states(call->settings.max_states, &call->error);
    if (fits)
        operand->table = state_table_from_nfa(&nfa, &call->symbols);
    nfa_free(&nfa);
    return fits ? &operand->table : NULL;
}
