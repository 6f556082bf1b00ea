#include "select/query.h"

struct needs query_needs(const struct query *query)
{
    /* The message about a pattern that gave up names the line. */
    const struct needs giving_up = {ASKS_LINE_NUMBERS, WAIVES_EVERYTHING};
    const struct {
        bool used;
        struct needs needs;
    } parts[] = {
        {query->inverted, {0, WAIVES_POSITIONS | WAIVES_ORDER | WAIVES_START | WAIVES_JOINS}},
        {query->records, {0, WAIVES_START}},
        {query->record_starter && matcher_traits(query->record_starter)->backtracks, giving_up},
        {query->max_count != UINT64_MAX, {0, WAIVES_THE_UNSELECTED}},
        {query->context.wanted, {ASKS_LINE_NUMBERS, WAIVES_ORDER | WAIVES_START | WAIVES_JOINS}},
    };
    struct needs needs = {0, WAIVES_EVERYTHING};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (parts[i].used)
            needs = needs_combine(needs, parts[i].needs);
    for (size_t i = 0; i <= query->filters.count; i++) {
        const struct filter *filter = i < query->filters.count ? query->filters.items[i] : query->main;
        needs = needs_combine(needs, filter->needs);
        if (filter->may_give_up)
            needs = needs_combine(needs, giving_up);
    }
    return needs;
}
