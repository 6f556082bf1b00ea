#include "regex/regex.h"

#include "base/hash.h"

static regex_id *find_slot(const struct regex_pool *pool, struct regex node)
{
    size_t mask = pool->slot_count - 1;
    uint64_t hash = hash_mix(hash_mix(hash_seed, node.kind), (uint64_t)node.left << 32 | node.right);
    for (size_t i = (size_t)hash & mask;; i = (i + 1) & mask) {
        const struct regex *other = &pool->nodes.items[pool->slots[i]];
        if (!pool->slots[i] ||
            (other->kind == node.kind && other->left == node.left && other->right == node.right))
            return &pool->slots[i];
    }
}

/* Returns the number of the node, and adds it to the pool if it is new. */
static regex_id make(struct regex_pool *pool, struct regex node, size_t operand_size)
{
    if (2 * pool->nodes.count >= pool->slot_count) {
        free(pool->slots);
        pool->slot_count = size_max(4 * pool->slot_count, 64);
        pool->slots = memory_zeroed(pool->slot_count, sizeof *pool->slots);
        for (regex_id id = REGEX_EPSILON + 1; id < pool->nodes.count; id++)
            *find_slot(pool, pool->nodes.items[id]) = id;
    }
    regex_id *slot = find_slot(pool, node);
    if (!*slot) {
        node.size = (uint32_t)size_min(operand_size + 1, UINT32_MAX);
        *slot = (regex_id)pool->nodes.count;
        vec_push(&pool->nodes, node);
    }
    return *slot;
}

void regex_pool_init(struct regex_pool *pool, struct charset_pool *charsets)
{
    *pool = (struct regex_pool){.charsets = charsets};
    vec_push(&pool->nodes, (struct regex){.kind = RE_NOTHING, .size = 1});
    vec_push(&pool->nodes, (struct regex){.kind = RE_EPSILON, .nullable = true, .size = 1});
}

void regex_pool_free(struct regex_pool *pool)
{
    vec_free(&pool->nodes);
    free(pool->slots);
    *pool = (struct regex_pool){0};
}

regex_id regex_set(struct regex_pool *pool, charset_id set)
{
    if (charset_get(pool->charsets, set)->count == 0)
        return REGEX_NOTHING;
    return make(pool, (struct regex){.kind = RE_SET, .left = set}, 0);
}

regex_id regex_assert(struct regex_pool *pool, assertion table)
{
    return make(pool, (struct regex){.kind = RE_ASSERT, .left = table}, 0);
}

regex_id regex_look(struct regex_pool *pool, uint32_t look)
{
    return make(pool, (struct regex){.kind = RE_LOOK, .left = look}, 0);
}

regex_id regex_concat(struct regex_pool *pool, regex_id a, regex_id b)
{
    struct regex left = regex_get(pool, a);
    struct regex right = regex_get(pool, b);
    if (a == REGEX_NOTHING || b == REGEX_EPSILON || (a == b && left.kind == RE_STAR))
        return a;
    if (b == REGEX_NOTHING || a == REGEX_EPSILON)
        return b;
    struct regex node = {
        .kind = RE_CONCAT, .nullable = left.nullable && right.nullable, .left = a, .right = b};
    return make(pool, node, (size_t)left.size + right.size);
}

regex_id regex_union(struct regex_pool *pool, regex_id a, regex_id b)
{
    struct regex left = regex_get(pool, a);
    struct regex right = regex_get(pool, b);
    if (a == b || b == REGEX_NOTHING || (b == REGEX_EPSILON && left.nullable))
        return a;
    if (a == REGEX_NOTHING || (a == REGEX_EPSILON && right.nullable))
        return b;
    if (left.kind == RE_SET && right.kind == RE_SET)
        return regex_set(pool, charset_union(pool->charsets, left.left, right.left));
    struct regex node = {
        .kind = RE_UNION, .nullable = left.nullable || right.nullable, .left = a, .right = b};
    return make(pool, node, (size_t)left.size + right.size);
}

regex_id regex_star(struct regex_pool *pool, regex_id body)
{
    struct regex node = regex_get(pool, body);
    if (node.kind == RE_UNION && (node.left == REGEX_EPSILON || node.right == REGEX_EPSILON)) {
        body = node.left == REGEX_EPSILON ? node.right : node.left;
        node = regex_get(pool, body);
    }
    if (body == REGEX_NOTHING || body == REGEX_EPSILON)
        return REGEX_EPSILON;
    if (node.kind == RE_STAR)
        return body;
    return make(pool, (struct regex){.kind = RE_STAR, .nullable = true, .left = body}, node.size);
}

void regex_flatten(const struct regex_pool *pool, regex_id id, enum regex_kind kind, id_vec *operands)
{
    id_vec pending = {0};
    vec_push(&pending, id);
    while (pending.count) {
        id = vec_pop(&pending);
        struct regex node = regex_get(pool, id);
        if (node.kind == kind) {
            vec_push(&pending, node.right);
            vec_push(&pending, node.left);
        } else {
            vec_push(operands, id);
        }
    }
    vec_free(&pending);
}

regex_id regex_join(struct regex_pool *pool, enum regex_kind kind, const regex_id *operands, size_t count)
{
    /* A balanced union, so that merging many single symbols into one set is not quadratic. */
    if (kind == RE_UNION && count > 1) {
        regex_id left = regex_join(pool, kind, operands, count / 2);
        return regex_union(pool, left, regex_join(pool, kind, operands + count / 2, count - count / 2));
    }
    if (kind == RE_UNION)
        return count ? operands[0] : REGEX_NOTHING;
    regex_id joined = REGEX_EPSILON;
    while (count > 0)
        joined = regex_concat(pool, operands[--count], joined);
    return joined;
}

regex_id regex_rebuild(struct regex_pool *pool, regex_id root, struct regex_makers make)
{
    /* An operand's number is less than its parent's, so counting up visits the leaves first. */
    regex_id *made = memory_zeroed(root + 1, sizeof *made);
    for (regex_id id = 0; id <= root; id++) {
        struct regex node = regex_get(pool, id);
        made[id] = node.kind == RE_CONCAT  ? make.concat(pool, made[node.left], made[node.right])
                   : node.kind == RE_UNION ? make.either(pool, made[node.left], made[node.right])
                   : node.kind == RE_STAR  ? make.star(pool, made[node.left])
                                           : id;
    }
    root = made[root];
    free(made);
    return root;
}
