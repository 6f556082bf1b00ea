/* The exact NFA is run backwards, and each state keeps the best way to reach it: the fewest edits, and then
 * the furthest end. This is the usual table of edit distances, with an NFA state for each row. */
#include "match/closest.h"

#include "regex/symbol.h"

/* A score's top byte is the number of edits still allowed, plus one. The rest is the match's end. So a higher
 * score is better. */
#define ONE_EDIT (UINT64_C(1) << 56)
#define UNREACHED 0

struct pass {
    const struct part *part;
    struct closest_scratch *scratch;
    struct slice line;
    literal_match_vec *matches;
};

static inline void reach(struct closest_scratch *scratch, uint32_t state, uint64_t score)
{
    if (score < ONE_EDIT || score <= scratch->scores[0][state])
        return;
    if (scratch->scores[0][state] == UNREACHED)
        vec_push(&scratch->reached[0], state);
    scratch->scores[0][state] = score;
    vec_push(&scratch->pending, state);
}

/* Follows the moves that read nothing, deletions among them. Returns the accepting state's score. */
static uint64_t close_over(struct closest_scratch *scratch, const struct nfa *nfa, enum side behind,
                           enum side ahead)
{
    uint64_t accepted = UNREACHED;
    while (scratch->pending.count) {
        uint32_t id = vec_pop(&scratch->pending);
        struct nfa_state state = nfa->states.items[id];
        uint64_t score = scratch->scores[0][id];
        if (state.kind == NFA_ACCEPT)
            accepted = score;
        else if (state.kind == NFA_SET)
            reach(scratch, state.next, score - ONE_EDIT);
        else if (state.kind >= NFA_EMPTY ||
                 (state.kind == NFA_ASSERT && assertion_holds((assertion)state.value, behind, ahead)))
            reach(scratch, state.next, score);
        if (state.kind == NFA_SPLIT)
            reach(scratch, state.value, score);
    }
    return accepted;
}

/* Moves every state over the symbol, by a match, a substitution or an insertion. With no symbol, it only
 * clears the scores. */
static void step(struct closest_scratch *scratch, const struct nfa *nfa, const uint32_t *symbol)
{
    uint64_t *scores = scratch->scores[0];
    id_vec reached = scratch->reached[0];
    scratch->scores[0] = scratch->scores[1];
    scratch->reached[0] = scratch->reached[1];
    for (size_t i = 0; i < reached.count; i++) {
        uint32_t id = reached.items[i];
        struct nfa_state state = nfa->states.items[id];
        if (symbol && state.kind == NFA_SET)
            reach(scratch, state.next,
                  scores[id] -
                      (charset_has(charset_get(nfa->charsets, state.value), *symbol) ? 0 : ONE_EDIT));
        if (symbol && (state.kind == NFA_SET || state.kind == NFA_ASSERT))
            reach(scratch, id, scores[id] - ONE_EDIT);
        scores[id] = UNREACHED;
    }
    reached.count = 0;
    scratch->scores[1] = scores;
    scratch->reached[1] = reached;
}

/* Appends the best match from each start in the range to `candidates`, from right to left. */
static void list_candidates(const struct pass *pass, struct span range)
{
    const struct part *part = pass->part;
    const struct charset *word = &part->char_classes->word;
    struct closest_scratch *scratch = pass->scratch;
    bool utf8 = part->char_classes->charmap.utf8;
    uint64_t unedited = (part->basis->edits + 1) * ONE_EDIT;
    uint32_t symbol = 0;
    enum side behind = SIDE_EDGE;
    if (range.end < pass->line.size) {
        symbol_at(utf8, pass->line.bytes + range.end, pass->line.size - range.end, &symbol);
        behind = side_of(word, symbol);
    }
    for (size_t at = range.end, length;; at -= length) {
        length = at ? symbol_before(utf8, pass->line.bytes + at, at, &symbol) : 0;
        enum side ahead = at ? side_of(word, symbol) : SIDE_EDGE;
        reach(scratch, part->exact_reversed.start, unedited + at);
        uint64_t score = close_over(scratch, &part->exact_reversed, behind, ahead);
        if (score != UNREACHED)
            vec_push(&scratch->candidates,
                     (struct scored_match){{at, (size_t)(score % ONE_EDIT)},
                                           (unsigned)(unedited / ONE_EDIT - score / ONE_EDIT)});
        step(scratch, &part->exact_reversed, at > range.start ? &symbol : NULL);
        if (at <= range.start)
            return;
        behind = ahead;
    }
}

/* Takes the best matches in the range, and recurses on the gaps between them. A match in a gap needs more
 * edits than those taken, so the recursion is no deeper than the number of edits. */
static void choose(const struct pass *pass, struct span range)
{
    struct closest_scratch *scratch = pass->scratch;
    size_t first = scratch->candidates.count;
    list_candidates(pass, range);
    unsigned fewest = UINT32_MAX;
    for (size_t i = first; i < scratch->candidates.count; i++) {
        struct scored_match match = scratch->candidates.items[i];
        if (match.span.start < match.span.end && match.edits < fewest)
            fewest = match.edits;
    }
    /* the start of the first match that was skipped since the last one taken */
    size_t passed_over = SIZE_MAX;
    for (size_t i = scratch->candidates.count, taken_to = range.start; i-- > first;) {
        struct scored_match match = scratch->candidates.items[i];
        if (match.span.start < taken_to || match.span.start == match.span.end)
            continue;
        if (match.edits > fewest) {
            passed_over = size_min(passed_over, match.span.start);
            continue;
        }
        if (passed_over != SIZE_MAX)
            choose(pass, (struct span){passed_over, match.span.start});
        vec_push(pass->matches, (struct literal_match){match.span});
        taken_to = match.span.end;
        passed_over = SIZE_MAX;
    }
    if (passed_over != SIZE_MAX)
        choose(pass, (struct span){passed_over, range.end});
    if (first == 0 && fewest == UINT32_MAX && scratch->candidates.count)
        vec_push(pass->matches, (struct literal_match){vec_last(&scratch->candidates).span});
    scratch->candidates.count = first;
}

void closest_matches(const struct part *part, struct closest_scratch *scratch, struct slice line,
                     struct span range, literal_match_vec *matches)
{
    for (size_t i = 0; i < COUNT_OF(scratch->scores); i++)
        if (!scratch->scores[i])
            scratch->scores[i] = memory_zeroed(part->exact_reversed.states.count, sizeof(uint64_t));
    choose(&(struct pass){part, scratch, line, matches}, range);
}

void closest_scratch_free(struct closest_scratch *scratch)
{
    for (size_t i = 0; i < COUNT_OF(scratch->scores); i++) {
        free(scratch->scores[i]);
        vec_free(&scratch->reached[i]);
    }
    vec_free(&scratch->pending);
    vec_free(&scratch->candidates);
}
