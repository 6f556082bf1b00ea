/* The `fill` stage of one file's search: claiming its pieces in order, giving each the file's state, and
 * waiting for a pipe. One thread has it at a time. */
#pragma once

#include "run/running_search.h"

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
    bool is_table_with_strays; /* spreadsheets often save in the local code page */
    bool has_parted_rows;      /* --multiline has taken the lines of a row one by one */
    bool has_threads;
    uint64_t tail_bytes;  /* set before the start: if not 0, it may read only about so many at the end */
    bool is_past_range;   /* --sorted has read enough */
    uint64_t next_offset; /* after the last chunk that was stamped */
    struct pace pace;
    uint64_t counted_position; /* for the progress bar */

    /* Set these two before a run of the pipeline. The third then says why it ended: CLAIM_PIECE for lack of
     * `pieces`. */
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

/* For a reading that `is_tail`, between runs of the pipeline: starts again from further back. */
bool intake_restart(struct intake *intake, struct selector *selector, uint64_t tail_bytes);

/* False if there is no piece. It starts more threads when they would pay. */
bool intake_fill(struct intake *intake, struct job *job, struct selector *selector,
                 struct chunk_input *input);

/* Between runs of the pipeline, as reading_hand_over. The last two are for file_clock_resume. */
void intake_hand_over(struct intake *intake, uint64_t offset, struct instant time, bool is_own);

void intake_close(struct intake *intake);
