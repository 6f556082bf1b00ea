#include "select/selector.h"

#include "match/runs.h"
#include "select/lead.h"

#include <assert.h>

/* A hint is worth running if it leaves at most 1 byte in HINT_LEAST_GAIN. If it leaves more, it is
 * suspended. */
enum { HINT_LEAST_GAIN = 2, HINT_SUSPENDED_CHUNKS = 64 };

struct running_filter {
    const struct filter *filter;
    void *scratch;
    /* lines found for each byte when it has led; 0 until then, so that each filter is tried as leader */
    float hit_rate;
    unsigned suspended_for; /* for a hint: the chunks left until it is tried again */
};

struct selector {
    const struct query *query;
    const struct search_strategy *strategy;
    struct match_scratch *starter;
    struct calendar calendar;
    struct matches main_matches, other_matches;
    span_vec decided, spare;
    struct running_filter *main;
    size_t filter_count;
    struct running_filter filters[]; /* the main one, and then the query's others */
};

struct selector *selector_new(const struct query *query, const struct search_strategy *strategy)
{
    size_t count = 1 + query->filters.count;
    assert(query->main->kind->find);
    assert(!strategy->only_counts || (count == 1 && !query->records));
    struct selector *selector = memory_zeroed(1, sizeof *selector + count * sizeof *selector->filters);
    selector->query = query;
    selector->strategy = strategy;
    selector->filter_count = count;
    selector->main = selector->filters;
    for (size_t i = 0; i < count; i++) {
        const struct filter *filter = i ? query->filters.items[i - 1] : query->main;
        selector->filters[i] =
            (struct running_filter){filter, filter->kind->new_scratch(filter, query->ending), 0};
    }
    if (query->record_starter)
        selector->starter = match_scratch_new(query->record_starter, query->ending);
    return selector;
}

void selector_free(struct selector *selector, struct usage *usage)
{
    for (size_t i = 0; i < selector->filter_count; i++)
        selector->filters[i].filter->kind->free_scratch(selector->filters[i].scratch, usage);
    if (selector->starter)
        match_scratch_add_usage(selector->starter, usage);
    match_scratch_free(selector->starter);
    matches_free(&selector->main_matches);
    matches_free(&selector->other_matches);
    vec_free(&selector->decided);
    vec_free(&selector->spare);
    free(selector);
}

const struct query *selector_query(const struct selector *selector)
{
    return selector->query;
}

const struct search_strategy *selector_strategy(const struct selector *selector)
{
    return selector->strategy;
}

struct calendar *selector_calendar(struct selector *selector)
{
    return &selector->calendar;
}

struct chunk_view selector_view(struct selector *selector, const struct chunk *chunk,
                                const struct file_state *state)
{
    const struct chunk_times *times = &state->times;
    const struct query *query = selector->query;
    bool joins_rows = query->records || (selector->strategy->reads_columns && !query_crosses_lines(query));
    const span_vec *rows = joins_rows ? state->columns.long_rows : NULL;
    return (struct chunk_view){
        .chunk = chunk,
        .units = {.text = {chunk->text, chunk->size},
                  .terminator = chunk->terminator,
                  .records = (query->records && !chunk->binary) || rows,
                  .rows = rows,
                  .has_only_rows = rows && !query->records,
                  .starter = selector->starter,
                  .hides_colours = query->hides_colours,
                  .clock = &times->clock},
        .timeline = chunk_timeline(times, chunk, state->columns.long_rows, &selector->calendar),
        .range = times->range,
        .state = state,
    };
}

static bool suits(const struct filter *filter, const struct chunk_view *view)
{
    return !(filter->needs_names_in_lines && view->state->columns.header);
}

/* The filter that has found the fewest lines leads: it reads the chunk, and the others look only at what it
 * finds. But the main patterns lead if their matches are wanted. A filter that may give up never leads, as it
 * could do so on a line that the others reject. */
