/* Where a cursor puts one file's pages and result. Usually that is the output (delivery.h). An outlet may
 * instead hold lines back, and give them to the search's report later, in another order (order/hold.h). The
 * cursor does not know which. */
#pragma once

#include "report/report.h"

#define KEEP_ALL UINT64_MAX

/* A search of only the end of a plain file. */
struct tail_try {
    uint64_t size;  /* about how many bytes were read */
    uint64_t start; /* the offset where reading started */
    uint64_t file_size;
};

struct delivery;

/* The first member of each outlet's own state. */
struct outlet {
    const struct outlet_kind *kind;
    const struct report *report;

    /* How many of the last selected units it keeps, or KEEP_ALL. If it keeps only some, it applies -m itself,
     * and is also given the context that is out of scope, so that it can count context correctly. */
    uint64_t keeps;

    atomic_bool is_full; /* the cursor takes no more pieces in this step */
    bool has_failed;     /* the cursor takes no more pieces at all */
};

struct outlet_kind {
    /* Takes a page, and empties it. Pages come in order, on one thread at a time. */
    void (*put)(struct delivery *delivery, struct page *page);

    /* Called once, when the cursor closes. It leaves in the result the totals that the cursor is to count. */
    void (*end)(struct delivery *delivery, struct file_result *result);

    /* This and the next may be NULL. This brings `is_full` up to date. */
    void (*begin_step)(struct outlet *outlet);

    /* Whether earlier lines could change what it keeps. If so it drops all that it was given, and sets `size`
     * to the tail to try next, or to 0 for the whole file. */
    bool (*wants_earlier)(struct outlet *outlet, struct tail_try tried, uint64_t *size);
};
