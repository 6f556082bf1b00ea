#include "select/context.h"

#include "match/runs.h"

static void saved_free(struct saved_units *saved)
{
    vec_free(&saved->text);
    vec_free(&saved->units);
}

void chunk_context_free(struct chunk_context *context)
{
    saved_free(&context->leading);
    vec_free(&context->groups);
    vec_free(&context->trailing);
}

void context_carry_free(struct context_carry *carry)
{
    saved_free(&carry->saved);
    vec_free(&carry->in_scope);
}

static size_t saved_count(const struct saved_units *saved)
{
    return saved->units.count - saved->first_unit;
}

static void saved_clear(struct saved_units *saved)
{
    saved->text.count = saved->units.count = saved->first_unit = saved->first_byte = 0;
}

void context_end_trailing(struct context_carry *carry)
{
    carry->trailing_left = carry->trailing_left == ALL_CONTEXT ? ALL_CONTEXT : 0;
}

void context_skip_text(struct context_carry *carry)
{
    context_end_trailing(carry);
    saved_clear(&carry->saved);
}

/* Drops all but the last `count` units. The rest are moved only when half the buffer has been dropped, so the
 * cost is constant for each byte, however long the context is. */
static void saved_keep(struct saved_units *saved, uint64_t count)
{
    while (saved_count(saved) > count)
        saved->first_byte += saved->units.items[saved->first_unit++].size;
    if (saved->first_byte <= saved->text.count / 2 + TEXT_PADDING)
        return;
    bytes_drop(&saved->text, saved->first_byte - TEXT_PADDING);
    saved->first_byte = TEXT_PADDING;
    memmove(saved->units.items, saved->units.items + saved->first_unit,
            saved_count(saved) * sizeof *saved->units.items);
    saved->units.count = saved_count(saved);
    saved->first_unit = 0;
}

static void saved_add(struct saved_units *saved, const uint8_t *text, struct saved_unit unit)
{
    if (saved->text.count == 0) {
        bytes_append_repeated(&saved->text, 0, TEXT_PADDING);
        saved->first_byte = TEXT_PADDING;
    }
    vec_reserve(&saved->text, unit.size + TEXT_PADDING);
    bytes_append(&saved->text, text, unit.size);
    vec_push(&saved->units, unit);
}

/* These two move over at most `*count` units, and subtract from it the number that they passed. */
static size_t step_forward(struct units *units, size_t at, size_t ceiling, uint64_t *count)
{
    if (*count == ALL_CONTEXT)
        return ceiling;
    for (; *count > 0 && at < ceiling; --*count)
        at = unit_after(units, at);
    return at;
}

static size_t step_back(struct units *units, size_t at, size_t floor, uint64_t *count)
{
    for (; *count > 0 && at > floor; --*count)
        at = unit_before(units, floor, at);
    return at;
}

/* Makes the groups, and `leading` if the first group reaches back before the chunk. Returns the end of the
 * last group, or 0. */
static size_t widen_selection(struct context_carry *carry, struct context_options options,
                              const struct selected_chunk *chunk, struct chunk_context *context)
{
    const span_vec *selected = &chunk->selection->selected.lines;
    struct units units = chunk->view->units;
    size_t done = 0;
    for (size_t i = 0;; i++) {
        struct span run = i < selected->count ? selected->items[i] : (struct span){units.text.size, 0};
        size_t end = step_forward(&units, done, run.start, &carry->trailing_left);
        runs_add(&context->groups, done, end);
        runs_add(&context->trailing, done, end);
        if (i == selected->count)
            return end;
        uint64_t wanted = options.before;
        runs_add(&context->groups, step_back(&units, run.start, end, &wanted), run.end);
        if (i == 0 && end == 0) {
            saved_keep(&carry->saved, wanted);
            struct saved_units emptied = context->leading;
            context->leading = carry->saved;
            carry->saved = emptied;
        }
        saved_clear(&carry->saved);
        carry->trailing_left = options.after;
        done = run.end;
    }
}

/* Saves the units from `start` to the chunk's end. `line` is the number of the first. */
static void remember_tail(struct context_carry *carry, const struct simd *simd,
                          const struct selected_chunk *chunk, size_t start, uint64_t line)
{
    struct units units = chunk->view->units;
    const uint8_t *text = units.text.bytes;
    struct timeline timeline = chunk->view->timeline;
    bool reads_times = selector_strategy(chunk->selector)->reads_times;
    span_vec *in_scope = &carry->in_scope;
    in_scope->count = 0;
    runs_add(in_scope, start, units.text.size);
    selector_keep_in_scope(chunk->selector, chunk->view, in_scope);
    for (size_t after, run = 0; start < units.text.size; start = after) {
        after = unit_after(&units, start);
        run += run < in_scope->count && in_scope->items[run].end <= start;
        bool hidden = run == in_scope->count || in_scope->items[run].start > start;
        struct unit_state state = chunk_view_unit_state(chunk->view, reads_times ? &timeline : NULL,
                                                        (struct slice){text + start, after - start});
        state.origin = selected_chunk_origin(chunk, line);
        saved_add(
            &carry->saved, text + start,
            (struct saved_unit){after - start, chunk->view->chunk->offset + start, line, state, hidden});
        line += units.records ? simd->count_byte(text + start, after - start, units.terminator) : 1;
    }
}

bool context_link(struct context_carry *carry, const struct selected_chunk *chunk,
                  struct chunk_context *context)
{
    const struct query *query = selector_query(chunk->selector);
    context->groups.count = context->trailing.count = 0;
    context->has_hidden = carry->keeps_hidden;
    context->trail = carry->trail;
    saved_clear(&context->leading);
    size_t shown_end = widen_selection(carry, query->context, chunk, context);
    if (!carry->keeps_hidden)
        selector_keep_in_scope(chunk->selector, chunk->view, &context->groups);

    /* The tail is the last units that were not shown, as many as a later chunk could want. */
    struct units units = chunk->view->units;
    uint64_t wanted = query->context.before;
    size_t tail = step_back(&units, units.text.size, shown_end, &wanted);
    uint64_t tail_line = chunk->first_line + chunk->selection->line_count;
    if (tail < units.text.size)
        tail_line -=
            query->simd->count_byte(units.text.bytes + tail, units.text.size - tail - 1, units.terminator) +
            1;
    remember_tail(carry, query->simd, chunk, tail, tail_line);
    saved_keep(&carry->saved, query->context.before);
    if (context->groups.count == 0)
        return false;
    carry->trail = (struct group_trail){true, vec_last(&context->groups).end == tail ? tail_line : 0};
    return true;
}
