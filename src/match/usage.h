/* How many bytes each technique scanned and each engine read, for --stats. A byte counts each time. */
#pragma once

#include "base/bytes.h"

enum usage_kind {
    /* The techniques, which find places that may match. */
    USAGE_PROBES,
    USAGE_FINGERPRINTS,
    USAGE_BITSTREAMS,
    USAGE_WIDE_BITSTREAMS,
    USAGE_ANCHORED,
    USAGE_LANES,
    USAGE_SET_RUNS,
    USAGE_SET_STRIDES,
    USAGE_LINES,

    /* The engines, which decide them. */
    USAGE_NFA,
    USAGE_LAZY_DFA,
    USAGE_MINIMAL_DFA,
    USAGE_REVERSED_DFA,
    USAGE_TAGGED_DFA,
    USAGE_LOOK_AROUND,
    USAGE_BACKTRACKER,
    USAGE_KIND_COUNT
};

struct usage {
    uint64_t bytes[USAGE_KIND_COUNT];
};

/* A technique's name is also what KGREP_PLAN takes. */
const char *usage_kind_name(enum usage_kind kind);

/* Appends ", bytes by engine: probes 4096, lazy DFA 80", or nothing if no byte was read. */
void usage_append(byte_vec *out, const struct usage *usage);
