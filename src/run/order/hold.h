/* The outlet that holds lines back. Its report has the same needs as the search's own, but packs the units
 * into a backlog, for a driver to replay in another order. */
#pragma once

#include "run/cursor/cursor.h"
#include "run/order/backlog.h"

/* It must not move while the cursor is open. */
struct hold {
    struct outlet outlet;
    struct report report;
    struct backlog *backlog;
    size_t
        /* in bytes, set by the driver: the cursor takes no more pieces while the backlog has that much */
        budget;
};

/* Sets up the backlog to keep the last `keeps` units, and diverts the cursor to it. The cursor must not have
 * taken a step. */
void hold_open(struct hold *hold, struct backlog *backlog, struct cursor *cursor, uint64_t keeps);

/* From now on it keeps all that is added. */
void hold_keep_all(struct hold *hold, struct cursor *cursor);
