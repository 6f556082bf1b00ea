/* The parts of the report of lines that the report of sorted lines builds on. */
#pragma once

#include "report/report.h"
#include "report/table/write.h"

struct lines_report {
    struct report report;
    const struct report_options *options;
    bool prints_rows;             /* the rows of --fields are printed in place of lines */
    struct table_columns columns; /* the columns of those rows */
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

/* Allocates a zeroed report of `size` bytes, with a struct lines_report first. */
struct lines_report *lines_report_new(size_t size, const struct report_kind *kind,
                                      const struct report_options *options);

/* The `begin` and `merge` of a report_kind. */
bool lines_begin(struct report *report, struct page *page, struct error *error);
void lines_merge(struct report_scratch *base);

/* The three steps of `take`: before an excerpt's runs, for each run, and after them. */
void lines_start(struct lines_scratch *scratch, const struct report_file *file, const struct excerpt *excerpt,
                 struct page *page);
void lines_print_run(struct lines_scratch *scratch, struct excerpt *excerpt, struct shown_run *run);
struct report_receipt lines_receipt(struct lines_scratch *scratch);
