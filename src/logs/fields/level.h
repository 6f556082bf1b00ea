/* How grave a line is. */
#pragma once

#include "base/bytes.h"

enum level {
    LEVEL_NONE,
    LEVEL_TRACE,
    LEVEL_DEBUG,
    LEVEL_INFO,
    LEVEL_NOTICE,
    LEVEL_WARN,
    LEVEL_ERROR,
    LEVEL_FATAL
};

#define LEVEL_NAMES "trace, debug, info, notice, warn, error or fatal"

/* By a name or a synonym in any case, by klog's letter, or by pino's number. */
enum level level_of(struct slice text);

/* Appends native patterns, each with a bar after it, for every word and klog prefix that could give a line
 * this level. */
void level_append_spellings(byte_vec *pattern, enum level level);

/* The first that a line has of klog's letter, a level's word in capitals, and one in brackets. */
bool level_find(struct slice line, struct slice *word);
