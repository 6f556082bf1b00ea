#include "algebra/simplify.h"

/* This also bounds the depth of the recursion here. */
enum { LARGEST_SIMPLIFIED = 300 };

static bool is_large(const struct regex_pool *pool, regex_id a, regex_id b)
{
    return (size_t)regex_get(pool, a).size + regex_get(pool, b).size > LARGEST_SIMPLIFIED;
}

/* Whether their structure alone shows that every string of `a` is one of `b`. `fuel` bounds the search. */
static bool within(const struct regex_pool *pool, regex_id a, regex_id b, int *fuel)
{
    struct regex inner = regex_get(pool, a);
    struct regex outer = regex_get(pool, b);
    if (a == b || a == REGEX_EPSILON || --*fuel < 0)
        return a == b || (a == REGEX_EPSILON && outer.nullable);
    if (inner.kind == RE_UNION)
        return within(pool, inner.left, b, fuel) && within(pool, inner.right, b, fuel);
    switch (outer.kind) {
    case RE_SET:
        return inner.kind == RE_SET && charset_is_subset(charset_get(pool->charsets, inner.left),
                                                         charset_get(pool->charsets, outer.left));
    case RE_UNION:
        return within(pool, a, outer.left, fuel) || within(pool, a, outer.right, fuel);
    case RE_STAR:
        return within(pool, a, outer.left, fuel) ||
               (inner.kind == RE_STAR && within(pool, inner.left, b, fuel)) ||
               (inner.kind == RE_CONCAT && within(pool, inner.left, b, fuel) &&
                within(pool, inner.right, b, fuel));
    case RE_CONCAT:
        return (inner.kind == RE_CONCAT && within(pool, inner.left, outer.left, fuel) &&
                within(pool, inner.right, outer.right, fuel)) ||
               (regex_get(pool, outer.left).nullable && within(pool, a, outer.right, fuel)) ||
               (regex_get(pool, outer.right).nullable && within(pool, a, outer.left, fuel));
    default:
        return false;
    }
}

static bool is_within(const struct regex_pool *pool, regex_id a, regex_id b)
{
    int fuel = LARGEST_SIMPLIFIED;
    return within(pool, a, b, &fuel);
}

static void remove_at(id_vec *list, size_t index)
{
    memmove(list->items + index, list->items + index + 1, (--list->count - index) * sizeof *list->items);
}

static bool star_absorbs(const struct regex_pool *pool, regex_id star, regex_id other)
{
    return regex_get(pool, star).kind == RE_STAR && regex_get(pool, other).nullable &&
           is_within(pool, other, star);
}

regex_id simple_concat(struct regex_pool *pool, regex_id a, regex_id b)
{
    if (is_large(pool, a, b))
        return regex_concat(pool, a, b);
    id_vec factors = {0};
    regex_flatten(pool, a, RE_CONCAT, &factors);
    regex_flatten(pool, b, RE_CONCAT, &factors);
    for (size_t i = 0; i + 1 < factors.count;) {
        regex_id left = factors.items[i];
        regex_id right = factors.items[i + 1];
        if (star_absorbs(pool, left, right) || star_absorbs(pool, right, left)) {
            remove_at(&factors, i + star_absorbs(pool, left, right));
            i -= i > 0;
            continue;
        }
        if (regex_get(pool, left).kind == RE_STAR && regex_get(pool, left).left == right) {
            factors.items[i] = right;
            factors.items[i + 1] = left;
        }
        i++;
    }
    regex_id joined = regex_join(pool, RE_CONCAT, factors.items, factors.count);
    vec_free(&factors);
    return joined;
}

/* R, if `id` is RR* or R*R; else ∅. */
static regex_id plus_body(struct regex_pool *pool, regex_id id)
{
    id_vec factors = {0};
    regex_flatten(pool, id, RE_CONCAT, &factors);
    regex_id body = REGEX_NOTHING;
    for (size_t star_first = 0; star_first < 2 && factors.count > 1; star_first++) {
        struct regex star = regex_get(pool, factors.items[star_first ? 0 : factors.count - 1]);
        if (star.kind == RE_STAR &&
            star.left == regex_join(pool, RE_CONCAT, factors.items + star_first, factors.count - 1))
            body = star.left;
    }
    vec_free(&factors);
    return body;
}

