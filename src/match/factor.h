/* What every match must contain: one of a few sequences of byte classes, the rarest that can be found. */
#pragma once

#include "match/plan.h"

enum { LONGEST_SEQUENCE = 48, MOST_SEQUENCES = 64 };

struct sequence {
    size_t length;
    const struct byteset *classes[LONGEST_SEQUENCE];
};

struct factor {
    VEC(struct sequence) sequences;
    struct byteset exceptions; /* it holds only for lines with none of these bytes */
    size_t before;             /* the most bytes of a match before it; SIZE_MAX if there is no bound */
    bool whole;                /* each occurrence is a match */
    float rate;                /* occurrences expected for each byte */
};

struct factors {
    struct factor best;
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

/* Hands the hunt an occurrence at `start`, where no occurrence in its line starts over `slack` bytes
 * earlier. Returns where to go on. */
static inline size_t factor_report(const struct factor *factor, struct hunt *hunt, size_t start, size_t slack)
{
    if (hunt->lists_matches && factor->before == 0 && slack == 0) {
        bool known = factor->whole && factor->sequences.count == 1;
        return hunt_try_start(hunt, start, known ? factor->sequences.items[0].length : 0);
    }
    if (factor->whole)
        return hunt_accept_line(hunt, start);
    size_t reach = size_add(factor->before, slack);
    return hunt_check_place(hunt, start, start > reach ? start - reach : 0);
}

/* How a technique finds a factor: `list` is a kernel's hits in a block, and `check` decides one of them and
 * returns where to go on. */
struct factor_scan {
    size_t (*list)(const void *state, const struct hunt *hunt, struct span block, struct hits *hits);
    size_t (*check)(const void *state, struct hunt *hunt, struct span lines, size_t at);
};

/* Inlined, so that the calls are direct. */
__attribute__((always_inline)) static inline void factor_scan(struct factor_scan scan, const void *state,
                                                              struct hunt *hunt, struct span lines)
{
    for (size_t at = lines.start; at < lines.end;) {
        struct hits hits[MOST_LISTED_HITS];
        struct span block = {at, size_min(at + HIT_BLOCK_BYTES, lines.end)};
        size_t count = scan.list(state, hunt, block, hits);
        for (size_t i = 0; i < count; i++) {
            for (uint64_t mask = hits[i].mask; mask && at < hits[i].at + 64; mask &= mask - 1) {
                size_t hit = hits[i].at + (size_t)__builtin_ctzll(mask);
                if (hit >= at)
                    at = scan.check(state, hunt, lines, hit);
            }
        }
        at = size_max(at, block.end);
    }
}
