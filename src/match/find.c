/* Finding matches: each part is searched by its own plan, and then their answers are joined. */
#include "match/across.h"
#include "match/compiled.h"
#include "match/runs.h"

/* One thread's search of one part. */
struct part_search {
    struct engines engines;
    struct plan plans[2];   /* one plan for finding only lines, and one for trying starts */
    struct matches found;   /* in a list of several parts: the lines that it selected */
    size_t next_run;        /* the first of those that has not been passed */
    size_t suspended_bytes; /* for a gate: how much more text is let through without searching it */
};

struct match_scratch {
    struct across across; /* if the matcher crosses lines */
    const struct matcher *matcher;
    struct line_ending ending;
    struct engines_shared shared;
    struct part_search *searches; /* as matcher_searched_part numbers them */
    span_vec selected, unselected, spare;
    id_vec listed;                 /* the parts whose matches may have to be listed */
    VEC(struct engines *) in_line; /* those of the parts that selected one line */
};

struct match_scratch *match_scratch_new(const struct matcher *matcher, struct line_ending ending)
{
    const struct list_basis *basis = &matcher->basis;
    struct match_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->matcher = matcher;
    scratch->ending = ending = basis->crosses_lines ? (struct line_ending){'\n', false} : ending;
    look_oracle_init(&scratch->shared.oracle, &basis->looks, &basis->syntax, basis->look_cache_budget);
    scratch->searches = memory_zeroed(matcher_searched_count(matcher), sizeof *scratch->searches);
    for (size_t i = 0; i < matcher_searched_count(matcher); i++) {
        struct part_search *search = &scratch->searches[i];
        const struct part *part = matcher_searched_part(matcher, i);
        search->engines.part = part;
        search->engines.shared = &scratch->shared;
        for (size_t tries_starts = 0; tries_starts < COUNT_OF(search->plans); tries_starts++)
            search->plans[tries_starts] = (struct plan){part, tries_starts, ending, matcher->forced};
    }
    return scratch;
}

void match_scratch_free(struct match_scratch *scratch)
{
    if (!scratch)
        return;
    for (size_t i = 0; i < matcher_searched_count(scratch->matcher); i++) {
        struct part_search *search = &scratch->searches[i];
        engines_free(&search->engines);
        plan_free(&search->plans[0]);
        plan_free(&search->plans[1]);
        matches_free(&search->found);
    }
    free(scratch->searches);
    across_free(&scratch->across);
    look_oracle_free(&scratch->shared.oracle);
    vec_free(&scratch->selected);
    vec_free(&scratch->unselected);
    vec_free(&scratch->listed);
    vec_free(&scratch->spare);
    vec_free(&scratch->in_line);
    free(scratch);
}

void match_scratch_add_usage(const struct match_scratch *scratch, struct usage *usage)
{
    for (size_t kind = 0; kind < USAGE_KIND_COUNT; kind++)
        usage->bytes[kind] += scratch->shared.usage.bytes[kind];
    usage->bytes[USAGE_LOOK_AROUND] += scratch->shared.oracle.bytes_read;
}

/* Searches one part. Returns the offset up to which the text is known to have no special byte. */
static size_t search_part(struct match_scratch *scratch, struct part_search *search, const uint8_t *text,
                          struct span range, enum match_detail detail, struct matches *matches)
{
    struct verifier verifier =
        verifier_begin(&search->engines, text, range, scratch->ending, detail, matches);
    plan_run(&search->plans[verifier.tries_starts], &verifier, range);
    return size_min(verifier.special_free, range.end);
}

/* One search for the lines that any part selects. The result is left in the scratch's `selected`. */
struct selection {
    struct match_scratch *scratch;
    const uint8_t *text;
    struct span range; /* its end moves back to a line where a part gives up */
    bool lists_matches;
};

static const span_vec *select_within(struct selection *selection, struct part_search *search,
                                     const span_vec *runs)
{
    struct matches *found = &search->found;
    matches_clear(found);
    for (size_t i = 0; i < runs->count && runs->items[i].start < selection->range.end; i++) {
        struct span run = {runs->items[i].start, size_min(runs->items[i].end, selection->range.end)};
        search_part(selection->scratch, search, selection->text, run, MATCH_LINES, found);
        if (found->gave_up)
            selection->range.end = found->gave_up_at;
    }
    return &found->lines;
}

static void select_by_part(struct selection *selection, uint32_t index, const span_vec *runs)
{
    struct match_scratch *scratch = selection->scratch;
    struct part_search *search = &scratch->searches[index];
    /* A line that another part has selected need not be backtracked over, which might even give up. */
    if (search->engines.part->kind == PART_BACKTRACKING && !selection->lists_matches &&
        scratch->selected.count) {
        scratch->unselected.count = 0;
        for (size_t i = 0; i < runs->count; i++)
            vec_push(&scratch->unselected, runs->items[i]);
        runs_combine(&scratch->unselected, RUNS_DIFFERENCE, &scratch->selected, &scratch->spare);
        runs = &scratch->unselected;
    }
    if (select_within(selection, search, runs)->count)
        runs_combine(&scratch->selected, RUNS_UNION, &search->found.lines, &scratch->spare);
}

/* Returns the lines of `runs` that pass the gate. The exact subpatterns of a fuzzy pattern may be short and
 * common, and the DFA is several times as quick on the whole text as on scattered lines. So a gate that
 * passes too many lines is suspended for a while. */
