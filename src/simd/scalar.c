/* The plain twin of each kernel. It defines what the kernel means, and is what runs where there are no
 * vectors. */
#include "simd/simd.h"

static size_t count_byte(const uint8_t *text, size_t size, uint8_t byte)
{
    size_t count = 0;
    for (size_t i = 0; i < size; i++)
        count += text[i] == byte;
    return count;
}

static size_t find_either(const uint8_t *text, size_t from, size_t to, uint8_t one, uint8_t other)
{
    while (from < to && text[from] != one && text[from] != other)
        from++;
    return from;
}

static size_t count_and_find(const uint8_t *text, size_t size, uint8_t byte, uint8_t other, bool *has_either)
{
    *has_either = find_either(text, 0, size, 0, other) < size;
    return count_byte(text, size, byte);
}

static bool is_utf8(const uint8_t *text, size_t size)
{
    for (size_t at = 0; at < size;) {
        uint8_t lead = text[at++];
        size_t more = lead < 0x80 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
        if (more && (lead < 0xc2 || lead > 0xf4 || size - at < more))
            return false;
        /* These bounds on the second byte rule out overlong forms, surrogates, and what lies past Unicode. */
        uint8_t least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
        uint8_t most = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
        for (; more > 0; more--, at++, least = 0x80, most = 0xbf)
            if (text[at] < least || text[at] > most)
                return false;
    }
    return true;
}

static struct hits find_class(const struct byte_class *class, const uint8_t *text, size_t from, size_t to)
{
    while (from < to && !byteset_has(&class->members, text[from]))
        from++;
    return (struct hits){from, from < to};
}

static bool has_special(const uint8_t *text, size_t size)
{
    bool has_one = false;
    for (size_t at = 0; at < size; at++)
        has_one |= byte_is_special(text[at]);
    return has_one;
}

static size_t add_hit(struct hits *hits, size_t count, size_t at)
{
    if (count == 0 || at - hits[count - 1].at >= 64)
        hits[count++] = (struct hits){at, 0};
    hits[count - 1].mask |= UINT64_C(1) << (at - hits[count - 1].at);
    return count;
}

static size_t list_probes(const struct probes *probes, const uint8_t *text, struct span block,
                          struct hits *hits, bool *near_special)
{
    size_t count = 0;
    *near_special = has_special(text + block.start, block.end - block.start);
    for (size_t at = block.start; at < block.end; at++) {
        size_t i = 0;
        while (i < PROBE_COUNT && (text[at + probes->offset[i]] | probes->fold[i]) == probes->value[i])
            i++;
        if (i == PROBE_COUNT)
            count = add_hit(hits, count, at);
    }
    return count;
}

static size_t list_fingerprints(const struct fingerprints *prints, const uint8_t *text, struct span block,
                                struct hits *hits, bool *near_special)
{
    size_t count = 0;
    *near_special = has_special(text + block.start, block.end - block.start);
    for (size_t at = block.start; at < block.end; at++)
        if (fingerprint_buckets(prints, text + at))
            count = add_hit(hits, count, at);
    return count;
}

static struct span line_around(const uint8_t *text, struct span lines, size_t at, uint8_t terminator)
{
    return (struct span){line_start(text, lines.start, at, terminator),
                         line_after(text, at, lines.end, terminator)};
}

static void classify(const struct byte_class *class, const uint8_t *text, size_t words, uint64_t *stream,
                     const uint8_t *ahead)
{
    (void)ahead;
    for (size_t word = 0; word < words; word++) {
        uint64_t bits = 0;
        for (unsigned i = 0; i < 64; i++)
            bits |= (uint64_t)byteset_has(&class->members, text[64 * word + i]) << i;
        stream[word] = bits;
    }
}

static void compare_apart(const uint8_t *text, size_t distance, uint8_t difference, size_t words,
                          uint64_t *stream)
{
    memset(stream, 0, words * sizeof *stream);
    for (size_t i = 0; i < 64 * words; i++)
        stream[i / 64] |= (uint64_t)((text[i] ^ text[i + distance]) == difference) << i % 64;
}

static bool reverse(uint8_t *reversed, const uint8_t *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        reversed[size - 1 - i] = text[i];
    return has_special(text, size);
}

