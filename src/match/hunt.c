#include "match/hunt.h"

#include "dfa/run.h"
#include "match/compiled.h"
#include "match/runs.h"

/* Rough cycles, mispredicted branches included. */
enum { COST_LINE_BOUNDS = 30, COST_DFA_START = 30, COST_DFA_BYTE = 5 };

struct hunt hunt_begin(struct match_scratch *scratch, const uint8_t *text, struct span range,
                       enum match_detail detail, struct matches *matches)
{
    return (struct hunt){
        .scratch = scratch,
        .matcher = scratch->matcher,
        .simd = scratch->matcher->simd,
        .text = text,
        .end = range.end,
        .ending = scratch->ending,
        .detail = detail,
        .lists_matches = detail >= MATCH_SPANS || scratch->matcher->syntax.traits.irregular,
        .matches = matches,
        .line_after = range.start,
    };
}

void hunt_enter_line(struct hunt *hunt, size_t start, size_t after)
{
    hunt->line_start = start;
    hunt->line_end = line_content_end(hunt->text, start, after, hunt->ending);
    hunt->line_after = after;
    hunt->line_selected = false;
    hunt->match_end = SIZE_MAX;
    hunt->cleared = 0;
    if (hunt->scratch->visited.slots)
        intern_free(&hunt->scratch->visited);
    backtracker_new_line(&hunt->scratch->backtracker);
}

/* The line that holds `at`, which is past the last one looked at. */
static struct span later_line(struct hunt *hunt, size_t at)
{
    hunt->work += COST_LINE_BOUNDS;
    return hunt->simd->line_around(hunt->text, (struct span){hunt->line_after, hunt->end}, at,
                                   hunt->ending.terminator);
}

static void find_line(struct hunt *hunt, size_t at)
{
    if (at < hunt->line_after)
        return;
    struct span line = later_line(hunt, at);
    hunt_enter_line(hunt, line.start, line.end);
}

static struct slice line_of(const struct hunt *hunt)
{
    return (struct slice){hunt->text + hunt->line_start, hunt->line_end - hunt->line_start};
}

void hunt_take_line(struct hunt *hunt, size_t start, size_t after)
{
    hunt->matches->line_count++;
    if (hunt->detail > MATCH_COUNT)
        runs_add(&hunt->matches->lines, start, after);
}

static void select_line(struct hunt *hunt)
{
    if (!hunt->line_selected)
        hunt_take_line(hunt, hunt->line_start, hunt->line_after);
    hunt->line_selected = true;
}

/* `groups` is as the backtracker leaves them, or NULL if none took part. */
static void record_match(struct hunt *hunt, struct span match, const size_t *groups)
{
    select_line(hunt);
    size_t base = hunt->line_start;
    /* As in sed, nothing is replaced just after a match. */
    bool counts = match.start < match.end || (hunt->detail == MATCH_GROUPS && match.end != hunt->match_end);
    hunt->match_end = match.end;
    if (hunt->detail < MATCH_SPANS || !counts)
        return;
    vec_push(&hunt->matches->spans, (struct span){base + match.start, base + match.end});
    for (size_t slot = 1; hunt->detail == MATCH_GROUPS && slot <= hunt->matcher->syntax.groups.count;
         slot++) {
        struct span group = {GROUP_UNSET, GROUP_UNSET};
        if (groups && groups[2 * slot] != GROUP_UNSET)
            group = (struct span){base + groups[2 * slot], base + groups[2 * slot + 1]};
        vec_push(&hunt->matches->spans, group);
    }
}

/* What was found in this line is withdrawn, since the rest of it is unknown. */
static void give_up(struct hunt *hunt)
{
    struct matches *matches = hunt->matches;
    matches_give_up(matches, hunt->line_start);
    if (!hunt->line_selected)
        return;
    matches->line_count--;
    if (matches->lines.count) {
        vec_last(&matches->lines).end = hunt->line_start;
        matches->lines.count -= vec_last(&matches->lines).start == hunt->line_start;
    }
}

