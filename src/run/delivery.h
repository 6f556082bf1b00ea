/* The `emit` stage of one file's search: writing what the report made of each chunk, and keeping the file's
 * figures. It sees the chunks in order, on one thread at a time. */
#pragma once

#include "run/order/backlog.h"
#include "run/ordered_output.h"

/* Set the first three, and zero the rest. */
struct delivery {
    const struct report *report;
    const struct report_file *file;
    struct ordered_output *output;

    struct backlog *backlog; /* if set, pages are of units for that */
    struct totals totals;
    bool hid_invalid;
    bool damaged; /* the file was cut short under a chunk, and nothing is written from there on */
};

/* Writes a page that was made from this piece, unless the piece cannot be trusted. It may not be the piece's
 * last. */
void delivery_put(struct delivery *delivery, const struct piece *piece, struct page *page);

/* Once for each chunk, after its last page. */
void delivery_count(struct delivery *delivery, const struct chunk *chunk, struct report_receipt receipt);
