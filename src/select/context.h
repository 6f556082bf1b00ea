/* Context: which units around the selected ones are shown, across the edges of chunks too. Units that are
 * shown and follow each other are a group. Both structs start zeroed. */
#pragma once

#include "select/selector.h"

struct past_unit {
    size_t size;
    uint64_t offset, line_number;
    struct unit_state state;
    bool hidden; /* out of scope: it counts as context, and is not shown */
};

/* Copies of the units that came last, kept in case they turn out to be context. The text has TEXT_PADDING. */
struct past {
    byte_vec text;
    VEC(struct past_unit) units;
    size_t first_unit, first_byte; /* those before are forgotten */
};

/* Where the groups so far have left off. */
struct group_trail {
    bool has_group;
    uint64_t adjacent_line; /* the number of the line that would go on with the last group; 0 if none can */
};

/* What one chunk shows. */
struct chunk_context {
    struct past prelude; /* first, units from earlier chunks */
    span_vec groups;
    struct group_trail trail; /* as it was before those */
    span_vec owed;            /* the context that follows selected units */
    bool has_hidden;          /* the prelude and the groups have the units that are out of scope too */
};

/* What a file carries from one chunk to the next. */
struct context_carry {
    uint64_t owed;     /* units still to be shown after the last selected one */
    bool keeps_hidden; /* see `has_hidden` */
    struct past past;
    struct group_trail trail;
    span_vec in_scope; /* working space */
};

/* For each chunk in order, replaces `context`. False if the chunk shows nothing. */
bool context_link(struct context_carry *carry, const struct selected_chunk *chunk,
                  struct chunk_context *context);

/* No more context is owed to the last selected unit. */
void context_forget_debt(struct context_carry *carry);

/* The next chunk is further on than any context reaches. */
void context_pass_gap(struct context_carry *carry);

void chunk_context_free(struct chunk_context *context);
void context_carry_free(struct context_carry *carry);