static bool shift_streams(uint64_t *out, const uint64_t *moved, unsigned shift, const uint64_t *mask,
                          const uint64_t *kept, size_t words)
{
    uint64_t any = 0;
    for (size_t i = 0; i < words; i++) {
        uint64_t shifted = moved[i] << shift | (shift && i ? moved[i - 1] >> (64 - shift) : 0);
        out[i] = (shifted & mask[i]) | (kept ? kept[i] : 0);
        any |= out[i];
    }
    return any != 0;
}

static void spread_markers(uint64_t *out, const uint64_t *markers, const uint64_t *mask, uint64_t flip,
                           size_t words)
{
    uint64_t carry = 0;
    for (size_t i = 0; i < words; i++) {
        out[i] = markers[i];
        for (uint64_t before = ~out[i]; before != out[i];) {
            before = out[i];
            out[i] |= (out[i] << 1 | carry) & (mask[i] ^ flip);
        }
        carry = out[i] >> 63;
    }
}

static size_t count_bits(const uint64_t *stream, size_t words)
{
    size_t count = 0;
    for (size_t i = 0; i < words; i++)
        for (uint64_t bits = stream[i]; bits; bits &= bits - 1)
            count++;
    return count;
}

static size_t list_bits(const uint64_t *stream, size_t words, uint16_t *places)
{
    size_t count = 0;
    for (size_t i = 0; i < words; i++)
        for (uint64_t bits = stream[i]; bits; bits &= bits - 1)
            places[count++] = (uint16_t)(64 * i + (size_t)__builtin_ctzll(bits));
    return count;
}

/* Passes over the step's value, and records it. Returns its end, or NULL if it is a string with a control
 * byte. */
static const uint8_t *pass_value(const struct shape_step *step, const uint8_t *at, struct shaped_line *line)
{
    const uint8_t *value = at;
    while (step->value == SHAPE_BARE && !shape_ends_bare_value(*at))
        at++;
    for (; step->value == SHAPE_STRING && *at != '"'; at++) {
        if (*at == '\\' && step->slot != SHAPE_NO_SLOT)
            line->escaped |= UINT64_C(1) << step->slot;
        at += *at == '\\';
        if (*at < ' ')
            return NULL;
    }
    line->values[step->slot] = (struct slice){value, (size_t)(at - value)};
    return at;
}

static const struct shape_step *follow_shape(const struct shape_step *steps, struct slice lines,
                                             uint8_t terminator, struct shaped_line *line)
{
    const struct shape_step *step = steps;
    line->escaped = 0;
    for (const uint8_t *at = lines.bytes; at;) {
        if (memcmp(at, step->text, step->size) != 0 ||
            (step->value == SHAPE_BARE && shape_ends_bare_value(at[step->size]))) {
            at = step->otherwise ? at : NULL;
            step = steps + step->otherwise;
        } else if (step->value == SHAPE_REST) {
            line->after = lines.bytes + line_after(lines.bytes, (size_t)(at - lines.bytes) + step->size - 1,
                                                   lines.size, terminator);
            return step;
        } else {
            at = pass_value(step, at + step->size, line);
            step++;
        }
    }
    return NULL;
}

static bool run_shuffle(const struct shuffle_dfa *dfa, struct lanes *lanes, size_t steps, uint32_t stop)
{
    for (; steps > 0; steps--) {
        bool stopped = false;
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            lanes->reached[lane] = lanes->state[lane];
            for (size_t i = 0; i < LANE_STEP; i++)
                lanes->reached[lane] = dfa->next[lanes->at[lane][i]][lanes->reached[lane]];
            stopped |= lanes->reached[lane] <= stop;
        }
        if (stopped)
            return true;
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            lanes->state[lane] = lanes->reached[lane];
            lanes->at[lane] += LANE_STEP;
        }
    }
    return false;
}

static void mark_grams(const uint8_t *text, size_t words, uint8_t *slots)
{
    for (size_t i = 0; i < 64 * words; i++)
        slots[gram_slot(text + i, SHORT_GRAM)] = slots[gram_slot(text + i, LONG_GRAM)] = 1;
}

const struct simd simd_scalar = {.name = "scalar", .slowness = 20, SIMD_KERNELS};
