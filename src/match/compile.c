/* From a list of patterns to a matcher: parsing the rules, and sorting them into parts. */
#include "base/limits.h"
#include "match/gates.h"
#include "nfa/edits.h"
#include "syntax/lower.h"

/* Fewer strings than this are quicker as ordinary rules, which the `fingerprints` technique searches. */
enum { FEWEST_STRINGS_FOR_A_SET = 25 };

/* A DFA may ask about each of its look-arounds at each position, so a part holds only a few rules that have
 * them. */
enum { MOST_LOOKING_RULES = 8 };

/* However many parts and look-arounds there are, their DFAs of each kind share about this many full-size
 * caches. */
enum { MOST_WHOLE_CACHES = 4 };
#define SMALLEST_CACHE (64 * KIB)

struct parsed_rule {
    struct rule rule;
    enum part_kind kind;
    bool ucp;
};

struct compilation {
    struct matcher *matcher;
    const struct match_options *options;
    struct literal_set *strings; /* NULL if the list's plain strings are not to be a hashed set */
    VEC(struct parsed_rule) rules;
    size_t size;
};

static bool reject_list(const struct match_options *options, struct syntax_error *error)
{
    error->offset = SYNTAX_NO_OFFSET;
    options->reject(options->parse.context, NULL, error);
    return false;
}

static bool read_forced_choices(struct matcher *matcher, const struct match_options *options)
{
    static const char *const engines[] = {
        [ENGINE_NFA] = "nfa", [ENGINE_LAZY] = "lazy", [ENGINE_MINIMAL] = "minimal"};
    struct syntax_error error = {0};
    for (size_t i = ENGINE_NFA; options->engine && i < COUNT_OF(engines); i++)
        if (strcmp(options->engine, engines[i]) == 0)
            matcher->basis.engine = (enum engine)i;
    if (options->engine && matcher->basis.engine == ENGINE_ADAPTIVE)
        error_format(&error.error, "KGREP_ENGINE=%s: the engines are nfa, lazy and minimal", options->engine);
    if (options->technique && !(matcher->forced = technique_named(options->technique)))
        error_format(&error.error, "KGREP_PLAN=%s: no such technique", options->technique);
    return !error_is_set(&error.error) || reject_list(options, &error);
}

/* (*UTF) says how the text is decoded, which is the same for the whole list. */
static bool choose_charmap(struct charmap *charmap, const pattern_vec *patterns,
                           const struct match_options *options)
{
    *charmap = options->charmap;
    charmap->perl_classes = options->parse.dialect == DIALECT_PERL;
    size_t asking = 0;
    for (size_t i = 0; charmap->perl_classes && !charmap->utf8 && i < patterns->count; i++)
        asking += parse_perl_settings(patterns->items[i].text).utf;
    if (asking)
        *charmap = (struct charmap){.utf8 = true, .perl_classes = true};
    if (asking == 0 || asking == patterns->count)
        return true;
    struct syntax_error error = {0};
    error_format(&error.error, "outside a UTF-8 locale, (*UTF) must start every pattern of a list or none");
    return reject_list(options, &error);
}

static bool wants_set(const struct matcher *matcher, const pattern_vec *patterns,
                      const struct match_options *options)
{
    /* The set of strings cannot match with edits. It knows GNU's rule for case, but not Perl's. */
    if (options->edits || (options->parse.dialect == DIALECT_PERL && options->parse.caseless))
        return false;
    /* Nor can a set be part of a list that crosses lines. Only fixed strings with no newline are sure not
     * to. */
    for (size_t i = 0; options->parse.multiline && i < patterns->count; i++)
        if (options->parse.dialect != DIALECT_FIXED ||
            memchr(patterns->items[i].text.bytes, '\n', patterns->items[i].text.size))
            return false;
    return (matcher->forced && matcher->forced->for_literal_set) ||
           (patterns->count >= FEWEST_STRINGS_FOR_A_SET && matcher->basis.engine == ENGINE_ADAPTIVE);
}

