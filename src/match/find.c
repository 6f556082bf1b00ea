/* Finding matches: each part by its own plan, and then all of them together. */
#include "match/compiled.h"
#include "match/runs.h"

/* One thread's search of one part. */
struct part_search {
    struct engines engines;
    struct plan plans[2]; /* by whether starts are tried */
    struct matches found; /* in a list of several parts: the lines that it selected */
    size_t next_run;      /* the first of those that has not been passed */
};

struct match_scratch {
    const struct matcher *matcher;
    struct line_ending ending;
    struct workshop workshop;
    struct part_search *searches; /* by part, and then the gate's */
    span_vec selected, unselected, candidates, spare;
    VEC(struct engines *) in_line; /* those of the parts that selected one line */
};

static size_t search_count(const struct matcher *matcher)
{
    return matcher->parts.count + (matcher->gate != NULL);
}

struct match_scratch *match_scratch_new(const struct matcher *matcher, struct line_ending ending)
{
    const struct list_basis *basis = &matcher->basis;
    struct match_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->matcher = matcher;
    scratch->ending = ending;
    look_oracle_init(&scratch->workshop.oracle, &basis->looks, &basis->syntax, basis->shared_cache_budget);
    scratch->searches = memory_zeroed(search_count(matcher), sizeof *scratch->searches);
    for (size_t i = 0; i < search_count(matcher); i++) {
        struct part_search *search = &scratch->searches[i];
        const struct part *part = i < matcher->parts.count ? &matcher->parts.items[i] : matcher->gate;
        search->engines.part = part;
        search->engines.workshop = &scratch->workshop;
        for (size_t tries_starts = 0; tries_starts < COUNT_OF(search->plans); tries_starts++)
            search->plans[tries_starts] = (struct plan){part, tries_starts, ending, matcher->forced};
    }
    return scratch;
}

void match_scratch_free(struct match_scratch *scratch)
{
    if (!scratch)
        return;
    for (size_t i = 0; i < search_count(scratch->matcher); i++) {
        struct part_search *search = &scratch->searches[i];
        engines_free(&search->engines);
        plan_free(&search->plans[0]);
        plan_free(&search->plans[1]);
        matches_free(&search->found);
    }
    free(scratch->searches);
    look_oracle_free(&scratch->workshop.oracle);
    vec_free(&scratch->selected);
    vec_free(&scratch->unselected);
    vec_free(&scratch->candidates);
    vec_free(&scratch->spare);
    vec_free(&scratch->in_line);
    free(scratch);
}

void match_scratch_add_usage(const struct match_scratch *scratch, struct usage *usage)
{
    for (size_t user = 0; user < USER_COUNT; user++)
        usage->bytes[user] += scratch->workshop.usage.bytes[user];
    usage->bytes[USER_LOOK_AROUND] += scratch->workshop.oracle.bytes_read;
}

static void search_part(struct match_scratch *scratch, struct part_search *search, const uint8_t *text,
                        struct span range, enum match_detail detail, struct matches *matches)
{
    struct verifier verifier = verifier_begin(&search->engines, text, range, scratch->ending, detail, matches);
    plan_run(&search->plans[verifier.tries_starts], &verifier, range);
}

/* Finds a part's lines within `runs`, as far as `end`. Returns the offset from which nothing is known. */
static size_t select_within(struct match_scratch *scratch, struct part_search *search, const uint8_t *text,
                            const span_vec *runs, size_t end)
{
    struct matches *found = &search->found;
    matches_clear(found);
    search->next_run = 0;
    for (size_t i = 0; i < runs->count && runs->items[i].start < end && !found->gave_up; i++)
        search_part(scratch, search, text, (struct span){runs->items[i].start, size_min(runs->items[i].end, end)},
                    MATCH_LINES, found);
    return found->gave_up ? found->gave_up_at : end;
}

static void copy_runs(span_vec *to, const span_vec *from)
{
    to->count = 0;
    for (size_t i = 0; i < from->count; i++)
        vec_push(to, from->items[i]);
}

/* The backtracking rules look only at the lines that pass the gate and, unless every match is wanted, that no
 * other rule has selected. Returns the offset from which nothing is known. */
