/* The kernel that matches a line of JSON against the shapes seen before. */
#pragma once

#include "simd/kernels/vectors.h"

/* A bit for each quote, backslash and control byte among 64 bytes. Flipping one bit turns a quote into a
 * space, so one comparison finds quotes and control bytes. */
INLINE uint64_t string_stops(const uint8_t *text)
{
    uint64_t stops = 0;
    UNROLLED
    for (size_t i = 0; i < 64; i += VECTOR_BYTES) {
        vector bytes = load(text + i);
        vector flipped = bytes ^ splat('"' ^ ' ');
        stops |= (vector_equal_bits(vector_min(flipped, splat(' ')), flipped) |
                  vector_equal_bits(bytes, splat('\\')))
                 << i;
    }
    return stops;
}

/* The string_stops of 64 bytes. Computing them has a long latency, so they are reused for all the short
 * strings that end there. */
struct stop_window {
    const uint8_t *start;
    uint64_t stops;
};

/* The first stop from `at` on. A long string is read in wide steps, so that its length costs few
 * mispredictions. It leaves the window stale, so the next string starts a new one, and its branches go the
 * same way in every line. */
INLINE const uint8_t *find_string_stop(struct stop_window *window, const uint8_t *at)
{
    if (at - window->start >= 64)
        *window = (struct stop_window){at, string_stops(at)};
    uint64_t stops = window->stops >> (at - window->start);
    if (stops)
        return at + __builtin_ctzll(stops);
    for (at = window->start + 64;; at += 128) {
        uint64_t first = string_stops(at);
        uint64_t second = string_stops(at + 64);
        if (first | second)
            return at + nearer(zeroes_below(first), zeroes_below(second));
    }
}

/* For a string with a backslash at `at`: its closing quote, or NULL if a control byte comes first. All the
 * stops of each 64 bytes are used, since JSON inside a string has an escape every few bytes. */
INLINE const uint8_t *find_end_of_escaped_string(const uint8_t *at)
{
    for (const uint8_t *start = at;; start += 64) {
        for (uint64_t stops = string_stops(start); stops; stops &= stops - 1) {
            const uint8_t *stop = start + __builtin_ctzll(stops);
            if (stop < at)
                continue;
            if (*stop != '\\' || stop[1] < ' ')
                return *stop == '"' ? stop : NULL;
            at = stop + 2;
            /* What is escaped is usually a quote, and so the next stop. */
            stops &= ~(UINT64_C(2) << (stop - start));
        }
    }
}

INLINE bool has_text_of(const struct shape_step *step, const uint8_t *at)
{
    uint64_t same = vector_equal_bits(load(at), load(step->text));
    for (size_t i = VECTOR_BYTES; i < sizeof step->text && i < step->size; i += VECTOR_BYTES)
        same |= vector_equal_bits(load(at + i), load(step->text + i)) << i;
    return !(step->mask & ~same);
}

KERNEL static const struct shape_step *follow_shape(const struct shape_step *steps, struct slice lines,
                                                    uint8_t terminator, struct shaped_line *line)
{
    const uint8_t *at = lines.bytes;
    struct slice *values = line->values;
    struct stop_window window = {at, string_stops(at)};
    line->escaped = 0;
    for (const struct shape_step *step = steps;;) {
        const uint8_t *value = at + step->size;
        bool fits = has_text_of(step, at);
        if (__builtin_expect(fits && step->value == SHAPE_STRING, 1)) {
            if (__builtin_expect(*(at = find_string_stop(&window, value)) != '"', 0)) {
                if (!(at = find_end_of_escaped_string(at)))
                    return NULL;
                line->escaped |= step->slot == SHAPE_NO_SLOT ? 0 : UINT64_C(1) << step->slot;
            }
        } else if (!fits || (step->value == SHAPE_BARE && shape_ends_bare_value(*value))) {
            if (!step->otherwise)
                return NULL;
            step = steps + step->otherwise;
            continue;
        } else if (step->value == SHAPE_REST) {
            uint64_t ends = 0;
            for (at = value - 1;
                 at < lines.bytes + lines.size && !(ends = equal_word(at, splat(terminator)));)
                at += 64;
            line->after = at + zeroes_below(ends) + 1;
            return line->after <= lines.bytes + lines.size ? step : NULL;
        } else {
            for (at = value; step->value == SHAPE_BARE && !shape_ends_bare_value(*++at);)
                continue;
        }
        values[step++->slot] = (struct slice){value, (size_t)(at - value)};
    }
}
