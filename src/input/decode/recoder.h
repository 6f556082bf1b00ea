/* What the decoders of recode.h share. Each converts whole characters into a buffer, which callers may drain
 * a byte at a time. */
#pragma once

#include "input/source.h"

/* The first member of each decoder's own state. */
struct recoder {
    struct source source;
    /* Appends what it can of `in` to `decoded`, and returns how much it used: all, if `ended`. */
    size_t (*decode)(struct recoder *recoder, struct slice in, bool ended);
    byte_vec decoded;
    size_t given;
};

/* A zeroed decoder of `size` bytes. One that replaces its source's `close` must call recoder_close. */
void *recoder_new(struct source *inner, size_t size, size_t (*decode)(struct recoder *, struct slice, bool));
void recoder_close(struct source *source);
