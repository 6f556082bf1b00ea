/* Feeding a library that, on meeting a fault, does not say what it had decoded earlier in the same call. It
 * is given one block at a time, and no input while it has output left. So a fault never shares a call with
 * good data, and no good line is lost. */
#pragma once

#include "input/codec/codec.h"

/* It starts zeroed. */
struct pacing {
    size_t wanted; /* the library's last hint of how much input it needs */
    bool is_full;  /* its last call filled the output */
};

/* One call of the library, on `size` bytes of the input. Returns its hint, which is 0 at the member's end; or
 * SIZE_MAX, and sets `fault`. */
typedef size_t paced_call(void *state, struct codec_buffers *buffers, size_t size, const char **fault);

/* `header` is the size of a block's header. The library's hint includes the next header along with the
 * current block. */
static inline enum codec_result pacing_step(struct pacing *pacing, paced_call *call, size_t header,
                                            void *state, struct codec_buffers *buffers, const char **fault)
{
    const uint8_t *out = buffers->out;
    for (bool goes_on = true; goes_on && buffers->out == out;) {
        size_t wanted = pacing->wanted > header ? pacing->wanted - header : size_max(pacing->wanted, 1);
        size_t left = buffers->in.size;
        bool only_flushes = pacing->is_full;
        pacing->wanted = call(state, buffers, only_flushes ? 0 : size_min(wanted, left), fault);
        pacing->is_full = buffers->room == 0;
        if (pacing->wanted == 0 || pacing->wanted == SIZE_MAX)
            return pacing->wanted ? CODEC_FAILED : CODEC_MEMBER_END;
        goes_on = buffers->in.size > 0 && (only_flushes || buffers->in.size < left);
    }
    return CODEC_MORE;
}
