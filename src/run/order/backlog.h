/* What one file's search has selected, held back from the report: for --last until the file has ended, and
 * for --merge until its turn in time. It is a queue of units, with their context. One thread has it at a
 * time. */
#pragma once

#include "run/cursor/outlet.h"
#include "run/order/spill.h"

/* What precedes a unit's text and spans in the queue. */
struct held_unit {
    struct unit_state state;
    int64_t arrival; /* when it was read, by clock_nanoseconds */
    uint64_t line_number, offset;
    size_t size;
    uint32_t span_count; /* only matches that cross lines are held, since others can be found again */
    bool has_codes;      /* as in struct matches */
    bool selected;
    bool opens_group; /* it starts a group of context */
    bool is_trailing; /* it is context after a selected unit */
    bool is_hidden;   /* it is context that is out of scope, and is held only until backlog_reselect */
};

/* It must not move. Set it up with backlog_init. */
struct backlog {
    struct spill *spill; /* if set, what is added is written there, until backlog_settle */

    /* The hold sets these three. */
    struct report_file file; /* it owns the name */
    struct file_result result;
    bool is_complete; /* the cursor has closed, and left the result */

    const struct query *query;
    uint64_t selected;   /* how many of its units are selected */
    struct error *fault; /* an error, or NULL; after one the queue stays empty */

    byte_vec bytes; /* with TEXT_PADDING on either side */
    size_t front;
    /* the size and number of the first units, which backlog_skip has made context */
    size_t skipped_bytes, skipped_count;
    const struct spill *spilled_to;
    VEC(struct extent {
        uint64_t position;
        size_t size;
    }) extents; /* what has been spilled, and comes after `bytes` */
    size_t next_extent;
    size_t read_size; /* how much is read back from the spill at a time */
};

/* The name is copied. */
void backlog_init(struct backlog *backlog, const struct report_file *file, const struct query *query);
void backlog_free(struct backlog *backlog);

/* A report's `take`, which uses neither the scratch nor the file. It writes the excerpt's units to the page,
 * in the queue's format. */
struct report_receipt backlog_take_excerpt(struct report_scratch *scratch, const struct report_file *file,
                                           struct excerpt *excerpt, struct page *page);

/* Moves such a page to the end of the queue, and then skips all but the last `keeps` selected units. */
void backlog_add(struct backlog *backlog, struct page *page, uint64_t keeps);
void backlog_clear(struct backlog *backlog);

/* The bytes that it holds in memory. */
static inline size_t backlog_size(const struct backlog *backlog)
{
    return backlog->bytes.count - backlog->front;
}

/* Call it after the last add. It frees spare memory, and if `spill` is set moves all the rest there. */
void backlog_settle(struct backlog *backlog);

/* Moves all of `more` to the end of the queue, with its error and its result. If `more` has been spilled, the
 * queue must be empty. */
void backlog_take(struct backlog *backlog, struct backlog *more);

static inline size_t backlog_step(const struct held_unit *unit)
{
    return sizeof *unit + unit->size + unit->span_count * sizeof(struct span);
}

/* Reads back what was spilled until `size` bytes are in memory. False if the queue is shorter than that. */
bool backlog_load(struct backlog *backlog, size_t size);

/* Gets the unit `at` bytes into the queue, and returns its text, which has TEXT_PADDING; or NULL if there is
 * none. The next unit is backlog_step further on. The text is valid until more is added or read back. */
static inline const uint8_t *backlog_peek(struct backlog *backlog, size_t at, struct held_unit *unit)
{
    if (backlog_size(backlog) < at + sizeof *unit && !backlog_load(backlog, at + sizeof *unit))
        return NULL;
    memcpy(unit, backlog->bytes.items + backlog->front + at, sizeof *unit);
    if (backlog_size(backlog) < at + backlog_step(unit) && !backlog_load(backlog, at + backlog_step(unit)))
        return NULL;
    return backlog->bytes.items + backlog->front + at + sizeof *unit;
}

/* Copies to `matches` the spans that are held with a unit from backlog_peek. */
static inline void backlog_restore_matches(const struct held_unit *unit, const uint8_t *text,
                                           struct matches *matches)
{
    if (unit->span_count == 0)
        return;
    vec_reserve(&matches->spans, unit->span_count);
    memcpy(matches->spans.items, text + unit->size, unit->span_count * sizeof(struct span));
    matches->spans.count = unit->span_count;
    matches->has_codes = unit->has_codes;
}

/* Removes the first unit, which is `unit`. Another core has often written the next ones, so they are
 * prefetched. */
static inline void backlog_pop(struct backlog *backlog, const struct held_unit *unit)
{
    enum { FETCHED_AHEAD = 1024 };
    for (size_t at = 0; at < size_min(backlog_step(unit), FETCHED_AHEAD); at += 64)
        __builtin_prefetch(backlog->bytes.items +
                           size_min(backlog->front + FETCHED_AHEAD + at, backlog->bytes.count));
    backlog->front += backlog_step(unit);
    backlog->selected -= unit->selected;
}

/* Turns the first `count` selected units into context. The next selected one is then `skipped_bytes` into the
 * queue. */
void backlog_skip(struct backlog *backlog, uint64_t count);
