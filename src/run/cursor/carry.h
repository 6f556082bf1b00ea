/* The `link` stage of one file's search: what each chunk takes over from the one before, and when to stop. It
 * sees the chunks in order, on one thread at a time. */
#pragma once

#include "run/cursor/chunk_job.h"
#include "run/cursor/outlet.h"

/* Where the chunks so far have ended. */
struct carry_position {
    uint64_t offset;
    struct instant time; /* the time in force there; kept only if chunks are loaded out of order */
    bool time_is_own;    /* it is the last line's own time, and not inherited */
};

struct carry {
    const struct query *query;
    const struct report *report;
    bool skips_binary;
    /* as in struct outlet. Unless it is KEEP_ALL, reading goes on to the end, whatever the report's
     * demand. */
    uint64_t keeps;

    uint64_t next_line;
    struct carry_position next;
    bool split_a_line; /* the last chunk ended in mid-line */
    uint64_t selected_count, max_count;
    /* selected lines that a match joins to the line above, which `selected_count` leaves out */
    uint64_t joined_count;
    uint64_t after_last_selected; /* an offset */
    struct context_carry context;

    /* Either of these stops the pipeline. */
    bool must_reread; /* the file must be read again from `next`, by another reader */
    bool is_done;

    /* Why it is done, if not because the report has all that it needs. */
    bool binary_match, skipped_as_binary;
    uint64_t gave_up_line; /* where a pattern gave up, or 0 */
    uint64_t gave_up_offset;
};

struct carry carry_for(const struct query *query, const struct report *report, uint64_t keeps,
                       bool skips_binary);
void carry_free(struct carry *carry);

/* Sets `place`, and shortens `selection` to fit -m. Returns whether the report has anything to take. */
bool carry_link(struct carry *carry, struct selector *selector, const struct chunk_input *input,
                struct selection *selection, struct chunk_place *place);

/* The part of carry_link that applies -m and context, for a chunk whose first line is known. `selection` is
 * the chunk's. */
bool carry_choose_shown(struct carry *carry, const struct selected_chunk *chunk, struct selection *selection,
                        struct chunk_context *context);

/* Whether a chunk must be read again, and from where. It clears the request. */
bool carry_take_reread(struct carry *carry, struct carry_position *from);

/* From now on all that is selected is kept. The count so far is set to `selected`. */
void carry_keep_all(struct carry *carry, uint64_t selected);

/* Lets it select only `more` further units, which is at most what -m leaves it. */
void carry_allow(struct carry *carry, uint64_t more);

/* False unless a pattern gave up. Without `knows_lines`, the message names an offset and not a line. */
bool carry_describe_fault(const struct carry *carry, bool knows_lines, struct error *words);

/* The part of the file's result that the carry knows. */
struct file_result carry_result(const struct carry *carry);
