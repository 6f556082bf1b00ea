/* The techniques `set-runs` and `set-strides`: two ways to pick the offsets at which a set of strings is
 * looked up. The second samples the text at intervals, as Wu and Manber's search does. */
#include "base/ascii.h"
#include "match/technique/technique.h"

enum { BLOCK_WORDS = 64, STREAM_WORDS = BLOCK_WORDS + 3 * STREAM_WORD_GROUP, LONGEST_RUN = 32 };
enum { COST_KEY = 6, COST_LOOKUP = 60, COST_GRAM = 2 };

/* Looks up the strings at `at`, and returns the offset to go on from. */
static size_t look_up(struct verifier *verifier, struct span lines, size_t at)
{
    struct slice text = {verifier->text + lines.start, lines.end - lines.start};
    size_t length = literal_set_match(verifier->part->literals, &verifier->engines->literal, text,
                                      at - lines.start, verifier->ending);
    verifier->work += COST_LOOKUP;
    if (!length)
        return at + 1;
    return verifier->tries_starts ? verify_start(verifier, at, length) : verify_selected_line(verifier, at);
}

/* For `set-runs`: a string can start only at one of the strings' first bytes, followed by a long enough run
 * of the bytes that they use. */
struct set_runs {
    size_t run;
    bool checks_first;
    struct byte_class before; /* what may come before a match */
    uint64_t streams[3][STREAM_WORDS];
};

static bool prepare_runs(const struct plan_request *request, struct preparation *preparation)
{
    const struct literal_set *set = request->part->literals;
    struct set_runs *scan = memory_zeroed(1, sizeof *scan);
    struct byteset before = {0};
    for (unsigned byte = 0; byte < 256; byte++)
        if (set->bounds == BOUNDS_WORDS ? !ascii_is_word(byte) : byte == request->ending.terminator)
            byteset_add(&before, (uint8_t)byte);
    scan->before = byte_class_of(&before);
    scan->run = size_min(set->shortest, LONGEST_RUN);
    scan->checks_first = sample_share(request->sample, &set->first_bytes.members) <
                         0.8F * sample_share(request->sample, &set->bytes.members);
    *preparation = (struct preparation){scan, 0.3F * (float)request->simd->slowness, set->exceptions};
    return true;
}

/* Bit i + run - 1 is set if a string may start at byte i. */
static const uint64_t *mark_runs(struct set_runs *scan, struct verifier *verifier, const uint8_t *text,
                                 size_t words, bool starts_lines)
{
    const struct literal_set *set = verifier->part->literals;
    const struct simd *simd = verifier->simd;
    size_t padded = (words + STREAM_WORD_GROUP - 1) / STREAM_WORD_GROUP * STREAM_WORD_GROUP;
    uint64_t *marks = scan->streams[0] + STREAM_WORD_GROUP;
    uint64_t *spare = scan->streams[1] + STREAM_WORD_GROUP;
    uint64_t *other = scan->streams[2] + STREAM_WORD_GROUP;
    simd->classify(&set->bytes, text, words, marks, text + HIT_BLOCK_BYTES);
    for (size_t length = 1; length < scan->run;) {
        size_t more = size_min(length, scan->run - length);
        simd->shift_streams(spare, marks, (unsigned)more, marks, NULL, padded);
        uint64_t *longer = spare;
        spare = marks;
        marks = longer;
        length += more;
    }
    if (scan->checks_first) {
        simd->classify(&set->first_bytes, text, words, other, text);
        simd->shift_streams(marks, other, (unsigned)scan->run - 1, marks, NULL, padded);
    }
    if (set->bounds != BOUNDS_ANYWHERE) {
        simd->classify(&scan->before, text - 1, words, other, text);
        other[0] |= starts_lines;
        simd->shift_streams(marks, other, (unsigned)scan->run - 1, marks, NULL, padded);
    }
    verifier->work += 12 * words * simd->slowness;
    return marks;
}

static void run_runs(void *state, struct verifier *verifier, struct span lines)
{
    struct set_runs *scan = state;
    const struct literal_set *set = verifier->part->literals;
    const struct key_filter keys = set->keys;
    size_t at = lines.start;
    for (size_t block = at; block < lines.end;
         block = size_max(at, block + (size_t)64 * BLOCK_WORDS - scan->run + 1)) {
        size_t words = size_min(BLOCK_WORDS, (lines.end - block + 63) / 64);
        const uint64_t *marks =
            mark_runs(scan, verifier, verifier->text + block, words, block == lines.start);
        size_t origin = block + 1 - scan->run;

        /* The offsets that pass are gathered first, so that the filter's outcome is not a branch. */
        uint16_t passed[64 * BLOCK_WORDS];
        size_t tried = verifier->simd->list_bits(marks, words, passed);
        size_t count = 0;
        const uint8_t *text = verifier->text + block - (scan->run - 1);
        for (size_t i = 0; i < tried; i++) {
            uint16_t place = passed[i];
            passed[count] = place;
            count += key_filter_passes(&keys, text + place);
        }
        verifier->work += COST_KEY * tried;
        for (size_t i = 0; i < count; i++) {
            size_t start = origin + passed[i];
            if (start >= at && start < lines.end)
                at = look_up(verifier, lines, start);
        }
    }
}

static void describe_runs(const void *state, byte_vec *out)
{
    bytes_printf(out, "hash the offsets where %zu bytes in a row could be a string's",
                 ((const struct set_runs *)state)->run);
}

const struct technique technique_set_runs = {USAGE_SET_RUNS, true,          0,   prepare_runs,
                                             run_runs,       describe_runs, free};

/* For `set-strides`: when every string is long, hashing 8 bytes at every stride cannot miss one. */
static bool prepare_strides(const struct plan_request *request, struct preparation *preparation)
{
    const struct literal_set *set = request->part->literals;
    if (set->stride)
        *preparation = (struct preparation){NULL, (float)COST_GRAM / (float)set->stride, set->exceptions};
    return set->stride != 0;
}

static void run_strides(void *state, struct verifier *verifier, struct span lines)
{
    (void)state;
    const struct literal_set *set = verifier->part->literals;
    const struct hash_filter grams = set->grams;
    const uint8_t *text = verifier->text;
    size_t stride = set->stride;
    uint64_t fold = set->keys.fold;
    verifier->work += COST_GRAM * (lines.end - lines.start) / stride;
    for (size_t at = lines.start; at < lines.end;) {
        size_t last = at + stride - 1;
        while (last < lines.end && !hash_filter_has(grams, load_u64(text + last) | fold))
            last += stride;
        verifier->work += COST_LOOKUP;
        for (at = last + 1 - stride; at <= last && at < lines.end;)
            at = key_filter_passes(&set->keys, text + at) ? look_up(verifier, lines, at) : at + 1;
    }
}

static void describe_strides(const void *state, byte_vec *out)
{
    (void)state;
    bytes_append_string(out, "hash 8 bytes at intervals that no string fits between");
}

const struct technique technique_set_strides = {USAGE_SET_STRIDES, true, 0, prepare_strides, run_strides,
                                                describe_strides,  free};
