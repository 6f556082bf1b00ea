/* The `fill` stage of one file's search: it claims the pieces in order, gives each the file's state, and
 * waits for a pipe. One thread has it at a time. */
#pragma once

#include "run/cursor/index_use.h"
#include "run/cursor/outlet.h"

/* How much of the time since `started` has gone on reading a pipe or a decoder. */
struct pace {
    int64_t started, reading;
};

struct intake {
    const struct running_search *search;
    struct text text;
    struct reading reading;
    struct file_clock clock;
    struct file_columns columns;
    struct index_use index;
    bool is_table_with_strays; /* a file with columns that is not UTF-8, as spreadsheets often save them */
    bool has_split_rows; /* --multiline has taken the lines of a row one by one, which needs a warning */
    bool has_threads;
    uint64_t tail_bytes;  /* if not 0, only about this many bytes at the end need be read */
    bool is_past_range;   /* --sorted has read enough */
    uint64_t next_offset; /* the end of the last chunk that was given its state */
    struct pace pace;
    uint64_t counted_position; /* how far the progress bar has been told */

    /* These three are for one step. `last_claim` says why it ended, and is CLAIM_PIECE if `pieces` ran
     * out. */
    size_t pieces; /* how many more may be claimed */
    bool flushes;
    enum claim last_claim;

    /* Set during a claim, for the reader's callbacks. */
    struct job *job;
    struct selector *selector;
};

/* From now until it is closed the intake must not move, and it is the file's waiter. */
void intake_init(struct intake *intake, const struct running_search *search, struct source *source,
                 struct file_source *file);

/* As text_open. If the file paused, call again later. */
bool intake_open_text(struct intake *intake);

/* Once the text is open, chooses how to read it. False if nothing in it can be selected. */
bool intake_start(struct intake *intake, struct selector *selector, bool has_threads);

/* Asks that a plain file be read from near its end, if the search allows. Call it before intake_start. */
void intake_ask_for_tail(struct intake *intake);

/* True, with `tried`, if it read only the tail and could go further back. */
bool intake_tried_tail(const struct intake *intake, struct tail_try *tried);

/* Says that intake_restart will not be called. */
void intake_leave_tail(struct intake *intake);

/* With `flushes`, a pause gives out the lines that were held back. */
void intake_begin_step(struct intake *intake, size_t pieces, bool flushes);

/* SIZE_UNKNOWN unless the text is a regular file's own bytes. */
uint64_t intake_text_size(const struct intake *intake);

/* Whether line numbers are counted from the file's start. */
static inline bool intake_knows_lines(const struct intake *intake)
{
    return !intake->reading.skipped_to;
}

/* At the file's end, sets `words` if it was cut short, or has no times where they are required. `damaged`
 * says that a chunk was cut short. */
void intake_describe_fault(const struct intake *intake, bool damaged, const char *name, bool is_member,
                           struct error *words);

/* Starts again with a longer tail. Call it after intake_tried_tail, between runs of the pipeline. */
bool intake_restart(struct intake *intake, struct selector *selector, uint64_t tail_bytes);

/* False if there is no piece. It starts more threads when they would pay. */
bool intake_fill(struct intake *intake, struct job *job, struct selector *selector,
                 struct chunk_input *input);

/* As reading_hand_over, between runs of the pipeline. `time` and `is_own` are for file_clock_resume. */
void intake_hand_over(struct intake *intake, uint64_t offset, struct instant time, bool is_own);

void intake_close(struct intake *intake);
