/* Work in a child process, whose output and messages the screen reads as they come. So no key waits for it,
 * it can be ended at any point, even within one line or one pattern, and all its memory goes with it. */
#pragma once

#include "base/bytes.h"

#include <poll.h>
#include <sys/types.h>

/* A zeroed one has never run. */
struct job_process {
    pid_t id;           /* 0 unless it is running */
    int descriptors[2]; /* of its output and its messages; -1 once that has ended */
    byte_vec output, messages;
    bool has_failed; /* it has ended, with STATUS_TROUBLE or by a signal */
};

typedef VEC(struct pollfd) poll_vec;

/* Ends and forgets any earlier work. `work` returns an exit status. If it cannot be started, it has failed,
 * with a message. */
void job_start(struct job_process *job, int (*work)(const void *context), const void *context);
void job_watch(const struct job_process *job, poll_vec *watched);

/* Takes what has come, without waiting. Returns whether anything has, or its end. */
bool job_read(struct job_process *job);
void job_signal(const struct job_process *job, int signal_number);

/* It does not wait for the process, and leaves the job zeroed. */
void job_stop(struct job_process *job);

/* In the child: waits so long, and returns whether the screen is still there. */
bool job_is_wanted_after(int milliseconds);
