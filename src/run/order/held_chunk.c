#include "run/order/held_chunk.h"

void held_chunk_init(struct held_chunk *held, struct selector *selector)
{
    const struct query *query = selector_query(selector);
    *held = (struct held_chunk){.chunk.terminator = query->ending.terminator,
                                .state.origins = query->renumbers_lines ? &held->origin : NULL};
    held->view = (struct chunk_view){&held->chunk,
                                     {.terminator = query->ending.terminator, .is_one = true},
                                     {.calendar = selector_calendar(selector)},
                                     .state = &held->state};
}
