/* The colours of each part of the output, as GREP_COLORS names them. */
#pragma once

#include "base/bytes.h"

enum colour {
    COLOUR_SELECTED_MATCH,
    COLOUR_CONTEXT_MATCH,
    COLOUR_SELECTED_LINE,
    COLOUR_CONTEXT_LINE,
    COLOUR_FILE_NAME,
    COLOUR_LINE_NUMBER,
    COLOUR_BYTE_OFFSET,
    COLOUR_SEPARATOR,
    COLOUR_COUNT
};

/* Zeroed, it colours nothing. */
struct colours {
    struct slice codes[COLOUR_COUNT]; /* slices of the environment's strings */
    bool reversed;                    /* "rv": -v swaps the colours of selected and context lines */
    bool no_erase;
};

/* Reads GREP_COLOR and GREP_COLORS. GREP_COLOR is deprecated, so its value is returned, for a warning, if it
 * has an effect. */
const char *colours_from_environment(struct colours *colours);

/* Whether NO_COLOR asks for none (no-color.org). */
bool colours_are_refused(void);

void colour_begin(byte_vec *out, const struct colours *colours, enum colour colour);
void colour_end(byte_vec *out, const struct colours *colours, enum colour colour);
