/* One of the files that have borne a followed name. It is known by its inode, wherever it is moved to. */
#pragma once

#include "run/cursor/file_search.h"
#include "run/follow/copies.h"
#include "run/order/merger.h"

/* What every generation is searched with. */
struct follow_tools {
    const struct running_search *search;
    struct searcher *searcher;
    struct ordered_output output;

    /* Under --merge or --last, every line goes through the merger. */
    struct merger merger;
    uint64_t opened;   /* how many generations have been */
    bool is_gathering; /* the files' last lines, before any is shown */
};

struct followed_name {
    struct target target;
    struct generation *latest; /* or NULL */
    uint64_t selected;         /* in all its generations */
    bool has_failed;           /* it could not be opened, and that has been said */
    bool is_finished;          /* a pipe that has ended, or a file of which no more is wanted */
};

enum generation_state {
    GENERATION_SEARCHED,
    GENERATION_SPENT, /* its search has ended. It is kept open, so that no new file can have its inode. */
    GENERATION_COPY,  /* the same, but it was never searched, since another has its lines */
    GENERATION_GONE,  /* it was emptied, and is kept only to know its copies by */
};

struct generation {
    struct followed_name *name; /* the one that it was found under */
    char *link_target;          /* if that name is a symbolic link; or NULL */
    enum generation_state state;
    int descriptor;
    struct stat status;
    struct read_text text;
    int64_t last_growth, last_named;
    bool is_named; /* when the names were last looked at */
    uint64_t selected;
    enum cursor_state cursor_state;
    struct merged_file *merged; /* or NULL; it is the merger's once the search has ended */
    struct file_search search;
};

/* NULL if it is passed over, or `has_failed` to open. One that `is_new` has been born since the search began.
 */
struct generation *generation_open(struct follow_tools *tools, struct followed_name *name, bool is_new,
                                   bool *has_failed);

/* For a file that was judged when it had this status. NULL if the name no longer opens it. */
struct generation *generation_of_copy(struct followed_name *name, const struct stat *status);

/* If its file has been deleted, and the name now has one that starts with all the same text: goes on in that.
 */
bool generation_take_replacement(struct generation *generation);

/* Searches what has been added. True if there is more, after its share of the time or of memory. */
bool generation_catch_up(struct follow_tools *tools, struct generation *generation);

/* These end the gathering, one before the merger has kept the last lines of all the files, and one after. */
void generation_flush(struct follow_tools *tools, struct generation *generation);
void generation_keep_all(struct generation *generation);

/* Whether a regular file has been emptied, or a copy has changed. If so it is now GENERATION_GONE, and lines
 * that were added just before that have been searched in the copy that rotation made, if there is one. */
bool generation_check_emptied(struct follow_tools *tools, struct generation *generation);

/* What is still held, a last record or half a line, is searched as at the end of any file. */
void generation_free(struct follow_tools *tools, struct generation *generation);
