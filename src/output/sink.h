/* Standard output and standard error, written in order. Any thread may call; one does at a time. */
#pragma once

#include "base/intern.h"
#include "output/page.h"

#include <pthread.h>
#include <stdatomic.h>

struct sink {
    const char *program;  /* starts each message */
    bool unbuffered;      /* each page is written as it comes */
    bool guards_messages; /* on a terminal, their control characters are escaped */

    bool says_once; /* a message that has been given is dropped, as files are to be read twice */

    /* If not NULL, the bytes of each page go to it, and what it returns is written in their place. */
    struct slice (*divert)(void *context, struct slice bytes);
    void *context;

    struct intern said;
    _Atomic int64_t next_check; /* of the reader */
    pthread_mutex_t lock;
    byte_vec buffer;
    bool has_group;   /* of context, from any file */
    byte_vec heading; /* the latest */
    bool heading_is_due, has_headed;
    struct line_joint open_line; /* with no file unless the last line still lacks its end */
    bool drops_head;
    bool widened;       /* the output has proved long, so writes are larger */
    atomic_int failure; /* the errno of a failed write; nothing is written after one */
};

void sink_init(struct sink *sink, const char *program);
void sink_free(struct sink *sink);

/* Writes the page, sooner or later, and empties it. */
void sink_put(struct sink *sink, struct page *page);
void sink_write(struct sink *sink, struct slice bytes);
void sink_flush(struct sink *sink);
void sink_close(struct sink *sink); /* messages can still follow */
__attribute__((format(printf, 2, 3))) void sink_message(struct sink *sink, const char *format, ...);

/* For standard output that is a pipe: sets `failure` if its reader has gone. It asks only now and then, so it
 * is cheap. */
void sink_check_reader(struct sink *sink);

/* Writes what it can and then the message, with no allocation, and lets nobody write again. */
void sink_last_words(struct sink *sink, const char *message);

/* Shows a line of status on standard error until the next write, or with "" erases it. */
void sink_show_status(struct sink *sink, const char *line);

/* The same for lines on standard output, which is a terminal. */
void sink_show_preview(struct sink *sink, struct slice lines);
