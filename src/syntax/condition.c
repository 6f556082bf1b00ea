/* Conditional groups in Perl syntax: (?(TEST)yes|no). */
#include "base/ascii.h"
#include "syntax/parser.h"

/* (?(VERSION>=10.4)…) asks for PCRE2's version, and this syntax is that of 10.42. The result is ε or ∅. */
static const struct ast *parse_version_test(struct parser *parser, size_t open)
{
    enum { PCRE_VERSION = 1042 };
    bool or_later = parser_takes(parser, ">");
    uint32_t major;
    uint32_t minor = 0;
    bool good = parser_takes(parser, "=") && parser_take_number(parser, 10, 4, &major);
    if (good && parser_takes(parser, ".")) {
        size_t start = parser->at;
        good = parser_take_number(parser, 10, 2, &minor);
        minor *= parser->at - start == 1 ? 10 : 1;
    }
    if (!good || !parser_takes(parser, ")"))
        return parser_fail(parser, open, "syntax error or number too big in (?(VERSION condition", NULL);
    bool holds = or_later ? PCRE_VERSION >= 100 * major + minor : PCRE_VERSION == 100 * major + minor;
    return ast_make(parser->syntax, (struct ast){.kind = holds ? AST_CONCAT : AST_ALTERNATE}, NULL, 0);
}

static const struct ast *parse_assertion_test(struct parser *parser, size_t open)
{
    if (parser_takes(parser, "?C")) {
        if (!parse_callout(parser, open))
            return NULL;
        parser_skip_ignored(parser);
        parser_takes(parser, "(");
    }
    bool repeatable;
    bool opens_look = parser_sees(parser, "?=") || parser_sees(parser, "?!") || parser_sees(parser, "?<=") ||
                      parser_sees(parser, "?<!") || parser_sees(parser, "*");
    const struct ast *test = opens_look ? parse_group(parser, parser->at - 1, &repeatable) : NULL;
    if (!opens_look || (test && test->kind != AST_LOOK))
        return parser_fail(parser, open, "assertion expected after (?( or (?(?C)", NULL);
    return test;
}

/* Reads a condition's test and the parenthesis after it. */
static const struct ast *parse_test(struct parser *parser, size_t open)
{
    struct slice name;
    if (ascii_among(parser_peek(parser, 0), "?*"))
        return parse_assertion_test(parser, open);
    if ((parser_sees(parser, "VERSION>") || parser_sees(parser, "VERSION=")) &&
        parser_takes(parser, "VERSION"))
        return parse_version_test(parser, open);
    if (parser_takes(parser, "R&"))
        return parse_group_name(parser, ')', &name) ? parser_reference(parser, open, AST_IF_CALLED, 0, name)
                                                    : NULL;
    if (!ascii_among(parser_peek(parser, 0), "<'")) {
        const struct ast *test = parse_reference(parser, open, AST_IF_SET, ')');
        if (test)
            vec_last(&parser->references).may_ask_for_call = true;
        return test;
    }
    if (!parse_group_name(parser, parser_take_symbol(parser) == '<' ? '>' : '\'', &name))
        return NULL;
    return parser_takes(parser, ")")
               ? parser_reference(parser, open, AST_IF_SET, 0, name)
               : parser_fail(parser, open, "missing closing parenthesis for condition", NULL);
}

const struct ast *parse_condition(struct parser *parser, size_t open)
{
    struct syntax *syntax = parser->syntax;
    bool defines = parser_takes(parser, "DEFINE)");
    if (!parser_descend(parser, open))
        return NULL;
    const struct ast *test = defines ? ast_empty(syntax) : parse_test(parser, open);
    parser->depth--;
    ast_vec branches = {0};
    if (!test || !parse_group_branches(parser, open, false, &branches))
        return NULL;
    size_t count = branches.count;
    const struct ast *parts[] = {test, branches.items[0], count > 1 ? branches.items[1] : ast_empty(syntax)};
    vec_free(&branches);
    if (count > (defines ? 1 : 2))
        return parser_fail(parser, open,
                           defines ? "DEFINE subpattern contains more than one branch"
                                   : "conditional subpattern contains more than two branches",
                           NULL);
    if (defines)
        return ast_repeat(syntax, parts[1], 0, 0);
    if (test->kind == AST_CONCAT || test->kind == AST_ALTERNATE)
        return parts[test->kind == AST_CONCAT ? 1 : 2];
    return parser_check_limits(parser, ast_make(syntax, (struct ast){.kind = AST_CONDITION}, parts, 3), open);
}
