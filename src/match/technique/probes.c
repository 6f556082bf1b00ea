/* The technique `probes`, for a factor of one sequence. The three of its bytes that are rarest together are
 * compared a vector at a time. This is Muła's "generic SIMD" substring search, with the bytes chosen from a
 * sample. */
#include "match/technique/factor.h"

enum { COST_CANDIDATE = 30, MOST_SAMPLE_HITS = 512 };

_Static_assert(LONGEST_SEQUENCE <= LONGEST_PROBE_OFFSET + 1, "a probe must reach every byte of a sequence");

struct probe_search {
    struct factors factors;
    struct probes probes;
};

/* Finds the tightest test `(byte | fold) == value` that every member of the class passes. Returns all the
 * bytes that pass it. */
static struct byteset probe_test(const struct byteset *class, uint8_t *fold, uint8_t *value)
{
    unsigned first = byteset_next(class, 0);
    *fold = 0;
    for (unsigned byte = first; byte < 256; byte = byteset_next(class, byte + 1))
        *fold |= (uint8_t)(byte ^ first);
    *value = (uint8_t)first | *fold;
    struct byteset passing = {0};
    for (unsigned bits = *fold;; bits = (bits - 1) & *fold) {
        byteset_add(&passing, (uint8_t)(*value ^ bits));
        if (!bits)
            return passing;
    }
}

static size_t keep_passing(size_t *hits, size_t count, const uint8_t *text, const struct byteset *passing,
                           bool keep)
{
    size_t passed = 0;
    for (size_t i = 0; i < count; i++) {
        size_t hit = hits[i];
        if (keep)
            hits[passed] = hit;
        passed += byteset_has(passing, text[hit]);
    }
    return passed;
}

static void swap_with_first(struct probes *probes, size_t p)
{
    uint8_t *fields[] = {probes->offset, probes->fold, probes->value};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        uint8_t first = fields[i][0];
        fields[i][0] = fields[i][p];
        fields[i][p] = first;
    }
}

/* The first probe is the rarest byte. Each later one is the byte that rejects most of the sample's remaining
 * hits. */
static struct probes choose_probes(const struct sequence *sequence, const struct sample *sample)
{
    struct probes probes = {0};
    size_t hits[MOST_SAMPLE_HITS] = {0};
    size_t hit_count = 0;
    uint64_t taken = 0;
    for (size_t p = 0; p < PROBE_COUNT; p++) {
        float least = 1e9F;
        struct byteset chosen = {0};
        for (size_t i = 0; i < sequence->length; i++) {
            uint8_t fold;
            uint8_t value;
            struct byteset passing = probe_test(sequence->classes[i], &fold, &value);
            float share = sample_share(sample, &passing);
            bool beside_one = (taken << 1 | taken >> 1) >> i & 1;
            float rank = (float)keep_passing(hits, hit_count, sample->text.bytes + i, &passing, false) +
                         (beside_one ? 3 * share : share) + (taken >> i & 1 ? 1e6F : 0);
            if (rank < least) {
                least = rank;
                chosen = passing;
                probes.offset[p] = (uint8_t)i;
                probes.fold[p] = fold;
                probes.value[p] = value;
            }
        }
        taken |= UINT64_C(1) << probes.offset[p];
        const uint8_t *text = sample->text.bytes + probes.offset[p];
        for (size_t at = 0;
             p == 0 && at + sequence->length <= sample->text.size && hit_count < MOST_SAMPLE_HITS; at++)
            if (byteset_has(&chosen, text[at]))
                hits[hit_count++] = at;
        hit_count = keep_passing(hits, hit_count, text, &chosen, true);
        if (probes.offset[p] < probes.offset[0])
            swap_with_first(&probes, p);
    }
    return probes;
}

static bool prepare(const struct plan_request *request, struct preparation *preparation)
{
    struct factors factors;
    if (!factors_find(request, 1, &factors))
        return false;
    struct probe_search *search = memory_zeroed(1, sizeof *search);
    *search = (struct probe_search){factors, choose_probes(factors.best.sequences.items, request->sample)};
    *preparation =
        (struct preparation){search, (float)request->simd->slowness / 16 + COST_CANDIDATE * factors.best.rate,
                             factors.best.exceptions};
    return true;
}

static size_t list(const void *state, const struct verifier *verifier, struct span block, struct hits *hits,
                   bool *near_special)
{
    return verifier->simd->list_probes(&((const struct probe_search *)state)->probes, verifier->text, block,
                                       hits, near_special);
}

static size_t check(const void *state, struct verifier *verifier, struct span lines, size_t at)
{
    const struct factors *factors = &((const struct probe_search *)state)->factors;
    verifier->work += COST_CANDIDATE;
    return sequence_occurs(factors->best.sequences.items, verifier->text + at, lines.end - at)
               ? factor_report(factors, 0, verifier, lines, at, 0)
               : at + 1;
}

static void run(void *state, struct verifier *verifier, struct span lines)
{
    verifier->work += (lines.end - lines.start) * verifier->simd->slowness / 16;
    factor_scan((struct factor_scan){list, check}, state, verifier, lines);
}

static void describe(const void *state, byte_vec *out)
{
    const struct factor *factor = &((const struct probe_search *)state)->factors.best;
    bytes_append_string(out, "scan for rare bytes of ");
    sequence_print(out, factor->sequences.items);
    bytes_append_string(out, factor->whole ? "" : ", then run the DFA from there");
}

static void release(void *state)
{
    factors_free(&((struct probe_search *)state)->factors);
    free(state);
}

const struct technique technique_probes = {USAGE_PROBES, false, 0, prepare, run, describe, release};
