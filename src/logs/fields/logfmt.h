/* The pairs key=value, key="a value" and key='a value', anywhere in a line: after a space, an opening bracket
 * or a single quote. Double quotes hide the pairs inside them. */
#pragma once

#include "logs/fields/field.h"

struct pair_scanner {
    const uint8_t *start, *at, *end;
    const uint8_t *outer_end; /* the end of the last value that was not inside another */
    size_t budget;            /* how many more bytes may be read twice; this keeps the time linear */
    bool is_nested; /* the last pair lies inside another's value, between brackets or single quotes */
};

static inline struct pair_scanner logfmt_scan(struct slice text)
{
    enum { READINGS = 8 };
    return (struct pair_scanner){text.bytes, text.bytes, text.bytes + text.size, text.bytes,
                                 size_multiply(READINGS, text.size)};
}

bool logfmt_next(struct pair_scanner *scanner, struct field *field);

/* The first pair with this key that is not nested. */
bool logfmt_find(struct slice line, struct slice key, struct field *field);

/* The value that starts at `at` in the line, as if an equals sign came before it. */
struct field logfmt_value_at(struct slice line, const uint8_t *at);

/* Whether the line's first word is a pair. */
bool logfmt_starts(struct slice line);
