/* A whole search: what to look for, where, and what to print. */
#pragma once

#include "input/reading.h"
#include "output/sink.h"
#include "report/report.h"
#include "select/query.h"
#include "walk/walk.h"

enum binary_files { BINARY_NOTED, BINARY_AS_TEXT, BINARY_SKIPPED };
enum file_names { NAMES_IF_SEVERAL, NAMES_ALWAYS, NAMES_NEVER };

struct search_options {
    struct query query;
    struct time_options times;
    struct walk_options walk;
    struct read_options reading;
    enum binary_files binary_files;
    bool gnu, follows;
    size_t threads; /* 0 for as many as there are CPUs */

    struct report *report;
    struct line_style style;
    enum file_names names;
    const char *label;
    bool stats, quiet_about_files;
    struct stat output; /* its st_mode is 0 if that is not known */
};

struct search_outcome {
    bool selected, troubled;
};

/* A failed write ends the search, and is left in the sink for the caller to report. */
struct search_outcome search_run(const struct search_options *options, struct sink *sink);
