/* Deciding what a technique proposes. A technique finds places that may match and hands them over, left to
 * right; the verifier asks the engines about them, and records what the caller wants to know. Each function
 * returns the offset in the text from which the technique should go on. */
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

    /* The line last looked at. The first three are offsets in the text, and the rest in the line. */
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

/* For a technique that reads every byte, and can see this in passing. It spares a pass. */
static inline void verifier_note_no_special(struct verifier *verifier, struct span range)
{
    if (range.start == verifier->special_free)
        verifier->special_free = range.end;
}

/* Selects the line [start, after), which is known to match. The caller records its spans, if they are
 * wanted. */
void verifier_take_line(struct verifier *verifier, size_t start, size_t after);

/* Spares the search for the bounds of the line [start, after). */
void verifier_enter_line(struct verifier *verifier, size_t start, size_t after);

/* Takes all of the range, which must start at 0, for one line, line ends included. Starts before `from` are
 * not wanted, and no line is recorded. */
void verifier_enter_text(struct verifier *verifier, size_t from);

/* Nothing is known of the line that holds `at`. */
size_t verify_line(struct verifier *verifier, size_t at);

/* The part's forward DFA, or one of its strings, is known to match in the line that holds `at`. */
size_t verify_selected_line(struct verifier *verifier, size_t at);

/* A match may read the byte at `at`, and start anywhere within `starts`, both ends included. None that is yet
 * to be decided starts earlier. The offset to go on from may be in the same line. */
size_t verify_place(struct verifier *verifier, size_t at, struct span starts);

/* A match may start at `at`, and at no earlier offset that has not been handed over. If `length` is not 0,
 * one does, is that long, and has no groups. Only for a verifier that tries starts. */
size_t verify_start(struct verifier *verifier, size_t at, size_t length);

/* verify_start in the line entered, whose end is an offset too. Past that end, the line is done. */
size_t verify_start_in_line(struct verifier *verifier, size_t at, size_t length);

/* Tries each part that has marked this start in the line entered, and records the best match. False if one
 * gave up. */
bool verify_start_with_all(struct verifier *verifier, struct engines *const *all, size_t count, size_t start);

/* Lists the matches of several parts in the line [start, after), as if they were one pattern. Under
 * Perl's rule, those that the tagged DFA runs must come last, in the order of their rules. */
void verify_line_with_all(struct verifier *verifier, struct engines *const *all, size_t count,
                          struct span line);