/* Chooses the kind of part for a rule. If lowering spares the rule the backtracker, `tree` is replaced. */
static enum part_kind classify(struct compilation *compilation, const struct ast **tree, bool ucp)
{
    struct syntax *syntax = &compilation->matcher->basis.syntax;
    /* The oracle says whether a look-around holds, but not what its groups captured. */
    unsigned needs_backtracker =
        HAS_IRREGULAR | (compilation->options->detail == MATCH_GROUPS ? HAS_GROUP_IN_LOOK : 0);
    /* AST_SAME_SYMBOL compares case by the list's charmap, and (*UCP) changes that where a symbol is a byte.
     */
    bool may_lower = (*tree)->features & HAS_IRREGULAR && (!ucp || syntax->charmap.utf8);
    const struct ast *lowered = may_lower ? ast_lower(syntax, *tree) : *tree;
    struct error unused;
    if (lowered->features & needs_backtracker ||
        !ast_check_size(size_add(compilation->size, lowered->size), &unused))
        return PART_BACKTRACKING;
    *tree = lowered;
    return lowered->features & HAS_LOOK ? PART_LOOKING : PART_REGULAR;
}

static bool has_keep(const struct ast *tree)
{
    for (size_t i = 0; i < tree->count; i++)
        if (has_keep(tree->children[i]))
            return true;
    return tree->kind == AST_KEEP;
}

static bool check_fuzzy(const struct compilation *compilation, const struct ast *tree, struct error *error)
{
    const struct syntax *syntax = &compilation->matcher->basis.syntax;
    if (tree->features & (HAS_IRREGULAR | HAS_LOOK) || has_keep(tree))
        return error_set(error, "--fuzzy needs a regular pattern, and this has %s",
                         tree->features & HAS_REFERENCE ? "a back-reference"
                         : tree->features & HAS_IRREGULAR
                             ? "an atomic group, recursion, a condition or a verb"
                         : tree->features & HAS_LOOK ? "look-around"
                                                     : "\\K");
    for (size_t i = 0; compilation->options->detail == MATCH_GROUPS && i < syntax->groups.count; i++)
        if (syntax->groups.items[i].name.size)
            return error_set(error, "--fuzzy finds no groups, so a pattern cannot name one");
    return true;
}

static bool add_rule(struct compilation *compilation, const struct pattern *pattern, struct rule rule)
{
    const struct match_options *options = compilation->options;
    bool ucp = options->parse.dialect == DIALECT_PERL && parse_perl_settings(pattern->text).ucp;
    struct syntax_error error = {0};
    if (options->edits && !check_fuzzy(compilation, rule.tree, &error.error))
        return reject_list(options, &error);
    enum part_kind kind = options->edits ? PART_FUZZY : classify(compilation, &rule.tree, ucp);
    if (options->parse.multiline)
        crossing_traits_add(&compilation->matcher->crossing, &compilation->matcher->basis.syntax, rule.tree);
    vec_push(&compilation->rules, (struct parsed_rule){rule, kind, ucp});
    compilation->size = size_add(
        compilation->size, size_multiply(rule.tree->size, 1 + NFA_STATES_PER_EDITED_STATE * options->edits));
    return ast_check_size(compilation->size, &error.error) || reject_list(options, &error);
}

