/* A report turns what is selected into output. Each thread takes chunks into a scratch of its own; those are
 * merged when the search is over, and the report finishes. Nothing outside this folder knows which report is
 * in use. */
#pragma once

#include "output/printer.h"
#include "output/progress.h"
#include "report/row.h"
#include "report/table/options.h"
#include "select/excerpt.h"

/* Which selected lines a report needs. Reading stops when it has them. */
enum report_demand { DEMAND_ALL, DEMAND_FIRST_IN_EACH_FILE, DEMAND_FIRST_OF_ALL };

/* The first member of each report's own state, which is one allocation. Only `is_satisfied` changes. */
struct report {
    const struct report_kind *kind;
    struct needs needs;
    enum report_demand demand;
    /* it prints lines as they are found: so context applies, and the output file must not be an input */
    bool prints_lines;
    bool takes_binary;   /* it is given the lines of binary files too, in which a NUL ends a line */
    bool always_runs;    /* files are searched even if no line can be selected */
    bool abandons_input; /* standard input is left wherever reading stopped */
    bool times_files;    /* it wants each file's `nanoseconds` */
    bool is_satisfied;   /* `receive` sets it once it will pass on no more output */
};

/* The first member of one thread's state. */
struct report_scratch {
    struct report *report;
};

/* A scratch that gathers results flushes them to its report at about this size. The memory limit is checked
 * on the report alone, so whether it is passed hardly depends on the number of threads. */
#define REPORT_LARGEST_SCRATCH ((size_t)4 << 20)

#define SIZE_UNKNOWN UINT64_MAX

struct report_file {
    struct slice name;  /* a NUL follows it */
    bool shows_name;    /* as -H and -h decide */
    uint64_t size;      /* of its text, or SIZE_UNKNOWN */
    struct slice label; /* goes before each line; only --with-time has one */
};

/* What a report tells the search after it has taken one chunk. */
struct report_receipt {
    uint64_t matches; /* the number of matches, if it counted them */
    /* a bit for each of the rows' fields that this thread has just found for the first time */
    uint64_t new_fields;
    bool hid_invalid; /* a line was not printed, because it is not valid text */
    bool is_full;     /* it can take no more: the search ends, and `finish` will say why */
};

struct file_result {
    struct totals totals;
    bool binary_match;  /* a line was selected, and not shown since the file is binary */
    bool hid_invalid;   /* as in struct report_receipt */
    bool is_skipped;    /* it turned out to be binary, and such files are passed over */
    uint64_t first_nul; /* as in struct text */
};

struct search_progress {
    /* Sizes as stored, before any decompression. The second is 0 if it is not known. */
    uint64_t bytes_done, bytes_in_all;
    bool is_at_end; /* every file has been read to its present end */
};

/* Any of these may be left out, except that the first three go together. A report without those is told only
 * how many lines are selected in each file, and so can count in a binary file. */
struct report_kind {
    size_t scratch_size; /* a scratch starts zeroed, but for its `report` */

    /* Runs on any thread, for chunks in any order, so it may change only the scratch. The page is written
     * later, in order. */
    struct report_receipt (*take)(struct report_scratch *scratch, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page);

    /* Adds what the scratch has gathered to the report, and frees what the scratch points to. No thread is
     * searching. */
    void (*merge)(struct report_scratch *scratch);

    /* These run on any thread: the first before any output that `take` made for a file, and the second after
     * every file. */
    void (*begin_file)(const struct report *report, const struct report_file *file, struct page *page);
    void (*end_file)(const struct report *report, const struct report_file *file,
                     const struct file_result *result, struct page *page);

    /* Runs before any file. False, with the error, if the options ask for what the report cannot give. */
    bool (*begin)(struct report *report, struct page *page, struct error *error);

    /* Is given the bytes of the pages in their order, on one thread at a time, and returns what is to be
     * written in their place. That need last only until the next call. */
    struct slice (*receive)(struct report *report, struct slice bytes);

    /* For a report that shows nothing until it finishes: writes as much of its result so far as fits the
     * terminal. No thread is searching, and every scratch has been merged. */
    void (*preview)(struct report *report, struct page *page);

    /* For a report that shows its own progress. It is called every so often, on any thread; under --follow,
     * only when every file has been read to its end. */
    void (*note_progress)(struct report *report, struct search_progress progress);

    /* Runs after the last merge. False, with the error, if the result cannot be given. */
    bool (*finish)(struct report *report, const struct totals *totals, struct page *page,
                   struct error *error);
    void (*close)(struct report *report);
};

/* What the command line says to reports. It outlives them. */
struct report_options {
    const struct line_style *style;
    bool has_context;
    const char *group_separator;   /* or NULL */
    int64_t histogram_span;        /* in seconds, or 0 to choose a round one */
    const struct row_format *rows; /* NULL unless fields are named */
    bool by_time;                  /* --histogram */
    struct table_options table;
};

/* NULL may be freed too. */
void report_free(struct report *report);

/* Makes one thread's scratch, or returns NULL if the report takes no chunks. Merging it frees it. */
struct report_scratch *report_scratch_new(struct report *report);
void report_scratch_merge(struct report_scratch *scratch);

/* A printer for the lines or the count of one file. */
struct printer report_printer(const struct line_style *style, const struct report_file *file,
                              struct page *page);

/* Warns that no selected line had a value of the rows' `measure`, unless no line was selected or another
 * warning has named the field. */
void report_warn_of_no_values(const char *option, const struct row_format *rows, const struct totals *totals,
                              struct page *page);

/* The needs of showing text in this style: the matches for -o, and their groups for --replace. */
struct needs report_needs_for_text(const struct line_style *style);
