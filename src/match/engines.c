#include "match/engines.h"

#include "base/limits.h"
#include "regex/symbol.h"

/* Building one move of the minimal DFA costs about as much as running the DFA over a few hundred bytes. So an
 * attempt to build it gets one move for every BYTES_PER_MOVE that have been run. */
#define FIRST_MINIMAL_ATTEMPT MIB
enum { FREE_MOVES = 2048, BYTES_PER_MOVE = 4096, ATTEMPT_SPACING = 8 };

/* How many steps of the backtracker count as one byte of the allowance. */
enum { STEPS_PER_ALLOWED_BYTE = 4 };

/* Rough costs, in cycles. */
enum { COST_TAGGED_BYTE = 5, COST_STEP = 12, COST_LOOK_BYTE = 6 };

size_t engines_work(const struct engines_shared *shared)
{
    return shared->work + COST_LOOK_BYTE * (size_t)shared->oracle.bytes_read;
}

void engines_free(struct engines *engines)
{
    lazy_free(&engines->forward);
    lazy_free(&engines->reversed);
    tagged_free(&engines->tagged);
    backtracker_free(&engines->backtracker);
    literal_scratch_free(&engines->literal);
    closest_scratch_free(&engines->closest);
    vec_free(&engines->marks);
    vec_free(&engines->literals);
}

/* Uses the minimal DFA if some thread has built it, and tries to build it if enough text has been run. */
static void look_for_minimal(struct engines *engines)
{
    const struct part *part = engines->part;
    struct minimal_slot *slot = part->minimal;
    size_t due = slot->next_attempt;
    size_t bytes = engines->bytes_selected;
    if (part->basis->engine == ENGINE_ADAPTIVE && bytes >= size_max(due, FIRST_MINIMAL_ATTEMPT) &&
        atomic_compare_exchange_strong(&slot->next_attempt, &due, SIZE_MAX)) {
        size_t moves = size_min(FREE_MOVES + bytes / BYTES_PER_MOVE, LIMIT_MINIMAL_DFA_MOVES);
        slot->dfa = minimal_dfa_build(&part->forward, &part->char_classes->alphabet, moves);
        if (!slot->dfa && moves < LIMIT_MINIMAL_DFA_MOVES)
            slot->next_attempt = bytes * ATTEMPT_SPACING;
    }
    struct minimal_dfa *minimal = slot->dfa;
    engines->table = minimal ? &minimal->table : &engines->forward.table;
}

struct lazy_dfa *engines_forward_dfa(struct engines *engines)
{
    const struct part *part = engines->part;
    if (!engines->table)
        lazy_init(&engines->forward, &part->forward, &part->char_classes->alphabet, DFA_ANY_MATCH,
                  part->cache_budget);
    if (!engines->table || engines->table == &engines->forward.table)
        look_for_minimal(engines);
    return &engines->forward;
}

void engines_count_selected(struct engines *engines, size_t bytes)
{
    enum usage_kind kind = engines->table != &engines->forward.table ? USAGE_MINIMAL_DFA
                           : engines->forward.uncached               ? USAGE_NFA
                                                                     : USAGE_LAZY_DFA;
    engines->bytes_selected += bytes;
    engines->shared->usage.bytes[kind] += bytes;
}

enum dfa_verdict engines_select(struct engines *engines, size_t from, size_t idle_after, size_t *stopped)
{
    if (engines->part->literals) {
        engines->literals.count = 0;
        literal_set_list(engines->part->literals, &engines->literal, engines->line, 1, &engines->literals);
        *stopped = engines->line.size;
        return engines->literals.count ? DFA_FOUND : DFA_NONE;
    }
    struct lazy_dfa *lazy = engines_forward_dfa(engines);
    enum dfa_verdict verdict = dfa_find_match(engines->table, lazy, engines->line, from, idle_after, stopped);
    engines_count_selected(engines, *stopped - from);
    return verdict;
}