/* Puts each pattern into the set or among the rules. */
static bool parse_list(struct compilation *compilation, const pattern_vec *patterns)
{
    const struct match_options *options = compilation->options;
    struct syntax *syntax = &compilation->matcher->basis.syntax;
    struct intern seen = {0};
    byte_vec string = {0};
    bool good = true;
    bool goes_on = true;
    for (uint32_t i = 0; goes_on && i < patterns->count; i++) {
        const struct pattern *pattern = &patterns->items[i];
        size_t distinct = seen.keys.count;
        string.count = 0;
        if ((compilation->strings && parse_as_literal(options->parse.dialect, pattern->text, &string) &&
             literal_set_add(compilation->strings, bytes_slice(&string), i, &syntax->traits)) ||
            (patterns->count > 1 && intern_add(&seen, pattern->text.bytes, pattern->text.size) < distinct))
            continue;
        struct syntax_error error = {0};
        const struct ast *tree = parse_pattern(syntax, &options->parse, pattern->text, &error);
        goes_on = tree ? add_rule(compilation, pattern, (struct rule){tree, i})
                       : options->reject(options->parse.context, pattern, &error);
        good &= tree && goes_on;
    }
    intern_free(&seen);
    vec_free(&string);
    return good;
}

static struct part *add_part(struct matcher *matcher, enum part_kind kind, bool ucp)
{
    if (kind != PART_STRINGS && !matcher->char_classes[ucp])
        matcher->char_classes[ucp] = memory_zeroed(1, sizeof(struct char_classes));
    vec_push(&matcher->parts,
             (struct part){kind, &matcher->basis, .char_classes = matcher->char_classes[ucp]});
    return &vec_last(&matcher->parts);
}

/* The part that a rule for the automata joins, which is added if need be. Such parts start at the index
 * `first`. */
static struct part *part_for(struct matcher *matcher, size_t first, const struct parsed_rule *rule)
{
    /* Where the order of rules decides between matches, a rule may only join the last part. */
    bool ordered = matcher->basis.syntax.traits.leftmost_first && matcher->basis.detail >= MATCH_SPANS;
    size_t earliest = ordered ? size_max(first + 1, matcher->parts.count) - 1 : first;
    for (size_t i = matcher->parts.count; i-- > earliest;) {
        struct part *part = &matcher->parts.items[i];
        if (part->char_classes != matcher->char_classes[rule->ucp] || part->kind != rule->kind)
            continue;
        if (part->kind != PART_LOOKING || part->rules.count < MOST_LOOKING_RULES)
            return part;
        break;
    }
    return add_part(matcher, rule->kind, rule->ucp);
}

static void sort_into_parts(struct compilation *compilation)
{
    struct matcher *matcher = compilation->matcher;
    struct list_basis *basis = &matcher->basis;
    if (compilation->strings && compilation->strings->strings.keys.count) {
        compilation->strings->by_order = basis->syntax.traits.leftmost_first && basis->detail >= MATCH_SPANS;
        literal_set_finish(compilation->strings);
        add_part(matcher, PART_STRINGS, false)->literals = compilation->strings;
        compilation->strings = NULL;
    }
    for (size_t i = 0; i < compilation->rules.count; i++) {
        const struct parsed_rule *rule = &compilation->rules.items[i];
        if (rule->kind != PART_BACKTRACKING)
            continue;
        struct part *part = add_part(matcher, PART_BACKTRACKING, rule->ucp);
        vec_push(&part->rules, rule->rule);
        basis->syntax.traits.backtracks = true;
    }
    size_t first = matcher->parts.count;
    for (size_t i = 0; i < compilation->rules.count; i++) {
        const struct parsed_rule *rule = &compilation->rules.items[i];
        struct part *part = rule->kind == PART_BACKTRACKING ? NULL : part_for(matcher, first, rule);
        if (part)
            vec_push(&part->rules, rule->rule);
    }
    /* An empty list is a part that matches nothing. */
    if (matcher->parts.count == 0)
        add_part(matcher, PART_REGULAR, false);
    basis->names_rules = matcher->parts.count > 1 && basis->detail >= MATCH_SPANS &&
                         (basis->syntax.traits.leftmost_first || basis->detail == MATCH_GROUPS);
}

/* Where a match that crosses lines ends decides which lines it selects. So its bounds are always found, even
 * if it is empty. */
