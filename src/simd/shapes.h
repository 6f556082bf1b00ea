/* The shapes of JSON lines, as the kernel follow_shape reads them. */
#pragma once

#include "base/bytes.h"

/* The known shapes of JSON lines are a tree of steps. A step is some fixed text and then a value. The step
 * after it is the next in the array. */
enum shape_value {
    SHAPE_NO_VALUE,
    SHAPE_STRING, /* up to the next unescaped quote, with no control byte */
    SHAPE_BARE,   /* one or more bytes, up to one that shape_ends_bare_value */
    SHAPE_REST,   /* the last step: the rest of the line, from the fixed text's last byte */
};

enum { SHAPE_NO_SLOT = 64 };

struct shape_step {
    uint8_t text[64];
    uint64_t mask; /* a bit for each byte of `text` that is in use */
    uint8_t size, value, slot;
    uint8_t note;       /* in a last step: for the caller, what else is known of such lines */
    uint16_t otherwise; /* the step to try if the text differs, or no bare value follows; 0 for none */
    uint64_t found;     /* in a last step: the slots that have been filled */
    uint64_t absent;    /* in a last step that ends the whole line: the slots for which it has no value */
};

struct shaped_line {
    struct slice *values; /* by slot */
    uint64_t escaped;     /* the slots whose strings have a backslash */
    const uint8_t *after; /* just past the line's terminator */
};

static inline bool shape_ends_bare_value(uint8_t byte)
{
    return !(byte - (unsigned)'-' <= '9' - '-') &&
           (byte <= '"' || byte == ',' || (byte | 0x20) == '{' || (byte | 0x20) == '}');
}
