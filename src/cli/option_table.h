/* The names of the options. */
#pragma once

#include "base/bytes.h"

/* An option with a letter is known by it. */
enum {
    OPTION_BINARY_FILES = 256,
    OPTION_COLOR,
    OPTION_EXCLUDE,
    OPTION_EXCLUDE_DIR,
    OPTION_EXCLUDE_FROM,
    OPTION_GROUP_SEPARATOR,
    OPTION_HELP,
    OPTION_INCLUDE,
    OPTION_LABEL,
    OPTION_LINE_BUFFERED,
    OPTION_NO_IGNORE_CASE,

    OPTION_AND,
    OPTION_ENCODING,
    OPTION_EXPLAIN,
    OPTION_FOLLOW,
    OPTION_GNU,
    OPTION_HISTOGRAM,
    OPTION_JSON,
    OPTION_LINE_LIMIT,
    OPTION_MAX_COLUMNS,
    OPTION_MMAP,
    OPTION_NO_MMAP,
    OPTION_NOT,
    OPTION_RECORD,
    OPTION_REPLACE,
    OPTION_SINCE,
    OPTION_SORTED,
    OPTION_STATS,
    OPTION_TALLY,
    OPTION_TIME_FORMAT,
    OPTION_UNTIL,
};

/* getopt_long over them, with operands returned in place as 1. GNU's options may be abbreviated and
 * kgrep's own may not, so that a new one never makes an abbreviation ambiguous. */
int option_next(int argc, char **argv);
