/* The `fill` stage of one file's search: claiming its pieces in order, giving each the file's state, and
 * waiting for a pipe. One thread has it at a time. */
#pragma once

#include "run/cursor/index_use.h"
#include "run/cursor/outlet.h"

/* How much of the time since `started` has gone on reading a pipe. */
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
    bool is_table_with_strays; /* spreadsheets often save in the local code page */
    bool has_parted_rows;      /* --multiline has taken the lines of a row one by one */
    bool has_threads;
    uint64_t tail_bytes;  /* if not 0, it may read only about so many at the end */
    bool is_past_range;   /* --sorted has read enough */
    uint64_t next_offset; /* after the last chunk that was stamped */
    struct pace pace;
    uint64_t counted_position; /* for the progress bar */

    /* For one step. The third then says why that ended: CLAIM_PIECE for lack of `pieces`. */
    size_t pieces; /* how many more may be claimed */
    bool flushes;
    enum claim last_claim;

    /* During a claim, for the reader to call back with. */
    struct job *job;
    struct selector *selector;
};

/* From now until it is closed, the intake must not move, and it does the file's waiting. */
void intake_init(struct intake *intake, const struct running_search *search, struct source *source,
                 struct file_source *file);

/* As text_open. If the file paused, call again later. */
bool intake_open_text(struct intake *intake);

/* Once the text is open, chooses how to read it. False if nothing in it can be selected. */
bool intake_start(struct intake *intake, struct selector *selector, bool has_threads);

/* Before the start: a plain file is to be read from near its end, if the search allows. */
void intake_ask_for_tail(struct intake *intake);

/* False unless it has skipped for that, and could go further back. */
bool intake_tried_tail(const struct intake *intake, struct tail_try *tried);

/* It will not be asked to go back. */
void intake_leave_tail(struct intake *intake);

/* With `flushes`, a pause gives out the lines that were held back. */
void intake_begin_step(struct intake *intake, size_t pieces, bool flushes);

/* Or SIZE_UNKNOWN. */
uint64_t intake_text_size(const struct intake *intake);

/* Whether line numbers are counted from the file's start. */
static inline bool intake_knows_lines(const struct intake *intake)
{
    return !intake->reading.skipped_to;
}

/* At the end: sets the words if the file was cut short, which `damaged` says of a chunk, or has no times
 * where those are required. */
void intake_describe_fault(const struct intake *intake, bool damaged, const char *name, bool is_member,
                           struct error *words);

/* After intake_tried_tail, between runs of the pipeline: starts again from further back. */
bool intake_restart(struct intake *intake, struct selector *selector, uint64_t tail_bytes);

/* False if there is no piece. It starts more threads when they would pay. */
bool intake_fill(struct intake *intake, struct job *job, struct selector *selector,
                 struct chunk_input *input);

/* Between runs of the pipeline, as reading_hand_over. The last two are for file_clock_resume. */
void intake_hand_over(struct intake *intake, uint64_t offset, struct instant time, bool is_own);

void intake_close(struct intake *intake);
