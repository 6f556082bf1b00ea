/* The .Z files of compress(1): Welch's LZW, with codes that grow from 9 bits. It has no checksum, and no mark
 * for its end. */
#include "input/codec/codec.h"

enum { HEADER_BYTES = 3, FIRST_WIDTH = 9, WIDEST = 16, CLEAR = 256, MOST_CODES = 1 << WIDEST, NO_CODE = -1 };
enum { WIDTH_BITS = 0x1f, MAY_CLEAR = 0x80 };

struct lzw {
    unsigned header_bytes, flags;
    uint32_t bits;
    unsigned bit_count, width;
    unsigned group;   /* how many codes have been read since the last multiple of eight */
    unsigned padding; /* bits still to be skipped */
    unsigned next;    /* the first code that is free */
    int previous;
    uint8_t first; /* the first byte of the previous code's string */

    uint16_t prefixes[MOST_CODES];
    uint8_t suffixes[MOST_CODES];
    uint8_t string[MOST_CODES]; /* its last `pending` bytes are still to be given out */
    size_t pending;
};

static bool start(void *state)
{
    ((struct lzw *)state)->width = FIRST_WIDTH;
    ((struct lzw *)state)->previous = NO_CODE;
    return true;
}

/* Codes are written eight at a time, and a change of width leaves the rest of those eight unused. */
static void change_width(struct lzw *lzw, unsigned width)
{
    lzw->padding = (8 - lzw->group) % 8 * lzw->width;
    lzw->group = 0;
    lzw->width = width;
}

/* The next code, or NO_CODE if the input runs out. */
static int read_code(struct lzw *lzw, struct codec_buffers *buffers)
{
    while (lzw->padding || lzw->bit_count < lzw->width) {
        unsigned passed = lzw->padding < lzw->bit_count ? lzw->padding : lzw->bit_count;
        lzw->bits >>= passed;
        lzw->bit_count -= passed;
        lzw->padding -= passed;
        if (lzw->bit_count >= lzw->width)
            break;
        if (buffers->in.size == 0)
            return NO_CODE;
        lzw->bits |= (uint32_t)buffers->in.bytes[0] << lzw->bit_count;
        lzw->bit_count += 8;
        codec_advance(buffers, 1, 0);
    }
    int code = (int)(lzw->bits & ((1U << lzw->width) - 1));
    lzw->bits >>= lzw->width;
    lzw->bit_count -= lzw->width;
    lzw->group = (lzw->group + 1) % 8;
    return code;
}

/* Puts the code's string into `string`, and adds an entry to the table. False if the code has no string. The
 * next free code may be used at once, and stands for the previous string and that string's first byte. */
static bool expand(struct lzw *lzw, unsigned code)
{
    unsigned widest = lzw->flags & WIDTH_BITS;
    uint8_t *end = lzw->string + sizeof lzw->string;
    uint8_t *at = end;
    unsigned rest = code;
    if (lzw->previous == NO_CODE ? code > UINT8_MAX : code > lzw->next)
        return false;
    if (code == lzw->next) {
        *--at = lzw->first;
        rest = (unsigned)lzw->previous;
    }
    for (; rest > UINT8_MAX; rest = lzw->prefixes[rest])
        *--at = lzw->suffixes[rest];
    *--at = lzw->first = (uint8_t)rest;
    lzw->pending = (size_t)(end - at);
    if (lzw->previous != NO_CODE && lzw->next < 1U << widest) {
        lzw->prefixes[lzw->next] = (uint16_t)lzw->previous;
        lzw->suffixes[lzw->next++] = lzw->first;
        if (lzw->next == 1U << lzw->width && lzw->width < widest)
            change_width(lzw, lzw->width + 1);
    }
    lzw->previous = (int)code;
    return true;
}

static enum codec_result step(void *state, struct codec_buffers *buffers, const char **fault)
{
    struct lzw *lzw = state;
    *fault = CODEC_CORRUPT;
    for (; lzw->header_bytes < HEADER_BYTES; lzw->header_bytes++, codec_advance(buffers, 1, 0)) {
        if (buffers->in.size == 0)
            return CODEC_MORE;
        lzw->flags = buffers->in.bytes[0];
        lzw->next = CLEAR + !!(lzw->flags & MAY_CLEAR);
    }
    for (;;) {
        size_t size = size_min(lzw->pending, buffers->room);
        memcpy(buffers->out, lzw->string + sizeof lzw->string - lzw->pending, size);
        codec_advance(buffers, 0, size);
        if ((lzw->pending -= size))
            return CODEC_MORE;
        int code = read_code(lzw, buffers);
        /* A whole byte that is left over is the start of a code. */
        if (code == NO_CODE)
            return lzw->bit_count < 8 ? CODEC_MAY_END : CODEC_MORE;
        if (code == CLEAR && lzw->flags & MAY_CLEAR) {
            lzw->next = CLEAR + 1;
            lzw->previous = NO_CODE;
            change_width(lzw, FIRST_WIDTH);
        } else if (!expand(lzw, (unsigned)code)) {
            return CODEC_FAILED;
        }
    }
}

const struct codec codec_lzw = {NULL, sizeof(struct lzw), start, step, NULL};
