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
        return parser->options->gnu ? "wWsS" : "wWsSdDtrx";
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
    if (!unicode_add_property(ranges,
                              (struct slice){parser->text.bytes + start, parser->at - start - braced}))
        return false;
    if (!parser->syntax->charmap.utf8) {
        ranges_negate(ranges, 255);
        ranges_negate(ranges, 255);
    }
    return true;
}

static void add_perl_space(const struct parser *parser, range_vec *ranges, bool vertical)
{
    static const struct symbol_range across[] = {{9, 9},           {32, 32},         {0xa0, 0xa0},
                                                 {0x1680, 0x1680}, {0x180e, 0x180e}, {0x2000, 0x200a},
                                                 {0x202f, 0x202f}, {0x205f, 0x205f}, {0x3000, 0x3000}};
    static const struct symbol_range down[] = {{10, 13}, {0x85, 0x85}, {0x2028, 0x2029}};
    bool utf8 = parser->syntax->charmap.utf8;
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
        charmap_add_word(parser->syntax->charmap, &members);
        break;
    case 's':
        charmap_add_class(parser->syntax->charmap, &members, slice_of("space"));
        break;
    case 'd':
        ranges_add(&members, '0', '9');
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

/* \xHH, \x{H…} and \o{O…}. */
static enum escape read_code(struct parser *parser, size_t start, unsigned base, uint32_t *symbol)
{
    bool posix = parser_is(parser, DIALECT_BASIC) || parser_is(parser, DIALECT_EXTENDED);
    bool braced = !posix && parser_takes(parser, "{");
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
    if (letter == 'x' || letter == 'o')
        return read_code(parser, start, letter == 'x' ? 16 : 8, symbol);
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
    return in_bracket || (number >= 10 && number > parser->syntax->groups.count - parser->first_slot);
}

enum escape parse_set_escape(struct parser *parser, bool in_bracket, uint32_t *symbol, range_vec *ranges)
{
    size_t start = parser->at;
    uint32_t letter = parser_peek(parser, 1);
    if (!ascii_among(letter, set_escape_letters(parser)) && !(in_bracket && ascii_among(letter, "bnfaehH")) &&
        !is_octal(parser, in_bracket))
        return ESCAPE_NONE;
    parser->at += 2;
    if (ascii_among(letter, "wWsSdDhHvVpP"))
        return read_class(parser, start, letter, ranges);
    enum escape result = read_symbol(parser, start, letter, symbol);
    if (result == ESCAPE_SYMBOL &&
        (*symbol > charmap_last_symbol(parser->syntax->charmap, false) || symbol_is_surrogate(*symbol)))
        return fail(parser, start, "character code point value in \\x{} or \\o{} is too large");
    return result;
}

static const struct ast *parse_posix_reference(struct parser *parser, size_t start, uint32_t number)
{
    if (!(parser->closed_groups >> number & 1))
        return parser_fail(parser, start, "Invalid back reference", NULL);
    return parser_perl_reference(parser, start, number, slice_of(""));
}

/* Debian's GNU grep keeps these warnings behind a variable, since so many scripts would draw them. */
static void warn_of_stray(struct parser *parser, size_t start, uint32_t symbol)
{
    const char *harmless = parser_is(parser, DIALECT_BASIC) ? "$*.[\\]^}" : "$*.[\\]^}()+?{|";
    if (parser->options->gnu
            ? ascii_among(symbol, harmless) || !getenv("DEB_GREP_ENABLE_STRAY_BACKSLASH_WARN")
            : !ascii_is_letter(symbol))
        return;
    struct error warning;
    if (symbol == ' ')
        error_format(&warning, "stray \\ before white space");
    else if (symbol < ' ' || symbol == 0x7f || (symbol > 0x7f && !parser->syntax->charmap.utf8))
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

/* \g1, \g{1}, \g{-1}, \g{name}, \k<name>, \k{name} and \k'name'. */
static const struct ast *parse_named_reference(struct parser *parser, size_t start, uint32_t letter)
{
    uint32_t opener = ascii_among(parser_peek(parser, 0), "{<'") ? parser_take_symbol(parser) : 0;
    if (letter == 'g' && opener && opener != '{')
        return parser_refuse(parser, start, "recursion and subroutine calls");
    bool relative = letter == 'g' && parser_takes(parser, "-");
    uint32_t number;
    if (letter == 'g' && parser_take_number(parser, 10, SIZE_MAX, &number) &&
        (!opener || parser_takes(parser, "}"))) {
        size_t before = parser->syntax->groups.count - parser->first_slot;
        if (relative)
            number = number && number <= before ? (uint32_t)before + 1 - number : 0;
        return parser_perl_reference(parser, start, number, slice_of(""));
    }
    struct slice name;
    if (!opener || relative)
        return parser_fail(parser, start, "\\g or \\k is not followed by a group's name or number", NULL);
    if (!parse_group_name(parser, opener == '\'' ? opener : opener + 2, &name))
        return NULL;
    return parser_perl_reference(parser, start, 0, name);
}

static const struct ast *wrap(struct syntax *syntax, enum ast_kind kind, const struct ast *body)
{
    syntax->traits.irregular = true;
    return ast_make(syntax, (struct ast){.kind = (uint8_t)kind}, &body, 1);
}

/* \R is (?>\r\n|\v). */
static const struct ast *line_break(struct parser *parser)
{
    range_vec vertical = {0};
    add_perl_space(parser, &vertical, true);
    const struct ast *pair[] = {parser_symbol(parser, '\r'), parser_symbol(parser, '\n')};
    const struct ast *either[] = {ast_make(parser->syntax, (struct ast){.kind = AST_CONCAT}, pair, 2),
                                  ast_set(parser->syntax, &vertical)};
    return wrap(parser->syntax, AST_ATOMIC,
                ast_make(parser->syntax, (struct ast){.kind = AST_ALTERNATE}, either, 2));
}

/* \Z is (?=\n?\z). */
static const struct ast *end_or_last_newline(struct parser *parser)
{
    const struct ast *parts[] = {ast_repeat(parser->syntax, parser_symbol(parser, '\n'), 0, 1),
                                 ast_assert(parser->syntax, ASSERT_END)};
    return wrap(parser->syntax, AST_LOOK,
                ast_make(parser->syntax, (struct ast){.kind = AST_CONCAT}, parts, 2));
}

static const struct ast *parse_perl_escape(struct parser *parser, size_t start, uint32_t symbol)
{
    switch (symbol) {
    case 'A':
        return ast_assert(parser->syntax, ASSERT_START);
    case 'z':
        return ast_assert(parser->syntax, ASSERT_END);
    case 'Z':
        return end_or_last_newline(parser);
    case 'N':
        return parser_any_but_newline(parser);
    case 'R':
        return line_break(parser);
    case 'K':
        if (parser->looking)
            return parser_fail(parser, start, "\\K is not allowed in lookarounds", NULL);
        return ast_make(parser->syntax, (struct ast){.kind = AST_KEEP}, NULL, 0);
    case 'g':
    case 'k':
        return parse_named_reference(parser, start, symbol);
    case 'G':
        return parser_refuse(parser, start, "\\G, the end of the last match");
    case 'X':
        return parser_refuse(parser, start, "\\X, a grapheme cluster");
    case 'C':
        return parser_refuse(parser, start, "\\C, a single code unit");
    default:
        break;
    }
    if (ascii_is_digit(symbol)) {
        uint32_t number;
        parser->at--;
        parser_take_number(parser, 10, SIZE_MAX, &number);
        return parser_perl_reference(parser, start, number, slice_of(""));
    }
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
