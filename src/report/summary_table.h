/* Numbers by group. The least, the greatest and the sum are exact. For percentiles, each number is rounded to
 * three digits and counted, so memory grows with the numbers' spread and not with how many they are. A zeroed
 * table is empty. */
#pragma once

#include "base/intern.h"
#include "logs/fields/amount.h"
#include "report/table/grouping.h"

/* A count of numbers that round to the same value. The code is from amount_round, with its sign bit flipped
 * so that it sorts as unsigned. */
struct summary_bucket {
    uint32_t code, count;
};

typedef VEC(struct summary_bucket) bucket_vec;

struct summary_group {
    uint64_t count;
    struct amount least, greatest, sum;

    /* Empty while all the group's numbers are equal. A code may occur several times until the buckets are
     * compacted. */
    bucket_vec buckets;
    /* how many buckets the last compaction left; those come first, in order of their codes */
    size_t compacted;
};

struct summary_table {
    struct intern names;
    VEC(struct summary_group) groups; /* indexed by the name's number */
    size_t bucket_count;
    bucket_vec spare; /* for sorting */
};

void summary_table_add(struct summary_table *table, struct slice name, const struct amount *amount,
                       uint32_t count);

/* Adds every group of `other`, with its name changed by group_key_in_rows. */
void summary_table_add_all(struct summary_table *table, const struct summary_table *other,
                           struct time_rows rows);

/* The memory that it holds, in bytes. Just after compaction, that depends only on which numbers it has. */
size_t summary_table_held(const struct summary_table *table);
void summary_table_compact(struct summary_table *table);

/* Compacts it, and lists the groups. */
void summary_table_list(struct summary_table *table, listed_group_vec *groups);

/* The percentile by nearest rank, as a code of amount_round. Call summary_table_list first. */
int32_t summary_table_percentile(const struct summary_table *table, uint32_t group, unsigned percent);
void summary_table_free(struct summary_table *table);
