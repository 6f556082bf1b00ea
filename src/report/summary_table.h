/* Numbers by group. The least, the greatest and the sum are exact. For percentiles, numbers are counted once
 * they are rounded to three digits, so memory follows their spread and not how many they are. A zeroed table
 * is empty. */
#pragma once

#include "base/intern.h"
#include "logs/fields/amount.h"
#include "report/table/grouping.h"

struct summary_group {
    uint64_t count;
    struct amount least, greatest, sum;
    size_t first_bucket; /* once the groups are listed */
};

struct summary_bucket {
    uint64_t key; /* the group's number, and then the rounded amount */
    uint64_t count;
};

struct summary_table {
    struct intern names;
    VEC(struct summary_group) groups; /* by the number of the name */
    struct summary_bucket *buckets;   /* by hash; a free one has no count */
    size_t slot_count, bucket_count;
};

void summary_table_add(struct summary_table *table, struct slice name, const struct amount *amount,
                       uint32_t count);

/* The names are changed as group_key_in_rows does. */
void summary_table_add_all(struct summary_table *table, const struct summary_table *other,
                           struct time_rows rows);

/* In bytes, by a measure that depends only on which numbers it has. */
size_t summary_table_held(const struct summary_table *table);

/* Lists the groups. Nothing can be added afterwards. */
void summary_table_list(struct summary_table *table, listed_group_vec *groups);

/* After that: by nearest rank, as amount_round gives it. */
int32_t summary_table_percentile(const struct summary_table *table, uint32_t group, unsigned percent);
void summary_table_free(struct summary_table *table);
