#include "run/order/tail_size.h"

#include "logs/records.h"

uint64_t tail_first_size(const struct intake *intake)
{
    return intake->search->options->reading.chunk_bytes / 4 + 1;
}

/* The first unit that was read may lack its start or its context, and the next few may be taken for records
 * when they are not. */
bool tail_is_too_short(const struct intake *intake, struct backlog *backlog)
{
    struct held_unit first;
    if (!intake->reading.is_tail || backlog->fault || backlog->keeps == 0 ||
        error_is_set(intake->text.source->error) || search_is_over(intake->search))
        return false;
    return backlog->selected < backlog->keeps || !backlog_peek(backlog, 0, &first) ||
           first.offset == intake->reading.skipped_to ||
           (backlog->query->records && first.line_number <= RECORD_LOOK_BACK_LINES + 1);
}

/* As much as the matches so far suggest, and a third more, or more still if they are too few to trust. It at
 * least doubles, and does not come near the whole file's size without reaching it, so that the tries together
 * cost little beside the last. */
uint64_t tail_next_size(const struct intake *intake, const struct backlog *backlog)
{
    enum { LEAST_GROWTH = 2, MOST_GROWTH = 32 };
    double found = (double)backlog->selected;
    double growth = found > 0 ? (4.0 / 3 + 4 / found) * (double)backlog->keeps / found : MOST_GROWTH;
    growth = growth < LEAST_GROWTH ? LEAST_GROWTH : growth > MOST_GROWTH ? MOST_GROWTH : growth;
    uint64_t size = (uint64_t)((double)intake->tail_bytes * growth);
    return size < (uint64_t)intake->text.file->status.st_size / (2 * LEAST_GROWTH) ? size : 0;
}