static const span_vec *pass_gate(struct selection *selection, struct part_search *gate, const span_vec *runs)
{
    enum { SHARE_WORTH_A_GATE = 8, SUSPENDED_FOR_EACH_TRY = 30 };
    if (!selection->scratch->matcher->basis.edits)
        return select_within(selection, gate, runs);
    size_t bytes = runs_byte_count(runs);
    if (gate->suspended_bytes >= bytes) {
        gate->suspended_bytes -= bytes;
        return runs;
    }
    const span_vec *passed = select_within(selection, gate, runs);
    gate->suspended_bytes =
        runs_byte_count(passed) > bytes / SHARE_WORTH_A_GATE ? SUSPENDED_FOR_EACH_TRY * bytes : 0;
    return passed;
}

static void select_through_gate(struct selection *selection, uint32_t index, const span_vec *runs)
{
    const struct matcher *matcher = selection->scratch->matcher;
    const struct gate *gate = &matcher->gates.items[index];
    const span_vec *passed =
        pass_gate(selection, &selection->scratch->searches[matcher->parts.count + index], runs);
    for (size_t i = 0; passed->count && i < gate->inside.count; i++)
        (gate->holds_gates ? select_through_gate : select_by_part)(selection, gate->inside.items[i], passed);
}

static void select_by_all(struct selection *selection)
{
    struct match_scratch *scratch = selection->scratch;
    const struct matcher *matcher = scratch->matcher;
    struct span range = selection->range;
    const span_vec whole = {&range, 1, 1};
    scratch->selected.count = scratch->listed.count = 0;
    for (size_t i = 0; selection->lists_matches && i < matcher->parts.count; i++)
        scratch->searches[i].found.lines.count = scratch->searches[i].next_run = 0;
    for (size_t i = 0; i < matcher->open_parts.count; i++)
        select_by_part(selection, matcher->open_parts.items[i], &whole);
    for (size_t i = 0; i < matcher->outer_gates.count; i++)
        select_through_gate(selection, matcher->outer_gates.items[i], &whole);
    for (uint32_t i = 0; selection->lists_matches && i < matcher->parts.count; i++)
        if (scratch->searches[i].found.lines.count || matcher->parts.items[i].follows_others)
            vec_push(&scratch->listed, i);
}

static void list_line(struct match_scratch *scratch, struct verifier *verifier, struct span line)
{
    scratch->in_line.count = 0;
    for (size_t i = 0; i < scratch->listed.count; i++) {
        struct part_search *search = &scratch->searches[scratch->listed.items[i]];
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
    struct selection selection = {scratch, text, range, detail >= MATCH_SPANS};
    scratch->shared.detail = MATCH_LINES;
    select_by_all(&selection);
    scratch->shared.detail = detail;
    size_t end = selection.range.end;
    struct verifier verifier =
        verifier_begin(&scratch->searches[0].engines, text, range, scratch->ending, detail, matches);
    for (size_t i = 0; i < scratch->selected.count && scratch->selected.items[i].start < end; i++) {
        struct span run = {scratch->selected.items[i].start, size_min(scratch->selected.items[i].end, end)};
        if (!selection.lists_matches) {
            /* The run is taken as one line, and then its others are counted. */
            verifier_take_line(&verifier, run.start, run.end);
            matches->line_count +=
                verifier.simd->count_byte(text + run.start, run.end - run.start - 1, terminator);
        }
        for (size_t at = run.start, after; selection.lists_matches && at < run.end && !matches->gave_up;
             at = after) {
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
    scratch->shared.epoch++;
    scratch->shared.detail = detail;
    if (matcher_searched_count(scratch->matcher) == 1)
        range.start = search_part(scratch, scratch->searches, text, range, detail, matches);
    else
        search_parts(scratch, text, range, detail, matches);
    /* Any text that no technique checked for special bytes is checked now, while it is still in the cache. */
    matches->lacks_specials =
        !scratch->matcher->basis.simd->has_special(text + range.start, range.end - range.start);
}

static void find_lines(struct across *across, bool first, const uint8_t *text, struct span range,
                       struct matches *found)
{
    struct match_scratch *scratch = (struct match_scratch *)across;
    size_t gate = scratch->matcher->parts.count + (first ? GATE_OF_FIRST_LINES : GATE_OF_REQUIRED_LINES);
    matches_clear(found);
    if (range.start < range.end)
        search_part(scratch, &scratch->searches[gate], text, range, MATCH_LINES, found);
}

static struct across *begin_across(struct match_scratch *scratch, enum match_detail detail)
{
    const struct matcher *matcher = scratch->matcher;
    struct across *across = &scratch->across;
    scratch->shared.epoch++;
    scratch->shared.detail = detail;
    if (across->matcher)
        return across;
    *across = (struct across){
        matcher, .first_lines = &scratch->searches[matcher->parts.count + GATE_OF_FIRST_LINES].engines,
        find_lines};
    for (size_t i = 0; i < matcher->parts.count; i++)
        vec_push(&across->parts, &scratch->searches[i].engines);
    return across;
}

size_t matcher_find_across(struct match_scratch *scratch, const struct passage *passage,
                           enum match_detail detail, struct matches *matches)
{
    return across_find(begin_across(scratch, detail), passage, detail, matches);
}

void matcher_find_first_lines(struct match_scratch *scratch, struct slice text, struct matches *lines)
{
    find_lines(begin_across(scratch, MATCH_LINES), true, text.bytes, (struct span){0, text.size}, lines);
}

size_t matcher_earliest_unfinished(struct match_scratch *scratch, struct slice text)
{
    return across_earliest_unfinished(begin_across(scratch, MATCH_LINES), text);
}
