#include "report/summary_table.h"

#include "base/hash.h"

enum { FIRST_SLOT_COUNT = 64, USUAL_NAME_BYTES = 40 };

#define SIGN_BIT (UINT32_C(1) << 31)

static struct summary_bucket *find_bucket(const struct summary_table *table, uint64_t key)
{
    size_t mask = table->slot_count - 1;
    size_t slot = cache_index(hash_mix(hash_seed, key), (unsigned)__builtin_ctzll(table->slot_count));
    while (table->buckets[slot].count && table->buckets[slot].key != key)
        slot = (slot + 1) & mask;
    return &table->buckets[slot];
}

static void grow(struct summary_table *table)
{
    struct summary_bucket *old = table->buckets;
    size_t old_count = table->slot_count;
    table->slot_count = size_max(2 * old_count, FIRST_SLOT_COUNT);
    table->buckets = memory_zeroed(table->slot_count, sizeof *table->buckets);
    for (size_t i = 0; i < old_count; i++)
        if (old[i].count)
            *find_bucket(table, old[i].key) = old[i];
    free(old);
}

static void add_to_bucket(struct summary_table *table, uint32_t group, uint32_t biased_code, uint64_t count)
{
    if (2 * table->bucket_count >= table->slot_count)
        grow(table);
    uint64_t key = (uint64_t)group << 32 | biased_code;
    struct summary_bucket *bucket = find_bucket(table, key);
    table->bucket_count += !bucket->count;
    *bucket = (struct summary_bucket){key, bucket->count + count};
}

/* Returns the group's number. */
static uint32_t add_to_group(struct summary_table *table, struct slice name, uint64_t count,
                             const struct amount *least, const struct amount *greatest,
                             const struct amount *sum)
{
    uint32_t number = intern_add(&table->names, name.bytes, name.size);
    if (number == table->groups.count)
        vec_push(&table->groups, (struct summary_group){0, *least, *greatest});
    struct summary_group *group = &table->groups.items[number];
    group->count += count;
    if (amount_compare(least, &group->least) < 0)
        group->least = *least;
    if (amount_compare(greatest, &group->greatest) > 0)
        group->greatest = *greatest;
    amount_add(&group->sum, sum);
    return number;
}

void summary_table_add(struct summary_table *table, struct slice name, const struct amount *amount,
                       uint32_t count)
{
    struct amount sum = {0};
    amount_add_times(&sum, *amount, count);
    add_to_bucket(table, add_to_group(table, name, count, amount, amount, &sum),
                  (uint32_t)amount_round(amount) ^ SIGN_BIT, count);
}

void summary_table_add_all(struct summary_table *table, const struct summary_table *other,
                           struct time_rows rows)
{
    byte_vec room = {0};
    uint32_t *numbers = memory_resize(NULL, other->groups.count, sizeof *numbers);
    for (size_t i = 0; i < other->groups.count; i++) {
        const struct summary_group *group = &other->groups.items[i];
        numbers[i] = add_to_group(table, group_key_in_rows(other->names.keys.items[i], rows, &room),
                                  group->count, &group->least, &group->greatest, &group->sum);
    }
    for (size_t i = 0; i < other->slot_count; i++)
        if (other->buckets[i].count)
            add_to_bucket(table, numbers[other->buckets[i].key >> 32], (uint32_t)other->buckets[i].key,
                          other->buckets[i].count);
    free(numbers);
    vec_free(&room);
}

size_t summary_table_held(const struct summary_table *table)
{
    return table->names.key_bytes + table->groups.count * (sizeof(struct summary_group) + USUAL_NAME_BYTES) +
           3 * table->bucket_count * sizeof(struct summary_bucket);
}

static int compare_buckets(const void *a, const void *b)
{
    uint64_t left = ((const struct summary_bucket *)a)->key;
    uint64_t right = ((const struct summary_bucket *)b)->key;
    return (left > right) - (left < right);
}

void summary_table_list(struct summary_table *table, listed_group_vec *groups)
{
    for (size_t i = 0, count = 0; i < table->slot_count; i++)
        if (table->buckets[i].count)
            table->buckets[count++] = table->buckets[i];
    if (table->bucket_count)
        qsort(table->buckets, table->bucket_count, sizeof *table->buckets, compare_buckets);
    for (size_t i = table->bucket_count; i-- > 0;)
        table->groups.items[table->buckets[i].key >> 32].first_bucket = i;
    for (uint32_t i = 0; i < table->groups.count; i++)
        vec_push(groups, (struct listed_group){table->names.keys.items[i], table->groups.items[i].count, i});
}

int32_t summary_table_percentile(const struct summary_table *table, uint32_t group, unsigned percent)
{
    const struct summary_bucket *bucket = table->buckets + table->groups.items[group].first_bucket;
    for (uint64_t rank = (table->groups.items[group].count * percent + 99) / 100; rank > bucket->count;
         bucket++)
        rank -= bucket->count;
    return (int32_t)((uint32_t)bucket->key ^ SIGN_BIT);
}

void summary_table_free(struct summary_table *table)
{
    intern_free(&table->names);
    vec_free(&table->groups);
    free(table->buckets);
    *table = (struct summary_table){0};
}
