#include "match/verify.h"

#include "match/runs.h"

/* Rough costs in cycles, including mispredicted branches. */
enum { COST_LINE_BOUNDS = 30, COST_DFA_START = 30, COST_DFA_BYTE = 5, COST_ATTEMPT = 50 };

/* An offset in a line that is past every start. */
#define LINE_DONE (SIZE_MAX / 2)

struct verifier verifier_begin(struct engines *engines, const uint8_t *text, struct span range,
                               struct line_ending ending, enum match_detail detail, struct matches *matches)
{
    return (struct verifier){
        .engines = engines,
        .part = engines->part,
        .simd = engines->part->basis->simd,
        .text = text,
        .end = range.end,
        .ending = ending,
        .detail = detail,
        .tries_starts = part_tries_starts(engines->part, detail),
        .matches = matches,
        .special_free = range.start,
        .line_after = range.start,
    };
}

static struct slice line_of(const struct verifier *verifier)
{
    return (struct slice){verifier->text + verifier->line_start, verifier->line_end - verifier->line_start};
}

static inline void begin_line(struct verifier *verifier)
{
    verifier->decided = verifier->origin = 0;
    verifier->match_end = SIZE_MAX;
    verifier->first_span = verifier->matches->spans.count;
    verifier->line_selected = false;
    engines_enter_line(verifier->engines, line_of(verifier), false);
}

void verifier_enter_line(struct verifier *verifier, size_t start, size_t after)
{
    verifier->line_start = start;
    verifier->line_end = line_content_end(verifier->text, start, after, verifier->ending);
    verifier->line_after = after;
    look_oracle_enter(&verifier->engines->shared->oracle, line_of(verifier));
    begin_line(verifier);
}

void verifier_enter_text(struct verifier *verifier, size_t from)
{
    verifier->line_end = verifier->line_after = verifier->end;
    look_oracle_enter(&verifier->engines->shared->oracle, line_of(verifier));
    begin_line(verifier);
    verifier->decided = from;
    verifier->line_selected = true;
}

/* The line that holds `at`, which must be past the current line. */
static struct span later_line(struct verifier *verifier, size_t at)
{
    verifier->work += COST_LINE_BOUNDS;
    return verifier->simd->line_around(verifier->text, (struct span){verifier->line_after, verifier->end}, at,
                                       verifier->ending.terminator);
}

static void find_line(struct verifier *verifier, size_t at)
{
    if (at < verifier->line_after)
        return;
    struct span line = later_line(verifier, at);
    verifier_enter_line(verifier, line.start, line.end);
}

/* The offset in the text to go on from. */
static size_t resume_offset(const struct verifier *verifier)
{
    if (verifier->matches->gave_up)
        return verifier->end;
    size_t next = verifier->line_start + verifier->decided;
    return next > verifier->line_end ? verifier->line_after : next;
}

static size_t finish_line(struct verifier *verifier)
{
    verifier->decided = LINE_DONE;
    return resume_offset(verifier);
}

void verifier_take_line(struct verifier *verifier, size_t start, size_t after)
{
    verifier->matches->line_count++;
    if (verifier->detail > MATCH_COUNT)
        runs_add(&verifier->matches->lines, start, after);
}

static void select_line(struct verifier *verifier)
{
    if (!verifier->line_selected)
        verifier_take_line(verifier, verifier->line_start, verifier->line_after);
    verifier->line_selected = true;
}

/* Forgets all that was found in the line. */
static void withdraw_line(struct verifier *verifier)
{
    struct matches *matches = verifier->matches;
    matches->spans.count = verifier->first_span;
    matches->line_count -= verifier->line_selected;
    if (verifier->line_selected && verifier->detail > MATCH_COUNT) {
        vec_last(&matches->lines).end = verifier->line_start;
        matches->lines.count -= vec_last(&matches->lines).start == verifier->line_start;
    }
    begin_line(verifier);
}

/* Every group of the list gets a span, and those of the other parts are unset. */
static void record_groups(struct verifier *verifier, const struct program *program, const size_t *bounds)
{
    size_t count = verifier->part->basis->syntax.groups.count;
    span_vec *spans = &verifier->matches->spans;
    vec_reserve(spans, count);
    for (size_t slot = 1; slot <= count; slot++) {
        size_t own = slot - program->first_slot;
        struct span group = {GROUP_UNSET, GROUP_UNSET};
        if (bounds && own < program->slot_count && bounds[2 * own + 2] != GROUP_UNSET)
            group = (struct span){verifier->line_start + bounds[2 * own + 2],
                                  verifier->line_start + bounds[2 * own + 3]};
        spans->items[spans->count++] = group;
    }
}

/* An empty match takes nothing, so the search goes on from the next symbol. */
static size_t after_symbol(const struct verifier *verifier, size_t at)
{
    struct slice line = line_of(verifier);
    uint32_t symbol;
    bool utf8 = verifier->part->basis->syntax.charmap.utf8;
    return at + (at < line.size ? symbol_at(utf8, line.bytes + at, line.size - at, &symbol) : 1);
}

