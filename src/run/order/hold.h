/* The outlet that holds lines back. Its report wraps the search's own: it wants what that wants, but packs
 * the units into a backlog, for a driver to replay in an order of its own. */
#pragma once

#include "run/cursor/cursor.h"
#include "run/order/backlog.h"

/* It must not move while the cursor is open. */
struct hold {
    struct outlet outlet;
    struct report report;
    struct backlog *backlog;
    size_t
        budget; /* the driver's to set, in bytes: the cursor takes no more pieces while it holds that much */
};

/* Sets up the backlog, which `keeps` so many, and diverts the cursor there. That has not taken a step. */
void hold_open(struct hold *hold, struct backlog *backlog, struct cursor *cursor, uint64_t keeps);

/* From now on it keeps all that is added. */
void hold_keep_all(struct hold *hold, struct cursor *cursor);
