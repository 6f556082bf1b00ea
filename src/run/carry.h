/* The `link` stage of one file's search: what each chunk takes over from the one before, and when to stop. It
 * sees the chunks in order, on one thread at a time. */
#pragma once

#include "run/chunk_job.h"
#include "run/order/backlog.h"

struct carry {
    const struct query *query;
    const struct report *report;
    bool skips_binary;
    bool holds;     /* lines go to a backlog, even for a report that takes none */
    uint64_t keeps; /* as the backlog. Unless that is all, reading goes on to the end, whatever the report
                       wants. */

    uint64_t next_line, next_offset;
    bool split_a_line;   /* the last chunk ended in mid-line */
    struct instant time; /* in force at `next_offset`, if chunks are loaded out of order */
    bool time_is_own;    /* to the line just before that */
    uint64_t selected_count, max_count;
    uint64_t joined_count;        /* selected lines that are in a unit with the one above, and so not in
                                     `selected_count` */
    uint64_t after_last_selected; /* an offset */
    struct context_carry context;

    /* Either of these stops the pipeline. */
    bool must_reread; /* from `next_offset` on, with another reader */
    bool is_done;

    /* Why it is done, unless the report simply has all that it wants. */
    bool binary_match, skipped_as_binary;
    uint64_t gave_up_line; /* or 0 */
    uint64_t gave_up_offset;
};

struct carry carry_for(const struct query *query, const struct report *report, bool skips_binary);
void carry_free(struct carry *carry);

/* Replaces `place`, and shortens `selection` to fit -m. Returns whether the report has anything to take. */
bool carry_link(struct carry *carry, struct selector *selector, const struct chunk_input *input,
                struct selection *selection, struct chunk_place *place);
