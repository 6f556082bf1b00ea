/* A generation is one of the files that a followed name has stood for. It is known by its inode, wherever it
 * is moved to. */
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
    uint64_t opened;   /* how many generations have been opened */
    bool is_gathering; /* --last is still collecting the files' last lines, and nothing is shown yet */
};

struct followed_name {
    struct target target;
    struct generation *latest; /* or NULL */
    uint64_t selected;         /* in all its generations */
    bool has_failed;           /* it could not be opened, and a message has said so */
    bool is_finished;          /* a pipe that has ended, or a file of which no more is wanted */
};

enum generation_state {
    GENERATION_SEARCHED,
    GENERATION_SPENT, /* its search has ended. It is kept open, so that no new file can have its inode. */
    GENERATION_COPY,  /* like GENERATION_SPENT, but it was never searched, since another file had its lines */
    GENERATION_GONE,  /* it was emptied, and is kept only so that its copies can be recognised */
};

struct generation {
    struct followed_name *name; /* the one that it was found under */
    char *link_target;          /* if that name is a symbolic link; or NULL */
    enum generation_state state;
    int descriptor;
    struct stat status;
    struct read_text text;
    int64_t last_growth, last_named;
    bool is_named; /* some name led to it when the names were last looked at */
    uint64_t selected;
    enum cursor_state cursor_state;
    struct merged_file *merged; /* or NULL; it is the merger's once the search has ended */
    struct file_search search;
};

/* NULL if the file is passed over, or cannot be opened, which sets `has_failed`. `is_new` says that it
 * appeared after the search began. */
struct generation *generation_open(struct follow_tools *tools, struct followed_name *name, bool is_new,
                                   bool *has_failed);

/* A generation for a file that was judged to be a copy when it had this status. NULL if the name no longer
 * opens that file. */
struct generation *generation_of_copy(struct followed_name *name, const struct stat *status);

/* If the file has been deleted, and its name now has one that starts with all the same text, reading
 * continues in that one. */
bool generation_take_replacement(struct generation *generation);

/* Searches what has been added. True if it stopped with more to read, having had its share of time or
 * memory. */
bool generation_catch_up(struct follow_tools *tools, struct generation *generation);

/* These end the gathering for --last. Call the first before merger_keep_last, and the second after it. */
void generation_flush(struct follow_tools *tools, struct generation *generation);
void generation_keep_all(struct generation *generation);

/* Whether a regular file has been emptied, or a copy has changed. If so it becomes GENERATION_GONE. Lines
 * that were added just before that are searched in the copy that rotation made, if there is one. */
bool generation_check_emptied(struct follow_tools *tools, struct generation *generation);

/* A last record or half a line that is still held back is searched, as at the end of any file. */
void generation_free(struct follow_tools *tools, struct generation *generation);
