#include "regex/print.h"

#include "base/limits.h"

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

/* An item on the printer's stack, which stands in for recursion: fixed text, a count, or an expression that
 * must bind at least as tightly as `binding`. */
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

static void push_text(struct printer *printer, const char *text)
{
    vec_push(&printer->tasks, (struct task){.text = text});
}

static void push_expression(struct printer *printer, regex_id id, enum binding binding)
{
    vec_push(&printer->tasks, (struct task){.id = id, .binding = binding});
}

static void parenthesize(struct printer *printer, enum binding has, enum binding needs)
{
    if (has < needs) {
        vec_push(printer->out, '(');
        push_text(printer, ")");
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
            symbol_print_literal(printer->out, symbol, printer->notation);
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

/* R, if the expression is R?; otherwise ∅. */
static regex_id optional_body(const struct regex_pool *pool, regex_id id)
{
    struct regex node = regex_get(pool, id);
    return node.kind != RE_UNION         ? REGEX_NOTHING
           : node.left == REGEX_EPSILON  ? node.right
           : node.right == REGEX_EPSILON ? node.left
                                         : REGEX_NOTHING;
}

/* Recognises the repeats that desugaring makes: R*, R?, and (RR?)? to any depth and in either order. Any
 * other expression is one copy of itself. */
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

/* About how many bytes the expression prints as, up to a small limit. */
static size_t printed_size(const struct printer *printer, regex_id id)
{
    enum { ENOUGH = 16 };
    byte_vec text = {0};
    size_t size = regex_print(&text, printer->pool, id, (struct notation){0}, ENOUGH) ? text.count : ENOUGH;
    vec_free(&text);
    return size;
}

/* If the factors that end at `last` are shorter as one counted repeat, pushes that repeat and returns how
 * many factors it replaces. Otherwise returns 0. */
static size_t push_as_count(struct printer *printer, const regex_id *factors, size_t last)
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
        push_expression(printer, run.body, BINDS_ATOM);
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
        push_text(printer, ")");
        for (size_t i = 0; i < period; i++)
            push_expression(printer, factors[last - i], BINDS_CONCAT);
        push_text(printer, "(");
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
        size_t length = printer->notation.counts ? push_as_count(printer, factors.items, i) : 0;
        if (length) {
            i -= length - 1;
        } else if (sugar && follows_its_body(printer->pool, factors.items, i, &length)) {
            push_text(printer, "+");
            push_expression(printer, regex_get(printer->pool, factors.items[i]).left, BINDS_ATOM);
            i -= length;
        } else {
            push_expression(printer, factors.items[i], BINDS_CONCAT);
        }
    }
    vec_free(&factors);
}

static void print_union(struct printer *printer, struct regex node, enum binding needs)
{
    bool sugar = !printer->notation.core_only && !printer->notation.textbook;
    if (sugar && (node.left == REGEX_EPSILON || node.right == REGEX_EPSILON)) {
        parenthesize(printer, BINDS_REPEAT, needs);
        push_text(printer, "?");
        push_expression(printer, node.left == REGEX_EPSILON ? node.right : node.left, BINDS_ATOM);
        return;
    }
    parenthesize(printer, BINDS_UNION, needs);
    push_expression(printer, node.right, BINDS_UNION);
    push_text(printer, union_sign(printer));
    push_expression(printer, node.left, BINDS_UNION);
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
        if (printer->notation.counts && needs < BINDS_ATOM && push_as_count(printer, &id, 0))
            break;
        print_union(printer, node, needs);
        break;
    default:
        parenthesize(printer, BINDS_REPEAT, needs);
        push_text(printer, "*");
        push_expression(printer, node.left, BINDS_ATOM);
    }
}

bool regex_print(byte_vec *out, const struct regex_pool *pool, regex_id id, struct notation notation,
                 size_t limit)
{
    /* At least a quarter of the nodes print a byte, so a larger tree can be refused without walking it. */
    if (regex_get(pool, id).size / 4 > limit)
        return false;
    struct printer printer = {.out = out, .pool = pool, .notation = notation};
    size_t start = out->count;
    push_expression(&printer, id, BINDS_UNION);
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
