/* The notation of the books, in the spellings that lecture notes and LaTeX give it. */
#include "base/ascii.h"
#include "base/limits.h"
#include "regex/print.h"
#include "syntax/parser.h"

/* Each list has a space after every spelling. */
#define UNION "∪ + | ∣ ∨ ＋ \\cup \\mid "
#define CONCATENATION "∘ · ⋅ ∙ • ◦ \\cdot \\circ "
#define STAR "* ∗ ⋆ ＊ \\ast \\star "
#define EMPTY_STRING "ε ϵ ɛ 𝜀 𝜖 λ 𝜆 Λ \\epsilon \\varepsilon \\lambda \\Lambda "
#define EMPTY_SET "∅ Ø ⌀ \\emptyset \\varnothing "
#define ALPHABET "Σ ∑ \\Sigma "
#define CLOSERS ") ] "
#define WIDE_SPACES "\u00a0 \u2002 \u2003 \u2009 \u200a \u200b \u202f "

/* The length of whichever of the spellings comes next in the pattern, or 0. */
static size_t spelling_ahead(const struct parser *parser, const char *spellings)
{
    for (struct slice spelling; words_next(&spellings, &spelling);)
        if (spelling.size <= parser->text.size - parser->at &&
            memcmp(parser->text.bytes + parser->at, spelling.bytes, spelling.size) == 0)
            return spelling.size;
    return 0;
}

static size_t sees_sign(struct parser *parser, const char *spellings)
{
    for (size_t space;
         (space = ascii_is_space(parser_peek(parser, 0)) ? 1 : spelling_ahead(parser, WIDE_SPACES));)
        parser->at += space;
    return spelling_ahead(parser, spellings);
}

static bool takes_sign(struct parser *parser, const char *spellings)
{
    size_t length = sees_sign(parser, spellings);
    parser->at += length;
    return length > 0;
}

static const struct ast *parse_union(struct parser *parser);

static const struct ast *parse_grouped(struct parser *parser)
{
    size_t open = parser->at++;
    bool is_round = parser->text.bytes[open] == '(';
    const struct ast *body = parser_descend(parser, open) ? parse_union(parser) : NULL;
    parser->depth--;
    return !body || takes_sign(parser, is_round ? ") " : "] ")
               ? body
               : parser_fail(parser, open, is_round ? "Unmatched (" : "Unmatched [", NULL);
}

/* Textbooks group with square brackets, but kleene also prints a large class in them. A class is recognised
 * by a range, an escape or a negation, or by many characters in ascending order. */
static const struct ast *parse_square_brackets(struct parser *parser)
{
    struct parser inside = *parser;
    bool is_class = parser_peek(parser, 1) == '^';
    bool has_sign = false;
    size_t in_order = 0;
    inside.at++;
    for (uint32_t last = 0, symbol; inside.at < inside.text.size && !parser_sees(&inside, "]");
         last = symbol) {
        bool is_sign =
            spelling_ahead(&inside, UNION CONCATENATION STAR EMPTY_STRING EMPTY_SET ALPHABET "( [ ^ ");
        symbol = parser_take_symbol(&inside);
        has_sign |= is_sign;
        is_class |= symbol == '-' || (symbol == '\\' && !is_sign);
        in_order = symbol > last ? in_order + 1 : 0;
    }
    if (is_class || in_order > LARGEST_SPELLED_CLASS)
        return parse_bracket(parser);
    return has_sign || in_order == 1
               ? parse_grouped(parser)
               : parser_fail(parser, parser->at,
                             "these brackets could be a group or a class; write (ab) or (a+b)", NULL);
}

static bool at_term_end(struct parser *parser)
{
    return sees_sign(parser, UNION CLOSERS) || parser_peek(parser, 0) == PARSER_END;
}

/* Reads a letter. If some book uses it as a sign, there is an error or a warning, so that it is not misread
 * in silence. */