/* `start` is where the attempt began; with \K that may be before the match. */
static inline void record_match(struct verifier *verifier, const struct part *part, size_t start,
                                const struct match *match)
{
    select_line(verifier);
    if (verifier->detail < MATCH_SPANS) {
        verifier->decided = LINE_DONE;
        return;
    }
    struct span span = match->span;
    /* As in sed and ripgrep, an empty match just after a match does not count. */
    if (span.start < span.end ||
        ((verifier->detail == MATCH_GROUPS || part->basis->lists_empty) && span.end != verifier->match_end)) {
        vec_push(&verifier->matches->spans,
                 (struct span){verifier->line_start + span.start, verifier->line_start + span.end});
        if (verifier->detail == MATCH_GROUPS)
            record_groups(verifier, &part->program, match->bounds);
    }
    verifier->match_end = span.end;
    bool moved = span.end > span.start || (span.end > start && !part->basis->skips_after_empty);
    verifier->decided = verifier->origin = moved ? span.end : after_symbol(verifier, span.end);
}

static inline enum attempt_result attempt(struct verifier *verifier, size_t start)
{
    struct match match;
    enum attempt_result result = engines_attempt(verifier->engines, start, verifier->origin, &match);
    verifier->work += COST_ATTEMPT;
    if (result == ATTEMPT_MATCHED)
        record_match(verifier, verifier->part, start, &match);
    else
        verifier->decided = size_min(size_max(start + 1, verifier->engines->resume), LINE_DONE);
    return result;
}

static bool mark_starts(struct verifier *verifier, struct engines *engines, struct span range)
{
    verifier->work += COST_DFA_START + COST_DFA_BYTE * (range.end - range.start);
    return engines_mark_starts(engines, range);
}

/* Tries the marked starts up to `last`. False if an attempt ran out of its allowance or budget. */
static bool try_marked_starts(struct verifier *verifier, size_t last)
{
    for (size_t start; (start = engines_next_start(verifier->engines, verifier->decided)) <= last;)
        if (attempt(verifier, start) == ATTEMPT_OVERSPENT)
            return false;
    verifier->decided = size_max(verifier->decided, last + 1);
    return true;
}

static size_t give_up(struct verifier *verifier)
{
    withdraw_line(verifier);
    matches_give_up(verifier->matches, verifier->line_start);
    return finish_line(verifier);
}

/* Decides the line afresh, from its marked starts and with the whole budget. This is the only place where the
 * backtracker gives up, and every technique proposes at least these starts. So whether it gives up never
 * depends on the technique. */
static size_t decide_whole_line(struct verifier *verifier)
{
    struct slice line = line_of(verifier);
    withdraw_line(verifier);
    engines_enter_line(verifier->engines, line, true);
    if (!mark_starts(verifier, verifier->engines, (struct span){0, line.size}))
        return finish_line(verifier);
    if (!verifier->tries_starts)
        select_line(verifier);
    else if (!try_marked_starts(verifier, line.size))
        return give_up(verifier);
    return finish_line(verifier);
}

/* Decides the current line, in which the forward DFA has matched. */
static size_t decide_selected_line(struct verifier *verifier)
{
    const struct part *part = verifier->part;
    if (!verifier->tries_starts && (part->literals || !(part->selecting->features & HAS_LOOK)))
        select_line(verifier);
    else if (!part->is_anchored || attempt(verifier, 0) == ATTEMPT_OVERSPENT)
        return decide_whole_line(verifier);
    return finish_line(verifier);
}

size_t verify_selected_line(struct verifier *verifier, size_t at)
{
    if (verifier->matches->gave_up || (at < verifier->line_after && verifier->decided == LINE_DONE))
        return resume_offset(verifier);
    if (verifier->tries_starts || verifier->part->kind == PART_LOOKING || at < verifier->line_after) {
        find_line(verifier, at);
        return decide_selected_line(verifier);
    }
    /* The commonest case needs nothing of the line but its bounds. */
    struct span line = later_line(verifier, at);
    verifier_take_line(verifier, line.start, line.end);
    verifier->decided = LINE_DONE;
    return verifier->line_after = line.end;
}

/* Runs the forward DFA from `from`, which is no later than any start that is yet to be decided. */
static size_t select_from(struct verifier *verifier, size_t from, size_t idle_after)
{
    enum dfa_verdict verdict = engines_select(verifier->engines, from, idle_after, &verifier->decided);
    verifier->work += COST_DFA_START + COST_DFA_BYTE * (verifier->decided - from);
    if (verdict == DFA_FOUND)
        return decide_selected_line(verifier);
    return verdict == DFA_IDLE ? resume_offset(verifier) : finish_line(verifier);
}

size_t verify_line(struct verifier *verifier, size_t at)
{
    find_line(verifier, at);
    /* With only one start, trying it costs no more than the forward DFA would. */
    bool tries_one_start = verifier->tries_starts && verifier->part->is_anchored;
    return tries_one_start ? decide_selected_line(verifier) : select_from(verifier, 0, SIZE_MAX);
}

