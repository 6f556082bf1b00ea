/* The search of one file, which a driver moves on a step at a time. Any number may be open, and between steps
 * a cursor holds no thread and no searcher. */
#pragma once

#include "run/cursor/chunk_stages.h"

/* What is to be searched. It stays its owner's, to close after the cursor. */
struct named_source {
    const char *name;
    bool shows_name;
    struct source *source;
    struct file_source *file; /* what that is, or is read from */
    bool is_member;           /* of an archive */
};

enum cursor_state {
    CURSOR_HAS_MORE,  /* it has taken as many pieces as it was allowed, or its outlet is full */
    CURSOR_WAITING,   /* the file has no more for now */
    CURSOR_HOLDING,   /* the same, and it holds a record that may go on: see cursor_flush */
    CURSOR_EXHAUSTED, /* for good: the file has ended or failed, or no more of it is wanted */
};

#define CURSOR_ALL_PIECES SIZE_MAX

struct cursor {
    struct chunk_stages stages;
    int64_t started; /* if the report times files */
    bool is_member;
    bool has_text; /* a followed file may be too short to judge yet */
    bool is_exhausted;
    bool wants_no_more; /* so a fault in what was read ahead does not matter */
};

/* What a closed cursor leaves. */
struct cursor_result {
    struct totals totals; /* none if they are left with an outlet */
    bool has_selected;
    bool has_failed; /* and that has been told */
    bool met_max_count;
    bool can_resume; /* the text is the file's own bytes, so this is a place in the file: */
    uint64_t after_last_selected;
};

/* Reads nothing yet. The cursor must not move until it is closed. */
void cursor_open(struct cursor *cursor, const struct running_search *search, struct ordered_output *output,
                 const struct named_source *input);

/* Before the first step: what is selected goes to this outlet and not to the output. Unless that keeps all, a
 * plain file is read from near its end. */
void cursor_divert(struct cursor *cursor, struct outlet *outlet);

/* The outlet keeps all from now on, and the cursor counts so many units as all that it has selected. */
void cursor_keep_all(struct cursor *cursor, uint64_t selected);

/* Between steps: gives it another output, whose turn has come. */
void cursor_redirect(struct cursor *cursor, struct ordered_output *output, bool has_threads);

/* Searches up to so many more pieces, and gives their output. It may start threads, which end before it
 * returns. */
enum cursor_state cursor_advance(struct cursor *cursor, struct searcher *searcher, size_t pieces);

/* Searches all that there is, taking a record that is held to be complete. */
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

/* At any point: reports the file's faults, and gives what the report prints after a file. */
struct cursor_result cursor_close(struct cursor *cursor);
