#include "report/table/ranking.h"

#include "base/limits.h"

static struct slice key_of(const struct ranked_text *text)
{
    return (struct slice){text->bytes, text->key_size};
}

static int compare_entries(const void *a, const void *b)
{
    const struct ranking_entry *left = a;
    const struct ranking_entry *right = b;
    if (left->key_start != right->key_start)
        return left->key_start < right->key_start ? -1 : 1;
    int order = slice_compare(key_of(left->text), key_of(right->text));
    return order ? order : left->text->sequence < right->text->sequence ? -1 : 1;
}

static const struct ranked_text *store(struct ranking *ranking, uint64_t sequence, struct slice key,
                                       struct slice text)
{
    size_t size = sizeof(struct ranked_text) + key.size + text.size;
    struct ranked_text *stored = arena_alloc(&ranking->arena, size);
    *stored = (struct ranked_text){sequence, key.size, text.size};
    memcpy(stored->bytes, key.bytes, key.size);
    memcpy(stored->bytes + key.size, text.bytes, text.size);
    ranking->held += size + sizeof(struct ranking_entry);
    return stored;
}

void ranking_sort(struct ranking *ranking)
{
    vec_sort(&ranking->entries, compare_entries);
    if (ranking->entries.count <= ranking->keeps)
        return;
    struct arena old = ranking->arena;
    ranking->arena = (struct arena){0};
    ranking->entries.count = (size_t)ranking->keeps;
    ranking->held = ranking->cutoff.count = 0;
    for (size_t i = 0; i < ranking->entries.count; i++) {
        const struct ranked_text **text = &ranking->entries.items[i].text;
        *text = store(ranking, (*text)->sequence, key_of(*text), ranking_text(ranking, i));
    }
    arena_free(&old);
    if (ranking->entries.count) {
        struct slice last = key_of(vec_last(&ranking->entries).text);
        bytes_append(&ranking->cutoff, last.bytes, last.size);
    }
    ranking->cut_held = ranking->held;
    ranking->cuts++;
}

void ranking_add(struct ranking *ranking, struct slice key, struct slice text)
{
    const size_t fewest_bytes_to_cut = 16 * KIB;
    if (ranking->cuts && slice_compare(key, bytes_slice(&ranking->cutoff)) >= 0)
        return;
    uint64_t key_start = 0;
    for (size_t i = 0; i < sizeof key_start; i++)
        key_start = key_start << 8 | (i < key.size ? key.bytes[i] : 0);
    vec_push(&ranking->entries,
             (struct ranking_entry){key_start, store(ranking, ranking->added++, key, text)});
    /* Cutting only when the memory has doubled keeps the time proportional to what is added. */
    if (ranking->entries.count > ranking->keeps &&
        ranking->held > size_min(2 * ranking->cut_held + fewest_bytes_to_cut, LIMIT_HELD_BYTES))
        ranking_sort(ranking);
}

void ranking_free(struct ranking *ranking)
{
    vec_free(&ranking->entries);
    vec_free(&ranking->cutoff);
    arena_free(&ranking->arena);
}