static const struct ast *parse_letter(struct parser *parser)
{
    size_t start = parser->at;
    bool is_word = spelling_ahead(parser, "eps lambda ") ||
                   (parser_sees(parser, "U ") && start && parser->text.bytes[start - 1] == ' ');
    uint32_t symbol = parser_take_symbol(parser);
    int length = (int)(parser->at - start);
    const uint8_t *bytes = parser->text.bytes + start;
    struct error words;
    parser->at = start;
    if (symbol >= 0x80 && symbol_may_be_notation(symbol)) {
        error_format(&words, "%.*s is not in the notation; if it is a letter, write \\%.*s", length, bytes,
                     length, bytes);
        return parser_fail(parser, start, words.message, NULL);
    }
    if (is_word || symbol_may_be_notation(symbol)) {
        error_format(&words, "%.*s is taken for a letter; the signs are ∪ + | ∘ · * ^+ ^3 ε ∅ Σ", length,
                     bytes);
        parser_warn(parser, words.message);
    }
    return parser_literal(parser);
}

static const struct ast *parse_operand(struct parser *parser)
{
    range_vec ranges = {0};
    if (at_term_end(parser) || sees_sign(parser, STAR CONCATENATION "^ "))
        return parser_fail(parser, parser->at, "an operand is missing; the empty string is written ε", NULL);
    if (takes_sign(parser, EMPTY_STRING))
        return ast_empty(parser->syntax);
    if (takes_sign(parser, EMPTY_SET))
        return ast_set(parser->syntax, &ranges);
    if (takes_sign(parser, ALPHABET)) {
        /* Σ is whatever the alphabet is, so unlike `.` it does not widen it. */
        ranges_negate(&ranges, SYMBOL_LAST);
        return ast_set(parser->syntax, &ranges);
    }
    return parser_sees(parser, "(")    ? parse_grouped(parser)
           : parser_sees(parser, "[")  ? parse_square_brackets(parser)
           : parser_sees(parser, "\\") ? parse_escape(parser)
                                       : parse_letter(parser);
}

static bool takes_raised_number(struct parser *parser, uint32_t *number)
{
    static const char digits[][4] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    size_t start = parser->at;
    *number = 0;
    for (uint32_t digit = 0; digit < COUNT_OF(digits) && *number <= LIMIT_REPEAT;) {
        bool takes = parser_takes(parser, digits[digit]);
        *number = takes ? 10 * *number + digit : *number;
        digit = takes ? 0 : digit + 1;
    }
    return parser->at > start;
}

/* Reads what follows ^, which LaTeX may have in braces. */
static bool takes_exponent(struct parser *parser, struct repeat *repeat)
{
    bool is_braced = takes_sign(parser, "{ ");
    if (takes_sign(parser, "+ "))
        repeat->min = 1;
    else if (parser_take_number(parser, 10, SIZE_MAX, &repeat->min))
        repeat->max = repeat->min;
    else if (!takes_sign(parser, STAR))
        return false;
    return !is_braced || takes_sign(parser, "} ");
}

static const struct ast *parse_factor(struct parser *parser)
{
    const struct ast *node = parse_operand(parser);
    while (node) {
        struct repeat repeat = {0, REPEAT_UNBOUNDED};
        bool good = true;
        if (takes_sign(parser, "^ "))
            good = takes_exponent(parser, &repeat);
        else if (takes_raised_number(parser, &repeat.min))
            repeat.max = repeat.min;
        else if (takes_sign(parser, "⁺ "))
            repeat.min = 1;
        else if (!takes_sign(parser, STAR))
            break;
        if (!good || repeat.min > LIMIT_REPEAT)
            return parser_fail(parser, parser->at, "^ takes +, * or a count up to 32767", NULL);
        node =
            parser_check_limits(parser, ast_repeat(parser->syntax, node, repeat.min, repeat.max), parser->at);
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
        } while (factor && (takes_sign(parser, CONCATENATION) || !at_term_end(parser)));
        vec_push(&terms, ast_join(parser->syntax, AST_CONCAT, &factors));
    } while (factor && takes_sign(parser, UNION));
    const struct ast *joined = ast_join(parser->syntax, AST_ALTERNATE, &terms);
    return factor ? joined : NULL;
}

const struct ast *parse_textbook(struct parser *parser)
{
    const struct ast *tree = parse_union(parser);
    return tree && parser->at < parser->text.size
               ? parser_fail(parser, parser->at, parser_sees(parser, ")") ? "Unmatched )" : "Unmatched ]",
                             NULL)
               : tree;
}
