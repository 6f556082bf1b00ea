#include "regex/print.h"

#include "base/ascii.h"
#include "regex/symbol.h"

#define NATIVE_SPECIAL "\\.[]()|*+?{}^$"
#define BRACKET_SPECIAL "\\[]^-"

enum { LARGEST_SPELLED_CLASS = 32 };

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

static void print_literal(byte_vec *out, uint32_t symbol, struct notation notation)
{
    static const uint32_t textbook_signs[] = {0x3a3, 0x3b5, 0x3bb, 0x2205, 0x2218, 0x222a}; /* Σ ε λ ∅ ∘ ∪ */
    if (notation.textbook &&
        bsearch(&symbol, textbook_signs, COUNT_OF(textbook_signs), sizeof symbol, compare_ids))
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

void charset_print(byte_vec *out, const struct charset *set, struct notation notation)
{
    size_t start = out->count;
    if (charset_size(set) == 1)
        print_literal(out, set->ranges[0].first, notation);
    else
        charset_print_bracket(out, set, notation);
    if (slice_equals((struct slice){out->items + start, out->count - start}, slice_of("[\\s\\S]"))) {
        out->count = start;
        bytes_append_string(out, notation.textbook ? "Σ" : ".");
    }
}

static const char *assertion_text(assertion table)
{
    switch (table) {
    case ASSERT_START:
        return "^";
    case ASSERT_END:
        return "$";
    case ASSERT_WORD_START:
        return "\\<";
    case ASSERT_WORD_END:
        return "\\>";
    case ASSERT_WORD_EDGE:
        return "\\b";
    case ASSERT_NO_WORD_EDGE:
        return "\\B";
    case ASSERT_NO_WORD_BEFORE:
        return "(?<!\\w)";
    case ASSERT_NO_WORD_AFTER:
        return "(?!\\w)";
    default:
        return table == ASSERT_MULTILINE_START ? "(?m:^)" : "(?m:$)";
    }
}

enum binding { BINDS_UNION, BINDS_CONCAT, BINDS_REPEAT, BINDS_ATOM };

/* What is still to print, last first: fixed text, or an expression that must bind this tightly. */
struct task {
    const char *text;
    regex_id id;
    enum binding binding;
};

struct printer {
    byte_vec *out;
    const struct regex_pool *pool;
    struct notation notation;
    VEC(struct task) tasks;
};

static void later_text(struct printer *printer, const char *text)
{
    vec_push(&printer->tasks, (struct task){.text = text});
}

static void later(struct printer *printer, regex_id id, enum binding binding)
{
    vec_push(&printer->tasks, (struct task){.id = id, .binding = binding});
}

static void parenthesize(struct printer *printer, enum binding has, enum binding needs)
{
    if (has < needs) {
        vec_push(printer->out, '(');
        later_text(printer, ")");
    }
}

static const char *union_sign(const struct printer *printer)
{
    return printer->notation.textbook ? "∪" : "|";
}

static void print_set(struct printer *printer, const struct charset *set, enum binding needs)
{
    size_t size = charset_size(set);
    bool spelled = printer->notation.core_only || printer->notation.textbook;
    if (size == 1 || size > LARGEST_SPELLED_CLASS || !spelled) {
        charset_print(printer->out, set, printer->notation);
        return;
    }
    parenthesize(printer, BINDS_UNION, needs);
    for (size_t i = 0; i < set->count; i++) {
        for (uint32_t symbol = set->ranges[i].first; symbol <= set->ranges[i].last; symbol++) {
            print_literal(printer->out, symbol, printer->notation);
            if (--size)
                bytes_append_string(printer->out, union_sign(printer));
        }
    }
}

/* Whether the `*length` factors before `factors[star]` are the body of that star, so RR* is R+. */
static bool follows_its_body(const struct regex_pool *pool, const regex_id *factors, size_t star,
                             size_t *length)
{
    struct regex node = regex_get(pool, factors[star]);
    if (node.kind != RE_STAR)
        return false;
    id_vec body = {0};
    regex_flatten(pool, node.left, RE_CONCAT, &body);
    *length = body.count;
    bool follows = body.count <= star &&
                   memcmp(body.items, factors + star - body.count, body.count * sizeof *factors) == 0;
    vec_free(&body);
    return follows;
}

static void print_concat(struct printer *printer, regex_id id, enum binding needs)
{
    bool sugar = !printer->notation.core_only && !printer->notation.textbook;
    id_vec factors = {0};
    regex_flatten(printer->pool, id, RE_CONCAT, &factors);
    parenthesize(printer, BINDS_CONCAT, needs);
    for (size_t i = factors.count; i-- > 0;) {
        size_t length;
        if (sugar && follows_its_body(printer->pool, factors.items, i, &length)) {
            later_text(printer, "+");
            later(printer, regex_get(printer->pool, factors.items[i]).left, BINDS_ATOM);
            i -= length;
        } else {
            later(printer, factors.items[i], BINDS_CONCAT);
        }
    }
    vec_free(&factors);
}

static void print_union(struct printer *printer, struct regex node, enum binding needs)
{
    bool sugar = !printer->notation.core_only && !printer->notation.textbook;
    if (sugar && (node.left == REGEX_EPSILON || node.right == REGEX_EPSILON)) {
        parenthesize(printer, BINDS_REPEAT, needs);
        later_text(printer, "?");
        later(printer, node.left == REGEX_EPSILON ? node.right : node.left, BINDS_ATOM);
        return;
    }
    parenthesize(printer, BINDS_UNION, needs);
    later(printer, node.right, BINDS_UNION);
    later_text(printer, union_sign(printer));
    later(printer, node.left, BINDS_UNION);
}

static void print_node(struct printer *printer, regex_id id, enum binding needs)
{
    struct regex node = regex_get(printer->pool, id);
    bool textbook = printer->notation.textbook;
    switch (node.kind) {
    case RE_NOTHING:
        bytes_append_string(printer->out, textbook ? "∅" : "[^\\s\\S]");
        break;
    case RE_EPSILON:
        bytes_append_string(printer->out, textbook ? "ε" : "()");
        break;
    case RE_SET:
        print_set(printer, charset_get(printer->pool->charsets, node.left), needs);
        break;
    case RE_ASSERT:
        parenthesize(printer, BINDS_CONCAT, needs);
        bytes_append_string(printer->out, assertion_text((assertion)node.left));
        break;
    case RE_CONCAT:
        print_concat(printer, id, needs);
        break;
    case RE_UNION:
        print_union(printer, node, needs);
        break;
    default:
        parenthesize(printer, BINDS_REPEAT, needs);
        later_text(printer, "*");
        later(printer, node.left, BINDS_ATOM);
    }
}

bool regex_print(byte_vec *out, const struct regex_pool *pool, regex_id id, struct notation notation,
                 size_t limit)
{
    /* Half the nodes or more print a byte, so a larger tree need not be walked to be refused. */
    if (regex_get(pool, id).size / 4 > limit)
        return false;
    struct printer printer = {.out = out, .pool = pool, .notation = notation};
    size_t start = out->count;
    later(&printer, id, BINDS_UNION);
    while (printer.tasks.count && out->count - start <= limit) {
        struct task task = vec_pop(&printer.tasks);
        if (task.text)
            bytes_append_string(out, task.text);
        else
            print_node(&printer, task.id, task.binding);
    }
    vec_free(&printer.tasks);
    return out->count - start <= limit;
}
