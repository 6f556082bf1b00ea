/* From a list of patterns to a matcher. */
#include "base/limits.h"
#include "match/compiled.h"
#include "syntax/desugar.h"
#include "syntax/simplify.h"

/* Fewer strings than this are quicker as a tree, whose filter is a fingerprint. */
enum { FEWEST_STRINGS_FOR_A_SET = 25 };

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
            matcher->engine = (enum engine)i;
    if (options->engine && matcher->engine == ENGINE_ADAPTIVE)
        error_format(&error.error, "KGREP_ENGINE=%s: the engines are nfa, lazy and minimal", options->engine);
    if (options->technique && !(matcher->forced = technique_named(options->technique)))
        error_format(&error.error, "KGREP_PLAN=%s: no such technique", options->technique);
    return !error_is_set(&error.error) || reject_list(options, &error);
}

/* Moves the plain strings of a long list into a set, and the other patterns into `rest`. */
static void gather_literals(struct matcher *matcher, const pattern_vec *patterns,
                            const struct match_options *options, pattern_vec *rest)
{
    struct literal_set *set = literal_set_new(options, patterns->count);
    byte_vec literal = {0};
    for (size_t i = 0; i < patterns->count; i++) {
        literal.count = 0;
        if (!parse_as_literal(options->parse.dialect, patterns->items[i].text, &literal) ||
            !literal_set_add(set, bytes_slice(&literal), &matcher->syntax.traits))
            vec_push(rest, patterns->items[i]);
    }
    vec_free(&literal);
    if (rest->count == patterns->count) {
        literal_set_free(set);
        return;
    }
    literal_set_finish(set);
    matcher->literals = set;
}

static const struct ast *parse_list(struct matcher *matcher, const pattern_vec *patterns,
                                    const struct match_options *options)
{
    struct syntax *syntax = &matcher->syntax;
    struct intern seen = {0};
    ast_vec trees = {0};
    size_t size = 0;
    bool failed = false;
    for (size_t i = 0; i < patterns->count; i++) {
        const struct pattern *pattern = &patterns->items[i];
        size_t distinct = seen.keys.count;
        if (patterns->count > 1 && intern_add(&seen, pattern->text.bytes, pattern->text.size) < distinct)
            continue;
        struct syntax_error error = {0};
        const struct ast *tree = parse_pattern(syntax, &options->parse, pattern->text, &error);
        if (tree && !ast_check_size(size = size_add(size, tree->size), &error.error)) {
            failed = !reject_list(options, &error);
            break;
        }
        failed |= !tree;
        if (tree)
            vec_push(&trees, tree);
        else if (!options->reject(options->parse.context, pattern, &error))
            break;
    }
    intern_free(&seen);
    const struct ast *tree = ast_join(syntax, AST_ALTERNATE, &trees);
    if (options->bounds == BOUNDS_WORDS)
        tree = ast_between(syntax, ASSERT_NO_WORD_BEFORE, tree, ASSERT_NO_WORD_AFTER);
    if (options->bounds == BOUNDS_LINES)
        tree = ast_between(syntax, ASSERT_START, tree, ASSERT_END);
    return failed ? NULL : tree;
}

static void build_alphabet(struct matcher *matcher)
{
    struct syntax *syntax = &matcher->syntax;
    matcher->sees_cr = syntax->traits.line_anchors || syntax->traits.word_edges;
    for (size_t i = 0; i < syntax->charsets.sets.count; i++)
        matcher->sees_cr |= charset_has(&syntax->charsets.sets.items[i], '\r');
    struct alphabet_source source = {&syntax->charsets, NULL, syntax->traits.newline_anchors,
                                     syntax->charmap.utf8};
    if (source.newline)
        charset_from_symbol(&syntax->charsets, '\n');
    if (syntax->traits.word_edges)
        source.word = charset_get(&syntax->charsets, charmap_word_set(syntax->charmap, &syntax->charsets));
    alphabet_init(&matcher->alphabet, &source);
}

