/* A report turns what is selected into output. Each thread takes chunks into a scratch of its own; those are
 * merged when the search is over, and the report finishes. Nothing outside this folder knows which report is
 * in use. */
#pragma once

#include "output/printer.h"
#include "output/progress.h"
#include "report/row.h"
#include "report/table/options.h"
#include "select/excerpt.h"

/* Which selected lines a report has a use for. Reading stops when it has them. */
enum report_demand { DEMAND_ALL, DEMAND_FIRST_IN_EACH_FILE, DEMAND_FIRST_OF_ALL };

/* The first member of each report's own state, which is one allocation. These are constant. */
struct report {
    const struct report_kind *kind;
    struct needs needs;
    enum report_demand demand;
    bool prints_lines; /* as they are found: so context applies, and its output must not be among the input */
    bool takes_binary; /* the lines of binary files too, which their NULs end */
    bool always_runs;  /* files are searched even if no line can be selected */
    bool abandons_input; /* standard input is left wherever reading stopped */
    bool times_files;    /* it wants each file's `nanoseconds` */
    bool is_satisfied;   /* the one that may change: `receive` sets it once it will pass on no more */
};

/* The first member of one thread's state. */
struct report_scratch {
    struct report *report;
};

/* A scratch that gathers hands in what it has at about this size. So memory, and whether a limit is passed,
 * hardly depend on the threads: the limit is on the whole alone. */
#define REPORT_LARGEST_SCRATCH ((size_t)4 << 20)

#define SIZE_UNKNOWN UINT64_MAX

struct report_file {
    struct slice name;  /* a NUL follows it */
    bool shows_name;    /* as -H and -h decide */
    uint64_t size;      /* of its text, or SIZE_UNKNOWN */
    struct slice label; /* goes before each line; only --with-time has one */
};

/* What became of one chunk. */
struct report_receipt {
    uint64_t matches;    /* if it counted them */
    uint64_t new_fields; /* a bit for each field of the rows that its thread has found for the first time */
    bool hid_invalid;    /* a line was held back for not being text */
    bool is_full;        /* it can take no more: the search ends, and `finish` will say why */
};

struct file_result {
    struct totals totals;
    bool binary_match;  /* a line was selected, and not shown since the file is binary */
    bool hid_invalid;   /* as in a receipt */
    bool is_skipped;    /* it turned out to be binary, and such files are passed over */
    uint64_t first_nul; /* as in struct text */
};

struct search_progress {
    uint64_t bytes_done, bytes_in_all; /* as stored. The second is 0 if it is not known. */
    bool is_at_end;                    /* of every file, for now */
};

/* Any of these may be left out, except that the first three go together. A report with none of them is told
 * only how many lines each file has selected, and so can count in a binary file. */
struct report_kind {
    size_t scratch_size; /* a scratch starts zeroed, but for its `report` */

    /* On any thread, for chunks in any order, so it may change only the scratch. The page is written in its
     * turn. */
    struct report_receipt (*take)(struct report_scratch *scratch, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page);

    /* Adds what the scratch has gathered to the report, and frees what it points to. All threads have ended.
     */
    void (*merge)(struct report_scratch *scratch);

    /* On any thread: before the first output that `take` made for a file, and after every file. */
    void (*begin_file)(const struct report *report, const struct report_file *file, struct page *page);
    void (*end_file)(const struct report *report, const struct report_file *file,
                     const struct file_result *result, struct page *page);

    /* Before any file. False, with the error, if the options ask for what it cannot give. */
    bool (*begin)(struct report *report, struct page *page, struct error *error);

    /* On one thread at a time: gets the bytes of the pages in their order, and returns what is to be written
     * in their place. That need last only until the next call. */
    struct slice (*receive)(struct report *report, struct slice bytes);

    /* For a report that shows nothing until it finishes: as much of its result so far as fits the terminal.
     * No thread is at work, and every scratch has been merged. */
    void (*preview)(struct report *report, struct page *page);

    /* For a report that shows its own progress. On any thread, every so often; under --follow, only at the
     * end. */
    void (*note_progress)(struct report *report, struct search_progress progress);

    /* After the last merge. False, with the error, if the result cannot be given. */
    bool (*finish)(struct report *report, const struct totals *totals, struct page *page,
                   struct error *error);
    void (*close)(struct report *report);
};

/* What the command line says to reports. It outlives them. */
struct report_options {
    const struct line_style *style;
    bool has_context;
    const char *group_separator;   /* or NULL */
    int64_t histogram_span;        /* in seconds, or 0 for a round one */
    const struct row_format *rows; /* NULL unless fields are named */
    bool by_time;                  /* --histogram */
    struct table_options table;
};

/* NULL may be freed too. */
void report_free(struct report *report);

/* One thread's scratch, or NULL if the report takes no chunks. Merging frees it. */
struct report_scratch *report_scratch_new(struct report *report);
void report_scratch_merge(struct report_scratch *scratch);

/* For reports to share. */
struct printer report_printer(const struct line_style *style, const struct report_file *file,
                              struct page *page);

/* For a report that has met no value of the rows' measure. It says nothing if there is a plainer reason. */
void report_warn_of_no_values(const char *option, const struct row_format *rows, const struct totals *totals,
                              struct page *page);

/* What it takes to show text in this style: the matches for -o, their groups for --replace. */
struct needs report_needs_for_text(const struct line_style *style);
