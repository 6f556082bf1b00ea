#include "run/delivery.h"

static void put(struct delivery *delivery, struct page *page)
{
    delivery->totals.bytes_printed += page->bytes.count;
    ordered_output_put(delivery->output, page);
}

void delivery_put(struct delivery *delivery, const struct piece *piece, struct page *page)
{
    const struct report *report = delivery->report;
    delivery->damaged |= !piece_is_intact(piece, !page_is_empty(page));
    if (delivery->damaged || page_is_empty(page))
        return;
    if (delivery->backlog) {
        backlog_add(delivery->backlog, page);
        return;
    }
    if (report->kind->begin_file && delivery->totals.bytes_printed == 0) {
        struct page opening = {0};
        report->kind->begin_file(report, delivery->file, &opening);
        put(delivery, &opening);
        page_free(&opening);
    }
    put(delivery, page);
}

void delivery_count(struct delivery *delivery, const struct chunk *chunk, struct report_receipt receipt)
{
    delivery->totals.bytes += chunk->size;
    delivery->totals.matches += receipt.matches;
    delivery->hid_invalid |= receipt.hid_invalid;
}
