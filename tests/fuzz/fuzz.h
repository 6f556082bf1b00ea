/* What the fuzzer's targets share. */
#pragma once

#include "base/bytes.h"

static inline void require(bool condition)
{
    if (!condition)
        abort();
}

void fuzz_fields(struct slice data);
void fuzz_tests(struct slice data);
void fuzz_templates(struct slice data);
