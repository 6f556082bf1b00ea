/* What follows `(*` in Perl syntax: settings, backtracking verbs, and the long names of assertions. */
#include "base/ascii.h"
#include "syntax/parser.h"

/* Reads one setting into `settings`, and returns its length; 0 if `text` starts with none. */
static size_t read_setting(struct slice text, struct perl_settings *settings)
{
    /* The first ones are about PCRE2's own engines, or ask for what is so anyway. */
    const struct {
        const char *text;
        bool *flag, value;
    } known[] = {
        {"(*NO_AUTO_POSSESS)"},
        {"(*NO_DOTSTAR_ANCHOR)"},
        {"(*NO_JIT)"},
        {"(*LF)"},
        {"(*UTF)", &settings->utf, true},
        {"(*UTF8)", &settings->utf, true},
        {"(*UCP)", &settings->ucp, true},
        {"(*NO_START_OPT)", &settings->every_start, true},
        {"(*BSR_ANYCRLF)", &settings->plain_line_breaks, true},
        {"(*BSR_UNICODE)", &settings->plain_line_breaks, false},
    };
    static const char *const limits[] = {
        "(*LIMIT_DEPTH=", "(*LIMIT_HEAP=", "(*LIMIT_MATCH=", "(*LIMIT_RECURSION="};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (!slice_starts_with(text, known[i].text))
            continue;
        if (known[i].flag)
            *known[i].flag = known[i].value;
        return strlen(known[i].text);
    }
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        size_t end = strlen(limits[i]);
        while (slice_starts_with(text, limits[i]) && end < text.size && ascii_is_digit(text.bytes[end]))
            end++;
        if (end > strlen(limits[i]) && end < text.size && text.bytes[end] == ')')
            return end + 1;
    }
    return 0;
}

struct perl_settings parse_perl_settings(struct slice pattern)
{
    struct perl_settings settings = {0};
    for (size_t length = 1; length && slice_starts_with(pattern, "(*"); settings.length += length) {
        length = read_setting(pattern, &settings);
        pattern = slice_after(pattern, length);
    }
    return settings;
}

/* Whether `word` is one of `words`, which have a space after each. */
static bool is_among(struct slice word, const char *words)
{
    for (struct slice each; words_next(&words, &each);)
        if (slice_equals(word, each))
            return true;
    return false;
}

static const char *lacking_construct(struct slice word)
{
    if (is_among(word, "napla naplb non_atomic_positive_lookahead non_atomic_positive_lookbehind "))
        return "non-atomic assertions";
    if (is_among(word, "sr asr script_run atomic_script_run "))
        return "script runs";
    if (is_among(word, "CR CRLF ANY ANYCRLF NUL "))
        return "newline conventions other than (*LF)";
    return is_among(word, "NOTEMPTY NOTEMPTY_ATSTART ") ? "(*NOTEMPTY) and (*NOTEMPTY_ATSTART)" : NULL;
}

/* Reads the rest of a verb: perhaps a colon and a name, and the closing parenthesis. */
static const struct ast *parse_verb_name(struct parser *parser, size_t open, enum verb verb, bool fails)
{
    struct syntax *syntax = parser->syntax;
    bool has_colon = parser_takes(parser, ":");
    size_t start = parser->at;
    while (has_colon && parser_peek(parser, 0) != ')' && parser_peek(parser, 0) != PARSER_END)
        parser->at++;
    size_t length = parser->at - start;
    if (!parser_takes(parser, ")"))
        return parser_fail(parser, open, "(*VERB) not recognized or malformed", NULL);
    if (fails)
        return ast_make(syntax, (struct ast){.kind = AST_ALTERNATE}, NULL, 0);
    if (verb == VERB_MARK && length == 0)
        return parser_fail(parser, open, "(*MARK) must have an argument", NULL);
    /* A name is only ever looked for by (*SKIP), and only among marks. */
    struct ast model = {.kind = AST_VERB, .value = verb};
    if (length && (verb == VERB_MARK || verb == VERB_SKIP))
        model.min = intern_add(&parser->mark_names, parser->text.bytes + start, length) + 1;
    return ast_make(syntax, model, NULL, 0);
}

