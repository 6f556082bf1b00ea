#include "run/select.h"

#include "base/limits.h"
#include "match/runs.h"
#include "match/technique/technique.h"
#include "run/conditions.h"
#include "run/file_times.h"

static uint64_t count_lines(const struct search *search, const struct chunk *chunk, struct span range)
{
    uint8_t terminator = search->ending.terminator;
    if (range.start == range.end)
        return 0;
    return search->options->simd->count_byte(chunk->text + range.start, range.end - range.start, terminator) +
           (chunk->text[range.end - 1] != terminator);
}

static bool is_plain(const struct search_options *options)
{
    return options->conditions.count == 1 && !options->records && !has_time_range(options);
}

static enum match_detail detail_needed(const struct search *search)
{
    const struct search_options *options = search->options;
    bool only_counts = options->report == REPORT_COUNT || search->stops_at_first;
    if (only_counts && is_plain(options) && options->max_count == UINT64_MAX)
        return MATCH_COUNT;
    return options->inverted ? MATCH_LINES : options->detail;
}

/* A hole only cuts a line in two. So if that could not make a match or change a count, it matters only
 * in the lines that were found, and a search that finds little need not look for NULs at all. */
static bool is_odd(const struct chunk_job *job, size_t lead, struct span piece, uint64_t found_before)
{
    const struct search_options *options = job->file->search->options;
    const struct pattern_traits *traits = matcher_traits(options->conditions.items[lead].matcher);
    const span_vec *lines = &job->found.lines;
    if (options->gnu || traits->line_anchors || traits->looks_around || traits->backtracks ||
        options->inverted || job->file->search->needs_times)
        return chunk_has_unhandled_nuls(&job->piece.chunk, piece);
    if (job->found.line_count == found_before)
        return false;
    if (lines->count == 0 || job->found.line_count - found_before > PLAN_PIECE_BYTES / KIB)
        return chunk_has_unhandled_nuls(&job->piece.chunk, piece);
    for (size_t i = lines->count; i-- > 0 && lines->items[i].end > piece.start;)
        if (chunk_has_unhandled_nuls(
                &job->piece.chunk,
                (struct span){size_max(lines->items[i].start, piece.start), lines->items[i].end}))
            return true;
    return false;
}

/* A mapped chunk is taken in pieces that stay in the core's cache from one pass to the next. */
static size_t piece_end(const struct chunk_job *job, size_t start)
{
    const struct chunk *chunk = &job->piece.chunk;
    uint8_t terminator = job->file->search->ending.terminator;
    size_t left = chunk->size - start;
    bool splits = chunk->splitter;
    if (left < PLAN_PIECE_BYTES + PLAN_PIECE_BYTES / 4)
        return chunk->size;
    if (splits)
        return size_min(chunk_find_cut(chunk, chunk->text, start + PLAN_PIECE_BYTES, chunk->size),
                        chunk->size);
    return line_after(chunk->text, start + PLAN_PIECE_BYTES, chunk->size, terminator);
}

static void count_piece(struct chunk_job *job, struct span piece)
{
    const struct search *search = job->file->search;
    size_t end = job->found.gave_up ? job->found.gave_up_at : piece.end;
    bool has_nul;
    job->line_count += search->options->simd->survey(job->piece.chunk.text + piece.start, end - piece.start,
                                                     search->ending.terminator, &has_nul);
    vec_push(&job->milestones, (struct milestone){end, job->line_count});
    job->must_reread = !job->piece.loaded && (has_nul || job->found.gave_up) &&
                       chunk_has_unhandled_nuls(&job->piece.chunk, piece);
}

/* The whole chunk is searched for the rarest of the patterns that must match, and the others only look
 * at what that finds. If the main patterns' matches are to be shown, they lead. */
static size_t choose_lead(const struct search_options *options, const struct searcher *searcher,
                          enum match_detail detail)
{
    size_t lead = 0;
    for (size_t i = 1; detail == MATCH_LINES && i < options->conditions.count; i++)
        if (!options->conditions.items[i].negated &&
            !matcher_traits(options->conditions.items[i].matcher)->backtracks &&
            searcher->hit_rates[i] < searcher->hit_rates[lead])
            lead = i;
    return lead;
}

