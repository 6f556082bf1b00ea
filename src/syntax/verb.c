/* What follows `(*` in Perl syntax: backtracking verbs, and the long names of assertions. */
#include "base/ascii.h"
#include "syntax/parser.h"

static const char *lacking_construct(struct slice word)
{
    if (words_have("napla naplb non_atomic_positive_lookahead non_atomic_positive_lookbehind ", word))
        return "non-atomic assertions";
    if (words_have("sr asr script_run atomic_script_run ", word))
        return "script runs";
    if (words_have("CR CRLF ANY ANYCRLF NUL ", word))
        return "newline conventions other than (*LF)";
    return words_have("NOTEMPTY NOTEMPTY_ATSTART ", word) ? "(*NOTEMPTY) and (*NOTEMPTY_ATSTART)" : NULL;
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
    /* Only (*SKIP:NAME) ever looks for a name, and only among marks, so other verbs' names are dropped. */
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
        if (words_have(enclosures[i].names, word) && parser_takes(parser, ":"))
            return parse_enclosure(parser, open, &enclosures[i].model);
    *repeatable = words_have(verbs[VERB_ACCEPT], word);
    for (size_t verb = 0; verb < COUNT_OF(verbs); verb++)
        if (words_have(verbs[verb], word))
            return parse_verb_name(parser, open, (enum verb)verb, false);
    if (words_have("F FAIL ", word))
        return parse_verb_name(parser, open, VERB_MARK, true);
    if (lacking_construct(word))
        return parser_refuse(parser, open, lacking_construct(word));
    return parser_fail(parser, open,
                       word.bytes[0] >= 'a' ? "(*alpha_assertion) not recognized"
                                            : "(*VERB) not recognized or malformed",
                       NULL);
}
