#include "regex/print_set.h"

#include "base/ascii.h"
#include "regex/class_names.h"
#include "regex/symbol.h"

#define NATIVE_SPECIAL "\\.[]()|*+?{}^$"
#define BRACKET_SPECIAL "\\[]^-"

static bool is_invisible(uint32_t symbol)
{
    static const struct symbol_range invisible[] = {
        {0, 0x1f},        {0x7f, 0xa0},     {0xad, 0xad},     {0x300, 0x36f},
        {0x2000, 0x200f}, {0x2028, 0x202f}, {0x205f, 0x206f}, {0xd7a4, 0xf8ff},
        {0xfe00, 0xfe0f}, {0xfeff, 0xfeff}, {0xfff0, 0xffff}, {0x30000, SYMBOL_LAST},
    };
    return ranges_contain(invisible, COUNT_OF(invisible), symbol);
}

void symbol_print(byte_vec *out, uint32_t symbol, const char *special, struct notation notation)
{
    if (symbol == '\t' || symbol == '\r') {
        bytes_append_string(out, symbol == '\t' ? "\\t" : "\\r");
    } else if (is_invisible(symbol) || (notation.bytes && symbol >= 0x80)) {
        symbol -= symbol_is_stray(symbol) ? SYMBOL_STRAY_BASE : 0;
        bytes_printf(out, symbol < 0x100 ? "\\x%02X" : "\\x{%X}", symbol);
    } else {
        if (ascii_among(symbol, special))
            vec_push(out, '\\');
        symbol_append(out, true, symbol);
    }
}

bool symbol_may_be_notation(uint32_t symbol)
{
    /* Latin-1's signs; Ø ø ɛ Λ Σ Φ ε λ φ ϕ ϵ; the blocks of signs; wide ASCII; mathematical letters. */
    static const struct symbol_range signs[] = {
        {0xa1, 0xbf},   {0xd7, 0xd8},     {0xf7, 0xf8},     {0x25b, 0x25b},    {0x304, 0x305}, {0x39b, 0x39b},
        {0x3a3, 0x3a3}, {0x3a6, 0x3a6},   {0x3b5, 0x3b5},   {0x3bb, 0x3bb},    {0x3c6, 0x3c6}, {0x3d5, 0x3d5},
        {0x3f5, 0x3f5}, {0x2010, 0x2bff}, {0xff01, 0xff5e}, {0x1d400, 0x1d7ff}};
    return ascii_among(symbol, ".?{}&~!") || ranges_contain(signs, COUNT_OF(signs), symbol);
}

void symbol_print_literal(byte_vec *out, uint32_t symbol, struct notation notation)
{
    if (notation.textbook && symbol_may_be_notation(symbol) && !is_invisible(symbol))
        vec_push(out, '\\');
    /* `\<` is a word edge, a bare `<` may start a repeat, and a first `@` names a table. */
    if (!notation.textbook && symbol == '<')
        bytes_append_string(out, "[<]");
    else
        symbol_print(out, symbol, notation.textbook ? "\\[]()|*+^@ " : NATIVE_SPECIAL "@", notation);
}

static void print_ranges(byte_vec *out, const struct symbol_range *ranges, size_t count,
                         struct notation notation)
{
    for (size_t i = 0; i < count; i++) {
        symbol_print(out, ranges[i].first, i == 0 ? BRACKET_SPECIAL ":" : BRACKET_SPECIAL, notation);
        if (ranges[i].last > ranges[i].first + 1)
            vec_push(out, '-');
        if (ranges[i].last > ranges[i].first)
            symbol_print(out, ranges[i].last, BRACKET_SPECIAL, notation);
    }
}

void charset_print_bracket(byte_vec *out, const struct charset *set, struct notation notation)
{
    uint32_t last = notation.bytes ? 255 : SYMBOL_LAST_CODE_POINT;
    bool negated = charset_has(set, last);
    range_vec shown = {0};
    ranges_add_all(&shown, set->ranges, set->count);
    if (negated)
        ranges_negate(&shown, last);
    /* No escape spells a stray byte, and a class has them only as part of a negation. */
    while (shown.count > 1 && symbol_is_stray(vec_last(&shown).first))
        shown.count--;
    /* A bracket cannot be empty, so nothing and everything are spelled with \s\S. */
    bytes_append_string(out, negated == (shown.count > 0) ? "[^" : "[");
    bytes_append_string(out, shown.count ? "" : "\\s\\S");
    print_ranges(out, shown.items, shown.count, notation);
    vec_push(out, ']');
    vec_free(&shown);
}

/* The set written with names such as \w, as a negation if `negated`. Empty if no name helps. */
static byte_vec named_form(const struct charset *set, bool negated, struct notation notation)
{
    range_vec shown = {0};
    byte_vec names = {0};
    byte_vec form = {0};
    ranges_add_all(&shown, set->ranges, set->count);
    ranges_negate(&shown, SYMBOL_LAST_CODE_POINT);
    if (!negated)
        ranges_negate(&shown, SYMBOL_LAST_CODE_POINT);
    class_names_take(&shown, &names);
    bool is_one_escape = shown.count == 0 && names.count && names.items[0] == '\\' &&
                         !memchr(names.items + 1, '\\', names.count - 1) && vec_last(&names) != ']';
    if (is_one_escape) {
        names.items[1] ^= negated ? 0x20 : 0;
        bytes_append(&form, names.items, names.count);
    } else if (names.count) {
        bytes_printf(&form, "[%s%s", negated ? "^" : "", bytes_string(&names));
        print_ranges(&form, shown.items, shown.count, notation);
        vec_push(&form, ']');
    }
    vec_free(&shown);
    vec_free(&names);
    return form;
}

/* Replaces the set that was printed from `start` on with a form that uses names, if that is shorter. */
static void shorten_by_names(byte_vec *out, size_t start, const struct charset *set, struct notation notation)
{
    for (int negated = 0; negated < 2; negated++) {
        byte_vec form = named_form(set, negated, notation);
        if (form.count && form.count < out->count - start) {
            out->count = start;
            bytes_append(out, form.items, form.count);
        }
        vec_free(&form);
    }
}

void charset_print(byte_vec *out, const struct charset *set, struct notation notation)
{
    size_t start = out->count;
    if (charset_size(set) == 1)
        symbol_print_literal(out, set->ranges[0].first, notation);
    else
        charset_print_bracket(out, set, notation);
    if (slice_equals((struct slice){out->items + start, out->count - start}, slice_of("[\\s\\S]"))) {
        out->count = start;
        bytes_append_string(out, notation.textbook ? "Σ" : ".");
    } else if (notation.names_classes && !notation.bytes && charset_size(set) > 1) {
        shorten_by_names(out, start, set, notation);
    }
}
