/* What follows a backslash. */
#include "base/ascii.h"
#include "syntax/parser.h"

/* The letters that stand for a symbol or a class in this dialect. */
static const char *set_escape_letters(const struct parser *parser)
{
    switch (parser->options->dialect) {
    case DIALECT_PERL:
        return "wWsSdDhHvVpPtrnfaexoc0";
    case DIALECT_NATIVE:
    case DIALECT_TEXTBOOK:
        return "wWsSdDpPtrx";
    default:
        return parser->options->policies.is_strict ? "wWsS" : "wWsSdDtrx";
    }
}

static enum escape fail(struct parser *parser, size_t offset, const char *words)
{
    parser_fail(parser, offset, words, NULL);
    return ESCAPE_FAILED;
}

static bool read_property(struct parser *parser, range_vec *ranges, bool *negated)
{
    bool braced = parser_takes(parser, "{");
    *negated ^= braced && parser_takes(parser, "^");
    size_t start = parser->at;
    while (braced && parser_peek(parser, 0) != '}' && parser_peek(parser, 0) != PARSER_END)
        parser->at++;
    if (parser_peek(parser, 0) == PARSER_END)
        return false;
    parser->at++;
    struct slice name = {parser->text.bytes + start, parser->at - start - braced};
    if (!unicode_add_property(ranges, name, parser_is(parser, DIALECT_PERL)))
        return false;
    if (!parser->charmap.utf8)
        charmap_clip(parser->charmap, ranges);
    return true;
}

static void add_perl_space(const struct parser *parser, range_vec *ranges, bool vertical)
{
    static const struct symbol_range across[] = {{9, 9},           {32, 32},         {0xa0, 0xa0},
                                                 {0x1680, 0x1680}, {0x180e, 0x180e}, {0x2000, 0x200a},
                                                 {0x202f, 0x202f}, {0x205f, 0x205f}, {0x3000, 0x3000}};
    static const struct symbol_range down[] = {{10, 13}, {0x85, 0x85}, {0x2028, 0x2029}};
    bool utf8 = parser->charmap.utf8;
    if (vertical)
        ranges_add_all(ranges, down, utf8 ? COUNT_OF(down) : 2);
    else
        ranges_add_all(ranges, across, utf8 ? COUNT_OF(across) : 3);
}

static enum escape read_class(struct parser *parser, size_t start, uint32_t letter, range_vec *ranges)
{
    range_vec members = {0};
    bool negated = letter < 'a';
    bool known = true;
    switch (letter | 0x20) {
    case 'w':
        charmap_add_word(parser->charmap, &members);
        break;
    case 's':
        charmap_add_class(parser->charmap, &members, slice_of("space"));
        break;
    case 'd':
        charmap_add_class(parser->charmap.ucp ? parser->charmap : (struct charmap){.utf8 = true}, &members,
                          slice_of("digit"));
        break;
    case 'p':
        known = read_property(parser, &members, &negated);
        break;
    default:
        add_perl_space(parser, &members, (letter | 0x20) == 'v');
    }
    if (negated)
        parser_negate(parser, &members);
    ranges_add_all(ranges, members.items, members.count);
    vec_free(&members);
    return known ? ESCAPE_CLASS : fail(parser, start, "unknown property after \\P or \\p");
}

/* \xHH, \x{H…}, \o{O…} and \N{U+H…}. */
static enum escape read_code(struct parser *parser, size_t start, unsigned base, uint32_t *symbol)
{
    bool posix = parser_is(parser, DIALECT_BASIC) || parser_is(parser, DIALECT_EXTENDED);
    bool named = parser->text.bytes[start + 1] == 'N';
    if (named && !parser->charmap.utf8)
        return fail(parser, start, "\\N{U+dddd} is supported only in Unicode (UTF) mode");
    bool braced = !posix && parser_takes(parser, named ? "{U+" : "{");
    bool has_digits = parser_take_number(parser, base, braced ? SIZE_MAX : 2, symbol);
    if (posix && parser->at != start + 4) {
        parser->at = start;
        return ESCAPE_NONE;
    }
    if (braced ? !has_digits || !parser_takes(parser, "}")
               : base == 8 || (!has_digits && !parser_is(parser, DIALECT_PERL)))
        return fail(parser, start, "digits missing or not closed in \\x{} or \\o{}");
    return ESCAPE_SYMBOL;
}

static enum escape read_symbol(struct parser *parser, size_t start, uint32_t letter, uint32_t *symbol)
{
    static const char names[] = "trnfaeb";
    static const char values[] = "\t\r\n\f\a\033\b";
    if (ascii_among(letter, "xoN"))
        return read_code(parser, start, letter == 'o' ? 8 : 16, symbol);
    if (letter == 'c') {
        uint32_t key = parser_take_symbol(parser);
        *symbol = (ascii_is_letter(key) ? key & ~0x20U : key) ^ 0x40;
        if (key < ' ' || key > '~')
            return fail(parser, start, "\\c must be followed by a printable ASCII character");
    } else if (ascii_is_digit(letter)) {
        parser->at--;
        parser_take_number(parser, 8, 3, symbol);
    } else {
        *symbol = (uint8_t)values[strchr(names, (int)letter) - names];
    }
    return ESCAPE_SYMBOL;
}

