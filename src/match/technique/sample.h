/* A look at the input, from which a plan learns which bytes are rare. */
#pragma once

#include "base/bytes.h"
#include "base/byteset.h"

struct sample {
    struct slice text;
    float frequency[256]; /* the text's, blended with what logs usually have */
};

void sample_init(struct sample *sample, struct slice text);

/* The share of bytes that are in the set. */
float sample_share(const struct sample *sample, const struct byteset *set);
