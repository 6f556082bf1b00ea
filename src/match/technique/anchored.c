/* The technique `anchored`, for a pattern that starts with ^. The line ends are listed a vector at a time,
 * and a line goes to the verifier only if the DFA survives its first byte. */
#include "match/technique/technique.h"

enum { BLOCK_WORDS = 64, COST_LINE = 12 };

struct anchored {
    struct byte_class terminator;
    uint8_t viable[256]; /* for each first byte: 0 if not yet known, else 1 for no and 2 for yes */
};

static bool prepare_anchored(const struct plan_request *request, struct preparation *preparation)
{
    if (!nfa_is_anchored(&request->part->forward))
        return false;
    struct anchored *anchored = memory_zeroed(1, sizeof *anchored);
    struct byteset terminator = {0};
    byteset_add(&terminator, request->ending.terminator);
    anchored->terminator = byte_class_of(&terminator);
    preparation->state = anchored;
    preparation->cost = 0.2F * (float)request->simd->slowness;
    return true;
}

/* Whether a line that starts with this byte could match. */
static bool is_viable(struct anchored *anchored, struct verifier *verifier, uint8_t byte)
{
    if (!anchored->viable[byte]) {
        struct lazy_dfa *lazy = engines_forward_dfa(verifier->engines);
        bool dies = byte < 0x80 && byte != verifier->ending.terminator && byte != '\r' &&
                    lazy_next(lazy, lazy_start(lazy, SIDE_EDGE), lazy->alphabet->direct[byte]) ==
                        dfa_row(&lazy->table, ROW_DEAD);
        anchored->viable[byte] = dies ? 1 : 2;
    }
    return anchored->viable[byte] == 2;
}

static void run_anchored(void *state, struct verifier *verifier, struct span lines)
{
    struct anchored *anchored = state;
    size_t start = lines.start;
    for (size_t block = start; block < lines.end && !verifier->matches->gave_up;
         block += (size_t)64 * BLOCK_WORDS) {
        uint64_t ends[BLOCK_WORDS];
        size_t words = size_min(BLOCK_WORDS, (lines.end - block + 63) / 64);
        verifier->simd->classify(&anchored->terminator, verifier->text + block, words, ends,
                                 verifier->text + block + 64 * words);
        uint16_t places[64 * BLOCK_WORDS];
        size_t count = verifier->simd->list_bits(ends, words, places);
        verifier->work += COST_LINE * count;
        for (size_t i = 0; i < count && start < lines.end; i++) {
            size_t after = size_min(block + places[i] + 1, lines.end);
            if (is_viable(anchored, verifier, verifier->text[start])) {
                verifier_enter_line(verifier, start, after);
                after = verify_line(verifier, start);
            }
            start = after;
        }
    }
    verifier->work += (lines.end - lines.start) * verifier->simd->slowness / 16;
    technique_lines.run(NULL, verifier, (struct span){start, lines.end});
}

static void describe_anchored(const void *state, byte_vec *out)
{
    (void)state;
    bytes_append_string(out, "the DFA from each line's start, skipping to the next line when it fails");
}

const struct technique technique_anchored = {USAGE_ANCHORED,    false, 0.2F, prepare_anchored, run_anchored,
                                             describe_anchored, free};
