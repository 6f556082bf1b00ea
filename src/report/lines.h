/* The report of lines, for the one that sorts them to build on. */
#pragma once

#include "report/report.h"
#include "report/table/write.h"

struct lines_report {
    struct report report;
    const struct report_options *options;
    bool prints_rows;             /* of --fields */
    struct table_columns columns; /* of those */
    byte_vec separator;           /* the whole line between groups of context; empty for none */
};

struct lines_scratch {
    struct report_scratch scratch;
    struct printer printer;
    struct shown_line shown;
    struct pretty pretty;
    struct row_maker rows;
    struct table_writer writer;
    bool copies; /* nothing is added to the text, so whole runs are copied, and their lines are never found */
};

/* A zeroed report of `size` bytes, with a struct lines_report first. */
struct lines_report *lines_report_new(size_t size, const struct report_kind *kind,
                                      const struct report_options *options);

/* As the operations of a report_kind. */
bool lines_begin(struct report *report, struct page *page, struct error *error);
void lines_merge(struct report_scratch *base);

/* For each excerpt: these are what its `take` does before the runs, for each, and afterwards. */
void lines_start(struct lines_scratch *scratch, const struct report_file *file, const struct excerpt *excerpt,
                 struct page *page);
void lines_print_run(struct lines_scratch *scratch, struct excerpt *excerpt, struct shown_run *run);
struct report_receipt lines_receipt(struct lines_scratch *scratch);