static void build_automata(struct matcher *matcher, const struct ast *tree, enum match_detail detail)
{
    struct syntax *syntax = &matcher->syntax;
    struct pattern_traits traits = syntax->traits;
    struct regex_pool pool;
    regex_pool_init(&pool, &syntax->charsets);
    matcher->regular = ast_regular(syntax, tree);
    matcher->selecting = ast_trim(syntax, matcher->regular);
    matcher->selector = nfa_from_regex(&pool, desugar(&pool, matcher->selecting), NFA_FORWARD);
    if (detail >= MATCH_SPANS || traits.irregular) {
        regex_id core = desugar(&pool, matcher->regular);
        matcher->reversed = nfa_from_regex(&pool, core, NFA_REVERSED);
        if (!traits.irregular && !traits.leftmost_first)
            matcher->forward = nfa_from_regex(&pool, core, NFA_FORWARD);
    }
    regex_pool_free(&pool);
    build_alphabet(matcher);
    if (traits.irregular || (detail >= MATCH_SPANS && traits.leftmost_first) ||
        (detail == MATCH_GROUPS && syntax->groups.count))
        matcher->program = program_compile(syntax, tree);
    if (matcher->engine == ENGINE_MINIMAL)
        matcher->minimal->dfa =
            minimal_dfa_build(&matcher->selector, &matcher->alphabet, LIMIT_MINIMAL_DFA_MOVES);
}

static struct matcher *compile(const pattern_vec *patterns, const struct match_options *options,
                               bool may_use_set)
{
    struct matcher *matcher = memory_zeroed(1, sizeof *matcher);
    matcher->simd = options->simd;
    matcher->syntax.charmap = options->charmap;
    matcher->syntax.charmap.perl_classes = options->parse.dialect == DIALECT_PERL;
    matcher->syntax.traits.line_anchors = options->bounds == BOUNDS_LINES;
    matcher->minimal = memory_zeroed(1, sizeof *matcher->minimal);
    bool good = read_forced_choices(matcher, options);

    pattern_vec rest = {0};
    bool wants_set = matcher->forced ? matcher->forced->for_literal_set
                                     : patterns->count >= FEWEST_STRINGS_FOR_A_SET && !matcher->engine;
    if (good && may_use_set && wants_set)
        gather_literals(matcher, patterns, options, &rest);
    if (good && (!matcher->literals || rest.count)) {
        const struct ast *tree = parse_list(matcher, matcher->literals ? &rest : patterns, options);
        good = tree != NULL;
        if (good)
            build_automata(matcher, tree, options->detail);
    }
    vec_free(&rest);
    if (good)
        return matcher;
    matcher_free(matcher);
    return NULL;
}

struct matcher *matcher_compile(const pattern_vec *patterns, const struct match_options *options)
{
    struct matcher *matcher = compile(patterns, options, options->parse.dialect != DIALECT_PERL);
    if (!matcher || !matcher->literals || !matcher->syntax.traits.leftmost_first ||
        options->detail < MATCH_SPANS)
        return matcher;
    /* A lazy repeat has made the list's order matter, and a set forgets it. */
    struct match_options quietly = *options;
    quietly.parse.warn = NULL;
    matcher_free(matcher);
    return compile(patterns, &quietly, false);
}

void matcher_free(struct matcher *matcher)
{
    if (!matcher)
        return;
    literal_set_free(matcher->literals);
    program_free(matcher->program);
    minimal_dfa_free(matcher->minimal->dfa);
    free(matcher->minimal);
    nfa_free(&matcher->selector);
    nfa_free(&matcher->forward);
    nfa_free(&matcher->reversed);
    alphabet_free(&matcher->alphabet);
    syntax_free(&matcher->syntax);
    free(matcher);
}

const struct pattern_traits *matcher_traits(const struct matcher *matcher)
{
    return &matcher->syntax.traits;
}

const struct group *matcher_groups(const struct matcher *matcher, size_t *count)
{
    *count = matcher->syntax.groups.count;
    return matcher->syntax.groups.items;
}

bool matcher_can_split_at(const struct matcher *matcher, uint8_t byte)
{
    const struct syntax *syntax = &matcher->syntax;
    for (size_t i = 0; i < syntax->charsets.sets.count; i++)
        if (charset_has(&syntax->charsets.sets.items[i], byte))
            return false;
    return !syntax->traits.line_anchors && !syntax->traits.irregular &&
           !(matcher->literals && byteset_has(&matcher->literals->bytes.members, byte));
}