/* The start of the symbol that holds `at`. */
static size_t symbol_start(const struct verifier *verifier, size_t at)
{
    struct slice line = line_of(verifier);
    bool inside = at < line.size && line.bytes[at] >= 0x80 && verifier->part->basis->syntax.charmap.utf8;
    return inside ? utf8_symbol_start(line, at) : at;
}

/* Tries the starts from `from` to `latest`, and perhaps some after it. To mark them, the reversed DFA must
 * begin at or past the end of every match that starts there. The longest match or the next barrier bounds
 * that, so a long line costs no more than a short one. */
static size_t try_starts_near(struct verifier *verifier, size_t from, size_t latest)
{
    const struct part *part = verifier->part;
    struct slice line = line_of(verifier);
    /* Reading twice the longest match marks the starts in its first half, so candidates that are close
     * together share the cost. */
    size_t last = size_min(size_add(latest, part->longest), line.size);
    size_t bound = symbol_start(verifier, size_min(size_add(size_add(last, part->longest), 3), line.size));
    size_t end = byteset_is_empty(&part->barriers) ? bound : size_min(latest, bound);
    while (end < bound && !byteset_has(&part->barriers, line.bytes[end]))
        end++;
    mark_starts(verifier, verifier->engines, (struct span){from, end});
    bool is_closed = end < bound || end == line.size;
    return try_marked_starts(verifier, is_closed ? end : last) ? resume_offset(verifier)
                                                               : decide_whole_line(verifier);
}

size_t verify_place(struct verifier *verifier, size_t at, struct span starts)
{
    find_line(verifier, at);
    const struct part *part = verifier->part;
    struct slice line = line_of(verifier);
    size_t latest = size_min(starts.end - verifier->line_start, line.size);
    if (verifier->decided > latest)
        return resume_offset(verifier);
    if (verifier->tries_starts && part->is_anchored)
        return decide_selected_line(verifier);
    size_t earliest = size_max(starts.start, verifier->line_start + verifier->decided) - verifier->line_start;
    size_t from = size_min(earliest, line.size);
    if (!byteset_is_empty(&part->barriers))
        for (from = size_max(from, size_min(at - verifier->line_start, line.size));
             from > earliest && !byteset_has(&part->barriers, line.bytes[from - 1]);)
            from--;
    from = symbol_start(verifier, from);
    /* A candidate probably does match, so when starts are wanted the forward DFA would only repeat the
     * work. */
    return verifier->tries_starts ? try_starts_near(verifier, from, latest)
                                  : select_from(verifier, from, latest);
}

size_t verify_start_in_line(struct verifier *verifier, size_t at, size_t length)
{
    size_t start = at - verifier->line_start;
    if (length)
        record_match(verifier, verifier->part, start, &(struct match){{start, start + length}});
    else if (start < verifier->decided || symbol_start(verifier, start) != start)
        verifier->decided = size_max(verifier->decided, start + 1);
    else if (attempt(verifier, start) == ATTEMPT_OVERSPENT)
        decide_whole_line(verifier);
    return verifier->line_start + verifier->decided;
}

size_t verify_start(struct verifier *verifier, size_t at, size_t length)
{
    find_line(verifier, at);
    if (at > verifier->line_end)
        return finish_line(verifier);
    verify_start_in_line(verifier, at, length);
    return resume_offset(verifier);
}

/* Of two matches at one start, Perl takes that of the earlier rule, and POSIX the longer. */
static bool wins(const struct list_basis *basis, const struct match *match, const struct match *other)
{
    if (basis->syntax.traits.leftmost_first || match->span.end == other->span.end)
        return match->rule < other->rule;
    return match->span.end > other->span.end;
}

bool verify_start_with_all(struct verifier *verifier, struct engines *const *all, size_t count, size_t start)
{
    struct match best = {0};
    const struct part *winner = NULL;
    for (size_t i = 0; i < count; i++) {
        struct match match;
        if (engines_next_start(all[i], start) != start)
            continue;
        enum attempt_result result =
            winner && winner->basis->syntax.traits.leftmost_first
                ? engines_attempt_before(all[i], start, verifier->origin, best.rule, &match)
                : engines_attempt(all[i], start, verifier->origin, &match);
        if (result == ATTEMPT_OVERSPENT)
            return false;
        if (result == ATTEMPT_MATCHED && (!winner || wins(verifier->part->basis, &match, &best))) {
            best = match;
            winner = all[i]->part;
        }
    }
    verifier->decided = start + 1;
    if (winner)
        record_match(verifier, winner, start, &best);
    return true;
}

void verify_line_with_all(struct verifier *verifier, struct engines *const *all, size_t count,
                          struct span line)
{
    verifier_enter_line(verifier, line.start, line.end);
    for (size_t i = 0; i < count; i++) {
        engines_enter_line(all[i], line_of(verifier), true);
        mark_starts(verifier, all[i], (struct span){0, line_of(verifier).size});
    }
    for (;;) {
        size_t start = SIZE_MAX;
        for (size_t i = 0; i < count; i++)
            start = size_min(start, engines_next_start(all[i], verifier->decided));
        if (start == SIZE_MAX)
            return;
        if (!verify_start_with_all(verifier, all, count, start)) {
            give_up(verifier);
            return;
        }
    }
}
