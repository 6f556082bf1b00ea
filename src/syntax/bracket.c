/* Bracket expressions. */
#include "base/ascii.h"
#include "regex/collation.h"
#include "syntax/parser.h"

struct bracket {
    struct parser *parser;
    size_t open;
    bool negated;
    bool plain;        /* it has had only single characters so far */
    range_vec members; /* under -i, the other cases of these are added */
    range_vec classes; /* but not the other cases of these */
};

static enum escape fail(struct bracket *bracket, size_t offset, const char *words, const char *perl_words)
{
    parser_fail(bracket->parser, offset, words, perl_words);
    return ESCAPE_FAILED;
}

static enum escape fail_unmatched(struct bracket *bracket)
{
    return fail(bracket, bracket->open,
                "Unmatched [, [^, [:, [., or [=", "missing terminating ] for character class");
}

static bool add_named_class(struct bracket *bracket, struct slice name)
{
    struct parser *parser = bracket->parser;
    struct charmap map = parser->charmap;
    bool perl = parser_is(parser, DIALECT_PERL);
    bool negated = perl && slice_starts_with(name, "^");
    name = slice_after(name, negated);
    if (parser->flags.caseless && !map.ucp &&
        (slice_equals(name, slice_of("upper")) || slice_equals(name, slice_of("lower"))))
        name = slice_of("alpha");

    range_vec ranges = {0};
    if (perl && slice_equals(name, slice_of("word")))
        charmap_add_word(map, &ranges);
    else if (perl && slice_equals(name, slice_of("ascii")))
        ranges_add(&ranges, 0, 0x7f);
    else if (!charmap_add_class(map, &ranges, name))
        return false;
    if (negated)
        parser_negate(parser, &ranges);
    ranges_add_all(&bracket->classes, ranges.items, ranges.count);
    vec_free(&ranges);
    return true;
}

/* [:class:], [.symbol.] and [=symbol=]. */
static enum escape read_named(struct bracket *bracket, uint32_t *symbol)
{
    struct parser *parser = bracket->parser;
    size_t start = parser->at;
    uint8_t closer[] = {(uint8_t)parser_peek(parser, 1), ']'};
    struct slice name = {parser->text.bytes + start + 2, parser->text.size - start - 2};
    const uint8_t *end = memmem(name.bytes, name.size, closer, 2);
    bool perl = parser_is(parser, DIALECT_PERL);
    if (perl && (!end || memchr(name.bytes, ']', (size_t)(end - name.bytes))))
        return ESCAPE_NONE;
    if (!end)
        return fail_unmatched(bracket);
    name.size = (size_t)(end - name.bytes);
    parser->at += name.size + 4;
    bracket->plain = false;
    if (closer[0] == ':')
        return add_named_class(bracket, name)
                   ? ESCAPE_CLASS
                   : fail(bracket, start, "Invalid character class name", "unknown POSIX class name");
    if (perl || name.size == 0 || symbol_at(parser->charmap.utf8, name.bytes, name.size, symbol) != name.size)
        return fail(bracket, start, "Invalid collation character",
                    "POSIX collating elements are not supported");
    if (closer[0] == '.')
        return ESCAPE_SYMBOL;
    collation_add_equivalents(parser->charmap, &bracket->members, *symbol);
    return ESCAPE_CLASS;
}

static bool takes_escapes(const struct parser *parser)
{
    return !parser_is(parser, DIALECT_BASIC) && !parser_is(parser, DIALECT_EXTENDED);
}

/* Passes over Perl's quoting marks, and blanks under (?xx). */
static void skip_ignored(struct parser *parser)
{
    while (parser_is(parser, DIALECT_PERL)) {
        if (parser_takes(parser, "\\E"))
            parser->quoting = false;
        else if (!parser->quoting && parser_takes(parser, "\\Q"))
            parser->quoting = true;
        else if (!parser->quoting && parser->flags.extended_brackets &&
                 ascii_among(parser_peek(parser, 0), " \t"))
            parser->at++;
        else
            break;
    }
}

/* Reads one element. A symbol is returned in `symbol` for the caller to add, since it may start a range. A
 * class is added here. */