/* Perl reads \12 as a back-reference only if there are that many groups before it. */
static bool is_octal(struct parser *parser, bool in_bracket)
{
    if (!parser_is(parser, DIALECT_PERL) || ascii_digit_value(parser_peek(parser, 1)) >= 8)
        return false;
    size_t start = parser->at++;
    uint32_t number;
    parser_take_number(parser, 10, SIZE_MAX, &number);
    parser->at = start;
    return in_bracket || (number >= 10 && number > parser->last_group);
}

enum escape parse_set_escape(struct parser *parser, bool in_bracket, uint32_t *symbol, range_vec *ranges)
{
    size_t start = parser->at;
    uint32_t letter = parser_peek(parser, 1);
    if (!ascii_among(letter, set_escape_letters(parser)) && !(in_bracket && ascii_among(letter, "bnfaehH")) &&
        !(letter == 'n' && parser->options->multiline) && !is_octal(parser, in_bracket) &&
        !(parser_is(parser, DIALECT_PERL) && parser_sees(parser, "\\N{U+")))
        return ESCAPE_NONE;
    parser->at += 2;
    if (ascii_among(letter, "wWsSdDhHvVpP"))
        return read_class(parser, start, letter, ranges);
    enum escape result = read_symbol(parser, start, letter, symbol);
    if (result == ESCAPE_SYMBOL &&
        (*symbol > charmap_last_symbol(parser->charmap, false) || symbol_is_surrogate(*symbol)))
        return fail(parser, start, "character code point value in \\x{} or \\o{} is too large");
    return result;
}

static const struct ast *parse_posix_reference(struct parser *parser, size_t start, uint32_t number)
{
    if (!(parser->closed_groups >> number & 1))
        return parser_fail(parser, start, "Invalid back reference", NULL);
    return parser_reference(parser, start, AST_BACKREF, number, slice_of(""));
}

/* Warns of a needless backslash. Debian's GNU grep does so only if a variable is set, since so many scripts
 * have one. */
static void warn_of_stray(struct parser *parser, size_t start, uint32_t symbol)
{
    const char *harmless = parser_is(parser, DIALECT_BASIC) ? "$*.[\\]^}" : "$*.[\\]^}()+?{|";
    if (parser->options->policies.has_gnu_messages
            ? ascii_among(symbol, harmless) || !getenv("DEB_GREP_ENABLE_STRAY_BACKSLASH_WARN")
            : !ascii_is_letter(symbol))
        return;
    struct error warning;
    if (symbol == ' ')
        error_format(&warning, "stray \\ before white space");
    else if (symbol < ' ' || symbol == 0x7f || (symbol > 0x7f && !parser->charmap.utf8))
        error_format(&warning, "stray \\ before unprintable character");
    else
        error_format(&warning, "stray \\ before %.*s", (int)(parser->at - start - 1),
                     parser->text.bytes + start + 1);
    parser_warn(parser, warning.message);
}

static const struct ast *parse_posix_escape(struct parser *parser, size_t start, uint32_t symbol)
{
    static const char names[] = "<>`'";
    static const assertion tables[] = {ASSERT_WORD_START, ASSERT_WORD_END, ASSERT_START, ASSERT_END};
    if (ascii_among(symbol, names))
        return ast_assert(parser->syntax, tables[strchr(names, (int)symbol) - names]);
    if (symbol >= '1' && symbol <= '9')
        return parse_posix_reference(parser, start, symbol - '0');
    warn_of_stray(parser, start, symbol);
    return parser_symbol(parser, symbol);
}

/* \g1, \g{-1} and \g{name} are back-references; \g<1> and \g'name' are calls. */
static const struct ast *parse_g_escape(struct parser *parser, size_t start)
{
    uint32_t number;
    if (parser_takes(parser, "{"))
        return parse_reference(parser, start, AST_BACKREF, '}');
    if (ascii_among(parser_peek(parser, 0), "<'"))
        return parse_reference(parser, start, AST_CALL, parser_take_symbol(parser) == '<' ? '>' : '\'');
    if (parse_group_number(parser, &number))
        return parser_reference(parser, start, AST_BACKREF, number, slice_of(""));
    return parser_fail(
        parser, start,
        "\\g is not followed by a braced, angle-bracketed, or quoted name/number or by a plain number", NULL);
}

/* \k<name>, \k{name} and \k'name'. */
static const struct ast *parse_k_escape(struct parser *parser, size_t start)
{
    struct slice name;
    uint32_t opener = parser_take_symbol(parser);
    if (!ascii_among(opener, "{<'"))
        return parser_fail(parser, start, "\\k is not followed by a braced, angle-bracketed, or quoted name",
                           NULL);
    if (!parse_group_name(parser, opener == '{' ? '}' : opener == '<' ? '>' : opener, &name))
        return NULL;
    return parser_reference(parser, start, AST_BACKREF, 0, name);
}

