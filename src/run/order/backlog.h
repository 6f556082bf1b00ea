/* What one file's search has selected, held back from the report: for --last until the file has ended, and
 * for --merge until its turn in time. It is a queue of units, with their context. One thread has it at a
 * time. */
#pragma once

#include "run/cursor/outlet.h"
#include "run/order/spill.h"

/* In the queue, each is followed by its text, and then by its spans. */
struct held_unit {
    struct unit_state state;
    int64_t arrival; /* when it was read, by clock_nanoseconds */
    uint64_t line_number, offset;
    size_t size;
    uint32_t span_count; /* only matches that cross lines are held, since others can be found again */
    bool has_codes;      /* as in struct matches, for those */
    bool selected;
    bool opens_group; /* of context */
    bool is_trailing; /* it is context after a selected unit */
    bool is_hidden;   /* it is context that is out of scope, and is held only until backlog_reselect */
};

/* It must not move. Set it up with backlog_init. */
struct backlog {
    struct spill *spill; /* if set, what it is given goes there, until backlog_settle */

    /* The hold sets these. */
    struct report_file file; /* it owns the name */
    struct file_result result;
    bool is_complete; /* the cursor has closed, and left the result */

    const struct query *query;
    uint64_t selected;   /* of the units in it */
    struct error *fault; /* or NULL; after one it stays empty */

    byte_vec bytes; /* with TEXT_PADDING on either side */
    size_t front;
    size_t lead_bytes, lead_count; /* of the first units, which backlog_skip has found not to be selected */
    const struct spill *spilled_to;
    VEC(struct extent {
        uint64_t position;
        size_t size;
    }) extents; /* what has been spilled, and comes after `bytes` */
    size_t next_extent;
    size_t read_size; /* at a time, from there */
};

/* The name is copied. */
void backlog_init(struct backlog *backlog, const struct report_file *file, const struct query *query);
void backlog_free(struct backlog *backlog);

/* A report's `take`, which uses neither the scratch nor the file. It writes the excerpt's units to the page,
 * as the queue has them. */
struct report_receipt backlog_take_excerpt(struct report_scratch *scratch, const struct report_file *file,
                                           struct excerpt *excerpt, struct page *page);

/* Empties such a page into the queue, in order, and then skips all but the last `keeps` selected units. */
void backlog_add(struct backlog *backlog, struct page *page, uint64_t keeps);
void backlog_clear(struct backlog *backlog);

/* The bytes that it holds in memory. */
static inline size_t backlog_size(const struct backlog *backlog)
{
    return backlog->bytes.count - backlog->front;
}

/* After the last add: gives back the memory that it does not need, and with a `spill` moves all the rest
 * there. */
void backlog_settle(struct backlog *backlog);

/* Moves to the end of the queue all that `more` has, with its fault and its result. If that has been spilled,
 * the queue must be empty. */
void backlog_take(struct backlog *backlog, struct backlog *more);

static inline size_t backlog_step(const struct held_unit *unit)
{
    return sizeof *unit + unit->size + unit->span_count * sizeof(struct span);
}

/* Reads back what was spilled until it holds `size` bytes. False if the queue is shorter. */
bool backlog_load(struct backlog *backlog, size_t size);

/* The unit `at` bytes into the queue, and its text, which has TEXT_PADDING; NULL if there is none. The next
 * unit is backlog_step further on. The text is valid until more is added or read back. */
static inline const uint8_t *backlog_peek(struct backlog *backlog, size_t at, struct held_unit *unit)
{
    if (backlog_size(backlog) < at + sizeof *unit && !backlog_load(backlog, at + sizeof *unit))
        return NULL;
    memcpy(unit, backlog->bytes.items + backlog->front + at, sizeof *unit);
    if (backlog_size(backlog) < at + backlog_step(unit) && !backlog_load(backlog, at + backlog_step(unit)))
        return NULL;
    return backlog->bytes.items + backlog->front + at + sizeof *unit;
}

/* Adds the spans that are held with a unit that has been peeked at. */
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

/* Removes the first unit, which is this one. Another core has often written the next ones, so they are
 * fetched early. */
static inline void backlog_pop(struct backlog *backlog, const struct held_unit *unit)
{
    enum { FETCHED_AHEAD = 1024 };
    for (size_t at = 0; at < size_min(backlog_step(unit), FETCHED_AHEAD); at += 64)
        __builtin_prefetch(backlog->bytes.items +
                           size_min(backlog->front + FETCHED_AHEAD + at, backlog->bytes.count));
    backlog->front += backlog_step(unit);
    backlog->selected -= unit->selected;
}

/* Takes so many of the first selected units for context. The next is then `lead_bytes` into the queue. */
void backlog_skip(struct backlog *backlog, uint64_t count);