static bool set_up_crossing(struct matcher *matcher, const struct match_options *options)
{
    struct list_basis *basis = &matcher->basis;
    struct syntax_error error = {0};
    if (!matcher->crossing.crosses)
        return true;
    basis->crosses_lines = basis->lists_empty = true;
    basis->skips_after_empty = false;
    basis->detail = basis->detail == MATCH_GROUPS ? MATCH_GROUPS : MATCH_SPANS;
    if (matcher->crossing.follows_others)
        error_format(&error.error,
                     "not supported: \\G or a verb such as (*SKIP), where a match may cross lines");
    else if (matcher->crossing.looks_back > LIMIT_LOOK_BEHIND_LINE)
        error_format(&error.error,
                     "look-behind that may cross a line end is over %d characters long, which is the limit",
                     LIMIT_LOOK_BEHIND_LINE);
    return !error_is_set(&error.error) || reject_list(options, &error);
}

static void build_char_classes(struct char_classes *char_classes, struct syntax *syntax, bool ucp)
{
    char_classes->charmap = syntax->charmap;
    char_classes->charmap.ucp = ucp;
    struct alphabet_source source = {&syntax->charsets, NULL, syntax->traits.newline_anchors,
                                     syntax->charmap.utf8};
    if (source.newline)
        charset_from_symbol(&syntax->charsets, '\n');
    if (syntax->traits.word_edges) {
        char_classes->word =
            *charset_get(&syntax->charsets, charmap_word_set(char_classes->charmap, &syntax->charsets));
        source.word = &char_classes->word;
    }
    alphabet_init(&char_classes->alphabet, &source);
}

/* The cache budget for one of `sharers` DFAs, whose share of the weight is `own` out of `all`. */
static size_t cache_share(const struct list_basis *basis, size_t own, size_t all, size_t sharers)
{
    if (basis->engine == ENGINE_NFA)
        return 0;
    if (sharers <= MOST_WHOLE_CACHES)
        return LIMIT_DFA_CACHE_BYTES;
    double share = MOST_WHOLE_CACHES * (double)own / (double)all;
    return share >= 1 ? LIMIT_DFA_CACHE_BYTES
                      : size_max((size_t)(share * LIMIT_DFA_CACHE_BYTES), SMALLEST_CACHE);
}

static void compile_parts(struct matcher *matcher)
{
    struct list_basis *basis = &matcher->basis;
    struct syntax *syntax = &basis->syntax;
    for (size_t i = 0; i < matcher->parts.count; i++)
        if (matcher->parts.items[i].kind != PART_STRINGS)
            part_cover(&matcher->parts.items[i], syntax);
    if (basis->crosses_lines)
        gates_for_crossing(matcher);
    else if (matcher->parts.count > 1 || (basis->edits && !matcher->parts.items[0].regular_cover->nullable))
        gates_for_parts(matcher);
    if (basis->edits) {
        basis->any_symbol = ast_any_symbol(syntax)->value;
        syntax->groups.count = 0;
    }

    basis->sees_cr = syntax->traits.line_anchors || syntax->traits.word_edges || syntax->traits.looks_around;
    for (size_t i = 0; i < syntax->charsets.sets.count; i++)
        basis->sees_cr |= charset_has(&syntax->charsets.sets.items[i], '\r');
    for (size_t ucp = 0; ucp < COUNT_OF(matcher->char_classes); ucp++)
        if (matcher->char_classes[ucp])
            build_char_classes(matcher->char_classes[ucp], syntax, ucp);

    size_t states = 0;
    for (size_t i = 0; i < matcher_searched_count(matcher); i++) {
        struct part *part = matcher_searched_part(matcher, i);
        if (part->kind != PART_STRINGS)
            part_compile(part, basis);
        states += part->forward.states.count;
    }
    for (size_t i = 0; i < matcher_searched_count(matcher); i++) {
        struct part *part = matcher_searched_part(matcher, i);
        part->cache_budget =
            cache_share(basis, part->forward.states.count, states, matcher_searched_count(matcher));
    }
    basis->look_cache_budget = cache_share(basis, 1, basis->looks.used, basis->looks.used);
}