static struct running_filter *choose_leader(struct selector *selector, const struct chunk_view *view,
                                            enum match_detail detail)
{
    struct running_filter *leader = selector->main;
    for (size_t i = 1;
         detail == MATCH_LINES && i < selector->filter_count && !query_crosses_lines(selector->query); i++) {
        struct running_filter *other = &selector->filters[i];
        float rate = other->hit_rate * (other->filter->role == FILTER_HINT ? (float)HINT_LEAST_GAIN : 1.0F);
        if (other->filter->kind->find && !other->filter->may_give_up && suits(other->filter, view) &&
            rate < leader->hit_rate)
            leader = other;
    }
    return leader;
}

/* A moving average, in which the latest chunk has an eighth of the weight. */
static void note_hits(struct running_filter *leader, size_t lines, size_t bytes)
{
    if (bytes)
        leader->hit_rate +=
            ((float)(lines + 1) / (float)bytes - leader->hit_rate) / (leader->hit_rate > 0 ? 8.0F : 1.0F);
}

static void narrow_by_role(struct selector *selector, enum filter_role role,
                           const struct running_filter *leader, const struct chunk_view *view,
                           struct matches *selected)
{
    for (size_t i = 0; i < selector->filter_count && selected->lines.count; i++) {
        const struct running_filter *next = &selector->filters[i];
        if (next != leader && next->filter->role == role)
            selected->line_count = next->filter->kind->narrow(next->scratch, view, selected);
    }
}

static void narrow_by_hints(struct selector *selector, const struct running_filter *leader,
                            const struct chunk_view *view, struct matches *selected)
{
    for (size_t i = 0; i < selector->filter_count && selected->lines.count; i++) {
        struct running_filter *hint = &selector->filters[i];
        if (hint == leader || hint->filter->role != FILTER_HINT || !suits(hint->filter, view))
            continue;
        if (hint->suspended_for) {
            hint->suspended_for--;
            continue;
        }
        size_t before = runs_byte_count(&selected->lines);
        selected->line_count = hint->filter->kind->narrow(hint->scratch, view, selected);
        hint->suspended_for =
            HINT_LEAST_GAIN * runs_byte_count(&selected->lines) > before ? HINT_SUSPENDED_CHUNKS : 0;
    }
}

/* Drops the unit where a pattern gave up, and all after it. */
static void drop_undecided(struct selector *selector, struct units *units, struct matches *selected)
{
    size_t after = line_after(units->text.bytes, selected->gave_up_at, units->text.size, units->terminator);
    selector->decided.count = 0;
    runs_add(&selector->decided, 0, unit_before(units, 0, after));
    runs_combine(&selected->lines, RUNS_INTERSECTION, &selector->decided, &selector->spare);
    selected->line_count = UNCOUNTED;
}

/* Turns the lines that the leader found into the selected units: records, hints, tests, -v and scopes, in
 * that order. */
static void refine(struct selector *selector, const struct running_filter *leader,
                   const struct chunk_view *plain, struct matches *selected)
{
    struct chunk_view joined = *plain;
    const struct chunk_view *view = &joined;
    struct units units = plain->units;
    chunk_view_join(&joined, selected);
    if (units.records) {
        records_around(&units, &selected->lines);
        selected->line_count = UNCOUNTED;
    }
    narrow_by_hints(selector, leader, view, selected);
    narrow_by_role(selector, FILTER_TEST, leader, view, selected);
    if (selector->query->inverted) {
        runs_complement(&selected->lines, (struct span){0, units.text.size}, &selector->spare);
        selected->line_count = UNCOUNTED;
        selected->joins.count = 0;
        view = plain;
    } else if (joined.units.joins) {
        units = joined.units;
    }
    if (units.gave_up)
        matches_give_up(selected, 0);
    if (selected->gave_up)
        drop_undecided(selector, &units, selected);
    narrow_by_role(selector, FILTER_SCOPE, leader, view, selected);
    if (selected->line_count == UNCOUNTED)
        selected->line_count = units_count(units, &selected->lines, selector->query->simd);
}

