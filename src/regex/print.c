#include "regex/print.h"

#include "base/ascii.h"
#include "base/limits.h"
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

static void print_literal(byte_vec *out, uint32_t symbol, struct notation notation)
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

/* Empty if no name helps. */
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

/* Replaces what was printed from `start` on, if that is longer. */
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
        print_literal(out, set->ranges[0].first, notation);
    else
        charset_print_bracket(out, set, notation);
    if (slice_equals((struct slice){out->items + start, out->count - start}, slice_of("[\\s\\S]"))) {
        out->count = start;
        bytes_append_string(out, notation.textbook ? "Σ" : ".");
    } else if (notation.names_classes && !notation.bytes && charset_size(set) > 1) {
        shorten_by_names(out, start, set, notation);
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

#define UNBOUNDED UINT32_MAX

/* From `min` to `max` copies of the body. */
struct run {
    regex_id body;
    uint32_t min, max;
};

/* What is still to print, last first: fixed text, a count, or an expression that must bind this tightly. */
struct task {
    const char *text;
    struct run count; /* if its `max` is not 0 */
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
    if (size == 1 || size > (printer->notation.keeps_classes ? 2 : LARGEST_SPELLED_CLASS) || !spelled) {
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

/* R, if it is R?; else ∅. */
static regex_id optional_body(const struct regex_pool *pool, regex_id id)
{
    struct regex node = regex_get(pool, id);
    return node.kind != RE_UNION         ? REGEX_NOTHING
           : node.left == REGEX_EPSILON  ? node.right
           : node.right == REGEX_EPSILON ? node.left
                                         : REGEX_NOTHING;
}

/* R*, R?, or (RR?)? to any depth and in either order. Anything else is one copy of itself. */
static struct run run_of(const struct regex_pool *pool, regex_id id)
{
    regex_id inner = optional_body(pool, id);
    struct regex node = regex_get(pool, inner ? inner : id);
    if (!inner)
        return node.kind == RE_STAR ? (struct run){node.left, 0, UNBOUNDED} : (struct run){id, 1, 1};
    struct run nest = {optional_body(pool, node.kind == RE_CONCAT ? node.right : 0) ? node.left : node.right,
                       0, 1};
    for (; node.kind == RE_CONCAT && (node.left == nest.body || node.right == nest.body); nest.max++) {
        regex_id rest = optional_body(pool, node.left == nest.body ? node.right : node.left);
        if (rest == nest.body)
            return (struct run){nest.body, 0, nest.max + 1};
        node = regex_get(pool, rest);
    }
    return (struct run){inner, 0, 1};
}

/* About how many bytes it takes, if that is few. */
static size_t printed_size(const struct printer *printer, regex_id id)
{
    enum { ENOUGH = 16 };
    byte_vec text = {0};
    size_t size = regex_print(&text, printer->pool, id, (struct notation){0}, ENOUGH) ? text.count : ENOUGH;
    vec_free(&text);
    return size;
}

/* Puts off the factors that end at `last` as one repeat, if that is shorter, and returns how many they are;
 * else 0. */
static size_t later_as_count(struct printer *printer, const regex_id *factors, size_t last)
{
    enum { LONGEST_PERIOD = 16, SIZE_OF_A_COUNT = 3, SIZE_OF_A_GROUP = 2 };
    struct run run = run_of(printer->pool, factors[last]);
    size_t taken = 1;
    for (struct run more;
         taken <= last && (more = run_of(printer->pool, factors[last - taken])).body == run.body &&
         run.min < LIMIT_REPEAT;
         taken++)
        run = (struct run){run.body, run.min + more.min,
                           run.max == UNBOUNDED || more.max == UNBOUNDED ? UNBOUNDED : run.max + more.max};
    uint32_t copies = run.max == UNBOUNDED ? run.min + 1 : run.max;
    if (copies > 1 && copies <= LIMIT_REPEAT &&
        ((run.max == UNBOUNDED && run.min == 1) ||
         (copies - 1) * printed_size(printer, run.body) > SIZE_OF_A_COUNT + (run.min != run.max))) {
        vec_push(&printer->tasks, (struct task){.count = run});
        later(printer, run.body, BINDS_ATOM);
        return taken;
    }
    for (size_t period = 2; period <= LONGEST_PERIOD; period++) {
        for (taken = period; taken <= last && taken / period < LIMIT_REPEAT &&
                             factors[last - taken] == factors[last - taken + period];)
            taken++;
        copies = (uint32_t)(taken / period);
        if (copies < 2 || (copies - 1) * period <= SIZE_OF_A_COUNT + SIZE_OF_A_GROUP)
            continue;
        vec_push(&printer->tasks, (struct task){.count = {0, copies, copies}});
        later_text(printer, ")");
        for (size_t i = 0; i < period; i++)
            later(printer, factors[last - i], BINDS_CONCAT);
        later_text(printer, "(");
        return copies * period;
    }
    return 0;
}

static void print_count(byte_vec *out, struct run count)
{
    if (count.max == UNBOUNDED && count.min == 1)
        vec_push(out, '+');
    else if (count.max == UNBOUNDED)
        bytes_printf(out, "{%u,}", count.min);
    else if (count.min == count.max)
        bytes_printf(out, "{%u}", count.min);
    else
        bytes_printf(out, "{%u,%u}", count.min, count.max);
}

static void print_concat(struct printer *printer, regex_id id, enum binding needs)
{
    bool sugar = !printer->notation.core_only && !printer->notation.textbook;
    id_vec factors = {0};
    regex_flatten(printer->pool, id, RE_CONCAT, &factors);
    parenthesize(printer, BINDS_CONCAT, needs);
    for (size_t i = factors.count; i-- > 0;) {
        size_t length = printer->notation.counts ? later_as_count(printer, factors.items, i) : 0;
        if (length) {
            i -= length - 1;
        } else if (sugar && follows_its_body(printer->pool, factors.items, i, &length)) {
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
        if (printer->notation.counts && needs < BINDS_ATOM && later_as_count(printer, &id, 0))
            break;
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
        else if (task.count.max)
            print_count(out, task.count);
        else
            print_node(&printer, task.id, task.binding);
    }
    vec_free(&printer.tasks);
    return out->count - start <= limit;
}
