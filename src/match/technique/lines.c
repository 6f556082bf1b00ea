/* The technique `lines`: each line in turn goes to the verifier. It needs no preparation, so it takes small
 * inputs. The tests compare every other technique with it. */
#include "match/technique/technique.h"

static bool prepare_lines(const struct plan_request *request, struct preparation *preparation)
{
    (void)request;
    preparation->cost = technique_lines.least_cost;
    return true;
}

static void run_lines(void *state, struct verifier *verifier, struct span lines)
{
    (void)state;
    while (lines.start < lines.end)
        lines.start = verify_line(verifier, lines.start);
}

static void describe_lines(const void *state, byte_vec *out)
{
    (void)state;
    bytes_append_string(out, "one line at a time");
}

/* Its cost makes it the last resort. */
const struct technique technique_lines = {USAGE_LINES, false,          1e6F, prepare_lines,
                                          run_lines,   describe_lines, free};
