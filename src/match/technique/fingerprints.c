/* The technique `fingerprints`, for a factor of several sequences. A short window of each sequence goes into
 * one of eight buckets, and byte shuffles find the positions whose nibbles fit a bucket. This is Teddy, from
 * Hyperscan. */
#include "match/technique/factor.h"

enum { COST_CANDIDATE = 40, COST_SEQUENCE = 6, BYTES_PER_CYCLE_AND_POSITION = 16 };

struct fingerprint_search {
    struct factors factors;
    struct fingerprints prints;
    uint8_t window[MOST_SEQUENCES]; /* for each sequence, where its window starts */
    size_t slack;                   /* the greatest of those */
};

static float window_rate(const struct sequence *sequence, size_t start, size_t width,
                         const struct sample *sample)
{
    float rate = 1;
    for (size_t i = start; i < size_min(start + width, sequence->length); i++)
        rate *= sample_share(sample, sequence->classes[i]);
    return rate;
}

static void add_window(struct fingerprints *prints, const struct sequence *sequence, size_t start,
                       size_t bucket)
{
    for (size_t i = 0; i < prints->width; i++) {
        for (unsigned byte = 0; byte < 256; byte++) {
            if (start + i < sequence->length && !byteset_has(sequence->classes[start + i], (uint8_t)byte))
                continue;
            prints->low[i][byte & 15] |= (uint8_t)(1U << bucket);
            prints->high[i][byte >> 4] |= (uint8_t)(1U << bucket);
        }
    }
}

static void place_windows(struct fingerprint_search *search, const struct plan_request *request, size_t width)
{
    const struct factor *factor = &search->factors.best;
    /* Candidates come in the order of their starts only if every window is at the start of its sequence. */
    bool in_order = request->wants_starts && factor_pins_start(factor);
    search->prints = (struct fingerprints){.width = width};
    search->slack = 0;
    for (size_t s = 0; s < factor->sequences.count; s++) {
        const struct sequence *sequence = &factor->sequences.items[s];
        size_t best = 0;
        for (size_t start = 1; !in_order && start + width <= sequence->length; start++)
            if (window_rate(sequence, start, width, request->sample) <
                window_rate(sequence, best, width, request->sample))
                best = start;
        search->window[s] = (uint8_t)best;
        search->slack = size_max(search->slack, best);
        add_window(&search->prints, sequence, best, s % FINGERPRINT_BUCKETS);
    }
}

static float cost_on_sample(const struct fingerprint_search *search, const struct plan_request *request)
{
    struct slice text = request->sample->text;
    const struct simd *simd = request->simd;
    size_t candidates = 0;
    for (size_t at = 0; at < text.size; at += HIT_BLOCK_BYTES) {
        struct hits hits[MOST_LISTED_HITS];
        struct span block = {at, size_min(at + HIT_BLOCK_BYTES, text.size)};
        for (size_t i = simd->list_fingerprints(&search->prints, text.bytes, block, hits, &(bool){false});
             i-- > 0;)
            candidates += (size_t)__builtin_popcountll(hits[i].mask);
    }
    float rate = text.size ? (float)candidates / (float)text.size : search->factors.best.rate;
    return (float)(search->prints.width * simd->slowness) / BYTES_PER_CYCLE_AND_POSITION +
           COST_CANDIDATE * rate;
}

static bool prepare(const struct plan_request *request, struct preparation *preparation)
{
    struct factors factors;
    if (!factors_find(request, MOST_SEQUENCES, &factors))
        return false;
    struct fingerprint_search *search = memory_zeroed(1, sizeof *search);
    search->factors = factors;
    place_windows(search, request, WIDE_FINGERPRINT);
    float wide_cost = cost_on_sample(search, request);
    place_windows(search, request, NARROW_FINGERPRINT);
    float cost = cost_on_sample(search, request);
    if (wide_cost < cost) {
        place_windows(search, request, WIDE_FINGERPRINT);
        cost = wide_cost;
    }
    *preparation = (struct preparation){search, cost, factors.best.exceptions};
    return true;
}

static size_t list(const void *state, const struct verifier *verifier, struct span block, struct hits *hits,
                   bool *near_special)
{
    return verifier->simd->list_fingerprints(&((const struct fingerprint_search *)state)->prints,
                                             verifier->text, block, hits, near_special);
}

/* Reports an occurrence whose window is at `at`, if there is one. */
static size_t check(const void *state, struct verifier *verifier, struct span lines, size_t at)
{
    const struct fingerprint_search *search = state;
    const struct factor *factor = &search->factors.best;
    verifier->work += COST_CANDIDATE;
    for (unsigned buckets = fingerprint_buckets(&search->prints, verifier->text + at); buckets;
         buckets &= buckets - 1) {
        for (size_t s = (size_t)__builtin_ctz(buckets); s < factor->sequences.count;
             s += FINGERPRINT_BUCKETS) {
            size_t start = at - search->window[s];
            verifier->work += COST_SEQUENCE;
            if (at - lines.start >= search->window[s] &&
                sequence_occurs(&factor->sequences.items[s], verifier->text + start, lines.end - start))
                return size_max(factor_report(&search->factors, s, verifier, lines, start, search->slack),
                                at + 1);
        }
    }
    return at + 1;
}

static void run(void *state, struct verifier *verifier, struct span lines)
{
    const struct fingerprint_search *search = state;
    verifier->work += (lines.end - lines.start) * search->prints.width * verifier->simd->slowness /
                      BYTES_PER_CYCLE_AND_POSITION;
    factor_scan((struct factor_scan){list, check}, state, verifier, lines);
}

static void describe(const void *state, byte_vec *out)
{
    enum { MOST_SHOWN = 6 };
    const struct factor *factor = &((const struct fingerprint_search *)state)->factors.best;
    bytes_append_string(out, "scan for");
    for (size_t s = 0; s < size_min(factor->sequences.count, MOST_SHOWN); s++) {
        vec_push(out, ' ');
        sequence_print(out, &factor->sequences.items[s]);
    }
    if (factor->sequences.count > MOST_SHOWN)
        bytes_printf(out, " and %zu more", factor->sequences.count - MOST_SHOWN);
    bytes_append_string(out, factor->whole ? "" : ", then run the DFA from there");
}

static void release(void *state)
{
    factors_free(&((struct fingerprint_search *)state)->factors);
    free(state);
}

const struct technique technique_fingerprints = {USAGE_FINGERPRINTS, false,  0.18F, prepare, run,
                                                 describe,           release};
