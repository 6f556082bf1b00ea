#include "report/summary_table.h"

enum { USUAL_NAME_BYTES = 40, FEWEST_BUCKETS_TO_COMPACT = 256 };

#define SIGN_BIT (UINT32_C(1) << 31)

/* A radix sort, of only the bytes in which the codes can differ. */
static void sort_buckets(bucket_vec *buckets, bucket_vec *spare)
{
    uint32_t least = UINT32_MAX;
    uint32_t greatest = 0;
    for (size_t i = 0; i < buckets->count; i++) {
        least = buckets->items[i].code < least ? buckets->items[i].code : least;
        greatest = buckets->items[i].code > greatest ? buckets->items[i].code : greatest;
    }
    vec_reserve(spare, buckets->count);
    for (unsigned shift = 0; shift < 32 && (greatest - least) >> shift; shift += 8) {
        uint32_t places[256 + 1] = {0};
        size_t digits = size_min((greatest - least) >> shift, 255);
        for (size_t i = 0; i < buckets->count; i++)
            places[(uint8_t)((buckets->items[i].code - least) >> shift) + 1]++;
        for (size_t digit = 1; digit <= digits; digit++)
            places[digit] += places[digit - 1];
        for (size_t i = 0; i < buckets->count; i++)
            spare->items[places[(uint8_t)((buckets->items[i].code - least) >> shift)]++] = buckets->items[i];
        memcpy(buckets->items, spare->items, buckets->count * sizeof *buckets->items);
    }
}

static void compact_group(struct summary_table *table, struct summary_group *group)
{
    struct summary_bucket *buckets = group->buckets.items;
    if (group->buckets.count == group->compacted)
        return;
    sort_buckets(&group->buckets, &table->spare);
    size_t kept = 1;
    for (size_t i = 1; i < group->buckets.count; i++) {
        if (buckets[i].code == buckets[kept - 1].code &&
            buckets[i].count <= UINT32_MAX - buckets[kept - 1].count)
            buckets[kept - 1].count += buckets[i].count;
        else
            buckets[kept++] = buckets[i];
    }
    table->bucket_count -= group->buckets.count - kept;
    group->buckets.count = group->compacted = kept;
}

static void add_bucket(struct summary_group *group, const struct amount *amount, uint64_t count)
{
    for (uint32_t part; count; count -= part) {
        part = count > UINT32_MAX ? UINT32_MAX : (uint32_t)count;
        vec_push(&group->buckets, (struct summary_bucket){(uint32_t)amount_round(amount) ^ SIGN_BIT, part});
    }
}

static void add_group(struct summary_table *table, struct slice name, const struct summary_group *other)
{
    uint32_t number = intern_add(&table->names, name.bytes, name.size);
    if (number == table->groups.count)
        vec_push(&table->groups, (struct summary_group){0, other->least, other->least});
    struct summary_group *group = &table->groups.items[number];
    size_t before = group->buckets.count;
    int order = amount_compare(&other->least, &group->least);
    if (before || other->buckets.count || order) {
        if (before == 0)
            add_bucket(group, &group->least, group->count);
        if (other->buckets.count == 0)
            add_bucket(group, &other->least, other->count);
        for (size_t i = 0; i < other->buckets.count; i++)
            vec_push(&group->buckets, other->buckets.items[i]);
    }
    table->bucket_count += group->buckets.count - before;
    group->count += other->count;
    if (order < 0)
        group->least = other->least;
    if (amount_compare(&other->greatest, &group->greatest) > 0)
        group->greatest = other->greatest;
    amount_add(&group->sum, &other->sum);
    /* Compacting only when the buckets have doubled keeps the time constant for each. */
    if (group->buckets.count >= size_max(2 * group->compacted, FEWEST_BUCKETS_TO_COMPACT))
        compact_group(table, group);
}

void summary_table_add(struct summary_table *table, struct slice name, const struct amount *amount,
                       uint32_t count)
{
    struct summary_group alike = {count, *amount, *amount};
    amount_add_times(&alike.sum, *amount, count);
    add_group(table, name, &alike);
}

void summary_table_add_all(struct summary_table *table, const struct summary_table *other,
                           struct time_rows rows)
{
    byte_vec room = {0};
    for (size_t i = 0; i < other->groups.count; i++)
        add_group(table, group_key_in_rows(other->names.keys.items[i], rows, &room), &other->groups.items[i]);
    vec_free(&room);
}

size_t summary_table_held(const struct summary_table *table)
{
    return table->names.key_bytes + table->groups.count * (sizeof(struct summary_group) + USUAL_NAME_BYTES) +
           3 * table->bucket_count * sizeof(struct summary_bucket);
}

void summary_table_compact(struct summary_table *table)
{
    for (size_t i = 0; i < table->groups.count; i++)
        compact_group(table, &table->groups.items[i]);
}

void summary_table_list(struct summary_table *table, listed_group_vec *groups)
{
    summary_table_compact(table);
    for (uint32_t i = 0; i < table->groups.count; i++)
        vec_push(groups, (struct listed_group){table->names.keys.items[i], table->groups.items[i].count, i});
}

int32_t summary_table_percentile(const struct summary_table *table, uint32_t group, unsigned percent)
{
    const struct summary_bucket *bucket = table->groups.items[group].buckets.items;
    if (!bucket)
        return amount_round(&table->groups.items[group].least);
    for (uint64_t rank = (table->groups.items[group].count * percent + 99) / 100; rank > bucket->count;
         bucket++)
        rank -= bucket->count;
    return (int32_t)(bucket->code ^ SIGN_BIT);
}

void summary_table_free(struct summary_table *table)
{
    for (size_t i = 0; i < table->groups.count; i++)
        vec_free(&table->groups.items[i].buckets);
    intern_free(&table->names);
    vec_free(&table->groups);
    vec_free(&table->spare);
    *table = (struct summary_table){0};
}
