/* Counts by time, for a histogram. Its rows are known only at the end: they are aligned to the first time's
 * midnight, and their span may be chosen to fit the times. So times are counted in bins that no edge of a row
 * can cut, and the bins are widened as the times spread. Memory grows with the rows, not the lines. Times are
 * seconds on the wall clock. */
#pragma once

#include "base/vec.h"

#include <stdbool.h>

enum { TIME_MOST_CHOSEN_ROWS = 60 };

struct time_bin {
    int64_t start;
    uint64_t count;
};

struct time_bins {
    int64_t span; /* of a row; 0 to choose a round one that gives 20 to 60 rows */
    int64_t first, last, width;
    VEC(struct time_bin)
    bins;             /* A start may occur several times. None is kept once there are too many rows. */
    size_t compacted; /* how many bins the last compaction left */
    int64_t placed;   /* the last answer of time_bins_place */
};

struct time_bins time_bins_for(int64_t span);
void time_bins_add(struct time_bins *bins, int64_t time);

/* For a caller that keeps its own counts: notes the time, and returns the start of its bin. */
int64_t time_bins_place(struct time_bins *bins, int64_t time);

/* Adds all of `other`, and frees it. */
void time_bins_merge(struct time_bins *bins, struct time_bins *other);
void time_bins_free(struct time_bins *bins);

struct time_rows {
    int64_t start, span;
    size_t count; /* 0 if there are no times */
};

struct time_rows time_bins_rows(const struct time_bins *bins);

/* Adds the bins to `counts`, which has an element for each of `rows`. */
void time_bins_count_rows(const struct time_bins *bins, struct time_rows rows, uint64_t *counts);
