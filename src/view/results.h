/* The results that are shown, and the child processes that bring them and keep them up to date. */
#pragma once

#include "view/child_work.h"
#include "view/question.h"
#include "view/spool.h"

/* A child that sends a feed, and what it has sent. */
struct feed_child {
    struct child_process child;
    struct feed feed;
    bool follows;
};

/* A line of the view of templates or of fields, as its child printed it. */
struct table_line {
    struct slice cells[3];
    size_t cell_count;
    bool is_heading; /* a field's name, above its values */
};

/* Set the first three, and zero the rest. */
struct results {
    struct spools *spools;
    bool numbers_lines;
    bool can_follow; /* if false, the search is run again after each change to the files */

    word_vec options; /* of the search that is shown */
    struct feed_child shown;
    uint64_t question_number; /* goes up each time that `shown` comes to answer another question */

    /* The search that will replace `shown`: for a new question, once that proves good; or for the old one
     * again, once it has caught up. */
    word_vec next_options;
    struct feed_child next;
    bool is_asking;
    byte_vec fault; /* the message about the last question, if it was bad */

    struct feed_child fetch; /* fetches another window */
    uint64_t fetch_start, count_at_fetch;
    struct feed_child neighbours;

    struct child_process table_child;
    enum view table_view; /* VIEW_LINES if there is no table, and none is coming */
    uint64_t table_count; /* the number of results when its child began */
    int64_t table_due;    /* when the table is next made, if that number has changed */
    bool has_table;
    byte_vec table_text;
    VEC(struct table_line) table;
};

/* Starts a search with these options, and takes ownership of them. The old results stay until it has some. */
void results_ask(struct results *results, word_vec *options);

/* What the screen has in sight. */
struct in_sight {
    uint64_t first, end; /* numbers of units */
    enum view view;
    bool wants_growth;
};

/* Starts whatever children are needed to fill what is in sight. */
void results_fill(struct results *results, struct in_sight sight);

/* Starts a search for the lines around one. They arrive in the tail of `neighbours`. */
void results_find_neighbours(struct results *results, const struct view_unit *centre);
void results_drop_neighbours(struct results *results);

void results_watch(const struct results *results, poll_vec *watched);

/* Reads what the children have sent. Returns whether anything has changed. */
bool results_read(struct results *results);

/* How many results are known so far. */
uint64_t results_count(const struct results *results);

/* False if that unit is in neither the window nor the tail. */
bool results_get(const struct results *results, uint64_t number, struct view_unit *unit);

/* Appends the messages about what is shown, one to a line. */
void results_append_messages(const struct results *results, byte_vec *out);
void results_free(struct results *results);
