#include "run/context.h"

#include "match/runs.h"
#include "run/file_times.h"
#include "run/select.h"

void past_free(struct past *past)
{
    vec_free(&past->text);
    vec_free(&past->units);
}

static size_t past_count(const struct past *past)
{
    return past->units.count - past->first_unit;
}

static void past_clear(struct past *past)
{
    past->text.count = past->units.count = past->first_unit = past->first_byte = 0;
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

/* Returns the end of the last unit shown, or 0. */
static size_t widen_selection(struct chunk_job *job, struct units *units)
{
    struct file_search *file = job->file;
    const struct search_options *options = file->search->options;
    size_t done = 0;
    for (size_t i = 0;; i++) {
        struct span run =
            i < job->selected.count ? job->selected.items[i] : (struct span){job->piece.chunk.size, 0};
        size_t end = step_forward(units, done, run.start, &file->context_owed);
        runs_add(&job->shown, done, end);
        if (i == job->selected.count)
            return end;
        uint64_t wanted = options->before;
        runs_add(&job->shown, step_back(units, run.start, end, &wanted), run.end);
        if (i == 0 && end == 0) {
            past_keep(&file->past, wanted);
            struct past emptied = job->prelude;
            job->prelude = file->past;
            file->past = emptied;
        }
        past_clear(&file->past);
        file->context_owed = options->after;
        done = run.end;
    }
}

static bool is_hidden(const struct chunk_job *job, struct timeline *timeline, size_t start)
{
    if (!has_time_range(job->file->search->options))
        return false;
    instant time =
        timeline_at(timeline, start,
                    line_after(job->piece.chunk.text, start, job->piece.chunk.size, timeline->terminator));
    return time < job->file->range.since || time >= job->file->range.until;
}

/* Keeps the last units that were not shown, and notes whether they follow straight on from those that were.
 */
static void remember_tail(struct chunk_job *job, struct searcher *searcher, struct units *units,
                          size_t shown_end)
{
    struct file_search *file = job->file;
    const struct search_options *options = file->search->options;
    const uint8_t *text = job->piece.chunk.text;
    size_t size = job->piece.chunk.size;
    uint64_t wanted = options->before;
    size_t start = step_back(units, size, shown_end, &wanted);
    uint64_t line = file->next_line;
    if (start < size)
        line -= options->simd->count_byte(text + start, size - start - 1, units->terminator) + 1;
    if (job->shown.count)
        file->adjacent_line = vec_last(&job->shown).end == start ? line : 0;

    struct timeline timeline = job_timeline(job, searcher);
    for (size_t after; start < size; start = after) {
        after = unit_after(units, start);
        past_add(&file->past, text + start,
                 (struct past_unit){after - start, job->piece.chunk.offset + start, line,
                                    is_hidden(job, &timeline, start)});
        line +=
            units->records ? options->simd->count_byte(text + start, after - start, units->terminator) : 1;
    }
    past_keep(&file->past, options->before);
}

bool context_link(struct chunk_job *job, struct searcher *searcher)
{
    struct file_search *file = job->file;
    const struct search_options *options = file->search->options;
    job->shown.count = 0;
    past_clear(&job->prelude);
    if (!options->has_context)
        return job->selected.count > 0;

    job->adjacent_line = file->adjacent_line;
    job->after_a_group = file->has_group;
    struct units units = job_units(job, searcher);
    size_t shown_end = widen_selection(job, &units);
    if (has_time_range(options))
        select_in_range(job, searcher, &job->shown);
    remember_tail(job, searcher, &units, shown_end);
    file->has_group |= job->shown.count > 0;
    return job->shown.count > 0;
}
