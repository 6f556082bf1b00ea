/* From a list of patterns to a matcher: parsing the rules, and sorting them into parts. */
#include "base/limits.h"
#include "match/compiled.h"
#include "nfa/edits.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"
#include "syntax/lower.h"
#include "syntax/trim.h"

/* Fewer strings than this are quicker as a tree, whose filter is a fingerprint. */
enum { FEWEST_STRINGS_FOR_A_SET = 25 };

/* An automaton may ask about each of its look-arounds at each position, so a part gets few such rules. */
enum { MOST_LOOKING_RULES = 8, MOST_BEHIND_A_GATE = 8 };

/* However many parts and look-arounds there are, they share about this many whole caches of each kind. */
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
    struct literal_set *strings; /* NULL if the list is not to have a set */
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
    /* The set knows no edits, and GNU's rule for case but not Perl's. */
    if (options->edits || (options->parse.dialect == DIALECT_PERL && options->parse.caseless))
        return false;
    /* Nor can it be part of a list that crosses lines, which any but plain strings may turn out to be. */
    for (size_t i = 0; options->parse.multiline && i < patterns->count; i++)
        if (options->parse.dialect != DIALECT_FIXED ||
            memchr(patterns->items[i].text.bytes, '\n', patterns->items[i].text.size))
            return false;
    return (matcher->forced && matcher->forced->for_literal_set) ||
           (patterns->count >= FEWEST_STRINGS_FOR_A_SET && matcher->basis.engine == ENGINE_ADAPTIVE);
}

/* Lowers the tree if that spares it the backtracker. */
static enum part_kind classify(struct compilation *compilation, const struct ast **tree, bool ucp)
{
    struct syntax *syntax = &compilation->matcher->basis.syntax;
    /* The oracle says whether a look-around holds, and not what it captured. */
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
    if (kind != PART_STRINGS && !matcher->letterings[ucp])
        matcher->letterings[ucp] = memory_zeroed(1, sizeof(struct lettering));
    vec_push(&matcher->parts, (struct part){kind, &matcher->basis, .lettering = matcher->letterings[ucp]});
    return &vec_last(&matcher->parts);
}

