/* What the fuzzer's targets share. */
#pragma once

#include "base/bytes.h"

static inline void require(bool condition)
{
    if (!condition)
        abort();
}

static inline bool is_within(struct slice part, struct slice whole)
{
    return part.bytes >= whole.bytes && part.bytes + part.size <= whole.bytes + whole.size;
}

static inline struct slice padded_copy(byte_vec *copy, struct slice text)
{
    bytes_append_repeated(copy, '"', TEXT_PADDING);
    bytes_append(copy, text.bytes, text.size);
    bytes_append_repeated(copy, '"', TEXT_PADDING);
    return (struct slice){copy->items + TEXT_PADDING, text.size};
}

void fuzz_fields(struct slice data);
void fuzz_tests(struct slice data);
void fuzz_templates(struct slice data);
void fuzz_columns(struct slice data);
void fuzz_documents(struct slice data);
void fuzz_log_formats(struct slice data);
void fuzz_index(struct slice data);
void fuzz_pretty(struct slice data);
