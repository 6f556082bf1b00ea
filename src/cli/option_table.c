#include "cli/option_table.h"

#include <getopt.h>

enum { NONE = no_argument, NEEDS = required_argument, MAY = optional_argument };

/* In GNU's order, which shows in the message about an ambiguous abbreviation. */
static const struct option gnu_options[] = {
    {"basic-regexp", NONE, NULL, 'G'},
    {"extended-regexp", NONE, NULL, 'E'},
    {"fixed-regexp", NONE, NULL, 'F'},
    {"fixed-strings", NONE, NULL, 'F'},
    {"perl-regexp", NONE, NULL, 'P'},
    {"after-context", NEEDS, NULL, 'A'},
    {"before-context", NEEDS, NULL, 'B'},
    {"binary-files", NEEDS, NULL, OPTION_BINARY_FILES},
    {"byte-offset", NONE, NULL, 'b'},
    {"context", NEEDS, NULL, 'C'},
    {"color", MAY, NULL, OPTION_COLOR},
    {"colour", MAY, NULL, OPTION_COLOR},
    {"count", NONE, NULL, 'c'},
    {"devices", NEEDS, NULL, 'D'},
    {"directories", NEEDS, NULL, 'd'},
    {"exclude", NEEDS, NULL, OPTION_EXCLUDE},
    {"exclude-from", NEEDS, NULL, OPTION_EXCLUDE_FROM},
    {"exclude-dir", NEEDS, NULL, OPTION_EXCLUDE_DIR},
    {"file", NEEDS, NULL, 'f'},
    {"files-with-matches", NONE, NULL, 'l'},
    {"files-without-match", NONE, NULL, 'L'},
    {"group-separator", NEEDS, NULL, OPTION_GROUP_SEPARATOR},
    {"help", NONE, NULL, OPTION_HELP},
    {"include", NEEDS, NULL, OPTION_INCLUDE},
    {"ignore-case", NONE, NULL, 'i'},
    {"no-ignore-case", NONE, NULL, OPTION_NO_IGNORE_CASE},
    {"initial-tab", NONE, NULL, 'T'},
    {"label", NEEDS, NULL, OPTION_LABEL},
    {"line-buffered", NONE, NULL, OPTION_LINE_BUFFERED},
    {"line-number", NONE, NULL, 'n'},
    {"line-regexp", NONE, NULL, 'x'},
    {"max-count", NEEDS, NULL, 'm'},
    {"no-filename", NONE, NULL, 'h'},
    {"no-group-separator", NONE, NULL, OPTION_GROUP_SEPARATOR},
    {"no-messages", NONE, NULL, 's'},
    {"null", NONE, NULL, 'Z'},
    {"null-data", NONE, NULL, 'z'},
    {"only-matching", NONE, NULL, 'o'},
    {"quiet", NONE, NULL, 'q'},
    {"recursive", NONE, NULL, 'r'},
    {"dereference-recursive", NONE, NULL, 'R'},
    {"regexp", NEEDS, NULL, 'e'},
    {"invert-match", NONE, NULL, 'v'},
    {"silent", NONE, NULL, 'q'},
    {"text", NONE, NULL, 'a'},
    {"binary", NONE, NULL, 'U'},
    {"unix-byte-offsets", NONE, NULL, 'u'},
    {"version", NONE, NULL, 'V'},
    {"with-filename", NONE, NULL, 'H'},
    {"word-regexp", NONE, NULL, 'w'},
    {0},
};

static const struct option own_options[] = {
    {"and", NEEDS, NULL, OPTION_AND},
    {"encoding", NEEDS, NULL, OPTION_ENCODING},
    {"explain", NONE, NULL, OPTION_EXPLAIN},
    {"follow", NONE, NULL, OPTION_FOLLOW},
    {"gnu", NONE, NULL, OPTION_GNU},
    {"histogram", MAY, NULL, OPTION_HISTOGRAM},
    {"json", NONE, NULL, OPTION_JSON},
    {"line-limit", NEEDS, NULL, OPTION_LINE_LIMIT},
    {"max-columns", NEEDS, NULL, OPTION_MAX_COLUMNS},
    {"mmap", NONE, NULL, OPTION_MMAP},
    {"no-mmap", NONE, NULL, OPTION_NO_MMAP},
    {"not", NEEDS, NULL, OPTION_NOT},
    {"record", MAY, NULL, OPTION_RECORD},
    {"replace", NEEDS, NULL, OPTION_REPLACE},
    {"since", NEEDS, NULL, OPTION_SINCE},
    {"sorted", NONE, NULL, OPTION_SORTED},
    {"stats", NONE, NULL, OPTION_STATS},
    {"tally", NONE, NULL, OPTION_TALLY},
    {"threads", NEEDS, NULL, 'j'},
    {"time-format", NEEDS, NULL, OPTION_TIME_FORMAT},
    {"until", NEEDS, NULL, OPTION_UNTIL},
    {0},
};

static bool is_own(const char *argument)
{
    if (!argument || strncmp(argument, "--", 2) != 0)
        return false;
    struct slice name = {(const uint8_t *)argument + 2, strcspn(argument + 2, "=")};
    const struct option *option = own_options;
    while (option->name && !slice_equals(slice_of(option->name), name))
        option++;
    return option->name != NULL;
}

int option_next(int argc, char **argv)
{
#define LETTERS "0123456789A:B:C:D:EFGHILPRTUVX:Zabcd:e:f:hij:lm:noqrsuvwxyz"
    const char *letters = getenv("POSIXLY_CORRECT") ? "+" LETTERS : "-" LETTERS;
    return getopt_long(argc, argv, letters, is_own(argv[optind ? optind : 1]) ? own_options : gnu_options,
                       NULL);
}
