/* A factor is what a line with a match must contain: one of a few sequences of byte classes, the rarest that
 * can be found in the pattern or in its look-around. */
#pragma once

#include "match/technique/technique.h"

enum { LONGEST_SEQUENCE = 48, MOST_SEQUENCES = 64 };

struct sequence {
    size_t length;
    const struct byteset *classes[LONGEST_SEQUENCE];
};

struct factor {
    VEC(struct sequence) sequences;
    struct byteset exceptions; /* it holds only for lines with none of these bytes */
    size_t before; /* the most bytes by which a match starts before it; SIZE_MAX if there is no bound */
    size_t least_after,
        most_after; /* the same for a match that starts after it, as when it is in a look-behind */
    bool whole;     /* each occurrence is a match */
    float rate;     /* occurrences expected for each byte */
};

/* The usual spelling of a whole match, which has a sequence of the factor `lead` bytes in. A caseless `s` is
 * no part of a factor, since it may be `ſ`; but in ASCII text this decides, and no automaton need run. */
struct usual_match {
    struct sequence bytes; /* empty if there is none */
    size_t lead;
    bool is_sole; /* the pattern has no other usual spelling */
};

struct factors {
    struct factor best;
    const struct usual_match *usual; /* by sequence, or NULL */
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

/* Whether an occurrence says just where its match would start. */
static inline bool factor_pins_start(const struct factor *factor)
{
    return factor->before == 0 && factor->least_after == factor->most_after;
}

enum usual_verdict { USUAL_UNSURE, USUAL_MATCH, USUAL_NONE };

/* Whether the occurrence at `at` is part of a match. */
enum usual_verdict usual_match_judge(const struct usual_match *usual, const uint8_t *text, struct span lines,
                                     size_t at);

/* Hands the verifier an occurrence of that sequence at `at`, where no occurrence in its line starts over
 * `slack` bytes earlier. Returns where to go on. */
static inline size_t factor_report(const struct factors *factors, size_t sequence, struct verifier *verifier,
                                   struct span lines, size_t at, size_t slack)
{
    const struct factor *factor = &factors->best;
    enum usual_verdict verdict = factors->usual
                                     ? usual_match_judge(&factors->usual[sequence], verifier->text, lines, at)
                                     : USUAL_UNSURE;
    size_t next;
    if (verdict == USUAL_NONE)
        return at + 1;
    if (verifier->tries_starts && factor_pins_start(factor) && slack == 0) {
        bool known = factor->whole && factor->sequences.count == 1;
        next = verify_start(verifier, at + factor->most_after, known ? factor->sequences.items[0].length : 0);
    } else if ((factor->whole && !verifier->tries_starts) || verdict == USUAL_MATCH) {
        return verify_selected_line(verifier, at);
    } else {
        size_t reach = size_add(factor->before, slack);
        next = verify_place(verifier, at,
                            (struct span){at > reach ? at - reach : 0, size_add(at, factor->most_after)});
    }
    /* The next start's look-behind may hold text that has been passed. */
    return next >= verifier->line_after ? next : size_max(next - size_min(next, factor->most_after), at + 1);
}

/* How a technique finds a factor: `list` is a kernel's hits in a block, and `check` decides one of them and
 * returns where to go on. */
struct factor_scan {
    size_t (*list)(const void *state, const struct verifier *verifier, struct span block, struct hits *hits,
                   bool *near_special);
    size_t (*check)(const void *state, struct verifier *verifier, struct span lines, size_t at);
};

/* Inlined, so that the calls are direct. */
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
        /* The rest of a line that has been decided is skipped, so the kernel does not see it. */
        if (!near_special &&
            (at == block.end ||
             !verifier->simd->has_special(verifier->text + block.end, size_min(at, lines.end) - block.end)))
            verifier_note_no_special(verifier, (struct span){block.start, at});
    }
}