static size_t select_by_backtracking(struct match_scratch *scratch, const uint8_t *text, struct span range,
                                     enum match_detail detail)
{
    const struct matcher *matcher = scratch->matcher;
    struct part_search *gate = &scratch->searches[matcher->parts.count];
    size_t end = range.end;
    if (matcher->gate)
        select_within(scratch, gate, text, &(span_vec){&range, 1, 1}, end);
    bool is_current = false;
    for (size_t i = 0; i < matcher->parts.count; i++) {
        struct part_search *search = &scratch->searches[i];
        if (search->engines.part->kind != PART_BACKTRACKING)
            continue;
        if (!is_current) {
            copy_runs(&scratch->unselected, detail < MATCH_SPANS ? &scratch->selected : &(span_vec){0});
            runs_complement(&scratch->unselected, range, &scratch->spare);
            copy_runs(&scratch->candidates, &scratch->unselected);
            if (matcher->gate)
                runs_combine(&scratch->candidates, RUNS_INTERSECTION, &gate->found.lines, &scratch->spare);
        }
        bool gated = matcher_gates(matcher, search->engines.part);
        end = select_within(scratch, search, text, gated ? &scratch->candidates : &scratch->unselected, end);
        is_current = search->found.lines.count == 0;
        if (!is_current)
            runs_combine(&scratch->selected, RUNS_UNION, &search->found.lines, &scratch->spare);
    }
    return end;
}

/* Leaves in `selected` the lines that any part selects, and returns the offset from which nothing is known. */
static size_t select_by_all(struct match_scratch *scratch, const uint8_t *text, struct span range,
                            enum match_detail detail)
{
    scratch->selected.count = 0;
    for (size_t i = 0; i < scratch->matcher->parts.count; i++) {
        struct part_search *search = &scratch->searches[i];
        if (search->engines.part->kind == PART_BACKTRACKING)
            continue;
        select_within(scratch, search, text, &(span_vec){&range, 1, 1}, range.end);
        runs_combine(&scratch->selected, RUNS_UNION, &search->found.lines, &scratch->spare);
    }
    return matcher_traits(scratch->matcher)->backtracks ? select_by_backtracking(scratch, text, range, detail) : range.end;
}

static void list_line(struct match_scratch *scratch, struct verifier *verifier, struct span line)
{
    scratch->in_line.count = 0;
    for (size_t i = 0; i < scratch->matcher->parts.count; i++) {
        struct part_search *search = &scratch->searches[i];
        const span_vec *runs = &search->found.lines;
        while (search->next_run < runs->count && runs->items[search->next_run].end <= line.start)
            search->next_run++;
        /* A verb or \G can give a rule a match after another rule's, where on its own it had none. */
        if ((search->next_run < runs->count && runs->items[search->next_run].start <= line.start) ||
            search->engines.part->follows_others)
            vec_push(&scratch->in_line, &search->engines);
    }
    verify_line_with_all(verifier, scratch->in_line.items, scratch->in_line.count, line);
}

static void search_parts(struct match_scratch *scratch, const uint8_t *text, struct span range,
                         enum match_detail detail, struct matches *matches)
{
    uint8_t terminator = scratch->ending.terminator;
    scratch->workshop.detail = MATCH_LINES;
    size_t end = select_by_all(scratch, text, range, detail);
    scratch->workshop.detail = detail;
    struct verifier verifier = verifier_begin(&scratch->searches[0].engines, text, range, scratch->ending, detail, matches);
    for (size_t i = 0; i < scratch->selected.count && scratch->selected.items[i].start < end; i++) {
        struct span run = {scratch->selected.items[i].start, size_min(scratch->selected.items[i].end, end)};
        if (detail < MATCH_SPANS) {
            verifier_take_line(&verifier, run.start, run.end);
            matches->line_count += verifier.simd->count_byte(text + run.start, run.end - run.start - 1, terminator);
        }
        for (size_t at = run.start, after; detail >= MATCH_SPANS && at < run.end && !matches->gave_up; at = after) {
            after = line_after(text, at, run.end, terminator);
            list_line(scratch, &verifier, (struct span){at, after});
        }
    }
    if (end < range.end)
        matches_give_up(matches, end);
}

void matcher_find(struct match_scratch *scratch, const uint8_t *text, struct span range,
                  enum match_detail detail, struct matches *matches)
{
    scratch->workshop.epoch++;
    scratch->workshop.detail = detail;
    if (scratch->matcher->parts.count == 1)
        search_part(scratch, scratch->searches, text, range, detail, matches);
    else
        search_parts(scratch, text, range, detail, matches);
}
