/* The `link` stage of one file's search: what each chunk takes over from the one before, and when to stop. It
 * sees the chunks in order, on one thread at a time. */
#pragma once

#include "run/cursor/chunk_job.h"
#include "run/cursor/outlet.h"

/* Where the chunks so far have ended. */
struct carry_position {
    uint64_t offset;
    struct instant time; /* in force there, if chunks are loaded out of order */
    bool time_is_own;    /* to the line just before */
};

struct carry {
    const struct query *query;
    const struct report *report;
    bool skips_binary;
    uint64_t keeps; /* as in an outlet. Unless that is all, reading goes on to the end, whatever the report
                       wants. */

    uint64_t next_line;
    struct carry_position next;
    bool split_a_line; /* the last chunk ended in mid-line */
    uint64_t selected_count, max_count;
    uint64_t joined_count;        /* selected lines that are in a unit with the one above, and so not in
                                     `selected_count` */
    uint64_t after_last_selected; /* an offset */
    struct context_carry context;

    /* Either of these stops the pipeline. */
    bool must_reread; /* from `next` on, with another reader */
    bool is_done;

    /* Why it is done, unless the report simply has all that it wants. */
    bool binary_match, skipped_as_binary;
    uint64_t gave_up_line; /* or 0 */
    uint64_t gave_up_offset;
};

struct carry carry_for(const struct query *query, const struct report *report, uint64_t keeps,
                       bool skips_binary);
void carry_free(struct carry *carry);

/* Replaces `place`, and shortens `selection` to fit -m. Returns whether the report has anything to take. */
bool carry_link(struct carry *carry, struct selector *selector, const struct chunk_input *input,
                struct selection *selection, struct chunk_place *place);

/* The part of that which applies -m and context, for a chunk whose place is known. `selection` is the
 * chunk's. */
bool carry_choose_shown(struct carry *carry, const struct selected_chunk *chunk, struct selection *selection,
                        struct chunk_context *context);

/* If a chunk must be read again: from where. It is then no longer owed. */
bool carry_take_reread(struct carry *carry, struct carry_position *from);

/* From now on all that is selected is kept, and so many units count as having been. */
void carry_keep_all(struct carry *carry, uint64_t selected);

/* Lets it select only so many more, in place of what -m leaves it. */
void carry_allow(struct carry *carry, uint64_t more);

/* False unless a pattern gave up. Without `knows_lines`, the words name an offset. */
bool carry_describe_fault(const struct carry *carry, bool knows_lines, struct error *words);

/* What it knows of the file's result. */
struct file_result carry_result(const struct carry *carry);
