#include "run/cursor/delivery.h"

#include "run/cursor/file_ending.h"

static void write_page(struct delivery *delivery, struct page *page)
{
    delivery->totals.bytes_printed += page->bytes.count;
    ordered_output_put(delivery->output, page);
}

static void put_to_output(struct delivery *delivery, struct page *page)
{
    const struct report *report = delivery->outlet->report;
    if (report->kind->begin_file && delivery->totals.bytes_printed == 0) {
        struct page opening = {0};
        report->kind->begin_file(report, &delivery->file, &opening);
        write_page(delivery, &opening);
        page_free(&opening);
    }
    write_page(delivery, page);
}

static void end_in_output(struct delivery *delivery, struct file_result *result)
{
    file_ending_give(delivery->search, delivery->output, &delivery->file, result);
}

void delivery_init(struct delivery *delivery, const struct running_search *search, struct report_file file,
                   struct ordered_output *output)
{
    static const struct outlet_kind kind = {put_to_output, end_in_output};
    *delivery = (struct delivery){
        search, file, output, &delivery->to_output, {&kind, search->options->report, KEEP_ALL}};
}

void delivery_put(struct delivery *delivery, const struct piece *piece, struct page *page)
{
    delivery->damaged |= !piece_is_intact(piece, !page_is_empty(page));
    if (!delivery->damaged && !page_is_empty(page))
        delivery->outlet->kind->put(delivery, page);
}

void delivery_count(struct delivery *delivery, const struct chunk *chunk, struct report_receipt receipt)
{
    delivery->totals.bytes += chunk->size;
    delivery->totals.matches += receipt.matches;
    delivery->hid_invalid |= receipt.hid_invalid;
    if (receipt.new_fields)
        field_survey_note_shown(delivery->search->survey, receipt.new_fields);
}

void delivery_end(struct delivery *delivery, struct file_result *result)
{
    totals_add(&result->totals, &delivery->totals);
    result->hid_invalid = delivery->hid_invalid;
    delivery->outlet->kind->end(delivery, result);
}
