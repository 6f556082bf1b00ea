/* Deciding the places that a technique proposes. A technique finds places that may match, and hands them over
 * from left to right. The verifier asks the engines about each, and records what the caller wants to know.
 * Each verify_ function returns the offset in the text from which the technique should go on. */
#pragma once

#include "match/engines.h"

/* Lives for one call of matcher_find. */
struct verifier {
    struct engines *engines;
    const struct part *part;
    const struct simd *simd;
    const uint8_t *text;
    size_t end;
    struct line_ending ending;
    enum match_detail detail;
    bool tries_starts; /* as part_tries_starts */
    struct matches *matches;
    size_t work;         /* estimated cycles so far, by which the plan judges a technique */
    size_t special_free; /* the text is known to have no special byte up to here */

    /* The current line. The first three members are offsets in the text, and the next three offsets in the
     * line. */
    size_t line_start, line_end, line_after;
    size_t decided;    /* every start before this has been decided */
    size_t origin;     /* where the search went on after the last match */
    size_t match_end;  /* of the last match */
    size_t first_span; /* the count of spans before the line */
    bool line_selected;
};

/* `range` is whole lines. */
struct verifier verifier_begin(struct engines *engines, const uint8_t *text, struct span range,
                               struct line_ending ending, enum match_detail detail, struct matches *matches);

/* Records that the range has no special byte. A technique that reads every byte can tell in passing, which
 * spares a separate pass. */
static inline void verifier_note_no_special(struct verifier *verifier, struct span range)
{
    if (range.start == verifier->special_free)
        verifier->special_free = range.end;
}

/* Selects the line [start, after), which is known to match. The caller records its spans, if they are
 * wanted. */
void verifier_take_line(struct verifier *verifier, size_t start, size_t after);

/* Makes [start, after) the current line, for a technique that already knows its bounds. */
void verifier_enter_line(struct verifier *verifier, size_t start, size_t after);

/* Makes the whole range one line, line ends included, for matches that cross lines. The range must start at
 * 0. Starts before `from` are not wanted, and no line is recorded. */
void verifier_enter_text(struct verifier *verifier, size_t from);

/* Decides the line that holds `at`, of which nothing is known. */
size_t verify_line(struct verifier *verifier, size_t at);

/* Decides the line that holds `at`, in which the part's forward DFA or one of its strings is known to
 * match. */
size_t verify_selected_line(struct verifier *verifier, size_t at);

/* Decides a candidate: a match may read the byte at `at`, and start anywhere within `starts`, both ends
 * included. No undecided match may start earlier. The offset returned may be in the same line. */
size_t verify_place(struct verifier *verifier, size_t at, struct span starts);

/* Decides whether a match starts at `at`. Every earlier possible start must have been handed over. A `length`
 * other than 0 says that one does, has that length, and has no groups. Only for a verifier that tries
 * starts. */
size_t verify_start(struct verifier *verifier, size_t at, size_t length);

/* verify_start within the current line, whose end counts as an offset too. A result past that end means that
 * the line is done. */
size_t verify_start_in_line(struct verifier *verifier, size_t at, size_t length);

/* Tries each part that has marked this start in the current line, and records the best match. False if one of
 * them gave up. */
bool verify_start_with_all(struct verifier *verifier, struct engines *const *all, size_t count, size_t start);

/* Lists the matches of several parts in the line [start, after), as if they were one pattern. Under
 * Perl's rule, those that the tagged DFA runs must come last, in the order of their rules. */
void verify_line_with_all(struct verifier *verifier, struct engines *const *all, size_t count,
                          struct span line);