void selector_select(struct selector *selector, const struct chunk_view *view, struct selection *selection)
{
    const struct search_strategy *strategy = selector->strategy;
    bool inverted = selector->query->inverted;
    enum match_detail detail = strategy->only_counts ? MATCH_COUNT
                               : inverted            ? MATCH_LINES
                                                     : strategy->detail;
    struct running_filter *leader = choose_leader(selector, view, detail);
    struct lead lead = {
        .filter = leader->filter,
        .scratch = leader->scratch,
        .crosses_lines = query_crosses_lines(selector->query),
        .detail = detail,
        .counts_lines =
            (strategy->numbers_lines && (!view->chunk->is_last || selector->query->context.wanted)) ||
            (inverted && strategy->only_counts),
        .checks_only_matches = strategy->checks_only_matches,
        .simd = selector->query->simd,
    };
    struct matches *selected = &selection->selected;
    lead_search(&lead, view, selection);
    note_hits(leader, selected->line_count, view->chunk->size);
    if (strategy->only_counts && inverted)
        selected->line_count = selection->line_count - selected->line_count;
    if (!strategy->only_counts && !selection->must_reread)
        refine(selector, leader, view, selected);
}

void selector_take_whole(struct selector *selector, const struct chunk *chunk, bool is_selected,
                         struct selection *selection)
{
    const struct running_filter *main = selector->main;
    struct matches *selected = &selection->selected;
    matches_clear(selected);
    if (is_selected && selector->strategy->detail >= MATCH_SPANS && !selector->query->inverted &&
        !query_crosses_lines(selector->query))
        main->filter->kind->find(main->scratch, chunk->text, (struct span){0, chunk->size},
                                 selector->strategy->detail, selected);
    selected->lines.count = 0;
    selected->line_count = is_selected;
    runs_add(&selected->lines, 0, is_selected ? chunk->size : 0);
}

struct multiline_scratch *selector_crossing(struct selector *selector)
{
    return selector->query->crossing ? selector->main->scratch : NULL;
}

void selector_keep_in_scope(struct selector *selector, const struct chunk_view *view, span_vec *runs)
{
    if (view->scope != SCOPE_UNKNOWN) {
        runs->count = view->scope == SCOPE_KEPT ? runs->count : 0;
        return;
    }
    struct matches kept = {.line_count = UNCOUNTED, .lines = *runs};
    struct chunk_view for_context = *view;
    for_context.is_for_context = true;
    narrow_by_role(selector, FILTER_SCOPE, NULL, &for_context, &kept);
    *runs = kept.lines;
}

static const struct matches *find_main(struct selector *selector, const uint8_t *text, struct span line,
                                       enum match_detail detail)
{
    const struct running_filter *main = selector->main;
    matches_clear(&selector->main_matches);
    main->filter->kind->find(main->scratch, text, line, detail, &selector->main_matches);
    return &selector->main_matches;
}

const struct matches *selector_main_matches(struct selector *selector, const uint8_t *text, struct span line)
{
    return find_main(selector, text, line, selector->strategy->detail);
}

/* Of two that start together, the longer comes first. */
static int compare_starts(const void *a, const void *b)
{
    const struct span *left = a;
    const struct span *right = b;
    return left->start != right->start ? (left->start < right->start ? -1 : 1)
                                       : (left->end < right->end) - (left->end > right->end);
}

const span_vec *selector_other_matches(struct selector *selector, const uint8_t *text, struct span line)
{
    struct matches *found = &selector->other_matches;
    found->spans.count = 0;
    for (size_t i = 1; i < selector->filter_count; i++) {
        const struct running_filter *other = &selector->filters[i];
        size_t spans = found->spans.count;
        matches_clear(found);
        found->spans.count = spans;
        if (filter_shows_matches(other->filter))
            other->filter->kind->find(other->scratch, text, line, MATCH_SPANS, found);
    }
    vec_sort(&found->spans, compare_starts);
    return &found->spans;
}

bool selector_may_select_empty_lines(struct selector *selector)
{
    uint8_t text[2 * TEXT_PADDING + 1] = {[TEXT_PADDING] = selector->query->ending.terminator};
    return selector->filter_count > 1 || query_crosses_lines(selector->query) ||
           find_main(selector, text + TEXT_PADDING, (struct span){0, 1}, MATCH_COUNT)->line_count !=
               selector->query->inverted;
}