/* Counting edits is slow, so it is done only from the first marked start to the furthest end of a match from
 * the last. */
static void list_closest(struct engines *engines)
{
    const uint64_t *marks = engines->marks.items;
    size_t first = 0;
    size_t last = engines->marks.count - 1;
    while (!marks[first])
        first++;
    while (!marks[last])
        last--;
    first = engines->marked.start + 64 * first + (size_t)__builtin_ctzll(marks[first]);
    last = engines->marked.start + 64 * last + 63 - (size_t)__builtin_clzll(marks[last]);
    size_t end = size_min(size_add(last, engines->part->longest), engines->marked.end);
    if (engines->part->char_classes->charmap.utf8)
        end = utf8_symbol_start(engines->line, end);
    closest_matches(engines->part, &engines->closest, engines->line, (struct span){first, end},
                    &engines->literals);
    engines->shared->usage.bytes[USAGE_NFA] += end - first;
}

bool engines_mark_starts(struct engines *engines, struct span range)
{
    const struct part *part = engines->part;
    struct lazy_dfa *lazy = &engines->reversed;
    engines->marked = range;
    engines->next_mark = engines->literals.count = 0;
    if (part->literals) {
        literal_set_list(part->literals, &engines->literal, engines->line, SIZE_MAX, &engines->literals);
        return engines->literals.count > 0;
    }
    if (!lazy->alphabet) {
        lazy_init(lazy, &part->reversed, &part->char_classes->alphabet, DFA_EVERY_END, part->cache_budget);
        lazy->oracle = &engines->shared->oracle.oracle;
        lazy->backwards = true;
    }
    size_t words = (range.end - range.start) / 64 + 1;
    engines->marks.count = 0;
    vec_reserve(&engines->marks, words);
    bool any = dfa_mark_ends(lazy, engines->line, range, engines->marks.items);
    engines->marks.count = any ? words : 0;
    engines->shared->usage.bytes[lazy->uncached ? USAGE_NFA : USAGE_REVERSED_DFA] += range.end - range.start;
    if (any && part->kind == PART_FUZZY)
        list_closest(engines);
    return any;
}

static size_t next_literal(struct engines *engines, size_t at)
{
    const literal_match_vec *literals = &engines->literals;
    while (engines->next_mark < literals->count && literals->items[engines->next_mark].span.start < at)
        engines->next_mark++;
    return engines->next_mark < literals->count ? literals->items[engines->next_mark].span.start : SIZE_MAX;
}

size_t engines_next_start(struct engines *engines, size_t at)
{
    if (engines->part->literals || engines->part->kind == PART_FUZZY)
        return next_literal(engines, at);
    /* Going on from the last answer keeps a line linear when several parts take turns. */
    size_t origin = engines->marked.start;
    size_t bit = size_max(size_max(size_max(at, engines->resume), origin) - origin, engines->next_mark);
    for (; bit / 64 < engines->marks.count; bit = (bit | 63) + 1) {
        uint64_t rest = engines->marks.items[bit / 64] >> bit % 64;
        if (rest)
            return origin + (engines->next_mark = bit + (size_t)__builtin_ctzll(rest));
    }
    engines->next_mark = bit;
    return SIZE_MAX;
}

/* If only lines are wanted, any match will do, and Perl's rule finds one soonest. */
static enum match_rule rule_for(const struct list_basis *basis, enum match_detail detail)
{
    return basis->syntax.traits.leftmost_first || detail < MATCH_SPANS ? RULE_FIRST : RULE_LONGEST;
}

static void make_tagged(struct engines *engines)
{
    const struct part *part = engines->part;
    const struct list_basis *basis = part->basis;
    tagged_init(&engines->tagged,
                &(struct tagged_setup){&part->program, &basis->syntax.charsets, &part->char_classes->alphabet,
                                       basis->simd, &engines->shared->oracle.oracle,
                                       rule_for(basis, basis->detail), basis->names_rules,
                                       part->cache_budget});
}

