/* The filter that keeps the units in which a list of patterns matches, or for --not those in which it does
 * not. */
#include "base/limits.h"
#include "match/runs.h"
#include "select/coded_search.h"
#include "select/filters.h"

/* The techniques are quick on long texts and slow to start, so short runs are first copied into one batch. It
 * is small enough to stay in the level 1 cache. */
#define BATCH_BYTES (24 * KIB)

struct pattern_filter {
    struct filter filter;
    const struct matcher *matcher;
    bool negated, hides_colours;
};

struct pattern_scratch {
    const struct pattern_filter *filter;
    struct match_scratch *matching;
    uint8_t terminator;
    struct coded_search coded;
    byte_vec copy;
    struct matches found;
    span_vec kept, spare;
};

static void *new_scratch(const struct filter *base, struct line_ending ending)
{
    const struct pattern_filter *filter = (const struct pattern_filter *)base;
    struct pattern_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->matching = match_scratch_new(filter->matcher, ending);
    scratch->filter = filter;
    scratch->terminator = ending.terminator;
    return scratch;
}

static void free_scratch(void *state, struct usage *usage)
{
    struct pattern_scratch *scratch = state;
    match_scratch_add_usage(scratch->matching, usage);
    match_scratch_free(scratch->matching);
    coded_search_free(&scratch->coded);
    vec_free(&scratch->copy);
    matches_free(&scratch->found);
    vec_free(&scratch->kept);
    vec_free(&scratch->spare);
    free(scratch);
}

static void find(void *state, const uint8_t *text, struct span range, enum match_detail detail,
                 struct matches *found)
{
    struct pattern_scratch *scratch = state;
    if (scratch->filter->hides_colours)
        coded_search_find(&scratch->coded, scratch->matching, scratch->filter->filter.group_count, text,
                          range, scratch->terminator, detail, found);
    else
        matcher_find(scratch->matching, text, range, detail, found);
}

/* Some runs of the chunk, as one text. */
struct batch {
    const struct span *runs;
    size_t count;
    struct slice text;
};

/* Makes a batch of the first run and as many more as fit. A long run is not copied, and is a batch alone. */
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

/* Maps spans of the batch's text back to the chunk, and adds them to `runs`. */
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

static size_t narrow(void *state, const struct chunk_view *view, struct matches *selected)
{
    struct pattern_scratch *scratch = state;
    const span_vec *runs = &selected->lines;
    struct units units = view->units;
    struct matches *found = &scratch->found;
    size_t matched = scratch->kept.count = 0;
    matches_clear(found);
    for (size_t done = 0; done < runs->count && !found->gave_up;) {
        struct batch batch =
            gather(view->chunk->text, runs->items + done, runs->count - done, &scratch->copy);
        struct span whole = {0, batch.text.size};
        matches_clear(found);
        find(scratch, batch.text.bytes, whole, MATCH_LINES, found);
        if (found->gave_up)
            matches_give_up(selected, offset_in_chunk(&batch, found->gave_up_at));
        scatter(&batch, &found->lines, &scratch->kept);
        done += batch.count;
        matched += found->line_count;
    }
    /* Where a record ends can depend on the lines before it, so records are found in the chunk and not in the
     * batch. */
    if (units.records)
        records_around(&units, &scratch->kept);
    if (units.gave_up)
        matches_give_up(selected, 0);
    if (scratch->filter->negated)
        runs_combine(&selected->lines, RUNS_DIFFERENCE, &scratch->kept, &scratch->spare);
    else
        runs_swap(&selected->lines, &scratch->kept);
    if (units.records || selected->line_count == UNCOUNTED)
        return UNCOUNTED;
    return scratch->filter->negated ? selected->line_count - matched : matched;
}

/* A byte at which long lines may be cut, or 0. The candidates are common in long lines, and never occur in a
 * colour code. */
static uint8_t choose_splitter(const struct matcher *matcher)
{
    const char *candidates = " ,./=";
    while (*candidates && !matcher_can_split_at(matcher, (uint8_t)*candidates))
        candidates++;
    return (uint8_t)*candidates;
}

struct filter *pattern_filter_new(const struct matcher *matcher, enum pattern_use use, bool hides_colours)
{
    static const struct filter_kind matching = {new_scratch, free_scratch, narrow, find};
    static const struct filter_kind not_matching = {new_scratch, free_scratch, narrow, NULL};
    const struct pattern_traits *traits = matcher_traits(matcher);
    struct pattern_filter *filter = memory_zeroed(1, sizeof *filter);
    filter->matcher = matcher;
    filter->hides_colours = hides_colours;
    filter->negated = use == PATTERN_NOT;
    /* The main patterns can work on a part of a line, and give only a count. Any other filter narrows whole
     * lines. */
    filter->filter = (struct filter){
        .kind = filter->negated ? &not_matching : &matching,
        .needs = {0, use == PATTERN_MAIN ? WAIVES_EVERYTHING : WAIVES_THE_UNSELECTED},
        .role = use == PATTERN_HINT ? FILTER_HINT : FILTER_TEST,
        .finds_every_line = !filter->negated && matcher_is_empty(matcher),
        .may_give_up = traits->backtracks,
        .ignores_line_edges = !traits->line_anchors && !traits->looks_around && !traits->backtracks,
        .ignores_bom = !matcher_may_read_bom(matcher),
        .splitter = choose_splitter(matcher),
        .required = filter->negated ? NULL : matcher,
    };
    matcher_groups(matcher, &filter->filter.group_count);
    return &filter->filter;
}
