/* A thread's working state for one matcher. */
#include "base/limits.h"
#include "match/compiled.h"

/* Completing the DFA costs about as much for each move as running it over a few hundred bytes, so
 * each attempt may build one move for every so many bytes already run. */
#define FIRST_MINIMAL_ATTEMPT MIB
enum { FREE_MOVES = 2048, BYTES_PER_MOVE = 4096, ATTEMPT_SPACING = 8 };

struct match_scratch *match_scratch_new(const struct matcher *matcher, struct line_ending ending)
{
    struct match_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->matcher = matcher;
    scratch->ending = ending;
    scratch->line_plan.tree = matcher->selecting;
    scratch->span_plan.tree = matcher->regular;
    scratch->span_plan.wants_starts = true;
    return scratch;
}

void match_scratch_free(struct match_scratch *scratch)
{
    if (!scratch)
        return;
    plan_free(&scratch->line_plan);
    plan_free(&scratch->span_plan);
    plan_free(&scratch->literal_plan);
    lazy_free(&scratch->selector);
    lazy_free(&scratch->forward);
    lazy_free(&scratch->reversed);
    intern_free(&scratch->visited);
    vec_free(&scratch->starts);
    backtracker_free(&scratch->backtracker);
    literal_scratch_free(&scratch->literal);
    vec_free(&scratch->literal_spans);
    vec_free(&scratch->spare);
    matches_free(&scratch->regular_lines);
    matches_free(&scratch->literal_lines);
    free(scratch);
}

static struct lazy_dfa *ready(const struct matcher *matcher, struct lazy_dfa *lazy, const struct nfa *nfa,
                              enum dfa_goal goal)
{
    if (!lazy->alphabet)
        lazy_init(lazy, nfa, &matcher->alphabet, goal,
                  matcher->engine == ENGINE_NFA ? 0 : LIMIT_DFA_CACHE_BYTES);
    return lazy;
}

static void look_for_minimal(struct match_scratch *scratch)
{
    const struct matcher *matcher = scratch->matcher;
    struct minimal_slot *slot = matcher->minimal;
    size_t due = slot->next_attempt;
    size_t bytes = scratch->bytes_selected;
    if (matcher->engine == ENGINE_ADAPTIVE && bytes >= size_max(due, FIRST_MINIMAL_ATTEMPT) &&
        atomic_compare_exchange_strong(&slot->next_attempt, &due, SIZE_MAX)) {
        size_t moves = size_min(FREE_MOVES + bytes / BYTES_PER_MOVE, LIMIT_MINIMAL_DFA_MOVES);
        slot->dfa = minimal_dfa_build(&matcher->selector, &matcher->alphabet, moves);
        if (!slot->dfa && moves < LIMIT_MINIMAL_DFA_MOVES)
            slot->next_attempt = bytes * ATTEMPT_SPACING;
    }
    struct minimal_dfa *minimal = slot->dfa;
    scratch->table = minimal ? &minimal->table : &scratch->selector.table;
}

struct lazy_dfa *scratch_selector(struct match_scratch *scratch)
{
    if (!scratch->table || scratch->table == &scratch->selector.table)
        look_for_minimal(scratch);
    return ready(scratch->matcher, &scratch->selector, &scratch->matcher->selector, DFA_ANY_MATCH);
}

struct lazy_dfa *scratch_forward(struct match_scratch *scratch)
{
    return ready(scratch->matcher, &scratch->forward, &scratch->matcher->forward, DFA_FROM_START);
}

struct lazy_dfa *scratch_reversed(struct match_scratch *scratch)
{
    return ready(scratch->matcher, &scratch->reversed, &scratch->matcher->reversed, DFA_EVERY_END);
}
