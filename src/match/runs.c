#include "match/runs.h"

void runs_swap(span_vec *a, span_vec *b)
{
    span_vec held = *a;
    *a = *b;
    *b = held;
}

/* The next edge of the runs after `passed` of them. Starts and ends alternate, so an odd count means inside a
 * run. */
static size_t edge(const span_vec *runs, size_t passed)
{
    if (passed == 2 * runs->count)
        return SIZE_MAX;
    return passed % 2 ? runs->items[passed / 2].end : runs->items[passed / 2].start;
}

void runs_combine(span_vec *runs, enum run_operation operation, const span_vec *other, span_vec *spare)
{
    spare->count = 0;
    for (size_t left = 0, right = 0, at = 0;;) {
        size_t next = size_min(edge(runs, left), edge(other, right));
        if (next == SIZE_MAX)
            break;
        if (operation == RUNS_UNION ? left % 2 || right % 2
                                    : left % 2 && right % 2 == (operation == RUNS_INTERSECTION))
            runs_add(spare, at, next);
        left += edge(runs, left) == next;
        right += edge(other, right) == next;
        at = next;
    }
    runs_swap(runs, spare);
}

void runs_complement(span_vec *runs, struct span whole, span_vec *spare)
{
    spare->count = 0;
    for (size_t i = 0; i < runs->count; i++) {
        runs_add(spare, whole.start, runs->items[i].start);
        whole.start = runs->items[i].end;
    }
    runs_add(spare, whole.start, whole.end);
    runs_swap(runs, spare);
}
