/* Repeat operators: * + ? {m,n} and <m,n>. */
#include "base/limits.h"
#include "syntax/parser.h"

struct counts {
    bool has_min, has_comma, has_max, closed;
};

static struct counts read_counts(struct parser *parser, const char *closer, struct repeat *repeat)
{
    struct counts counts = {0};
    counts.has_min = parser_take_number(parser, 10, SIZE_MAX, &repeat->min);
    counts.has_comma = parser_takes(parser, ",");
    counts.has_max = counts.has_comma && parser_take_number(parser, 10, SIZE_MAX, &repeat->max);
    if (!counts.has_max)
        repeat->max = counts.has_comma ? REPEAT_UNBOUNDED : repeat->min;
    counts.closed = parser_takes(parser, closer);
    return counts;
}

static enum repeat_result fail(struct parser *parser, size_t start, const char *words, const char *perl_words)
{
    parser_fail(parser, start, words, perl_words);
    return REPEAT_FAILED;
}

static enum repeat_result check_counts(struct parser *parser, size_t start, const struct repeat *repeat)
{
    if (repeat->min > repeat->max)
        return fail(parser, start, "Invalid content of \\{\\}", "numbers out of order in {} quantifier");
    if ((repeat->max == REPEAT_UNBOUNDED ? repeat->min : repeat->max) <= LIMIT_REPEAT)
        return REPEAT_READ;
    if (parser->options->policies.has_gnu_messages)
        return fail(parser, start, "Regular expression too big", "number too big in {} quantifier");
    struct error words;
    error_format(&words, "repeat count too big: the limit is %d", LIMIT_REPEAT);
    return fail(parser, start, words.message, NULL);
}

static enum repeat_result parse_basic_interval(struct parser *parser, size_t start, struct repeat *repeat)
{
    struct counts counts = read_counts(parser, "\\}", repeat);
    if (counts.closed && (counts.has_min || counts.has_comma))
        return check_counts(parser, start, repeat);
    /* GNU grep chooses between the two messages by whether the bad count is ever closed. */
    while (!counts.closed && parser_peek(parser, 0) != PARSER_END && !parser_sees(parser, ",") &&
           !parser_sees(parser, "\\}"))
        parser->at++;
    bool unmatched = !counts.closed && parser_peek(parser, 0) == PARSER_END;
    return fail(parser, start, unmatched ? "Unmatched \\{" : "Invalid content of \\{\\}", NULL);
}

/* Outside basic syntax, a brace or angle bracket that starts no repeat is text. */
static enum repeat_result parse_interval(struct parser *parser, bool leading, struct repeat *repeat)
{
    size_t start = parser->at;
    bool angle = parser_take_symbol(parser) == '<';
    struct counts counts = read_counts(parser, angle ? ">" : "}", repeat);
    bool valid;
    if (angle) {
        valid = counts.closed && counts.has_comma && (counts.has_min || counts.has_max);
    } else if (parser_is(parser, DIALECT_PERL)) {
        valid = counts.closed && counts.has_min;
    } else {
        valid =
            counts.closed && (counts.has_min || counts.has_comma) && !(leading && repeat->min > repeat->max);
        if (!valid && !leading && (counts.closed || parser_sees(parser, ",")))
            return fail(parser, start, "Invalid content of \\{\\}", NULL);
    }
    if (valid)
        return check_counts(parser, start, repeat);
    parser->at = start;
    return REPEAT_ABSENT;
}

enum repeat_result parse_repeat(struct parser *parser, bool leading, struct repeat *repeat)
{
    bool basic = parser_is(parser, DIALECT_BASIC);
    size_t start = parser->at;
    if (parser_takes(parser, "*")) {
        *repeat = (struct repeat){0, REPEAT_UNBOUNDED, "*"};
    } else if (parser_takes(parser, basic ? "\\+" : "+")) {
        *repeat = (struct repeat){1, REPEAT_UNBOUNDED, "+"};
    } else if (parser_takes(parser, basic ? "\\?" : "?")) {
        *repeat = (struct repeat){0, 1, "?"};
    } else {
        repeat->name = "{...}";
        if (basic)
            return parser_takes(parser, "\\{") ? parse_basic_interval(parser, start, repeat) : REPEAT_ABSENT;
        bool angle = parser_is(parser, DIALECT_NATIVE) && !leading && parser_sees(parser, "<");
        return angle || parser_sees(parser, "{") ? parse_interval(parser, leading, repeat) : REPEAT_ABSENT;
    }
    return REPEAT_READ;
}