static enum escape read_element(struct bracket *bracket, uint32_t *symbol)
{
    struct parser *parser = bracket->parser;
    size_t start = parser->at;
    enum escape result = ESCAPE_NONE;
    bool escaped = !parser->quoting &&
                   (takes_escapes(parser) ? parser_sees(parser, "\\")
                                          : parser->options->multiline && parser_sees(parser, "\\n"));
    if (escaped)
        result = parse_set_escape(parser, true, symbol, &bracket->classes);
    else if (!parser->quoting && parser_sees(parser, "[") && ascii_among(parser_peek(parser, 1), ":.="))
        result = read_named(bracket, symbol);
    bracket->plain &= !escaped;
    if (result == ESCAPE_NONE) {
        parser->at += escaped;
        *symbol = parser_take_symbol(parser);
        if (*symbol == PARSER_END)
            return fail_unmatched(bracket);
        if (escaped && ascii_is_letter(*symbol) && parser_is(parser, DIALECT_PERL))
            return fail(bracket, start, "escape sequence is invalid in character class", NULL);
        result = ESCAPE_SYMBOL;
    }
    skip_ignored(parser);
    if (result == ESCAPE_SYMBOL)
        parser_note_named(parser, *symbol);
    if (result == ESCAPE_SYMBOL && !bracket->negated)
        traits_note_symbol(&parser->syntax->traits, *symbol);
    return result;
}

/* A dash makes a range unless it is the last thing in the brackets. */
static bool at_range_dash(struct parser *parser)
{
    size_t dash = parser->at;
    if (parser->quoting || !parser_takes(parser, "-"))
        return false;
    skip_ignored(parser);
    bool is_last = !parser->quoting && parser_sees(parser, "]");
    parser->at = dash;
    parser->quoting = false;
    return !is_last;
}

static bool read_item(struct bracket *bracket)
{
    struct parser *parser = bracket->parser;
    size_t start = parser->at;
    bool escaped = takes_escapes(parser) && parser_sees(parser, "\\");
    uint32_t first = 0;
    enum escape result = read_element(bracket, &first);
    uint32_t last = first;
    if (result == ESCAPE_FAILED)
        return false;
    /* Perl reads the dash of [\w-.] as itself; PCRE2 and POSIX refuse it. */
    if (at_range_dash(parser) &&
        !(result == ESCAPE_CLASS && escaped && !parser->options->policies.is_strict)) {
        parser->at++;
        bracket->plain = false;
        skip_ignored(parser);
        enum escape end = result == ESCAPE_CLASS ? result : read_element(bracket, &last);
        if (end == ESCAPE_FAILED)
            return false;
        if (end == ESCAPE_CLASS)
            return parser_fail(parser, start, "Invalid range end", "invalid range in character class");
        if (first > last || (!takes_escapes(parser) && at_range_dash(parser)))
            return parser_fail(parser, start, "Invalid range end", "range out of order in character class");
    }
    /* A stray byte is not a character to GNU grep, so no bracket holds one. */
    if (result == ESCAPE_SYMBOL && !(parser->options->policies.ignores_strays && symbol_is_stray(last)))
        ranges_add(&bracket->members, first, last);
    return true;
}

/* Whether the bracket looks like [:space:], which is nearly always a slip for [[:space:]]. */
static bool is_bare_class(const struct bracket *bracket)
{
    const uint8_t *first = bracket->parser->text.bytes + bracket->open + 1 + bracket->negated;
    const uint8_t *last = bracket->parser->text.bytes + bracket->parser->at - 2;
    if (!bracket->plain || *first != ':' || *last != ':')
        return false;
    while (first < last && *first == ':')
        first++;
    return first < last;
}

static bool read_items(struct bracket *bracket)
{
    struct parser *parser = bracket->parser;
    if (parser_peek(parser, 0) == PARSER_END && parser->options->policies.has_gnu_messages)
        return parser_fail(parser, bracket->open, "Invalid regular expression",
                           "missing terminating ] for character class");
    skip_ignored(parser);
    do {
        if (!read_item(bracket))
            return false;
    } while (parser->quoting || !parser_takes(parser, "]"));
    if (is_bare_class(bracket) && !parser->has_bare_class) {
        parser->has_bare_class = true;
        parser->bare_class = bracket->open;
    }
    return true;
}

const struct ast *parse_bracket(struct parser *parser)
{
    struct bracket bracket = {.parser = parser, .open = parser->at++, .plain = true};
    skip_ignored(parser);
    bracket.negated = !parser->quoting && parser_takes(parser, "^");
    const struct ast *node = NULL;
    if (read_items(&bracket)) {
        if (parser->flags.caseless)
            charmap_add_other_cases(parser->charmap, &bracket.members);
        ranges_add_all(&bracket.members, bracket.classes.items, bracket.classes.count);
        if (bracket.negated)
            parser_negate(parser, &bracket.members);
        node = ast_set(parser->syntax, &bracket.members);
    }
    vec_free(&bracket.members);
    vec_free(&bracket.classes);
    return node;
}