const struct ast *parse_verb(struct parser *parser, size_t open, bool *repeatable)
{
    static const struct {
        char names[26];
        struct ast model;
    } enclosures[] = {
        {"pla positive_lookahead ", {.kind = AST_LOOK}},
        {"nla negative_lookahead ", {.kind = AST_LOOK, .negated = true}},
        {"plb positive_lookbehind ", {.kind = AST_LOOK, .behind = true}},
        {"nlb negative_lookbehind ", {.kind = AST_LOOK, .behind = true, .negated = true}},
        {"atomic ", {.kind = AST_ATOMIC}},
    };
    /* The second space after MARK gives it the empty name too: (*:NAME). */
    static const char verbs[][8] = {
        [VERB_ACCEPT] = "ACCEPT ", [VERB_COMMIT] = "COMMIT ", [VERB_PRUNE] = "PRUNE ",
        [VERB_SKIP] = "SKIP ",     [VERB_THEN] = "THEN ",     [VERB_MARK] = "MARK  "};
    struct slice word = {parser->text.bytes + parser->at, 0};
    for (; ascii_is_word(parser_peek(parser, 0)); parser->at++)
        word.size++;
    for (size_t i = 0; i < COUNT_OF(enclosures); i++)
        if (is_among(word, enclosures[i].names) && parser_takes(parser, ":"))
            return parse_enclosure(parser, open, &enclosures[i].model);
    *repeatable = is_among(word, verbs[VERB_ACCEPT]);
    for (size_t verb = 0; verb < COUNT_OF(verbs); verb++)
        if (is_among(word, verbs[verb]))
            return parse_verb_name(parser, open, (enum verb)verb, false);
    if (is_among(word, "F FAIL "))
        return parse_verb_name(parser, open, VERB_MARK, true);
    if (lacking_construct(word))
        return parser_refuse(parser, open, lacking_construct(word));
    return parser_fail(parser, open,
                       word.bytes[0] >= 'a' ? "(*alpha_assertion) not recognized"
                                            : "(*VERB) not recognized or malformed",
                       NULL);
}

/* Whether the set is one character, in one case or in both. */
static bool is_literal(const struct parser *parser, const struct ast *node)
{
    const struct charset *set = charset_get(&parser->syntax->charsets, node->value);
    size_t size = charset_size(set);
    return size == 1 ||
           (size == 2 && charmap_case_leader(parser->charmap, set->ranges[0].first) ==
                             charmap_case_leader(parser->charmap, set->ranges[set->count - 1].last));
}

static bool is_transparent(const struct ast *node)
{
    return node->kind == AST_ASSERT || node->kind == AST_KEEP || node->kind == AST_LOOK ||
           ast_is_empty(node) || (node->kind == AST_VERB && node->value != VERB_ACCEPT) ||
           (node->kind == AST_REPEAT && node->max == 0);
}

/* The literal character that every match starts with, or NULL. */
static const struct ast *first_literal(const struct parser *parser, const struct ast *node)
{
    const struct ast *first = NULL;
    switch (node->kind) {
    case AST_SET:
        return is_literal(parser, node) ? node : NULL;
    case AST_ALTERNATE:
        for (size_t i = 0; i < node->count; i++) {
            const struct ast *own = first_literal(parser, node->children[i]);
            if (!own || (first && own->value != first->value))
                return NULL;
            first = own;
        }
        return first;
    case AST_REPEAT:
        return node->min ? first_literal(parser, node->children[0]) : NULL;
    case AST_CONCAT:
    case AST_GROUP:
    case AST_ATOMIC:
        for (size_t i = 0; i < node->count; i++)
            if (!is_transparent(node->children[i]))
                return first_literal(parser, node->children[i]);
        return NULL;
    default:
        return NULL;
    }
}

/* PCRE2 skips to a pattern's first character before it runs any of it. That is why (*COMMIT)abc finds abc in
 * the middle of a line, as its manual says. */
const struct ast *parser_guard_verbs(struct parser *parser, const struct ast *tree)
{
    const struct ast *first =
        tree->features & HAS_VERB && !parser->settings.every_start ? first_literal(parser, tree) : NULL;
    if (!first)
        return tree;
    return ast_pair(parser->syntax, AST_CONCAT,
                    ast_look(parser->syntax, (struct ast){.kind = AST_LOOK}, first), tree);
}
