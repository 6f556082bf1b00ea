/* What runs in a job: kgrep's own search, from a command line, with one of the screen's reports. Each is the
 * `work` of job_start, on a struct worker_request. */
#pragma once

#include "view/feed_report.h"
#include "view/words.h"

struct worker_request {
    const word_vec *options, *operands;
    struct feed_request feed;
    bool follows;
    bool spaces_searches; /* each change means a whole new search, so it is not told of at once */
};

/* After FEED_EVERYTHING, unless it follows, it stays to tell of the first change to the files. */
int work_on_feed(const void *context);

/* The first rows of --templates, as --output-format=tsv gives them. */
int work_on_templates(const void *context);

/* As report_field_values. */
int work_on_fields(const void *context);