/* The part for a rule that the automata run. The parts for such rules start at `first`. */
static struct part *part_for(struct matcher *matcher, size_t first, const struct parsed_rule *rule)
{
    /* Where the order of rules decides between matches, a rule may only join the last part. */
    bool ordered = matcher->basis.syntax.traits.leftmost_first && matcher->basis.detail >= MATCH_SPANS;
    size_t earliest = ordered ? size_max(first + 1, matcher->parts.count) - 1 : first;
    for (size_t i = matcher->parts.count; i-- > earliest;) {
        struct part *part = &matcher->parts.items[i];
        if (part->lettering != matcher->letterings[rule->ucp] || part->kind != rule->kind)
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

static uint32_t add_gate(struct matcher *matcher, const uint32_t *inside, size_t count, bool holds_gates)
{
    struct gate gate = {{PART_REGULAR, &matcher->basis, .only_selects = true}, holds_gates};
    ast_vec filters = {0};
    for (size_t i = 0; i < count; i++) {
        const struct part *part =
            holds_gates ? &matcher->gates.items[inside[i]].filter : &matcher->parts.items[inside[i]];
        ast_splice(&filters, AST_ALTERNATE, part->filter);
        vec_push(&gate.inside, inside[i]);
        gate.filter.lettering = part->lettering;
    }
    gate.filter.cover = gate.filter.starts = gate.filter.selecting = gate.filter.filter =
        ast_join(&matcher->basis.syntax, AST_ALTERNATE, &filters);
    vec_push(&matcher->gates, gate);
    return (uint32_t)matcher->gates.count - 1;
}

/* Puts the parts behind gates, and those behind more, until one is left. It frees `level`. */
static void nest_gates(struct matcher *matcher, id_vec *level)
{
    for (bool holds_gates = false; level->count && (!holds_gates || level->count > 1); holds_gates = true) {
        size_t made = 0;
        for (size_t i = 0; i < level->count; i += MOST_BEHIND_A_GATE)
            level->items[made++] = add_gate(matcher, level->items + i,
                                            size_min(level->count - i, MOST_BEHIND_A_GATE), holds_gates);
        level->count = made;
    }
    if (level->count)
        vec_push(&matcher->outer_gates, level->items[0]);
    vec_free(level);
}

/* The strings and one regular part are their own best filters. Backtracking comes last, so that it is spared
 * the lines which another rule selects. */
static void add_gates(struct matcher *matcher)
{
    id_vec gated[COUNT_OF(matcher->letterings)] = {0};
    bool has_open_regular = false;
    for (uint32_t i = (uint32_t)matcher->parts.count; i-- > 0;) {
        const struct part *part = &matcher->parts.items[i];
        if (part->kind == PART_STRINGS || (part->kind == PART_REGULAR && !has_open_regular))
            vec_push(&matcher->open_parts, i);
        else
            vec_push(&gated[part->lettering == matcher->letterings[true]], i);
        has_open_regular |= part->kind == PART_REGULAR;
    }
    for (size_t ucp = 0; ucp < COUNT_OF(gated); ucp++)
        nest_gates(matcher, &gated[ucp]);
}

static void add_gate_of_lines(struct matcher *matcher, const struct ast *cover, bool only_selects)
{
    struct syntax *syntax = &matcher->basis.syntax;
    struct part part = {PART_REGULAR,
                        &matcher->basis,
                        .lettering = matcher->parts.items[0].lettering,
                        .only_selects = only_selects,
                        .cover = cover,
                        .starts = ast_trim_back(syntax, cover)};
    part.selecting = part.filter = ast_trim(syntax, cover);
    vec_push(&matcher->gates, (struct gate){part});
}

static struct nfa nfa_of_suffixes(struct syntax *syntax, const struct ast *cover)
{
    struct regex_pool pool;
    regex_pool_init(&pool, &syntax->charsets);
    struct nfa nfa = nfa_for_search(&pool, desugar(&pool, cover));
    nfa_start_in_the_middle(&nfa);
    regex_pool_free(&pool);
    return nfa;
}

static void prepare_to_cross(struct matcher *matcher)
{
    struct syntax *syntax = &matcher->basis.syntax;
    ast_vec starts = {0};
    ast_vec reaches = {0};
    for (size_t i = 0; i < matcher->parts.count; i++) {
        const struct part *part = &matcher->parts.items[i];
        ast_splice(&starts, AST_ALTERNATE, ast_without_looks(syntax, part->starts));
        for (size_t k = 0; k < part->rules.count; k++) {
            const struct ast *tree = part->rules.items[k].tree;
            /* Any assertion stands for those of -w and -x, which look at what follows the match. */
            if (matcher->basis.bounds != BOUNDS_ANYWHERE)
                tree = ast_pair(syntax, AST_CONCAT, tree, ast_assert(syntax, ASSERT_END));
            ast_splice(&reaches, AST_ALTERNATE, ast_reach(syntax, tree));
        }
    }
    const struct ast *all = ast_join(syntax, AST_ALTERNATE, &starts);
    add_gate_of_lines(matcher, ast_first_line(syntax, all), false);
    add_gate_of_lines(matcher, ast_required_line(syntax, all), true);
    matcher->unfinished =
        nfa_of_suffixes(syntax, ast_reversed(syntax, ast_join(syntax, AST_ALTERNATE, &reaches)));
    matcher->rest = nfa_of_suffixes(syntax, ast_reach(syntax, all));
}

/* Where a match ends decides which lines it selects, so its bounds are always wanted, even if it is empty. */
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

static void build_lettering(struct lettering *lettering, struct syntax *syntax, bool ucp)
{
    lettering->charmap = syntax->charmap;
    lettering->charmap.ucp = ucp;
    struct alphabet_source source = {&syntax->charsets, NULL, syntax->traits.newline_anchors,
                                     syntax->charmap.utf8};
    if (source.newline)
        charset_from_symbol(&syntax->charsets, '\n');
    if (syntax->traits.word_edges) {
        lettering->word =
            *charset_get(&syntax->charsets, charmap_word_set(lettering->charmap, &syntax->charsets));
        source.word = &lettering->word;
    }
    alphabet_init(&lettering->alphabet, &source);
}

/* The budget for one of `sharers` DFAs, whose weight is `own` out of `all`. */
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
        prepare_to_cross(matcher);
    else if (matcher->parts.count > 1 || (basis->edits && !matcher->parts.items[0].filter->nullable))
        add_gates(matcher);
    if (basis->edits) {
        basis->any_symbol = ast_any_symbol(syntax)->value;
        syntax->groups.count = 0;
    }

    basis->sees_cr = syntax->traits.line_anchors || syntax->traits.word_edges || syntax->traits.looks_around;
    for (size_t i = 0; i < syntax->charsets.sets.count; i++)
        basis->sees_cr |= charset_has(&syntax->charsets.sets.items[i], '\r');
    for (size_t ucp = 0; ucp < COUNT_OF(matcher->letterings); ucp++)
        if (matcher->letterings[ucp])
            build_lettering(matcher->letterings[ucp], syntax, ucp);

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

/* A fault is left for the real parse to report. */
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
    settled.parse.caseless &= !options->capitals_heed_case || names_no_capitals(patterns, options);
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
        part_free(&matcher->gates.items[i].filter);
        vec_free(&matcher->gates.items[i].inside);
    }
    vec_free(&matcher->gates);
    vec_free(&matcher->open_parts);
    vec_free(&matcher->outer_gates);
    for (size_t i = 0; i < COUNT_OF(matcher->letterings); i++) {
        if (matcher->letterings[i])
            alphabet_free(&matcher->letterings[i]->alphabet);
        free(matcher->letterings[i]);
    }
    nfa_free(&matcher->unfinished);
    nfa_free(&matcher->rest);
    look_table_free(&matcher->basis.looks);
    syntax_free(&matcher->basis.syntax);
    free(matcher);
}

