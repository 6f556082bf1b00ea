/* Finding where a run of bytes ends, for the engines that loop on a class. One scan tests 64 bytes, so its
 * result is kept for the next few runs. */
#pragma once

#include "simd/simd.h"

/* Zero it and set `stops`. */
struct run_scan {
    const struct byte_class *stops;
    uintptr_t window; /* the address that bit 0 of `mask` is about */
    uint64_t mask;    /* the stops from there on, exact as far as its highest bit */
    size_t epoch;
};

/* The first offset from `at` on that has a stop, or else `limit`. The caller passes a new `epoch`, other than
 * 0, whenever the bytes at an address may have changed. */
static inline size_t run_scan_end(struct run_scan *scan, const struct simd *simd, size_t epoch,
                                  const uint8_t *text, size_t at, size_t limit)
{
    uintptr_t into = (uintptr_t)(text + at) - scan->window;
    uint64_t stops = into < 64 && scan->epoch == epoch ? scan->mask >> into : 0;
    if (!stops) {
        struct hits hits = simd->find_class(scan->stops, text, at, limit + 64);
        *scan = (struct run_scan){scan->stops, (uintptr_t)text + hits.at, hits.mask, epoch};
        if (!hits.mask)
            return limit;
        at = hits.at;
        stops = hits.mask;
    }
    return size_min(at + (size_t)__builtin_ctzll(stops), limit);
}