/* For smart case: whether the patterns spell out some character, and no capital. Errors are left for the real
 * parse to report. */
static bool names_no_capitals(const pattern_vec *patterns, const struct match_options *options)
{
    struct syntax syntax = {.charmap = options->charmap};
    struct parse_options parse = {options->parse.dialect, false, options->parse.policies,
                                  .multiline = options->parse.multiline};
    range_vec named = {0};
    range_vec capitals = {0};
    parse.named_symbols = &named;
    charmap_add_class(options->charmap, &capitals, slice_of("upper"));
    ranges_normalize(&capitals);
    bool has_any = false;
    bool has_capital = false;
    for (size_t i = 0; !has_capital && i < patterns->count; i++) {
        parse_pattern(&syntax, &parse, patterns->items[i].text, &(struct syntax_error){0});
        has_any |= named.count > 0;
        while (named.count)
            has_capital |= ranges_contain(capitals.items, capitals.count, vec_pop(&named).first);
    }
    vec_free(&named);
    vec_free(&capitals);
    syntax_free(&syntax);
    return has_any && !has_capital;
}

struct matcher *matcher_compile(const pattern_vec *patterns, const struct match_options *options)
{
    struct match_options settled = *options;
    settled.parse.caseless &= !options->is_smart_case || names_no_capitals(patterns, options);
    options = &settled;
    struct matcher *matcher = memory_zeroed(1, sizeof *matcher);
    struct list_basis *basis = &matcher->basis;
    *basis = (struct list_basis){
        .simd = options->simd, .bounds = options->bounds, .detail = options->detail, .edits = options->edits};
    matcher->is_empty = patterns->count == 1 && patterns->items[0].text.size == 0 &&
                        options->bounds == BOUNDS_ANYWHERE && !options->lists_empty && !options->edits;
    basis->lists_empty = options->lists_empty;
    basis->skips_after_empty = options->skips_after_empty && options->detail == MATCH_SPANS;
    basis->syntax.traits.line_anchors = options->bounds == BOUNDS_LINES;
    basis->syntax.traits.leftmost_first = options->parse.dialect == DIALECT_PERL;
    struct compilation compilation = {matcher, options};
    bool good =
        read_forced_choices(matcher, options) && choose_charmap(&basis->syntax.charmap, patterns, options);
    if (good && wants_set(matcher, patterns, options))
        compilation.strings =
            literal_set_new(&options->parse, basis->syntax.charmap, options->bounds, patterns->count);
    good = good && parse_list(&compilation, patterns) && set_up_crossing(matcher, options);
    if (good) {
        sort_into_parts(&compilation);
        compile_parts(matcher);
    }
    literal_set_free(compilation.strings);
    vec_free(&compilation.rules);
    if (good)
        return matcher;
    matcher_free(matcher);
    return NULL;
}

void matcher_free(struct matcher *matcher)
{
    if (!matcher)
        return;
    for (size_t i = 0; i < matcher->parts.count; i++)
        part_free(&matcher->parts.items[i]);
    vec_free(&matcher->parts);
    for (size_t i = 0; i < matcher->gates.count; i++) {
        part_free(&matcher->gates.items[i].part);
        vec_free(&matcher->gates.items[i].inside);
    }
    vec_free(&matcher->gates);
    vec_free(&matcher->open_parts);
    vec_free(&matcher->outer_gates);
    for (size_t i = 0; i < COUNT_OF(matcher->char_classes); i++) {
        if (matcher->char_classes[i])
            alphabet_free(&matcher->char_classes[i]->alphabet);
        free(matcher->char_classes[i]);
    }
    nfa_free(&matcher->unfinished);
    nfa_free(&matcher->rest);
    look_table_free(&matcher->basis.looks);
    syntax_free(&matcher->basis.syntax);
    free(matcher);
}
