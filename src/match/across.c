#include "match/across.h"

#include "match/compiled.h"
#include "match/verify.h"

/* Failed attempts from the first lines may read one byte in TEXT_FOR_A_WASTED_BYTE of the text. Past that, it
 * is quicker to mark the true starts. */
enum { TEXT_FOR_A_WASTED_BYTE = 8, FREE_WASTE = 2048, WASTE_OF_AN_ATTEMPT = 48, PAUSED_SEARCHES = 200 };

void across_free(struct across *across)
{
    vec_free(&across->parts);
    lazy_free(&across->unfinished);
    lazy_free(&across->rest);
    vec_free(&across->unfinished_marks);
    matches_free(&across->lines);
    vec_free(&across->ranges);
}

static void make_dfas(struct across *across)
{
    const struct matcher *matcher = across->matcher;
    const struct part *first = &matcher->parts.items[0];
    if (across->unfinished.alphabet)
        return;
    lazy_init(&across->unfinished, &matcher->unfinished, &first->char_classes->alphabet, DFA_FROM_START,
              first->cache_budget);
    lazy_init(&across->rest, &matcher->rest, &first->char_classes->alphabet, DFA_FROM_START,
              first->cache_budget);
    across->unfinished.backwards = true;
}

size_t across_earliest_unfinished(struct across *across, struct slice text)
{
    make_dfas(across);
    return dfa_furthest_end(&across->unfinished, text, text.size, 0);
}

/* One search. Offsets are in the passage's text. */
struct search {
    struct across *across;
    const struct passage *passage;
    struct slice text;
    struct verifier verifier;
    /* there is one tagged DFA, and it reports whether an attempt ran into the end of the text */
    bool knows_when_it_ends;
    size_t last_start;
    size_t marked_from;     /* where `unfinished_marks` starts, or SIZE_MAX before they are made */
    size_t next_unfinished; /* no mark is left before this */
    size_t undecided;       /* the start of the attempt that needs more text, or SIZE_MAX */
    size_t waste;
};

/* The first start from `at` on whose attempt may need more text than there is, or SIZE_MAX. `at` must not
 * decrease between calls. */
static size_t next_unfinished(struct search *search, size_t at)
{
    struct across *across = search->across;
    if (!search->passage->goes_on || at >= search->text.size)
        return SIZE_MAX;
    if (search->marked_from == SIZE_MAX) {
        struct span rest = {utf8_symbol_start(search->text, at), search->text.size};
        search->marked_from = rest.start;
        vec_reserve(&across->unfinished_marks, (rest.end - rest.start) / 64 + 1);
        dfa_mark_ends(&across->unfinished, search->text, rest, across->unfinished_marks.items);
    }
    size_t bit = size_max(at, search->next_unfinished) - search->marked_from;
    size_t end = search->text.size - search->marked_from;
    while (bit < end && !(across->unfinished_marks.items[bit / 64] >> bit % 64 & 1))
        bit = across->unfinished_marks.items[bit / 64] >> bit % 64 ? bit + 1 : (bit | 63) + 1;
    search->next_unfinished = search->marked_from + bit;
    return bit < end ? search->next_unfinished : SIZE_MAX;
}

/* Tries one start. Like the try_ functions below, it returns false when the search is over. If the start is
 * not marked, there must be only one part. */
static bool attempt(struct search *search, size_t start, bool is_marked)
{
    struct across *across = search->across;
    struct verifier *verifier = &search->verifier;
    const struct tagged_dfa *tagged = &across->parts.items[0]->tagged;
    size_t spans = verifier->matches->spans.count;
    if (start > search->last_start)
        return false;
    if (!search->knows_when_it_ends && next_unfinished(search, start) == start) {
        search->undecided = start;
        return false;
    }
    /* An empty match at a line's start counts, as it would if the search began there. */
    if (start == verifier->match_end && search->text.bytes[start - 1] == '\n')
        verifier->match_end = SIZE_MAX;
    if (!is_marked) {
        verify_start_in_line(verifier, start, 0);
    } else if (!verify_start_with_all(verifier, across->parts.items, across->parts.count, start)) {
        matches_give_up(verifier->matches,
                        line_start(search->text.bytes, search->passage->start, start, '\n'));
        return false;
    }
    if (search->knows_when_it_ends && tagged->ran_out && next_unfinished(search, start) == start) {
        verifier->matches->spans.count = spans;
        search->undecided = start;
        return false;
    }
    if (verifier->matches->spans.count > spans)
        vec_push(&verifier->matches->attempts, start);
    else if (!is_marked)
        search->waste += WASTE_OF_AN_ATTEMPT + tagged->stopped - start - tagged->skipped;
    return true;
}

/* Searches single lines for the first or the required ones. That points the look-around oracle at those
 * lines, so it is then pointed back at the whole text. */
static void find_lines(struct search *search, bool first, size_t from)
{
    struct across *across = search->across;
    across->find_lines(across, first, search->text.bytes, (struct span){from, search->text.size},
                       &across->lines);
    look_oracle_enter(&across->first_lines->shared->oracle, search->text);
}

/* Tries each place where the first line of a match may start. Returns true if too many of those attempts
 * fail, and the rest of the text is left to try_every_start. */
