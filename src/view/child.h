/* A child process, whose output and messages the screen reads as they come. So no key waits for its work, it
 * can be ended at any point, even within one line or one pattern, and all its memory goes with it. */
#pragma once

#include "base/bytes.h"

#include <poll.h>
#include <sys/types.h>

/* A zeroed one has never run. */
struct child_process {
    pid_t id;           /* 0 unless it is running */
    int descriptors[2]; /* of its output and its messages; -1 once that has ended */
    byte_vec output, messages;
    bool has_failed; /* it has ended, with STATUS_TROUBLE or by a signal */
};

typedef VEC(struct pollfd) poll_vec;

/* Stops any earlier process, and runs `work`, which returns an exit status. If no process can be started, the
 * child has failed, with a message. */
void child_start(struct child_process *child, int (*work)(const void *context), const void *context);
void child_watch(const struct child_process *child, poll_vec *watched);

/* Reads what has arrived, without waiting. Returns whether anything has, or the process has ended. */
bool child_read(struct child_process *child);
void child_signal(const struct child_process *child, int signal_number);

/* Kills the process without waiting for it, and leaves the struct zeroed. */
void child_stop(struct child_process *child);

/* In the child: waits that long, and returns whether the screen is still there. */
bool child_is_wanted_after(int milliseconds);