static void find_lead(struct chunk_job *job, struct searcher *searcher, size_t lead, enum match_detail detail)
{
    const struct search *search = job->file->search;
    const struct chunk *chunk = &job->piece.chunk;
    bool counts_lines = search->numbers_lines || (search->options->inverted && detail == MATCH_COUNT);
    matches_clear(&job->found);
    job->line_count = job->milestones.count = 0;
    for (struct span piece = {0}; piece.end < chunk->size && !job->must_reread && !job->found.gave_up;) {
        uint64_t found_before = job->found.line_count;
        piece = (struct span){piece.end, piece_end(job, piece.end)};
        matcher_find(searcher->conditions[lead], chunk->text, piece, detail, &job->found);
        if (counts_lines)
            count_piece(job, piece);
        else
            job->must_reread = !job->piece.loaded && is_odd(job, lead, piece, found_before);
    }
    float *rate = &searcher->hit_rates[lead];
    if (chunk->size)
        *rate +=
            ((float)(job->found.line_count + 1) / (float)chunk->size - *rate) / (*rate > 0 ? 8.0F : 1.0F);
    /* A last line with no terminator counts, unless it goes on in the next window. */
    if (counts_lines && chunk->size && !job->found.gave_up && !(chunk->splitter))
        job->line_count += chunk->text[chunk->size - 1] != search->ending.terminator;
}

uint64_t select_in_range(const struct chunk_job *job, struct searcher *searcher, span_vec *runs)
{
    struct time_range range = job->file->range;
    struct units units = job_units(job, searcher);
    struct timeline timeline = job_timeline(job, searcher);
    uint64_t count = 0;
    searcher->spare.count = 0;
    for (size_t i = 0; i < runs->count; i++) {
        for (size_t at = runs->items[i].start, after; at < runs->items[i].end; at = after) {
            after = line_after(job->piece.chunk.text, at, job->piece.chunk.size, units.terminator);
            instant time = timeline_at(&timeline, at, after);
            after = units.records ? unit_after(&units, at) : after;
            if (time >= range.since && time < range.until) {
                runs_add(&searcher->spare, at, after);
                count++;
            }
        }
    }
    runs_swap(runs, &searcher->spare);
    return count;
}

static uint64_t count_units(const struct chunk_job *job, struct units *units)
{
    uint64_t count = 0;
    for (size_t i = 0; i < job->selected.count; i++) {
        const struct span *run = &job->selected.items[i];
        if (!units->records)
            count += count_lines(job->file->search, &job->piece.chunk, *run);
        for (size_t at = run->start; units->records && at < run->end; count++)
            at = unit_after(units, at);
    }
    return count;
}

/* Nothing is known from the unit on where a pattern gave up. */
static void drop_undecided(struct chunk_job *job, struct searcher *searcher, struct units *units)
{
    size_t after =
        line_after(job->piece.chunk.text, job->found.gave_up_at, job->piece.chunk.size, units->terminator);
    searcher->runs.count = 0;
    runs_add(&searcher->runs, 0, unit_before(units, 0, after));
    runs_combine(&job->selected, RUNS_INTERSECTION, &searcher->runs, &searcher->spare);
}

void select_units(struct chunk_job *job, struct searcher *searcher)
{
    const struct search *search = job->file->search;
    const struct search_options *options = search->options;
    enum match_detail detail = detail_needed(search);
    size_t lead = choose_lead(options, searcher, detail);
    find_lead(job, searcher, lead, detail);
    runs_swap(&job->selected, &job->found.lines);
    job->selected_count = job->found.line_count;
    if (detail == MATCH_COUNT && options->inverted)
        job->selected_count = job->line_count - job->found.line_count;
    if (job->must_reread || detail == MATCH_COUNT || (is_plain(options) && !options->inverted))
        return;

    struct units units = job_units(job, searcher);
    if (units.records)
        records_around(&units, &job->selected);
    for (size_t i = 0; i < options->conditions.count && job->selected.count; i++)
        if (i != lead)
            condition_apply(job, searcher, i);
    if (options->inverted)
        runs_complement(&job->selected, (struct span){0, job->piece.chunk.size}, &searcher->spare);
    if (units.gave_up)
        matches_give_up(&job->found, 0);
    if (job->found.gave_up)
        drop_undecided(job, searcher, &units);
    if (has_time_range(options))
        job->selected_count = select_in_range(job, searcher, &job->selected);
    else if (units.records || options->inverted || job->found.gave_up)
        job->selected_count = count_units(job, &units);
}
