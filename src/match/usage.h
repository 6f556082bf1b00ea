/* How many bytes each technique scanned and each engine read, for --stats. A byte counts each time. */
#pragma once

#include "base/bytes.h"

enum user {
    /* The techniques, which find places that may match. */
    USER_PROBES,
    USER_FINGERPRINTS,
    USER_BITSTREAMS,
    USER_WIDE_BITSTREAMS,
    USER_ANCHORED,
    USER_LANES,
    USER_SET_RUNS,
    USER_SET_STRIDES,
    USER_LINES,

    /* The engines, which decide them. */
    USER_NFA,
    USER_LAZY_DFA,
    USER_MINIMAL_DFA,
    USER_REVERSED_DFA,
    USER_TAGGED_DFA,
    USER_LOOK_AROUND,
    USER_BACKTRACKER,
    USER_COUNT
};

struct usage {
    uint64_t bytes[USER_COUNT];
};

/* A technique's name is also what KGREP_PLAN takes. */
const char *user_name(enum user user);

/* Appends ", bytes by engine: probes 4096, lazy DFA 80", or nothing if no byte was read. */
void usage_append(byte_vec *out, const struct usage *usage);
