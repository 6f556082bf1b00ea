#include "run/conditions.h"

#include "base/limits.h"
#include "match/runs.h"
#include "run/file_times.h"

/* The techniques are quick on long stretches and slow to start, so short runs are copied together first:
 * about this many bytes of them, to stay in the nearest cache. */
#define BATCH_BYTES (24 * KIB)

/* Some runs of the chunk, as one text. */
struct batch {
    const struct span *runs;
    size_t count;
    struct slice text;
};

static struct batch gather(const uint8_t *text, const struct span *runs, size_t count, byte_vec *copy)
{
    size_t size = runs[0].end - runs[0].start;
    if (count == 1 || size > BATCH_BYTES / 4)
        return (struct batch){runs, 1, {text + runs[0].start, size}};
    vec_reserve(copy, BATCH_BYTES + 2 * TEXT_PADDING);
    uint8_t *bytes = copy->items + TEXT_PADDING;
    size_t taken = 0;
    for (size = 0; taken < count && size + (runs[taken].end - runs[taken].start) <= BATCH_BYTES; taken++) {
        copy_padded(bytes + size, text + runs[taken].start, runs[taken].end - runs[taken].start);
        size += runs[taken].end - runs[taken].start;
    }
    return (struct batch){runs, taken, {bytes, size}};
}

/* Adds to `runs` the parts of the chunk that these parts of the batch's text came from. */
static void scatter(const struct batch *batch, const span_vec *parts, span_vec *runs)
{
    const struct span *run = batch->runs;
    size_t passed = 0;
    for (size_t i = 0; i < parts->count; i++) {
        for (struct span part = parts->items[i]; part.start < part.end;) {
            size_t run_end = passed + run->end - run->start;
            if (part.start < run_end) {
                size_t end = size_min(part.end, run_end);
                runs_add(runs, run->start + part.start - passed, run->start + end - passed);
                part.start = end;
            }
            if (part.start >= run_end) {
                passed = run_end;
                run++;
            }
        }
    }
}

static size_t offset_in_chunk(const struct batch *batch, size_t offset)
{
    const struct span *run = batch->runs;
    for (; offset >= run->end - run->start; run++)
        offset -= run->end - run->start;
    return run->start + offset;
}

void condition_apply(struct chunk_job *job, struct searcher *searcher, size_t index)
{
    struct units units = job_units(job, searcher);
    struct matches *found = &searcher->other;
    bool negated = job->file->search->options->conditions.items[index].negated;
    uint64_t matched = 0;
    searcher->runs.count = 0;
    matches_clear(found);
    for (size_t done = 0; done < job->selected.count && !found->gave_up;) {
        struct batch batch = gather(job->piece.chunk.text, job->selected.items + done,
                                    job->selected.count - done, &searcher->batch);
        struct span whole = {0, batch.text.size};
        matches_clear(found);
        matcher_find(searcher->conditions[index], batch.text.bytes, whole, MATCH_LINES, found);
        if (found->gave_up)
            matches_give_up(&job->found, offset_in_chunk(&batch, found->gave_up_at));
        units.text = batch.text;
        if (units.records)
            records_around(&units, &found->lines);
        if (negated)
            runs_complement(&found->lines, whole, &searcher->spare);
        scatter(&batch, &found->lines, &searcher->runs);
        done += batch.count;
        matched += found->line_count;
    }
    if (units.gave_up)
        matches_give_up(&job->found, 0);
    runs_swap(&job->selected, &searcher->runs);
    job->selected_count = negated ? job->selected_count - matched : matched;
}