/* The end of the tree's match at `start` in the line, or DFA_NO_MATCH. `groups` is set if the
 * backtracker ran. */
static size_t match_tree(struct hunt *hunt, size_t start, const size_t **groups)
{
    struct match_scratch *scratch = hunt->scratch;
    const struct matcher *matcher = hunt->matcher;
    struct pattern_traits traits = matcher->syntax.traits;
    struct attempt attempt = {line_of(hunt), start, SIZE_MAX,
                              !traits.leftmost_first && hunt->detail >= MATCH_SPANS};
    if (!traits.irregular && !traits.leftmost_first) {
        attempt.end = dfa_longest_match(scratch_forward(scratch), attempt.line, start, &scratch->visited);
        if (attempt.end == DFA_NO_MATCH || !matcher->program || hunt->detail < MATCH_GROUPS)
            return attempt.end;
    }
    enum attempt_result result = backtrack(&scratch->backtracker, matcher->program, &attempt, groups);
    if (result == ATTEMPT_GAVE_UP)
        give_up(hunt);
    return result == ATTEMPT_MATCHED ? (*groups)[1] : DFA_NO_MATCH;
}

/* Records the longer of the tree's match at `start` and the literal that ends at `literal_end` (0 for
 * none), and returns where in the line the next may start. */
static size_t match_at(struct hunt *hunt, size_t start, bool try_tree, size_t literal_end)
{
    const size_t *groups = NULL;
    size_t end = try_tree ? match_tree(hunt, start, &groups) : DFA_NO_MATCH;
    if (hunt->matches->gave_up)
        return SIZE_MAX;
    if (literal_end && (end == DFA_NO_MATCH || end < literal_end)) {
        end = literal_end;
        groups = NULL;
    }
    hunt->work += COST_DFA_START;
    if (end == DFA_NO_MATCH)
        return start + 1;
    hunt->work += COST_DFA_BYTE * (end - start);
    record_match(hunt, (struct span){groups ? groups[0] : start, end}, groups);
    return hunt->detail < MATCH_SPANS ? SIZE_MAX : size_max(end, start + 1);
}

static size_t after_line(const struct hunt *hunt)
{
    return hunt->matches->gave_up ? hunt->end : hunt->line_after;
}

static size_t next_marked(const struct match_scratch *scratch, size_t at)
{
    for (; at / 64 < scratch->starts.count; at = (at | 63) + 1) {
        uint64_t rest = scratch->starts.items[at / 64] >> at % 64;
        if (rest)
            return at + (size_t)__builtin_ctzll(rest);
    }
    return SIZE_MAX;
}

/* One backward pass marks where the tree's matches start; the set lists its own. */
static size_t list_matches(struct hunt *hunt, size_t from)
{
    struct match_scratch *scratch = hunt->scratch;
    struct slice line = line_of(hunt);
    span_vec *literals = &scratch->literal_spans;
    scratch->starts.count = literals->count = 0;
    if (hunt->matcher->regular) {
        size_t words = (line.size - from) / 64 + 1;
        vec_reserve(&scratch->starts, words);
        if (dfa_mark_starts(scratch_reversed(scratch), line, from, scratch->starts.items))
            scratch->starts.count = words;
    }
    if (hunt->matcher->literals && hunt->detail >= MATCH_SPANS)
        literal_set_list(hunt->matcher->literals, &scratch->literal, line, SIZE_MAX, literals);
    hunt->work += COST_DFA_START + COST_DFA_BYTE * (line.size - from);

    size_t marked = next_marked(scratch, 0);
    for (size_t at = from, literal = 0; at <= line.size;) {
        if (marked != SIZE_MAX && from + marked < at)
            marked = next_marked(scratch, at - from);
        while (literal < literals->count && literals->items[literal].start < at)
            literal++;
        size_t tree_start = size_add(from, marked);
        size_t literal_start = literal < literals->count ? literals->items[literal].start : SIZE_MAX;
        size_t start = size_min(tree_start, literal_start);
        if (start == SIZE_MAX)
            break;
        at = match_at(hunt, start, start == tree_start,
                      start == literal_start ? literals->items[literal].end : 0);
    }
    return after_line(hunt);
}

