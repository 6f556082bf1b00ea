#include "run/order/backlog.h"

#include "base/clock.h"
#include "base/limits.h"

#define SPILLED_AT_A_TIME (256 * KIB)

void backlog_init(struct backlog *backlog, const struct report_file *file, const struct query *query)
{
    *backlog = (struct backlog){.file = *file, .query = query, .read_size = SPILLED_AT_A_TIME};
    backlog->file.name.bytes = (const uint8_t *)slice_string(file->name);
}

void backlog_clear(struct backlog *backlog)
{
    vec_free(&backlog->bytes);
    vec_free(&backlog->extents);
    backlog->front = backlog->next_extent = backlog->skipped_bytes = backlog->skipped_count = 0;
    backlog->selected = 0;
}

void backlog_free(struct backlog *backlog)
{
    backlog_clear(backlog);
    free((void *)backlog->file.name.bytes);
    free(backlog->fault);
}

static void fail(struct backlog *backlog, const struct error *error)
{
    backlog->fault = memcpy(memory_resize(backlog->fault, 1, sizeof *error), error, sizeof *error);
    backlog_clear(backlog);
}

/* Appends the matches that start in the unit, with offsets from its start. Returns the number of spans. */
static uint32_t pack_matches(struct excerpt *excerpt, struct slice unit, byte_vec *out)
{
    const struct chunk *chunk = excerpt->chunk.view->chunk;
    const span_vec *spans = &excerpt->chunk.selection->selected.spans;
    size_t start = (size_t)(unit.bytes - chunk->text);
    size_t end = start + unit.size + (unit.bytes[unit.size - 1] != chunk->terminator);
    uint32_t count = 0;
    for (size_t *next = &excerpt->next_match; *next < spans->count && spans->items[*next].start < end;
         *next += excerpt->stride) {
        for (size_t i = 0; spans->items[*next].start >= start && i < excerpt->stride; i++, count++) {
            struct span span = spans->items[*next + i];
            /* A group in a look-around may lie outside the unit. */
            bool is_held = span.start != GROUP_UNSET && span.start >= start && span.end <= start + unit.size;
            span = is_held ? (struct span){span.start - start, span.end - start}
                           : (struct span){GROUP_UNSET, GROUP_UNSET};
            bytes_append(out, &span, sizeof span);
        }
    }
    return count;
}

struct report_receipt backlog_take_excerpt(struct report_scratch *scratch, const struct report_file *file,
                                           struct excerpt *excerpt, struct page *page)
{
    (void)scratch, (void)file;
    const struct chunk_view *view = excerpt->chunk.view;
    struct timeline timeline = view->timeline;
    byte_vec *out = &page->bytes;
    struct held_unit held = {
        {NO_TIME}, clock_nanoseconds(), .has_codes = excerpt->chunk.selection->selected.has_codes};
    bool holds_matches = query_crosses_lines(excerpt->query);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        held.selected = run.selected;
        held.opens_group = run.opening != RUN_FOLLOWS_ON;
        for (struct shown_unit unit; excerpt_next_unit(excerpt, &run, &unit); held.opens_group = false) {
            held.state = excerpt->saved
                             ? *excerpt->saved
                             : chunk_view_unit_state(view, excerpt->strategy->reads_times ? &timeline : NULL,
                                                     unit.text);
            held.state.origin = unit.line_number;
            held.line_number = excerpt->line_number;
            held.is_hidden = !run.selected && excerpt_is_hidden(excerpt, unit.text);
            held.is_trailing = !run.selected && excerpt_is_trailing(excerpt, unit.text);
            held.offset = unit.offset;
            held.size = unit.text.size;
            size_t at = out->count;
            vec_reserve(out, sizeof held + held.size + TEXT_PADDING);
            copy_padded(out->items + at + sizeof held, unit.text.bytes, held.size);
            out->count += sizeof held + held.size;
            held.span_count = holds_matches && run.selected ? pack_matches(excerpt, unit.text, out) : 0;
            memcpy(out->items + at, &held, sizeof held);
            page_spill_if_full(page);
        }
    }
    return (struct report_receipt){0};
}

/* Returns where `size` more bytes go. Popped bytes are dropped only when they are half of the buffer, so each
 * byte is moved about once. */
static uint8_t *make_room(struct backlog *backlog, size_t size)
{
    byte_vec *bytes = &backlog->bytes;
    if (backlog->front > TEXT_PADDING + backlog_size(backlog)) {
        bytes_drop(bytes, backlog->front - TEXT_PADDING);
        backlog->front = TEXT_PADDING;
    }
    vec_reserve(bytes, size + 2 * TEXT_PADDING);
    if (backlog->front == 0)
        bytes->count = backlog->front = TEXT_PADDING;
    return bytes->items + bytes->count;
}

