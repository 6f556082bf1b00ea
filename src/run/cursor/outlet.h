/* Where a cursor puts the pages that a report makes of one file, and that file's result. Usually that is the
 * output (delivery.h). An outlet may instead hold lines back, with a report that wraps the search's own, and
 * give them to that later in another order (order/hold.h). The cursor does not know which. */
#pragma once

#include "report/report.h"

#define KEEP_ALL UINT64_MAX

/* A search of only the end of a plain file. */
struct tail_try {
    uint64_t size;  /* about so many bytes were read… */
    uint64_t start; /* …from this offset */
    uint64_t file_size;
};

struct delivery;

/* The first member of each outlet's own state. */
struct outlet {
    const struct outlet_kind *kind;
    const struct report *report;

    /* It has a use only for the last so many selected units, or KEEP_ALL. If so, -m is left to it, and it is
     * also given the context that is out of scope, to count by. */
    uint64_t keeps;

    atomic_bool is_full; /* the cursor takes no more pieces in this step */
    bool has_failed;     /* nor in any other */
};

struct outlet_kind {
    /* In order, on one thread at a time. It empties the page. */
    void (*put)(struct delivery *delivery, struct page *page);

    /* Once, when the cursor closes. It leaves in the result the totals that the cursor is to count. */
    void (*end)(struct delivery *delivery, struct file_result *result);

    /* These may be NULL. The first brings `is_full` up to date. */
    void (*begin_step)(struct outlet *outlet);

    /* True, with the size to try next or 0 for the whole file, if earlier lines could change what it keeps.
     * It then forgets all that it was given. */
    bool (*wants_earlier)(struct outlet *outlet, struct tail_try tried, uint64_t *size);
};
