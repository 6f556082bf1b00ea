/* A filter decides which units of a chunk pass: lines, or with --record whole records. It is constant and
 * shared, and each thread brings a scratch for it. It is called once for a chunk, or for a large part of one.
 */
#pragma once

#include "input/reader/reader.h"
#include "logs/fields/field_reader.h"
#include "select/file_state.h"
#include "select/needs.h"
#include "select/units.h"

/* A chunk as one thread sees it. `units` and `timeline` change as they are used, so a filter copies them
 * first. */
struct chunk_view {
    const struct chunk *chunk;
    struct units units;
    struct timeline timeline; /* only if the strategy reads times */
    struct time_range range;  /* likewise: --since and --until, resolved for this file */
    const struct file_state *state;
    bool is_for_context; /* the units given to a FILTER_SCOPE are context, and have not matched */
    enum { SCOPE_UNKNOWN, SCOPE_KEPT, SCOPE_LEFT_OUT } scope; /* known in advance only for a replayed unit */
};

static inline struct line_context chunk_view_context(const struct chunk_view *view)
{
    const struct header *header = view->state->columns.header;
    return (struct line_context){view->timeline, header,
                                 view->units.rows || (view->units.is_one && header_has_long_rows(header))};
}

/* The state of the unit `text` of the chunk. `timeline` is a copy of the view's, or NULL if no time is
 * wanted. */
static inline struct unit_state chunk_view_unit_state(const struct chunk_view *view,
                                                      struct timeline *timeline, struct slice text)
{
    size_t start = (size_t)(text.bytes - view->chunk->text);
    size_t after = start + text.size;
    after =
        view->units.records ? line_after(view->chunk->text, start, after, view->chunk->terminator) : after;
    return (struct unit_state){timeline ? timeline_at(timeline, start, after) : NO_TIME,
                               view->state->columns.header};
}

/* In place of a count of units that is not known. */
#define UNCOUNTED SIZE_MAX

/* FILTER_TEST is part of the condition that -v inverts. FILTER_SCOPE applies after -v, and to context too.
 * FILTER_HINT looks for text that a line must have to pass some slower test. It changes no answer, so it runs
 * only while it saves time, and its matches are not shown. */
enum filter_role { FILTER_TEST, FILTER_SCOPE, FILTER_HINT };

/* The first member of each filter's own state, which is one allocation, to be freed with `free`. */
struct filter {
    const struct filter_kind *kind;
    struct needs needs;
    enum filter_role role;

    /* What is known of `find`. */
    bool may_give_up;
    bool finds_every_line;   /* `find` gives every line, and no span */
    bool ignores_line_edges; /* if it finds nothing in a line, it would find nothing in a part of that line */
    /* a hint that looks for a field's name, which rows under a header do not have */
    bool needs_names_in_lines;
    bool ignores_bom; /* no match holds any of a byte-order mark */
    uint8_t splitter; /* a byte at which a long line can be cut without changing any match; or 0 */
    size_t group_count;

    /* If not NULL: every unit that passes has a line in which this has a match, with or without its colour
     * codes. */
    const struct matcher *required;
    bool requires_range; /* every unit that passes is in the view's `range` */
};

struct filter_kind {
    void *(*new_scratch)(const struct filter *filter, struct line_ending ending);
    /* adds to `usage` the bytes that its engines have read */
    void (*free_scratch)(void *scratch, struct usage *usage);

    /* Drops from `selected->lines` the units that fail, and returns how many are left, or UNCOUNTED. On entry
     * `selected->line_count` is their number, or UNCOUNTED. A line that cannot be decided goes to
     * matches_give_up. */
    size_t (*narrow)(void *scratch, const struct chunk_view *view, struct matches *selected);

    /* As matcher_find; may be NULL. A filter offers it if a unit passes exactly when `find` gives one of its
     * lines. The filter can then lead: it reads the whole chunk, and the others narrow what it finds. Its
     * matches are highlighted. */
    void (*find)(void *scratch, const uint8_t *text, struct span range, enum match_detail detail,
                 struct matches *found);
};

/* Makes one unit of each run of lines that these matches have joined. */
static inline void chunk_view_join(struct chunk_view *view, const struct matches *matches)
{
    view->units.joins = matches->joins.count ? &matches->joins : NULL;
    view->units.records |= view->units.joins != NULL;
}

static inline bool filter_shows_matches(const struct filter *filter)
{
    return filter->kind->find && filter->role != FILTER_HINT;
}