static void move_to_spill(struct backlog *backlog)
{
    struct extent extent = {0, backlog_size(backlog)};
    struct error error;
    if (extent.size == 0)
        return;
    if (!spill_write(backlog->spill, (struct slice){backlog->bytes.items + backlog->front, extent.size},
                     &extent.position, &error)) {
        fail(backlog, &error);
        return;
    }
    vec_push(&backlog->extents, extent);
    backlog->front = backlog->bytes.count;
}

void backlog_add(struct backlog *backlog, struct page *page, uint64_t keeps)
{
    size_t size = backlog->fault ? 0 : page->bytes.count;
    const uint8_t *added = memcpy(make_room(backlog, size), bytes_slice(&page->bytes).bytes, size);
    struct held_unit unit;
    for (size_t at = 0; at < size; at += backlog_step(&unit)) {
        memcpy(&unit, added + at, sizeof unit);
        backlog->selected += unit.selected;
    }
    backlog->bytes.count += size;
    page_clear(page);
    if (backlog->selected > keeps)
        backlog_skip(backlog, backlog->selected - keeps);
    if (keeps != KEEP_ALL && backlog_size(backlog) > LIMIT_HELD_BYTES) {
        struct error error;
        error_format(&error, "--last: over %zu MiB of lines, which is the limit", LIMIT_HELD_BYTES / MIB);
        fail(backlog, &error);
    }
    if (backlog->spill && keeps == KEEP_ALL && backlog_size(backlog) >= SPILLED_AT_A_TIME)
        move_to_spill(backlog);
}

void backlog_settle(struct backlog *backlog)
{
    if (backlog->spill)
        move_to_spill(backlog);
    backlog->spilled_to = backlog->spill;
    backlog->spill = NULL;
    byte_vec old = backlog->bytes;
    size_t front = backlog->front;
    backlog->bytes = (byte_vec){0};
    backlog->front = 0;
    if (old.count > front) {
        memcpy(make_room(backlog, old.count - front), old.items + front, old.count - front);
        backlog->bytes.count += old.count - front;
    }
    vec_free(&old);
}

void backlog_take(struct backlog *backlog, struct backlog *more)
{
    size_t size = backlog_size(more);
    if (backlog_size(backlog) == 0) {
        byte_vec spare = backlog->bytes;
        backlog->bytes = more->bytes;
        backlog->front = more->front;
        more->bytes = spare;
    } else if (size) {
        memcpy(make_room(backlog, size), more->bytes.items + more->front, size);
        backlog->bytes.count += size;
    }
    more->front = more->bytes.count = more->skipped_bytes = more->skipped_count = 0;
    for (size_t i = 0; i < more->extents.count; i++)
        vec_push(&backlog->extents, more->extents.items[i]);
    backlog->spilled_to = more->spilled_to;
    backlog->selected += more->selected;
    more->selected = more->extents.count = 0;
    backlog->file.size = more->file.size;
    backlog->result = more->result;
    backlog->is_complete = more->is_complete;
    if (more->fault)
        fail(backlog, more->fault);
}

bool backlog_load(struct backlog *backlog, size_t size)
{
    while (backlog_size(backlog) < size && backlog->next_extent < backlog->extents.count) {
        struct extent *extent = &backlog->extents.items[backlog->next_extent];
        size_t more = size_min(size_max(size - backlog_size(backlog), backlog->read_size), extent->size);
        struct error error;
        if (!spill_read(backlog->spilled_to, make_room(backlog, more), more, extent->position, &error)) {
            fail(backlog, &error);
            break;
        }
        backlog->bytes.count += more;
        *extent = (struct extent){extent->position + more, extent->size - more};
        backlog->next_extent += extent->size == 0;
    }
    return backlog_size(backlog) >= size;
}

/* A skipped unit may still be context for the next selected one, so as many units stay as -B could need. */
void backlog_skip(struct backlog *backlog, uint64_t count)
{
    struct held_unit unit;
    for (const uint8_t *text;
         (text = backlog_peek(backlog, backlog->skipped_bytes, &unit)) && (count || !unit.selected);) {
        count -= unit.selected;
        backlog->selected -= unit.selected;
        unit.selected = false;
        memcpy((uint8_t *)text - sizeof unit, &unit, sizeof unit);
        backlog->skipped_bytes += backlog_step(&unit);
        if (++backlog->skipped_count > backlog->query->context.before && backlog_peek(backlog, 0, &unit)) {
            backlog_pop(backlog, &unit);
            backlog->skipped_bytes -= backlog_step(&unit);
            backlog->skipped_count--;
        }
    }
    if (backlog->selected == 0)
        backlog_clear(backlog);
}
