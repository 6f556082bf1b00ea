#include "input/decode/recoder.h"

#include <iconv.h>

#include "base/limits.h"
#include "input/decode/recode.h"

#define INPUT_BYTES (64 * KIB)

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct recoder *recoder = (struct recoder *)source;
    struct source *inner = source->inner;
    while (recoder->given == recoder->decoded.count) {
        bool ended = inner->over;
        recoder->given = recoder->decoded.count = 0;
        source_skip(inner, recoder->decode(recoder, source_ahead(inner), ended));
        if (recoder->decoded.count == 0 && (ended || source_extend(inner, INPUT_BYTES) == SOURCE_PAUSED))
            return inner->state;
    }
    return source_copy_out(bytes_slice(&recoder->decoded), &recoder->given, bytes, capacity);
}

void recoder_close(struct source *source)
{
    vec_free(&((struct recoder *)source)->decoded);
}

void *recoder_new(struct source *inner, size_t size, size_t (*decode)(struct recoder *, struct slice, bool))
{
    struct recoder *recoder = source_new_decoder(inner, size, fetch);
    recoder->source.close = recoder_close;
    recoder->decode = decode;
    return recoder;
}
