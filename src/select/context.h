/* Context (-A, -B, -C): which units around the selected ones are shown, across the edges of chunks too. A
 * "group" is shown units that follow each other. Zeroed, `struct chunk_context` and `struct context_carry`
 * are ready. */
#pragma once

#include "select/selector.h"

struct saved_unit {
    size_t size;
    uint64_t offset, line_number;
    struct unit_state state;
    bool hidden; /* out of scope: it counts as context, and is not shown */
};

/* Copies of the last units of earlier chunks, kept in case a later match needs them as context. The text has
 * TEXT_PADDING. */
struct saved_units {
    byte_vec text;
    VEC(struct saved_unit) units;
    size_t first_unit, first_byte; /* the units and bytes before these have been dropped */
};

/* The end of the last group that was shown, which decides whether a separator comes next. */
struct group_trail {
    bool has_group;
    uint64_t adjacent_line; /* the number of the line that would continue that group; 0 if none can */
};

/* What one chunk shows. */
struct chunk_context {
    struct saved_units leading; /* shown first: the context that lies in earlier chunks */
    span_vec groups;
    struct group_trail trail; /* as it was before this chunk */
    span_vec trailing;        /* the parts of `groups` that are context after a selected unit */
    bool has_hidden;          /* `leading` and `groups` include the units that are out of scope */
};

/* What a file carries from one chunk to the next. */
struct context_carry {
    uint64_t trailing_left; /* how many units are still to be shown after the last selected one */
    bool keeps_hidden;      /* becomes each chunk's `has_hidden` */
    struct saved_units saved;
    struct group_trail trail;
    span_vec in_scope; /* working space */
};

/* Works out the chunk's `context`, replacing what was there. Call it for each chunk, in order. False if the
 * chunk shows nothing. */
bool context_link(struct context_carry *carry, const struct selected_chunk *chunk,
                  struct chunk_context *context);

/* Shows no more context after the last selected unit, except under ALL_CONTEXT. */
void context_end_trailing(struct context_carry *carry);

/* Call it when text has been skipped: no context reaches from the last chunk to the next. */
void context_skip_text(struct context_carry *carry);

void chunk_context_free(struct chunk_context *context);
void context_carry_free(struct context_carry *carry);
