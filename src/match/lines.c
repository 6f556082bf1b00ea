/* The plainest technique, each line in turn, and its form for patterns that start with ^. */
#include "base/limits.h"
#include "match/compiled.h"

static bool prepare_lines(const struct plan_request *request, struct preparation *preparation)
{
    (void)request;
    preparation->cost = technique_lines.least_cost;
    return true;
}

static void run_lines(void *state, struct hunt *hunt, struct span lines)
{
    (void)state;
    while (lines.start < lines.end)
        lines.start = hunt_check_line(hunt, lines.start);
}

static void describe_lines(const void *state, byte_vec *out)
{
    (void)state;
    bytes_append_string(out, "one line at a time");
}

/* Its cost makes it the last resort. */
const struct technique technique_lines = {"lines",   false,          1e6F, prepare_lines,
                                          run_lines, describe_lines, free};

enum { BLOCK_WORDS = 64, COST_LINE = 12 };

struct anchored {
    struct byte_class terminator;
    uint8_t viable[256]; /* by first byte: 0 if not yet known, else 1 for no and 2 for yes */
};

static bool prepare_anchored(const struct plan_request *request, struct preparation *preparation)
{
    if (!nfa_is_anchored(&request->matcher->selector))
        return false;
    struct anchored *anchored = memory_zeroed(1, sizeof *anchored);
    struct byteset terminator = {0};
    byteset_add(&terminator, request->ending.terminator);
    anchored->terminator = byte_class_of(&terminator);
    preparation->state = anchored;
    preparation->cost = 0.2F * (float)request->matcher->simd->slowness;
    return true;
}

/* Whether a line that starts with this byte could match. */
static bool is_viable(struct anchored *anchored, struct hunt *hunt, uint8_t byte)
{
    if (!anchored->viable[byte]) {
        struct lazy_dfa *lazy = scratch_selector(hunt->scratch);
        bool dies = byte < 0x80 && byte != hunt->ending.terminator && byte != '\r' &&
                    lazy_next(lazy, lazy_start(lazy, SIDE_EDGE), lazy->alphabet->direct[byte]) ==
                        dfa_row(&lazy->table, ROW_DEAD);
        anchored->viable[byte] = dies ? 1 : 2;
    }
    return anchored->viable[byte] == 2;
}

static void run_anchored(void *state, struct hunt *hunt, struct span lines)
{
    struct anchored *anchored = state;
    size_t start = lines.start;
    for (size_t block = start; block < lines.end && !hunt->matches->gave_up;
         block += (size_t)64 * BLOCK_WORDS) {
        uint64_t ends[BLOCK_WORDS];
        size_t words = size_min(BLOCK_WORDS, (lines.end - block + 63) / 64);
        hunt->simd->classify(&anchored->terminator, hunt->text + block, words, ends,
                             hunt->text + block + 64 * words);
        uint16_t places[64 * BLOCK_WORDS];
        size_t count = hunt->simd->list_bits(ends, words, places);
        hunt->work += COST_LINE * count;
        for (size_t i = 0; i < count && start < lines.end; i++) {
            size_t after = size_min(block + places[i] + 1, lines.end);
            if (is_viable(anchored, hunt, hunt->text[start])) {
                hunt_enter_line(hunt, start, after);
                after = hunt_check_line(hunt, start);
            }
            start = after;
        }
    }
    hunt->work += (lines.end - lines.start) * hunt->simd->slowness / 16;
    run_lines(NULL, hunt, (struct span){start, lines.end});
}

static void describe_anchored(const void *state, byte_vec *out)
{
    (void)state;
    bytes_append_string(out, "the DFA from each line's start, skipping to the next line when it fails");
}

const struct technique technique_anchored = {"anchored",        false, 0.2F, prepare_anchored, run_anchored,
                                             describe_anchored, free};
