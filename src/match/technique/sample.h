/* A sample of the input, from which the techniques learn which bytes are rare. */
#pragma once

#include "base/bytes.h"
#include "base/byteset.h"

struct sample {
    struct slice text;
    float frequency[256]; /* of each byte in the text, blended with its usual frequency in logs */
};

void sample_init(struct sample *sample, struct slice text);

/* The share of the text's bytes that are in the set. */
float sample_share(const struct sample *sample, const struct byteset *set);
