/* Which format of timestamp a file uses, by a vote of its first lines. */
#pragma once

#include "logs/timestamp.h"

enum { DETECTION_LINES = 1000 };

/* Zero it, then set `custom`, which if not NULL is the only candidate. */
struct detector {
    const char *custom;
    size_t lines, unindented;
    struct vote {
        size_t lines, unindented, positions;
    } votes[STAMP_CUSTOM + 1];
};

/* Counts whole lines, until DETECTION_LINES have been. */
void detector_feed(struct detector *detector, struct slice lines, uint8_t terminator);

/* The winner so far, or STAMP_NONE. */
enum stamp_format detector_verdict(const struct detector *detector);

static inline bool line_is_indented(struct slice line)
{
    return line.size > 0 && (line.bytes[0] == ' ' || line.bytes[0] == '\t');
}
