/* The search of one file, which a driver moves on a step at a time. Any number may be open, and between steps
 * a cursor holds no thread and no searcher. */
#pragma once

#include "run/cursor/chunk_stages.h"

/* What is to be searched. The caller still owns it, and closes it after the cursor. */
struct named_source {
    const char *name;
    bool shows_name;
    struct source *source;
    struct file_source *file; /* the file that `source` is, or reads from */
    bool is_member;           /* of an archive */
};

enum cursor_state {
    CURSOR_HAS_MORE,  /* it has taken as many pieces as it was allowed, or its outlet is full */
    CURSOR_WAITING,   /* the file has no more for now */
    CURSOR_HOLDING,   /* as CURSOR_WAITING, and it holds a record that may go on: see cursor_flush */
    CURSOR_EXHAUSTED, /* for good: the file has ended or failed, or no more of it is wanted */
};

#define CURSOR_ALL_PIECES SIZE_MAX

struct cursor {
    struct chunk_stages stages;
    int64_t started; /* set only if the report times files */
    bool is_member;
    bool has_text; /* its text has been opened; a followed file may still be too short for that */
    bool is_exhausted;
    bool wants_no_more; /* so an error in what was read ahead does not matter */
};

/* What a closed cursor leaves. */
struct cursor_result {
    struct totals totals; /* zero if the outlet has kept them */
    bool has_selected;
    bool has_failed; /* and a message has said so */
    bool met_max_count;
    bool can_resume; /* the text is the file's own bytes, so the next member is a place in the file */
    uint64_t after_last_selected;
};

/* Reads nothing yet. The cursor must not move until it is closed. */
void cursor_open(struct cursor *cursor, const struct running_search *search, struct ordered_output *output,
                 const struct named_source *input);

/* Sends what is selected to this outlet and not to the output. Call it before the first step. If the outlet
 * keeps only the last units, a plain file is read from near its end. */
void cursor_divert(struct cursor *cursor, struct outlet *outlet);

/* The outlet keeps all from now on, and the cursor's count of selected units is set to `selected`. */
void cursor_keep_all(struct cursor *cursor, uint64_t selected);

/* Gives it another output, whose turn has come. Call it between steps. */
void cursor_redirect(struct cursor *cursor, struct ordered_output *output, bool has_threads);

/* Searches at most `pieces` more pieces, and gives their output. It may start threads, which end before it
 * returns. */
enum cursor_state cursor_advance(struct cursor *cursor, struct searcher *searcher, size_t pieces);

/* Searches all that there is, and takes a record that is held back to be complete. */
enum cursor_state cursor_flush(struct cursor *cursor, struct searcher *searcher);

static inline const struct report_file *cursor_file(const struct cursor *cursor)
{
    return &cursor->stages.delivery.file;
}

static inline const struct text *cursor_text(const struct cursor *cursor)
{
    return &cursor->stages.intake.text;
}

static inline uint64_t cursor_selected_count(const struct cursor *cursor)
{
    return cursor->stages.carry.selected_count;
}

/* As carry_allow. */
static inline void cursor_allow(struct cursor *cursor, uint64_t more)
{
    carry_allow(&cursor->stages.carry, more);
}

/* Reports the file's errors, and gives what the report prints after a file. It may be called at any point. */
struct cursor_result cursor_close(struct cursor *cursor);
