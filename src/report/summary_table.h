/* Numbers by group. The least, the greatest and the sum are exact. For percentiles, numbers are counted once
 * they are rounded to three digits, so memory follows their spread and not how many they are. A zeroed table
 * is empty. */
#pragma once

#include "base/intern.h"
#include "logs/fields/amount.h"
#include "report/table/grouping.h"

/* So many numbers that round alike. The code is from amount_round, with its sign turned so that it sorts. */
struct summary_bucket {
    uint32_t code, count;
};

typedef VEC(struct summary_bucket) bucket_vec;

struct summary_group {
    uint64_t count;
    struct amount least, greatest, sum;

    /* There are none while all its numbers are equal. A code may come several times, until they are
     * compacted. */
    bucket_vec buckets;
    size_t compacted; /* how many that last left, in order of their codes */
};

struct summary_table {
    struct intern names;
    VEC(struct summary_group) groups; /* by the number of the name */
    size_t bucket_count;
    bucket_vec spare; /* for sorting */
};

void summary_table_add(struct summary_table *table, struct slice name, const struct amount *amount,
                       uint32_t count);

/* The names are changed as group_key_in_rows does. */
void summary_table_add_all(struct summary_table *table, const struct summary_table *other,
                           struct time_rows rows);

/* In bytes. Just after it is compacted, that depends only on which numbers it has. */
size_t summary_table_held(const struct summary_table *table);
void summary_table_compact(struct summary_table *table);

/* Compacts it, and lists the groups. */
void summary_table_list(struct summary_table *table, listed_group_vec *groups);

/* After that: by nearest rank, as amount_round gives it. */
int32_t summary_table_percentile(const struct summary_table *table, uint32_t group, unsigned percent);
void summary_table_free(struct summary_table *table);
