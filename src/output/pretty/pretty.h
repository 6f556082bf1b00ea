/* --pretty: a line of JSON or logfmt as its time, its level, its message and then its other fields. */
#pragma once

#include "logs/fields/log_entry.h"
#include "output/pretty/styled_text.h"

struct pretty_options {
    VEC(struct slice) hidden;
    const struct time_options *times;
};

/* One thread's. A zeroed one is ready. */
struct pretty {
    struct styled_text out;

    const struct pretty_options *options;
    struct log_entry entry;
    struct styled_slice source; /* the text that `entry` was read from */
    struct styled_text inside;  /* the line inside an envelope, unescaped */
    struct styled_text path, value;
    struct styled_text below; /* values of several lines, which go below the entry's first line */
    size_t pending_spaces;    /* to write before the next word */
    byte_vec marks;           /* working space for the caller, to keep the line's styles in */

    struct calendar calendar;
    int64_t last_second;
    byte_vec last_time; /* `last_second` as text, cached */
};

/* Leaves the result in `out`, with no line end after it. The line's styles say where its matches are. False
 * if the line is neither an entry nor in an envelope, and so is to be shown as it is. */
bool pretty_make(struct pretty *pretty, const struct pretty_options *options, struct styled_slice line,
                 bool has_styles);
void pretty_free(struct pretty *pretty);
