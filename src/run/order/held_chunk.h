/* A held unit as a chunk of its own, so that the code for chunks works on it. */
#pragma once

#include "run/order/backlog.h"

/* It must not move, since its parts point to each other. They are used again for the next unit. */
struct held_chunk {
    struct chunk chunk;
    struct file_state state;
    uint64_t origin;
    struct chunk_view view;
    struct selection selection;
};

void held_chunk_init(struct held_chunk *held, struct selector *selector);

static inline void held_chunk_free(struct held_chunk *held)
{
    selection_free(&held->selection);
}

/* `text` is the unit's, from backlog_peek. Its matches are found again, or restored if they cross lines. */
static inline void held_chunk_load(struct held_chunk *held, struct selector *selector,
                                   const struct held_unit *unit, const uint8_t *text)
{
    held->chunk.text = held->view.units.text.bytes = text;
    held->chunk.size = held->view.units.text.size = unit->size;
    held->chunk.offset = unit->offset;
    held->view.timeline.inherited = unit->state.time;
    held->view.scope = unit->is_hidden ? SCOPE_LEFT_OUT : SCOPE_KEPT;
    held->state.columns.header = unit->state.header;
    held->origin = unit->state.origin;
    selector_take_whole(selector, &held->chunk, unit->selected, &held->selection);
    backlog_restore_matches(unit, text, &held->selection.selected);
}
