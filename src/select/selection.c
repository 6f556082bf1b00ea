#include "select/selection.h"

#include <assert.h>

void selection_keep_first(struct selection *selection, struct units units, size_t count)
{
    span_vec *runs = &selection->selected.lines;
    assert(count < selection->selected.line_count);
    selection->selected.line_count = count;
    size_t kept = 0;
    for (; count > 0 && kept < runs->count; kept++) {
        struct span *run = &runs->items[kept];
        size_t at = run->start;
        for (; count > 0 && at < run->end; count--)
            at = unit_after(&units, at);
        run->end = at;
    }
    runs->count = kept;
}

void selection_keep_last(struct selection *selection, struct units units, size_t count)
{
    span_vec *runs = &selection->selected.lines;
    assert(count < selection->selected.line_count);
    selection->selected.line_count = count;
    size_t first = runs->count;
    while (count > 0 && first > 0) {
        struct span *run = &runs->items[--first];
        size_t at = run->end;
        for (; count > 0 && at > run->start; count--)
            at = unit_before(&units, run->start, at);
        run->start = at;
    }
    runs->count -= first;
    memmove(runs->items, runs->items + first, runs->count * sizeof *runs->items);
}

void selection_free(struct selection *selection)
{
    matches_free(&selection->selected);
    vec_free(&selection->checkpoints);
}
