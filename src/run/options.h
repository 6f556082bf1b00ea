/* All that the command line says about a search. It is constant while that runs. */
#pragma once

#include "report/report.h"
#include "run/warnings/field_survey.h"
#include "walk/walk.h"

enum binary_files { BINARY_NOTED, BINARY_AS_TEXT, BINARY_SKIPPED };
enum naming { NAMES_IF_SEVERAL, NAMES_ALWAYS, NAMES_NEVER };

/* How each file is treated and named. */
struct file_options {
    enum binary_files binary;
    enum naming names;
    const char *label; /* the name of standard input */
    bool hides_faults; /* -s: no message about files that cannot be read; the exit status still shows it */
};

/* Behaviour in which kgrep's own mode and GNU mode differ. */
struct search_policies {
    bool shows_progress;
    bool watches_output; /* even while nothing is written, notice that the output pipe has lost its reader */
    bool drains_input;   /* read a pipe on standard input to its end, so that its writer is not cut off */
    bool reports_shrinking; /* a file that got shorter while it was read is an error */
};

/* --merge and --last. Either holds selected lines back from the report. */
struct order_options {
    bool merges;
    bool shows_times; /* --with-time: each line is labelled with the time that it was merged by */
    bool has_last;
    uint64_t last;
};

struct search_options {
    struct walk_options walk;
    struct file_options files;
    struct read_options reading;
    struct time_options times;
    struct query query;
    struct order_options order;
    struct report *report;
    const struct log_formats *formats; /* or NULL */
    struct field_uses field_uses;

    struct search_policies policies;
    size_t threads; /* 0 for as many as there are CPUs */
    bool follows, stats;
    bool redraws; /* the output is a terminal that can move its cursor */
    bool uses_index, builds_index;
    bool lists_files;   /* --files: each file counts as having a selected line, and is not read */
    struct stat output; /* of standard output; its st_mode is 0 if that is not known */
};

static inline const char *target_name(const struct search_options *options, const struct target *target)
{
    return target->kind == TARGET_STDIN ? options->files.label : target->path;
}