const struct pattern_traits *matcher_traits(const struct matcher *matcher)
{
    return &matcher->basis.syntax.traits;
}

const struct crossing_traits *matcher_crossing(const struct matcher *matcher)
{
    return &matcher->crossing;
}

const struct group *matcher_groups(const struct matcher *matcher, size_t *count)
{
    *count = matcher->basis.syntax.groups.count;
    return matcher->basis.syntax.groups.items;
}

bool matcher_is_empty(const struct matcher *matcher)
{
    return matcher->is_empty;
}

static bool may_read(const struct matcher *matcher, uint32_t symbol)
{
    const struct charset_pool *charsets = &matcher->basis.syntax.charsets;
    for (size_t i = 0; i < charsets->sets.count; i++)
        if (charset_has(&charsets->sets.items[i], symbol))
            return true;
    return false;
}

static bool is_in_a_string(const struct matcher *matcher, uint8_t byte)
{
    const struct literal_set *strings = matcher->parts.items[0].literals;
    return strings && byteset_has(&strings->bytes.members, byte);
}

bool matcher_can_split_at(const struct matcher *matcher, uint8_t byte)
{
    const struct pattern_traits *traits = &matcher->basis.syntax.traits;
    return !traits->line_anchors && !traits->backtracks && !may_read(matcher, byte) &&
           !is_in_a_string(matcher, byte);
}

bool matcher_may_read_a_mark(const struct matcher *matcher)
{
    bool utf8 = matcher->basis.syntax.charmap.utf8;
    for (const char *byte = BYTE_ORDER_MARK; *byte; byte++)
        if ((!utf8 && may_read(matcher, (uint8_t)*byte)) || is_in_a_string(matcher, (uint8_t)*byte))
            return true;
    return utf8 && may_read(matcher, MARK_CHARACTER);
}