static bool try_first_lines(struct search *search)
{
    struct across *across = search->across;
    struct engines *first_lines = across->first_lines;
    const uint8_t *text = search->text.bytes;
    size_t *decided = &search->verifier.decided;
    find_lines(search, true, search->passage->start);
    for (size_t i = 0; i < across->lines.lines.count; i++) {
        struct span run = across->lines.lines.items[i];
        if (*decided > run.start)
            run.start = *decided < run.end ? line_start(text, run.start, *decided, '\n') : run.end;
        for (size_t after; run.start < run.end; run.start = after) {
            after = line_after(text, run.start, run.end, '\n');
            struct slice line = {text + run.start, after - run.start - (text[after - 1] == '\n')};
            if (*decided > run.start + line.size)
                continue;
            engines_enter_line(first_lines, line, true);
            engines_mark_starts(first_lines, (struct span){0, line.size});
            for (size_t start; (start = engines_next_start(first_lines, size_max(*decided, run.start) -
                                                                            run.start)) != SIZE_MAX;) {
                if (search->waste >
                    FREE_WASTE + (run.start - search->passage->start) / TEXT_FOR_A_WASTED_BYTE) {
                    *decided = run.start + start;
                    across->pause = PAUSED_SEARCHES;
                    return true;
                }
                if (!attempt(search, run.start + start, false))
                    return false;
            }
        }
    }
    return false;
}

/* Finds ranges of the text that hold every match. Each is a required line, widened back to the earliest start
 * of an attempt that can reach it, and forward to the furthest end of one that can leave it. Each widening
 * stops at the next range, so no text is read twice in one direction. */
static void find_ranges(struct search *search)
{
    struct across *across = search->across;
    const span_vec *hits = &across->lines.lines;
    span_vec *ranges = &across->ranges;
    struct slice text = search->text;
    size_t from = search->verifier.decided;
    find_lines(search, false, line_start(text.bytes, search->passage->start, from, '\n'));
    ranges->count = 0;
    for (size_t i = 0; i < hits->count; i++) {
        struct span hit = hits->items[i];
        size_t floor = ranges->count ? vec_last(ranges).end : from;
        size_t start =
            dfa_furthest_end(&across->unfinished, (struct slice){text.bytes, hit.start}, hit.start, floor);
        size_t end = dfa_furthest_end(&across->rest, text, hit.end,
                                      i + 1 < hits->count ? hits->items[i + 1].start : text.size);
        if (ranges->count && start == floor)
            vec_last(ranges).end = end;
        else
            vec_push(ranges, (struct span){size_max(start, from), end});
    }
}

/* Tries the starts before `limit` that are not marked as matching only because the text ends too soon. */
static bool try_unfinished_before(struct search *search, size_t limit)
{
    for (size_t start; (start = next_unfinished(search, search->verifier.decided)) < limit;)
        if (!attempt(search, start, false))
            return false;
    return true;
}

/* Marks the starts of matches within the range by the reversed DFAs, and tries them in order. */
static bool try_true_starts(struct search *search, struct span range)
{
    struct across *across = search->across;
    size_t *decided = &search->verifier.decided;
    if (*decided > range.end)
        return true;
    for (size_t i = 0; i < across->parts.count; i++)
        engines_mark_starts(across->parts.items[i], range);
    for (;;) {
        size_t start = SIZE_MAX;
        for (size_t i = 0; i < across->parts.count; i++)
            start = size_min(start, engines_next_start(across->parts.items[i], *decided));
        if (start == SIZE_MAX)
            return true;
        if (!try_unfinished_before(search, start) || (start >= *decided && !attempt(search, start, true)))
            return false;
    }
}

static void try_every_start(struct search *search)
{
    const span_vec *ranges = &search->across->ranges;
    find_ranges(search);
    for (size_t i = 0; i < ranges->count; i++)
        if (!try_true_starts(search, ranges->items[i]))
            return;
    try_unfinished_before(search, SIZE_MAX);
}

size_t across_find(struct across *across, const struct passage *passage, enum match_detail detail,
                   struct matches *matches)
{
    const struct matcher *matcher = across->matcher;
    struct slice text = passage->text;
    bool is_one_automaton = across->parts.count == 1 && matcher->parts.items[0].kind != PART_BACKTRACKING;
    /* No line starts after the last line end. */
    size_t last_start = passage->end - (text.bytes[passage->end - 1] == '\n');
    struct search search = {across,
                            passage,
                            text,
                            verifier_begin(across->parts.items[0], text.bytes, (struct span){0, text.size},
                                           (struct line_ending){'\n'}, detail, matches),
                            is_one_automaton && !matcher->crossing.looks_forward,
                            last_start,
                            .marked_from = SIZE_MAX,
                            .undecided = SIZE_MAX};
    make_dfas(across);
    verifier_enter_text(&search.verifier, passage->start + passage->begun);
    search.verifier.match_end = passage->begun ? search.verifier.decided : SIZE_MAX;
    for (size_t i = 0; i < across->parts.count; i++)
        engines_enter_line(across->parts.items[i], text, true);
    across->pause -= across->pause > 0;
    if (!is_one_automaton || across->pause || try_first_lines(&search))
        try_every_start(&search);
    return search.undecided;
}
