/* Sets of lines, held as "runs": sorted spans that neither overlap nor touch. */
#pragma once

#include "base/bytes.h"

/* Adds a span that starts no earlier than the last one does. */
static inline void runs_add(span_vec *runs, size_t start, size_t end)
{
    if (runs->count && vec_last(runs).end >= start)
        vec_last(runs).end = size_max(vec_last(runs).end, end);
    else if (start < end)
        vec_push(runs, (struct span){start, end});
}

/* The span that holds this offset, or NULL. The spans must be sorted and must not overlap. */
static inline const struct span *runs_holding(const span_vec *runs, size_t at)
{
    const struct span *last = runs->items;
    for (size_t count = runs->count; count > 1; count -= count / 2)
        last += last[count / 2].start <= at ? count / 2 : 0;
    return runs->count && last->start <= at && at < last->end ? last : NULL;
}

static inline size_t runs_byte_count(const span_vec *runs)
{
    size_t bytes = 0;
    for (size_t i = 0; i < runs->count; i++)
        bytes += runs->items[i].end - runs->items[i].start;
    return bytes;
}

enum run_operation { RUNS_UNION, RUNS_INTERSECTION, RUNS_DIFFERENCE };

/* Replaces `runs` with the result of the operation. `spare` is working space. */
void runs_combine(span_vec *runs, enum run_operation operation, const span_vec *other, span_vec *spare);
void runs_complement(span_vec *runs, struct span whole, span_vec *spare);
void runs_swap(span_vec *a, span_vec *b);
