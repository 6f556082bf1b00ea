#include "select/query.h"

struct needs query_needs(const struct query *query)
{
    /* The message about a pattern that gave up names the line. */
    const struct needs giving_up = {ASKS_LINE_NUMBERS, WAIVES_EVERYTHING};
    const struct {
        bool used;
        struct needs needs;
    } options[] = {
        {query->inverted, {0, WAIVES_POSITIONS | WAIVES_ORDER | WAIVES_START | WAIVES_JOINS}},
        {query->records, {0, WAIVES_START}},
        {query->record_starter && matcher_traits(query->record_starter)->backtracks, giving_up},
        {query->max_count != UINT64_MAX, {0, WAIVES_THE_UNSELECTED}},
        {query->context.wanted, {ASKS_LINE_NUMBERS, WAIVES_ORDER | WAIVES_START | WAIVES_JOINS}},
    };
    struct needs needs = {0, WAIVES_EVERYTHING};
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i].used)
            needs = needs_combine(needs, options[i].needs);
    for (size_t i = 0; i <= query->filters.count; i++) {
        const struct filter *filter = i < query->filters.count ? query->filters.items[i] : query->main;
        needs = needs_combine(needs, filter->needs);
        if (filter->may_give_up)
            needs = needs_combine(needs, giving_up);
    }
    return needs;
}

static const struct filter *filter_at(const struct query *query, size_t index)
{
    return index ? query->filters.items[index - 1] : query->main;
}

/* Two cases limit which filters count. A pattern that gives up must do so on the same line with an index as
 * without: so if the main one may give up, only it rules lines out, and if another may, nothing does. And a
 * match that crosses lines hides any that it overlaps, even if another filter rejects it: so only the main
 * patterns count then too. */
struct query_requirements query_requirements(const struct query *query)
{
    struct query_requirements required = {0};
    size_t count = query->main->may_give_up || query_crosses_lines(query) ? 1 : 1 + query->filters.count;
    for (size_t i = 0; i < query->filters.count; i++)
        if (query->filters.items[i]->may_give_up)
            return required;
    for (size_t i = 0; i < count; i++) {
        const struct filter *filter = filter_at(query, i);
        const struct requirement *strings = filter->required && !query->inverted
                                                ? matcher_requirement(filter->required, &required.arena)
                                                : NULL;
        if (strings)
            vec_push(&required.lines, (struct line_requirement){strings, filter->needs_names_in_lines});
        required.is_in_range |= filter->requires_range;
    }
    return required;
}

void query_requirements_free(struct query_requirements *requirements)
{
    vec_free(&requirements->lines);
    arena_free(&requirements->arena);
}