size_t hunt_accept_line(struct hunt *hunt, size_t at)
{
    if (!hunt->lists_matches && at >= hunt->line_after) {
        struct span line = later_line(hunt, at);
        hunt_take_line(hunt, line.start, line.end);
        hunt->line_selected = true;
        return hunt->line_after = line.end;
    }
    if (hunt->matches->gave_up)
        return hunt->end;
    find_line(hunt, at);
    if (hunt->lists_matches)
        return list_matches(hunt, 0);
    select_line(hunt);
    return hunt->line_after;
}

static enum dfa_verdict run_selector(struct hunt *hunt, size_t from, size_t patience)
{
    struct match_scratch *scratch = hunt->scratch;
    struct lazy_dfa *lazy = scratch_selector(scratch);
    enum dfa_verdict verdict =
        dfa_find_match(scratch->table, lazy, line_of(hunt), from, patience, &hunt->cleared);
    scratch->bytes_selected += hunt->cleared - from;
    hunt->work += COST_DFA_START + COST_DFA_BYTE * (hunt->cleared - from);
    return verdict;
}

static bool line_matches(struct hunt *hunt)
{
    struct match_scratch *scratch = hunt->scratch;
    if (!hunt->literals_only && hunt->matcher->regular)
        return run_selector(hunt, 0, SIZE_MAX) == DFA_FOUND;
    scratch->literal_spans.count = 0;
    literal_set_list(hunt->matcher->literals, &scratch->literal, line_of(hunt), 1, &scratch->literal_spans);
    return scratch->literal_spans.count > 0;
}

size_t hunt_check_line(struct hunt *hunt, size_t at)
{
    find_line(hunt, at);
    if (!line_matches(hunt))
        return hunt->line_after;
    if (hunt->lists_matches)
        return list_matches(hunt, 0);
    select_line(hunt);
    return hunt->line_after;
}

size_t hunt_check_place(struct hunt *hunt, size_t at, size_t earliest)
{
    find_line(hunt, at);
    struct slice line = line_of(hunt);
    size_t from =
        size_min(size_max(earliest, hunt->line_start + hunt->cleared) - hunt->line_start, line.size);
    if (from < line.size && line.bytes[from] >= 0x80 && hunt->matcher->syntax.charmap.utf8)
        from = utf8_symbol_start(line, from);
    /* A line that a filter chose probably matches, and the listing will tell. */
    if (hunt->lists_matches)
        return list_matches(hunt, from);
    enum dfa_verdict verdict = run_selector(hunt, from, at - hunt->line_start);
    if (verdict == DFA_FOUND)
        select_line(hunt);
    return verdict == DFA_IDLE ? hunt->line_start + hunt->cleared : hunt->line_after;
}

size_t hunt_try_in_line(struct hunt *hunt, size_t at, size_t length)
{
    size_t start = at - hunt->line_start;
    if (hunt->text[at] >= 0x80 && hunt->matcher->syntax.charmap.utf8 &&
        utf8_symbol_start(line_of(hunt), start) != start)
        return at + 1;
    return size_add(hunt->line_start, match_at(hunt, start, !length, length ? start + length : 0));
}

size_t hunt_try_start(struct hunt *hunt, size_t at, size_t length)
{
    find_line(hunt, at);
    size_t next = at <= hunt->line_end ? hunt_try_in_line(hunt, at, length) : SIZE_MAX;
    return next > hunt->line_end ? after_line(hunt) : next;
}
