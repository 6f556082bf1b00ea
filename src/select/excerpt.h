/* What a chunk shows, in order, for a report to walk through: runs of lines that are selected or are context,
 * and in those each line with its number and its matches. Nothing is worked out until it is asked for. */
#pragma once

#include "output/line.h"
#include "select/context.h"

/* Whether a run starts a group of context. Without context, every run is RUN_FOLLOWS_ON. */
enum run_opening { RUN_FOLLOWS_ON, RUN_OPENS_FIRST_GROUP, RUN_OPENS_LATER_GROUP };

struct shown_run {
    const uint8_t *text; /* with TEXT_PADDING */
    struct span lines;   /* those not yet taken; not empty when the run is given */
    bool selected;
    enum run_opening opening;
};

struct shown_unit {
    struct slice text; /* with its ending */
    uint64_t line_number, offset;
};

/* An iterator. Reports may read `chunk`, `query`, `strategy` and `saved`; the rest is private. */
struct excerpt {
    struct selected_chunk chunk;
    const struct query *query;
    const struct search_strategy *strategy;
    const struct chunk_context *context;
    struct units units;
    size_t stride; /* how many spans each match has: itself and its groups */
    bool is_renumbered;

    size_t next_saved_unit, next_saved_byte, next_group, next_selected, next_match, next_as_stored,
        next_checkpoint;
    struct group_trail trail;
    struct span group; /* what is left of the open group */
    bool group_is_open;

    /* The text being walked: the chunk's, or the leading context that was saved from earlier chunks. */
    const uint8_t *text;
    const struct unit_state *saved; /* the current unit's state if it is a saved one; else NULL */
    uint64_t offset;
    size_t counted; /* lines are counted up to this offset, where line `line_number` starts */
    uint64_t line_number;
};

/* It borrows both. `context` is not read unless the query wants context. */
struct excerpt excerpt_of(const struct selected_chunk *chunk, const struct chunk_context *context);

/* Starts again, after the caller has overwritten the chunk, its selection, context and first line. For a
 * great many small chunks it is much quicker than excerpt_of. */
void excerpt_restart(struct excerpt *excerpt);

bool excerpt_next_run(struct excerpt *excerpt, struct shown_run *run);

/* Takes the first line off the latest run. If the strategy has spans it has its matches, which are valid
 * until the next call. Lines that a match joins come as one. */
bool excerpt_next_line(struct excerpt *excerpt, struct shown_run *run, struct line *line);

/* Takes the first unit off the latest run, without its matches. */
bool excerpt_next_unit(struct excerpt *excerpt, struct shown_run *run, struct shown_unit *unit);

/* For the unit of context that was taken last: whether it is out of scope, which is possible only if the
 * context `has_hidden`; and whether it is context after a selected unit. */
bool excerpt_is_hidden(const struct excerpt *excerpt, struct slice unit);
bool excerpt_is_trailing(const struct excerpt *excerpt, struct slice unit);

/* What a field reader needs to read the lines of the latest run. It changes only when `saved` does. */
struct line_context excerpt_line_context(const struct excerpt *excerpt);

void excerpt_count_lines_to(struct excerpt *excerpt, size_t offset);

/* The number to show for a line of the latest run. */
static inline uint64_t excerpt_origin(const struct excerpt *excerpt, uint64_t line)
{
    if (!excerpt->is_renumbered)
        return line;
    return excerpt->saved ? excerpt->saved->origin : selected_chunk_origin(&excerpt->chunk, line);
}

/* As excerpt_next_unit, for a caller that has found the unit's size. */
static inline struct shown_unit excerpt_take_unit(struct excerpt *excerpt, struct shown_run *run, size_t size)
{
    size_t start = run->lines.start;
    if (excerpt->strategy->numbers_lines)
        excerpt_count_lines_to(excerpt, start);
    run->lines.start += size;
    return (struct shown_unit){
        {run->text + start, size}, excerpt_origin(excerpt, excerpt->line_number), excerpt->offset + start};
}

/* Whether excerpt_next_match gives the same matches as excerpt_next_line would. It does if they are the main
 * patterns' alone, within lines, with no groups or colour codes. */
bool excerpt_has_plain_matches(const struct excerpt *excerpt);

/* The next match in the latest run, without the cost of finding its line. */
static inline bool excerpt_next_match(struct excerpt *excerpt, const struct shown_run *run,
                                      struct slice *match)
{
    const span_vec *spans = &excerpt->chunk.selection->selected.spans;
    while (run->selected && excerpt->next_match < spans->count &&
           spans->items[excerpt->next_match].start < run->lines.end) {
        struct span span = spans->items[excerpt->next_match++];
        *match = (struct slice){run->text + span.start, span.end - span.start};
        if (span.start >= run->lines.start)
            return true;
    }
    return false;
}
