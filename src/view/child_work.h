/* What runs in a child: kgrep's own search, from a command line, with one of the screen's reports. Each
 * function is a `work` for child_start, and takes a struct child_request. */
#pragma once

#include "view/feed_report.h"
#include "view/words.h"

struct child_request {
    const word_vec *options, *operands;
    struct feed_request feed;
    bool follows;
    /* each change to the files means a whole new search, so the child pauses before it looks for one */
    bool spaces_searches;
};

/* After FEED_EVERYTHING, unless it follows, the child stays to report the first change to the files. */
int work_on_feed(const void *context);

/* The first rows of --templates, as --output-format=tsv gives them. */
int work_on_templates(const void *context);

/* As report_field_values. */
int work_on_fields(const void *context);
