#include "select/context.h"

#include "match/runs.h"

static void past_free(struct past *past)
{
    vec_free(&past->text);
    vec_free(&past->units);
}

void chunk_context_free(struct chunk_context *context)
{
    past_free(&context->prelude);
    vec_free(&context->groups);
    vec_free(&context->owed);
}

void context_carry_free(struct context_carry *carry)
{
    past_free(&carry->past);
    vec_free(&carry->in_scope);
}

static size_t past_count(const struct past *past)
{
    return past->units.count - past->first_unit;
}

static void past_clear(struct past *past)
{
    past->text.count = past->units.count = past->first_unit = past->first_byte = 0;
}

void context_forget_debt(struct context_carry *carry)
{
    carry->owed = carry->owed == ALL_CONTEXT ? ALL_CONTEXT : 0;
}

void context_pass_gap(struct context_carry *carry)
{
    context_forget_debt(carry);
    past_clear(&carry->past);
}

/* Forgets all but the last `count` units. They are moved only when half is forgotten, so that costs each
 * byte one move however long the context is. */
static void past_keep(struct past *past, uint64_t count)
{
    while (past_count(past) > count)
        past->first_byte += past->units.items[past->first_unit++].size;
    if (past->first_byte <= past->text.count / 2 + TEXT_PADDING)
        return;
    bytes_drop(&past->text, past->first_byte - TEXT_PADDING);
    past->first_byte = TEXT_PADDING;
    memmove(past->units.items, past->units.items + past->first_unit,
            past_count(past) * sizeof *past->units.items);
    past->units.count = past_count(past);
    past->first_unit = 0;
}

static void past_add(struct past *past, const uint8_t *text, struct past_unit unit)
{
    if (past->text.count == 0) {
        bytes_append_repeated(&past->text, 0, TEXT_PADDING);
        past->first_byte = TEXT_PADDING;
    }
    vec_reserve(&past->text, unit.size + TEXT_PADDING);
    bytes_append(&past->text, text, unit.size);
    vec_push(&past->units, unit);
}

/* Each moves over up to `*count` units and takes them off the count. */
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

/* Makes the groups, and the prelude if the first reaches back before the chunk. Returns the end of the last,
 * or 0. */
static size_t widen_selection(struct context_carry *carry, struct context_options options,
                              const struct selected_chunk *chunk, struct chunk_context *context)
{
    const span_vec *selected = &chunk->selection->selected.lines;
    struct units units = chunk->view->units;
    size_t done = 0;
    for (size_t i = 0;; i++) {
        struct span run = i < selected->count ? selected->items[i] : (struct span){units.text.size, 0};
        size_t end = step_forward(&units, done, run.start, &carry->owed);
        runs_add(&context->groups, done, end);
        runs_add(&context->owed, done, end);
        if (i == selected->count)
            return end;
        uint64_t wanted = options.before;
        runs_add(&context->groups, step_back(&units, run.start, end, &wanted), run.end);
        if (i == 0 && end == 0) {
            past_keep(&carry->past, wanted);
            struct past emptied = context->prelude;
            context->prelude = carry->past;
            carry->past = emptied;
        }
        past_clear(&carry->past);
        carry->owed = options.after;
        done = run.end;
    }
}

/* Copies the units from `start` on, the first of which is at line number `line`. */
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
        past_add(&carry->past, text + start,
                 (struct past_unit){after - start, chunk->view->chunk->offset + start, line, state, hidden});
        line += units.records ? simd->count_byte(text + start, after - start, units.terminator) : 1;
    }
}

bool context_link(struct context_carry *carry, const struct selected_chunk *chunk,
                  struct chunk_context *context)
{
    const struct query *query = selector_query(chunk->selector);
    context->groups.count = context->owed.count = 0;
    context->has_hidden = carry->keeps_hidden;
    context->trail = carry->trail;
    past_clear(&context->prelude);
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
    past_keep(&carry->past, query->context.before);
    if (context->groups.count == 0)
        return false;
    carry->trail = (struct group_trail){true, vec_last(&context->groups).end == tail ? tail_line : 0};
    return true;
}