/* The union of two terms, with their common first and last factors taken out; ∅ if they have none. */
static regex_id factor_out(struct regex_pool *pool, regex_id a, regex_id b)
{
    id_vec left = {0};
    id_vec right = {0};
    regex_flatten(pool, a, RE_CONCAT, &left);
    regex_flatten(pool, b, RE_CONCAT, &right);
    size_t shortest = size_min(left.count, right.count);
    size_t head = 0;
    size_t tail = 0;
    while (head < shortest && left.items[head] == right.items[head])
        head++;
    while (head + tail < shortest && left.items[left.count - 1 - tail] == right.items[right.count - 1 - tail])
        tail++;
    regex_id merged = REGEX_NOTHING;
    if (head + tail > 0) {
        regex_id middle = regex_join(pool, RE_CONCAT, left.items + head, left.count - head - tail);
        middle = simple_union(pool, middle,
                              regex_join(pool, RE_CONCAT, right.items + head, right.count - head - tail));
        merged = simple_concat(pool, regex_join(pool, RE_CONCAT, left.items, head), middle);
        merged =
            simple_concat(pool, merged, regex_join(pool, RE_CONCAT, left.items + left.count - tail, tail));
    }
    vec_free(&left);
    vec_free(&right);
    return merged;
}

/* One term that equals the union of two, or ∅ if no identity gives one. */
static regex_id merge_terms(struct regex_pool *pool, regex_id a, regex_id b)
{
    if (is_within(pool, b, a))
        return a;
    if (is_within(pool, a, b))
        return b;
    if (regex_get(pool, a).kind == RE_SET && regex_get(pool, b).kind == RE_SET)
        return regex_union(pool, a, b);
    if (a != REGEX_EPSILON && b != REGEX_EPSILON)
        return factor_out(pool, a, b);
    regex_id body = plus_body(pool, a == REGEX_EPSILON ? b : a);
    return body == REGEX_NOTHING ? body : regex_star(pool, body);
}

regex_id simple_union(struct regex_pool *pool, regex_id a, regex_id b)
{
    if (is_large(pool, a, b) || a == REGEX_NOTHING || b == REGEX_NOTHING)
        return regex_union(pool, a, b);
    id_vec terms = {0};
    regex_flatten(pool, a, RE_UNION, &terms);
    regex_flatten(pool, b, RE_UNION, &terms);
    for (size_t later = 1; later < terms.count; later++) {
        for (size_t earlier = 0; earlier < later; earlier++) {
            regex_id merged = merge_terms(pool, terms.items[earlier], terms.items[later]);
            if (merged != REGEX_NOTHING) {
                terms.items[earlier] = merged;
                remove_at(&terms, later);
                later = 0;
            }
        }
    }
    /* ε goes outermost, where it can be printed as `?`. */
    regex_id empty = REGEX_NOTHING;
    for (size_t i = 0; i < terms.count && empty == REGEX_NOTHING; i++) {
        if (terms.items[i] == REGEX_EPSILON) {
            empty = REGEX_EPSILON;
            remove_at(&terms, i);
        }
    }
    regex_id joined = regex_union(pool, regex_join(pool, RE_UNION, terms.items, terms.count), empty);
    vec_free(&terms);
    return joined;
}

/* An expression with the same star as `id`, without the stars and ε that the outer star makes needless. */
static regex_id under_star(struct regex_pool *pool, regex_id id)
{
    struct regex node = regex_get(pool, id);
    if (id == REGEX_EPSILON)
        return REGEX_NOTHING;
    if (node.kind == RE_STAR)
        return under_star(pool, node.left);
    if (node.kind == RE_UNION || (node.kind == RE_CONCAT && node.nullable)) {
        regex_id left = under_star(pool, node.left);
        return simple_union(pool, left, under_star(pool, node.right));
    }
    regex_id body = plus_body(pool, id);
    return body == REGEX_NOTHING ? id : body;
}

regex_id simple_star(struct regex_pool *pool, regex_id body)
{
    return regex_star(pool, is_large(pool, body, REGEX_EPSILON) ? body : under_star(pool, body));
}

regex_id regex_simplify(struct regex_pool *pool, regex_id root)
{
    return regex_rebuild(pool, root, (struct regex_makers){simple_concat, simple_union, simple_star});
}
