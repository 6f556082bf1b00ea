/* The search of one file, from opening it to its count or its last message. */
#pragma once

#include "logs/detect.h"
#include "output/printer.h"
#include "run/ordered_output.h"
#include "run/shared.h"

/* How much of the time since `started` has gone on reading a pipe. */
struct pace {
    int64_t started, reading;
};

struct file_search {
    struct search *search;
    struct ordered_output *output;
    const char *name;
    bool is_stdin, shows_name;
    bool may_widen; /* it has its turn, and may start threads */

    /* Reading: these belong to `fill`. */
    struct error error;
    struct file_source file;
    struct text text;
    bool has_text; /* a followed file may be too short to judge yet */
    struct reading reading;
    enum claim last_claim;
    bool flushes;
    struct job *filling;
    struct searcher *filler;
    struct pace pace;
    uint64_t progress_position;

    struct file_clock clock;
    bool past_range; /* --sorted has read enough */

    /* Carried from chunk to chunk: these belong to `link`. */
    uint64_t next_line, next_offset;
    uint64_t selected_count;
    uint64_t after_last_selected;
    struct context_carry context;
    instant time;
    bool split_a_line;
    bool done, must_reread, binary_match, skipped_as_binary;
    uint64_t gave_up_line;

    /* These belong to `emit`. */
    struct totals totals;
    bool hid_invalid, damaged;
};

/* False if there is nothing to search, and then anything wrong has been reported. */
bool file_search_open(struct file_search *file, struct search *search, struct ordered_output *output,
                      const struct target *target);

/* Searches to the end, or when following to the end so far. False if there can be no more to do. */
bool file_search_continue(struct file_search *file, struct searcher *searcher);

/* Prints what comes after the file's lines, and closes it. */
void file_search_finish(struct file_search *file);

struct report_file file_for_report(const struct file_search *file);
