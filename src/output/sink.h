/* Standard output and standard error, written in order. Any thread may call these functions, which take a
 * lock. */
#pragma once

#include "base/intern.h"
#include "output/page.h"

#include <pthread.h>
#include <stdatomic.h>

struct sink {
    const char *program;  /* starts each message */
    bool unbuffered;      /* each page is written as it comes */
    bool guards_messages; /* control characters in messages are escaped on a terminal */

    bool says_once; /* a repeated message is dropped; for searches that read their files twice */

    /* If not NULL, the bytes of each page go to it, and what it returns is written in their place. */
    struct slice (*divert)(void *context, struct slice bytes);
    void *context;

    struct intern said;
    _Atomic int64_t next_check; /* when sink_check_reader next polls */
    pthread_mutex_t lock;
    byte_vec buffer;
    bool has_group;   /* a group of context has been written, from any file */
    byte_vec heading; /* the latest */
    bool heading_is_due, has_headed;
    struct line_joint open_line; /* the last line, if it still lacks its end; else its `file` is 0 */
    bool drops_prefix;
    bool widened;       /* the output has proved long, so writes are larger */
    atomic_int failure; /* the errno of a failed write; nothing is written after one */
};

void sink_init(struct sink *sink, const char *program);
void sink_free(struct sink *sink);

/* Writes or buffers the page, and empties it. */
void sink_put(struct sink *sink, struct page *page);
void sink_write(struct sink *sink, struct slice bytes);
void sink_flush(struct sink *sink);
void sink_close(struct sink *sink); /* messages can still follow */
__attribute__((format(printf, 2, 3))) void sink_message(struct sink *sink, const char *format, ...);

/* For standard output that is a pipe: sets `failure` if the reader has gone. It polls only every 50 ms, so it
 * is cheap to call. */
void sink_check_reader(struct sink *sink);

/* For a fatal error: flushes, and writes the message, with no allocation. It keeps the lock, so no other
 * thread writes again. */
void sink_fatal_message(struct sink *sink, const char *message);

/* Shows a line of status on standard error until the next write, or with "" erases it. */
void sink_show_status(struct sink *sink, const char *line);

/* The same for lines on standard output, which is a terminal. */
void sink_show_preview(struct sink *sink, struct slice lines);
