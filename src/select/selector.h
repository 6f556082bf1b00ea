/* Runs a query's filters on chunks, for one thread. It serves file after file, so that the matchers' caches
 * and plans are kept. */
#pragma once

#include "select/query.h"
#include "select/selection.h"

struct selector;

/* A chunk whose selection and line numbers are final, as one thread sees it. */
struct selected_chunk {
    struct selector *selector;
    const struct chunk_view *view;
    const struct selection *selection;
    uint64_t first_line;
};

/* The number to show for a line of the chunk. */
static inline uint64_t selected_chunk_origin(const struct selected_chunk *chunk, uint64_t line)
{
    const uint64_t *origins = chunk->view->state->origins;
    return origins ? origins[line - chunk->first_line] : line;
}

/* It borrows both. */
struct selector *selector_new(const struct query *query, const struct search_strategy *strategy);

/* Adds to `usage` the bytes that its engines have read. */
void selector_free(struct selector *selector, struct usage *usage);

const struct query *selector_query(const struct selector *selector);
const struct search_strategy *selector_strategy(const struct selector *selector);
struct calendar *selector_calendar(struct selector *selector);

/* The view borrows all three, and is for this selector's thread. */
struct chunk_view selector_view(struct selector *selector, const struct chunk *chunk,
                                const struct file_state *state);

/* Replaces all of `selection`. If a pattern gives up, nothing is selected from that unit on. */
void selector_select(struct selector *selector, const struct chunk_view *view, struct selection *selection);

/* As selector_select, for a chunk that is one unit and is already known to be selected or not. Only its
 * matches are looked for. Matches across lines are not, since they may depend on the text around the unit. */
void selector_take_whole(struct selector *selector, const struct chunk *chunk, bool is_selected,
                         struct selection *selection);

/* NULL unless the query crosses lines. */
struct multiline_scratch *selector_crossing(struct selector *selector);

/* Drops from these runs of units those that a FILTER_SCOPE leaves out. */
void selector_keep_in_scope(struct selector *selector, const struct chunk_view *view, span_vec *runs);

/* The main patterns' matches in one line, to the strategy's detail. Valid until the next call. */
const struct matches *selector_main_matches(struct selector *selector, const uint8_t *text, struct span line);

/* The other filters' matches in one line, in order of their starts. Valid until the next call. */
const span_vec *selector_other_matches(struct selector *selector, const uint8_t *text, struct span line);

/* False only if an empty line is sure not to be selected. */
bool selector_may_select_empty_lines(struct selector *selector);