/* Parses the pattern that an escape stands for, with no flags in force. */
static const struct ast *expand(struct parser *parser, const char *definition)
{
    struct parser inner = {.syntax = parser->syntax,
                           .options = parser->options,
                           .error = parser->error,
                           .charmap = parser->charmap,
                           .text = slice_of(definition)};
    return parse_alternatives(&inner);
}

/* An extended grapheme cluster, by the rules of PCRE2 10.42. Unlike Unicode's, they join a pictograph to the
 * one before it even with no joiner between them. */
static const struct ast *grapheme(struct parser *parser)
{
#define MARKS "[\\p{gcb=Extend}\\p{gcb=ZWJ}\\p{gcb=SpacingMark}]*"
#define CONTROL "\\r\\n\\p{gcb=Control}"
    static const char definition[] =
        "(?>\\r\\n|[" CONTROL "]|\\p{ExtPict}[\\p{ExtPict}\\p{gcb=Extend}\\p{gcb=ZWJ}]*" MARKS
        "|\\p{gcb=Prepend}*(?:\\p{gcb=RegionalIndicator}{1,2}"
        "|(?:\\p{gcb=L}*(?:\\p{gcb=V}+|\\p{gcb=LV}\\p{gcb=V}*|\\p{gcb=LVT})\\p{gcb=T}*|\\p{gcb=L}+|\\p{gcb=T}"
        "+"
        "|[^" CONTROL "\\p{ExtPict}])" MARKS "))";
    /* The definition names CR, but the pattern does not ask for one. */
    bool asked_for_cr = parser->syntax->traits.asks_for_cr;
    const struct ast *tree = expand(parser, definition);
    parser->syntax->traits.asks_for_cr = asked_for_cr;
    return tree;
}

/* After \N, a brace may only start a count. */
static const struct ast *parse_not_newline(struct parser *parser, size_t start)
{
    size_t after = parser->at;
    struct repeat repeat;
    if (parser_sees(parser, "{") && parse_repeat(parser, false, &repeat) == REPEAT_ABSENT)
        return parser_refuse(parser, start, "\\N{name}, a character by its name");
    parser->at = after;
    return parser_any_but_newline(parser);
}

static const struct ast *parse_perl_escape(struct parser *parser, size_t start, uint32_t symbol)
{
    switch (symbol) {
    case 'A':
        return ast_assert(parser->syntax, ASSERT_START);
    case 'z':
        return ast_assert(parser->syntax, ASSERT_END);
    case 'Z':
        return expand(parser, "(?=\\n?\\z)");
    case 'N':
        return parse_not_newline(parser, start);
    case 'R':
        return expand(parser, parser->settings.plain_line_breaks ? "\\r\\n|\\r(?!\\n)|\\n"
                                                                 : "\\r\\n|\\r(?!\\n)|[^\\V\\r]");
    case 'K':
        if (parser->looking)
            return parser_fail(parser, start, "\\K is not allowed in lookarounds", NULL);
        return ast_make(parser->syntax, (struct ast){.kind = AST_KEEP}, NULL, 0);
    case 'g':
        return parse_g_escape(parser, start);
    case 'k':
        return parse_k_escape(parser, start);
    case 'G':
        return ast_make(parser->syntax, (struct ast){.kind = AST_ORIGIN}, NULL, 0);
    case 'X':
        return grapheme(parser);
    case 'C':
        return parser->charmap.utf8 ? parser_refuse(parser, start, "\\C, a single byte of a UTF-8 character")
                                    : expand(parser, "(?s:.)");
    default:
        break;
    }
    if (ascii_is_digit(symbol)) {
        uint32_t number;
        parser->at--;
        parser_take_number(parser, 10, SIZE_MAX, &number);
        return parser_reference(parser, start, AST_BACKREF, number, slice_of(""));
    }
    if (ascii_among(symbol, "FLlUu"))
        return parser_fail(parser, start, "PCRE2 does not support \\F, \\L, \\l, \\N{name}, \\U, or \\u",
                           NULL);
    if (ascii_is_letter(symbol))
        return parser_fail(parser, start, "unrecognized character follows \\", NULL);
    return parser_symbol(parser, symbol);
}

const struct ast *parse_escape(struct parser *parser)
{
    size_t start = parser->at;
    uint32_t symbol;
    range_vec ranges = {0};
    switch (parse_set_escape(parser, false, &symbol, &ranges)) {
    case ESCAPE_SYMBOL:
        return parser_symbol(parser, symbol);
    case ESCAPE_CLASS:
        return ast_set(parser->syntax, &ranges);
    case ESCAPE_FAILED:
        vec_free(&ranges);
        return NULL;
    case ESCAPE_NONE:
        break;
    }
    parser->at++;
    symbol = parser_take_symbol(parser);
    if (symbol == PARSER_END)
        return parser_fail(parser, start, "Trailing backslash", "\\ at end of pattern");
    if (symbol == 'b' || symbol == 'B')
        return ast_assert(parser->syntax, symbol == 'b' ? ASSERT_WORD_EDGE : ASSERT_NO_WORD_EDGE);
    return parser_is(parser, DIALECT_PERL) ? parse_perl_escape(parser, start, symbol)
                                           : parse_posix_escape(parser, start, symbol);
}
