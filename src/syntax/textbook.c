/* The notation of the books: ∪ + | for union, ∘ or nothing for concatenation, * ^+ ^3, ε λ ∅ Σ. */
#include "base/ascii.h"
#include "base/limits.h"
#include "syntax/parser.h"

static bool takes_sign(struct parser *parser, const char *sign)
{
    while (ascii_is_space(parser_peek(parser, 0)))
        parser->at++;
    return parser_takes(parser, sign);
}

static const struct ast *parse_union(struct parser *parser);

static const struct ast *parse_parenthesized(struct parser *parser, size_t open)
{
    const struct ast *body = parser_descend(parser, open) ? parse_union(parser) : NULL;
    parser->depth--;
    return !body || takes_sign(parser, ")") ? body : parser_fail(parser, open, "Unmatched (", NULL);
}

static bool at_term_end(struct parser *parser)
{
    takes_sign(parser, "");
    return parser_peek(parser, 0) == PARSER_END || ascii_among(parser_peek(parser, 0), ")+|") ||
           parser_sees(parser, "∪");
}

static const struct ast *parse_operand(struct parser *parser)
{
    range_vec ranges = {0};
    if (at_term_end(parser) || ascii_among(parser_peek(parser, 0), "*^") || parser_sees(parser, "∘"))
        return parser_fail(parser, parser->at, "an operand is missing; the empty string is written ε", NULL);
    if (parser_takes(parser, "("))
        return parse_parenthesized(parser, parser->at - 1);
    if (parser_takes(parser, "ε") || parser_takes(parser, "λ"))
        return ast_empty(parser->syntax);
    if (parser_takes(parser, "∅"))
        return ast_set(parser->syntax, &ranges);
    if (parser_takes(parser, "Σ")) {
        /* Σ is whatever the alphabet is, so unlike `.` it does not widen it. */
        ranges_negate(&ranges, SYMBOL_LAST);
        return ast_set(parser->syntax, &ranges);
    }
    return parser_sees(parser, "[")    ? parse_bracket(parser)
           : parser_sees(parser, "\\") ? parse_escape(parser)
                                       : parser_literal(parser);
}

static const struct ast *parse_factor(struct parser *parser)
{
    const struct ast *node = parse_operand(parser);
    while (node) {
        uint32_t power;
        if (takes_sign(parser, "*"))
            node = ast_repeat(parser->syntax, node, 0, REPEAT_UNBOUNDED);
        else if (!takes_sign(parser, "^"))
            break;
        else if (takes_sign(parser, "+") || parser_takes(parser, "*"))
            node =
                ast_repeat(parser->syntax, node, parser->text.bytes[parser->at - 1] == '+', REPEAT_UNBOUNDED);
        else if (parser_take_number(parser, 10, SIZE_MAX, &power) && power <= LIMIT_REPEAT)
            node = ast_repeat(parser->syntax, node, power, power);
        else
            return parser_fail(parser, parser->at, "^ takes +, * or a count up to 32767", NULL);
        node = parser_check_limits(parser, node, parser->at);
    }
    return node;
}

static const struct ast *parse_union(struct parser *parser)
{
    ast_vec terms = {0};
    const struct ast *factor;
    do {
        ast_vec factors = {0};
        do {
            factor = parse_factor(parser);
            if (factor)
                vec_push(&factors, factor);
        } while (factor && (takes_sign(parser, "∘") || !at_term_end(parser)));
        vec_push(&terms, ast_join(parser->syntax, AST_CONCAT, &factors));
    } while (factor && (takes_sign(parser, "∪") || takes_sign(parser, "+") || takes_sign(parser, "|")));
    const struct ast *joined = ast_join(parser->syntax, AST_ALTERNATE, &terms);
    return factor ? joined : NULL;
}

const struct ast *parse_textbook(struct parser *parser)
{
    const struct ast *tree = parse_union(parser);
    return tree && parser->at < parser->text.size ? parser_fail(parser, parser->at, "Unmatched )", NULL)
                                                  : tree;
}
