#include "match/usage.h"

const char *user_name(enum user user)
{
    static const char names[][16] = {
        [USER_PROBES] = "probes",
        [USER_FINGERPRINTS] = "fingerprints",
        [USER_BITSTREAMS] = "bitstreams",
        [USER_WIDE_BITSTREAMS] = "wide-bitstreams",
        [USER_ANCHORED] = "anchored",
        [USER_LANES] = "lanes",
        [USER_SET_RUNS] = "set-runs",
        [USER_SET_STRIDES] = "set-strides",
        [USER_LINES] = "lines",
        [USER_NFA] = "NFA",
        [USER_LAZY_DFA] = "lazy DFA",
        [USER_MINIMAL_DFA] = "minimal DFA",
        [USER_REVERSED_DFA] = "reversed DFA",
        [USER_TAGGED_DFA] = "tagged DFA",
        [USER_LOOK_AROUND] = "look-around",
        [USER_BACKTRACKER] = "backtracker",
    };
    return names[user];
}

void usage_append(byte_vec *out, const struct usage *usage)
{
    const char *before = ", bytes by engine: ";
    for (size_t user = 0; user < USER_COUNT; user++) {
        if (!usage->bytes[user])
            continue;
        bytes_printf(out, "%s%s %ju", before, user_name((enum user)user), (uintmax_t)usage->bytes[user]);
        before = ", ";
    }
}
