/* A "factor" is text that every line with a match must contain: one of a few sequences of byte classes. This
 * finds the rarest factor in a pattern or its look-around, and reports its occurrences to the verifier. */
#pragma once

#include "match/technique/technique.h"

enum { LONGEST_SEQUENCE = 48, MOST_SEQUENCES = 64 };

struct sequence {
    size_t length;
    const struct byteset *classes[LONGEST_SEQUENCE];
};

struct factor {
    VEC(struct sequence) sequences;
    struct byteset exceptions; /* a line with one of these bytes may match without the factor */
    size_t before; /* how many bytes before the factor a match may start; SIZE_MAX if there is no bound */
    size_t least_after,
        most_after; /* how far after it a match may start, when the factor is in a look-behind */
    bool whole;     /* each occurrence is a whole match */
    float rate;     /* occurrences expected for each byte */
};

/* How a whole match is spelt in ASCII text, with a sequence of the factor `lead` bytes into it. A caseless
 * `s` cannot be in a factor, since it may be `ſ`. But where the text is ASCII, this decides the match with no
 * automaton. */
struct ascii_match {
    struct sequence bytes; /* empty if there is none */
    size_t lead;
    bool is_sole; /* the pattern has no other ASCII spelling */
};

struct factors {
    struct factor best;
    const struct ascii_match *ascii; /* one for each sequence, or NULL */
    struct arena arena;
};

/* False if there is no factor of at most `most` sequences. */
bool factors_find(const struct plan_request *request, size_t most, struct factors *factors);
void factors_free(struct factors *factors);

static inline bool sequence_occurs(const struct sequence *sequence, const uint8_t *text, size_t room)
{
    size_t i = 0;
    while (i < sequence->length && byteset_has(sequence->classes[i], text[i]))
        i++;
    return i == sequence->length && i <= room;
}

void sequence_print(byte_vec *out, const struct sequence *sequence);

/* Whether an occurrence of the factor fixes exactly where its match would start. */
static inline bool factor_pins_start(const struct factor *factor)
{
    return factor->before == 0 && factor->least_after == factor->most_after;
}

enum ascii_verdict { ASCII_UNSURE, ASCII_MATCH, ASCII_NO_MATCH };

/* Whether the factor's occurrence at `at` is part of a match, if the ASCII spelling can tell. */
enum ascii_verdict ascii_match_test(const struct ascii_match *ascii, const uint8_t *text, struct span lines,
                                    size_t at);

/* Hands the verifier an occurrence of the factor's sequence at `at`. No occurrence that is yet to be reported
 * may start over `slack` bytes earlier. Returns the offset to go on from. */
static inline size_t factor_report(const struct factors *factors, size_t sequence, struct verifier *verifier,
                                   struct span lines, size_t at, size_t slack)
{
    const struct factor *factor = &factors->best;
    enum ascii_verdict verdict = factors->ascii
                                     ? ascii_match_test(&factors->ascii[sequence], verifier->text, lines, at)
                                     : ASCII_UNSURE;
    size_t next;
    if (verdict == ASCII_NO_MATCH)
        return at + 1;
    if (verifier->tries_starts && factor_pins_start(factor) && slack == 0) {
        bool known = factor->whole && factor->sequences.count == 1;
        next = verify_start(verifier, at + factor->most_after, known ? factor->sequences.items[0].length : 0);
    } else if ((factor->whole && !verifier->tries_starts) || verdict == ASCII_MATCH) {
        return verify_selected_line(verifier, at);
    } else {
        size_t reach = size_add(factor->before, slack);
        next = verify_place(verifier, at,
                            (struct span){at > reach ? at - reach : 0, size_add(at, factor->most_after)});
    }
    /* The next match's look-behind may lie in text that has been passed, so go back by its length. */
    return next >= verifier->line_after ? next : size_max(next - size_min(next, factor->most_after), at + 1);
}

/* How a technique finds a factor. `list` runs a kernel on a block. `check` decides one of its hits, and
 * returns the offset to go on from. */
struct factor_scan {
    size_t (*list)(const void *state, const struct verifier *verifier, struct span block, struct hits *hits,
                   bool *near_special);
    size_t (*check)(const void *state, struct verifier *verifier, struct span lines, size_t at);
};

/* The loop that `probes` and `fingerprints` share. It is inlined, so that its calls are direct. */
__attribute__((always_inline)) static inline void factor_scan(struct factor_scan scan, const void *state,
                                                              struct verifier *verifier, struct span lines)
{
    for (size_t at = lines.start; at < lines.end;) {
        struct hits hits[MOST_LISTED_HITS];
        struct span block = {at, size_min(at + HIT_BLOCK_BYTES, lines.end)};
        bool near_special;
        size_t count = scan.list(state, verifier, block, hits, &near_special);
        for (size_t i = 0; i < count; i++) {
            for (uint64_t mask = hits[i].mask; mask && at < hits[i].at + 64; mask &= mask - 1) {
                size_t hit = hits[i].at + (size_t)__builtin_ctzll(mask);
                if (hit >= at)
                    at = scan.check(state, verifier, lines, hit);
            }
        }
        at = size_max(at, block.end);
        /* The rest of a decided line is skipped, so the kernel has not checked it for special bytes. */
        if (!near_special &&
            (at == block.end ||
             !verifier->simd->has_special(verifier->text + block.end, size_min(at, lines.end) - block.end)))
            verifier_note_no_special(verifier, (struct span){block.start, at});
    }
}
