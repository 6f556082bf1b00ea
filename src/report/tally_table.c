#include "report/tally_table.h"

#include "base/hash.h"
#include "base/limits.h"

#define ROOM_BYTES (32 * KIB)

enum { FIRST_SLOT_COUNT = 64, USUAL_SLOT_BYTES = 12 };

/* Never 0, which marks a free slot. */
static uint8_t tag_of(uint64_t hash)
{
    return (uint8_t)(hash >> 24) | 1;
}

/* The slot that has the text, or the free one where it belongs. If `text` is NULL, the first free one. */
static inline size_t find_slot(const struct tally_table *table, uint64_t hash, const struct slice *text)
{
    size_t mask = table->slot_count - 1;
    uint8_t tag = tag_of(hash);
    size_t slot = (size_t)(hash >> 32) & mask;
    for (; table->tags[slot]; slot = (slot + 1) & mask)
        if (text && table->tags[slot] == tag &&
            slice_equals((struct slice){table->entries[slot]->text, table->entries[slot]->size}, *text))
            break;
    return slot;
}

static void grow(struct tally_table *table)
{
    struct tally_table old = *table;
    table->slot_count = size_max(2 * old.slot_count, FIRST_SLOT_COUNT);
    table->entries = memory_zeroed(table->slot_count, sizeof(struct tally_entry *));
    table->tags = memory_zeroed(table->slot_count, 1);
    for (size_t i = 0; i < old.slot_count; i++) {
        enum { AHEAD = 16 };
        __builtin_prefetch(old.entries[size_min(i + AHEAD, old.slot_count - 1)]);
        if (!old.tags[i])
            continue;
        size_t slot = find_slot(table, hash_bytes(old.entries[i]->text, old.entries[i]->size), NULL);
        table->entries[slot] = old.entries[i];
        table->tags[slot] = old.tags[i];
    }
    free(old.entries);
    free(old.tags);
}

static struct tally_entry *new_entry(struct tally_table *table, struct slice text)
{
    size_t size = sizeof(struct tally_entry) + text.size;
    bool has_own_room = size > ROOM_BYTES / 8;
    if (size > table->room_size && !has_own_room)
        table->room = arena_alloc(&table->arena, table->room_size = ROOM_BYTES);
    struct tally_entry *entry = has_own_room ? arena_alloc(&table->arena, size) : (void *)table->room;
    if (!has_own_room) {
        table->room += size;
        table->room_size -= size;
    }
    *entry = (struct tally_entry){0, (uint32_t)text.size};
    memcpy(entry->text, text.bytes, text.size);
    table->held += size + USUAL_SLOT_BYTES;
    return entry;
}

void tally_table_add(struct tally_table *table, struct slice text, uint64_t count)
{
    if (4 * table->count >= 3 * table->slot_count)
        grow(table);
    uint64_t hash = hash_bytes(text.bytes, text.size);
    size_t slot = find_slot(table, hash, &text);
    if (!table->tags[slot]) {
        table->entries[slot] = new_entry(table, text);
        table->tags[slot] = tag_of(hash);
        table->count++;
    }
    table->entries[slot]->count += count;
}

void tally_table_merge(struct tally_table *table, struct tally_table *other)
{
    if (table->count == 0) {
        tally_table_free(table);
        *table = *other;
        *other = (struct tally_table){0};
        return;
    }
    for (size_t i = 0; i < other->slot_count; i++)
        if (other->tags[i])
            tally_table_add(table, (struct slice){other->entries[i]->text, other->entries[i]->size},
                            other->entries[i]->count);
    tally_table_free(other);
}

/* An entry with a prefix of its sort key, so that most comparisons need not read the entry. */
struct sorted_entry {
    uint64_t key;
    struct tally_entry *entry;
};

static int compare_entries(const void *a, const void *b)
{
    const struct sorted_entry *first = a;
    const struct sorted_entry *second = b;
    if (first->key != second->key)
        return first->key < second->key ? -1 : 1;
    const struct tally_entry *left = first->entry;
    const struct tally_entry *right = second->entry;
    if (left->count != right->count)
        return left->count > right->count ? -1 : 1;
    return slice_compare((struct slice){left->text, left->size}, (struct slice){right->text, right->size});
}

/* One byte for the count, and then the start of the text. Counts too large for the byte all get the key 0,
 * and come first. */
static uint64_t key_of(const struct tally_entry *entry)
{
    if (entry->count >= UINT8_MAX)
        return 0;
    uint64_t key = UINT8_MAX - entry->count;
    for (size_t i = 0; i < sizeof key - 1; i++)
        key = key << 8 | (i < entry->size ? entry->text[i] : 0);
    return key;
}

void tally_table_sort(struct tally_table *table)
{
    struct sorted_entry *sorted = memory_resize(NULL, table->count, sizeof *sorted);
    for (size_t i = 0, count = 0; i < table->slot_count; i++)
        if (table->tags[i])
            sorted[count++] = (struct sorted_entry){key_of(table->entries[i]), table->entries[i]};
    free(table->entries);
    free(table->tags);
    table->tags = NULL;
    table->slot_count = 0;
    qsort(sorted, table->count, sizeof *sorted, compare_entries);
    table->entries = memory_resize(NULL, table->count, sizeof(struct tally_entry *));
    for (size_t i = 0; i < table->count; i++)
        table->entries[i] = sorted[i].entry;
    free(sorted);
}

void tally_table_free(struct tally_table *table)
{
    arena_free(&table->arena);
    free(table->entries);
    free(table->tags);
    *table = (struct tally_table){0};
}
