#include "run/order/hold.h"

#include "logs/records.h"

static void check_budget(struct outlet *outlet)
{
    const struct hold *hold = (const struct hold *)outlet;
    outlet->has_failed = hold->backlog->fault != NULL;
    outlet->is_full = outlet->has_failed || backlog_size(hold->backlog) >= hold->budget;
}

static void put(struct delivery *delivery, struct page *page)
{
    struct backlog *backlog = ((struct hold *)delivery->outlet)->backlog;
    backlog->file.size = delivery->file.size;
    backlog_add(backlog, page, delivery->outlet->keeps);
    check_budget(delivery->outlet);
}

static void end(struct delivery *delivery, struct file_result *result)
{
    struct backlog *backlog = ((struct hold *)delivery->outlet)->backlog;
    if (result->is_skipped)
        backlog_clear(backlog);
    backlog->file.size = delivery->file.size;
    backlog->result = *result;
    backlog->is_complete = true;
    result->totals = (struct totals){0};
}

/* The size that the matches so far suggest, and a third more, or more still if they are too few to trust. The
 * size at least doubles, and near the file's size it becomes 0, for the whole file. So all the earlier tries
 * cost little beside the last. */
static uint64_t next_tail_size(struct tail_try tried, double found, double wanted)
{
    enum { LEAST_GROWTH = 2, MOST_GROWTH = 32 };
    double growth = found > 0 ? (4.0 / 3 + 4 / found) * wanted / found : MOST_GROWTH;
    growth = growth < LEAST_GROWTH ? LEAST_GROWTH : growth > MOST_GROWTH ? MOST_GROWTH : growth;
    uint64_t size = (uint64_t)((double)tried.size * growth);
    return size < tried.file_size / (2 * LEAST_GROWTH) ? size : 0;
}

/* Having enough units does not suffice. The first unit that was read may lack its start or its context, and
 * the next few lines may have been taken for starts of records when they are not. */
static bool wants_earlier(struct outlet *outlet, struct tail_try tried, uint64_t *size)
{
    struct backlog *backlog = ((struct hold *)outlet)->backlog;
    struct held_unit first;
    if (outlet->keeps == 0 || (backlog->selected == outlet->keeps && backlog_peek(backlog, 0, &first) &&
                               first.offset != tried.start &&
                               !(backlog->query->records && first.line_number <= RECORD_LOOK_BACK_LINES + 1)))
        return false;
    *size = next_tail_size(tried, (double)backlog->selected, (double)outlet->keeps);
    backlog_clear(backlog);
    return true;
}

void hold_open(struct hold *hold, struct backlog *backlog, struct cursor *cursor, uint64_t keeps)
{
    static const struct outlet_kind holding = {put, end, check_budget, wants_earlier};
    static const struct report_kind packing = {.take = backlog_take_excerpt};
    const struct search_options *options = cursor->stages.search->options;
    *hold = (struct hold){{&holding, &hold->report, keeps}, *options->report, backlog, SIZE_MAX};
    hold->report.kind = &packing;
    /* A report that takes no lines still counts those of a binary file. */
    hold->report.takes_binary |= !options->report->kind->take;
    backlog_init(backlog, cursor_file(cursor), &options->query);
    cursor_divert(cursor, &hold->outlet);
}

void hold_keep_all(struct hold *hold, struct cursor *cursor)
{
    hold->outlet.keeps = KEEP_ALL;
    cursor_keep_all(cursor, hold->backlog->selected);
}
