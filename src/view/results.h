/* The results that are shown, and the jobs that bring them and keep them up to date. */
#pragma once

#include "view/question.h"
#include "view/spool.h"
#include "view/worker.h"

/* A job, and what it has told. */
struct fed_job {
    struct job_process job;
    struct feed feed;
    bool follows;
};

/* A line of the view of templates or of fields, as its job printed it. */
struct table_line {
    struct slice cells[3];
    size_t cell_count;
    bool is_heading; /* a field's name, above its values */
};

/* Set the first three, and zero the rest. */
struct results {
    struct spools *spools;
    bool numbers_lines;
    bool can_follow; /* or else the search is run again after each change to the files */

    word_vec options; /* of the search that is shown */
    struct fed_job shown;
    uint64_t generation; /* it goes up when that is another question's */

    /* A new question, until it proves good; or the old one again, until it has caught up. */
    word_vec next_options;
    struct fed_job next;
    bool is_asking;
    byte_vec fault; /* the message about the last question, if it was bad */

    struct fed_job fetch; /* of another window */
    uint64_t fetch_start, count_at_fetch;
    struct fed_job neighbours;

    struct job_process table_job;
    enum view table_view; /* VIEW_LINES if there is no table, and none is coming */
    uint64_t table_count; /* of hits, when its job began */
    int64_t table_due;    /* to be made again, if that has changed */
    bool has_table;
    byte_vec table_text;
    VEC(struct table_line) table;
};

/* Starts a search with these options, which it takes over. The old results stay until that has some. */
void results_ask(struct results *results, word_vec *options);

/* What the screen has in sight. */
struct results_wish {
    uint64_t first, end; /* hits */
    enum view view;
    bool wants_growth;
};

/* Starts whatever jobs that needs. */
void results_meet(struct results *results, struct results_wish wish);

/* Their feed's tail gets them. */
void results_find_neighbours(struct results *results, const struct hit *centre);
void results_drop_neighbours(struct results *results);

void results_watch(const struct results *results, poll_vec *watched);

/* Reads what the jobs have for it. Returns whether anything has changed. */
bool results_read(struct results *results);

/* How many hits are known of so far. */
uint64_t results_count(const struct results *results);

/* False if that one is not at hand. */
bool results_get(const struct results *results, uint64_t number, struct hit *hit);

/* Appends the messages about what is shown, one to a line. */
void results_append_messages(const struct results *results, byte_vec *out);
void results_free(struct results *results);