static enum attempt_result attempt_by_automaton(struct engines *engines, size_t start, struct match *match)
{
    struct tagged_dfa *tagged = &engines->tagged;
    if (!tagged->bounds)
        make_tagged(engines);
    size_t end = tagged_match(tagged, engines->line, start, engines->shared->epoch);
    engines->shared->usage.bytes[USAGE_TAGGED_DFA] += tagged->stopped - start;
    size_t stepped = tagged->stopped - start - tagged->skipped;
    engines->shared->work += COST_TAGGED_BYTE * stepped;
    if (end != TAGGED_NO_MATCH) {
        *match = (struct match){{tagged->bounds[0], end}, tagged->bounds, tagged->rule};
        return ATTEMPT_MATCHED;
    }
    engines->spent += stepped;
    return engines->spent > engines->allowance ? ATTEMPT_OVERSPENT : ATTEMPT_FAILED;
}

static enum attempt_result attempt_by_backtracking(struct engines *engines, size_t start, size_t origin,
                                                   struct match *match)
{
    const struct part *part = engines->part;
    struct backtracker *backtracker = &engines->backtracker;
    if (!backtracker->tuned)
        backtracker_init(backtracker, part->tuned, part->basis->simd);
    if (engines->spent == 0) {
        engines->spent = 1;
        engines->shared->usage.bytes[USAGE_BACKTRACKER] += engines->line.size - start;
        backtracker->line = engines->line;
        backtracker->longest = rule_for(part->basis, engines->shared->detail) == RULE_LONGEST;
        backtracker->epoch = engines->shared->epoch;
        backtracker->step_limit =
            engines->allowance == SIZE_MAX
                ? LIMIT_BACKTRACK_STEPS + LIMIT_BACKTRACK_STEPS_PER_BYTE * engines->line.size
                : STEPS_PER_ALLOWED_BYTE * engines->allowance;
    }
    backtracker->origin = origin;
    size_t steps = backtracker->steps;
    enum attempt_result result = backtrack(backtracker, start);
    engines->shared->work += COST_STEP * (backtracker->steps - steps);
    const size_t *bounds = backtracker->bounds;
    if (result == ATTEMPT_MATCHED)
        *match = (struct match){{bounds[0], bounds[1]}, bounds, part->rules.items[0].number};
    engines->resume = backtracker->next_start;
    return result;
}

enum attempt_result engines_attempt(struct engines *engines, size_t start, size_t origin, struct match *match)
{
    if (engines->part->kind == PART_BACKTRACKING)
        return attempt_by_backtracking(engines, start, origin, match);
    if (engines->part->kind != PART_STRINGS && engines->part->kind != PART_FUZZY)
        return attempt_by_automaton(engines, start, match);
    struct literal_match literal = engines->literals.items[engines->next_mark];
    *match = (struct match){literal.span, NULL, literal.rule};
    return ATTEMPT_MATCHED;
}

enum attempt_result engines_attempt_before(struct engines *engines, size_t start, size_t origin,
                                           uint32_t rule, struct match *match)
{
    const rule_vec *rules = &engines->part->rules;
    size_t earlier = 0;
    for (size_t later = rules->count; earlier < later;) {
        size_t middle = (earlier + later) / 2;
        if (rules->items[middle].number < rule)
            earlier = middle + 1;
        else
            later = middle;
    }
    if (earlier == rules->count)
        return engines_attempt(engines, start, origin, match);
    if (earlier == 0)
        return ATTEMPT_FAILED;
    if (!engines->tagged.bounds)
        make_tagged(engines);
    engines->tagged.address_limit = engines->part->program.rule_addresses.items[earlier];
    enum attempt_result result = attempt_by_automaton(engines, start, match);
    engines->tagged.address_limit = UINT32_MAX;
    return result;
}
