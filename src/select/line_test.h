/* For filters that judge one line at a time. A record passes if any of its lines does. */
#pragma once

#include "match/runs.h"
#include "select/filter.h"

enum line_verdict { LINE_FAILS, LINE_PASSES, LINE_UNDECIDED };

/* The first member of such a filter's scratch. */
struct line_test {
    span_vec kept;
};

/* Implements a filter's `narrow`. `judge` takes the first line off `lines` and judges it. It is inlined so
 * that `judge` is called directly. */
__attribute__((always_inline)) static inline size_t
line_test_narrow(struct line_test *test,
                 enum line_verdict (*judge)(struct line_test *test, struct slice *lines),
                 const struct chunk_view *view, struct matches *selected)
{
    const uint8_t *text = view->chunk->text;
    struct units units = view->units;
    enum line_verdict verdict = LINE_FAILS;
    size_t count = test->kept.count = 0;
    for (size_t i = 0; i < selected->lines.count && verdict != LINE_UNDECIDED; i++) {
        struct span run = selected->lines.items[i];
        for (size_t at = run.start, after; at < run.end && verdict != LINE_UNDECIDED; at = after) {
            struct slice rest = {text + at, run.end - at};
            verdict = judge(test, &rest);
            after = run.end - rest.size;
            count += verdict == LINE_PASSES;
            if (verdict == LINE_PASSES)
                runs_add(&test->kept, at, after);
            else if (verdict == LINE_UNDECIDED)
                matches_give_up(selected, at);
        }
    }
    if (units.records)
        records_around(&units, &test->kept);
    if (units.gave_up)
        matches_give_up(selected, 0);
    runs_swap(&selected->lines, &test->kept);
    return units.records ? UNCOUNTED : count;
}
