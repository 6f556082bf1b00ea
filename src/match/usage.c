#include "match/usage.h"

const char *usage_kind_name(enum usage_kind kind)
{
    static const char names[][16] = {
        [USAGE_PROBES] = "probes",
        [USAGE_FINGERPRINTS] = "fingerprints",
        [USAGE_BITSTREAMS] = "bitstreams",
        [USAGE_WIDE_BITSTREAMS] = "wide-bitstreams",
        [USAGE_ANCHORED] = "anchored",
        [USAGE_LANES] = "lanes",
        [USAGE_SET_RUNS] = "set-runs",
        [USAGE_SET_STRIDES] = "set-strides",
        [USAGE_LINES] = "lines",
        [USAGE_NFA] = "NFA",
        [USAGE_LAZY_DFA] = "lazy DFA",
        [USAGE_MINIMAL_DFA] = "minimal DFA",
        [USAGE_REVERSED_DFA] = "reversed DFA",
        [USAGE_TAGGED_DFA] = "tagged DFA",
        [USAGE_LOOK_AROUND] = "look-around",
        [USAGE_BACKTRACKER] = "backtracker",
    };
    return names[kind];
}

void usage_append(byte_vec *out, const struct usage *usage)
{
    const char *before = ", bytes by engine: ";
    for (size_t kind = 0; kind < USAGE_KIND_COUNT; kind++) {
        if (!usage->bytes[kind])
            continue;
        bytes_printf(out, "%s%s %ju", before, usage_kind_name((enum usage_kind)kind),
                     (uintmax_t)usage->bytes[kind]);
        before = ", ";
    }
}
