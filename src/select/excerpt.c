#include "select/excerpt.h"

#include "match/runs.h"

#include <assert.h>

static void walk_the_chunk(struct excerpt *excerpt)
{
    const struct chunk *chunk = excerpt->chunk.view->chunk;
    excerpt->text = chunk->text;
    excerpt->saved = NULL;
    excerpt->offset = chunk->offset;
    excerpt->counted = 0;
    excerpt->line_number = excerpt->chunk.first_line;
}

struct excerpt excerpt_of(const struct selected_chunk *chunk, const struct chunk_context *context)
{
    struct excerpt excerpt = {*chunk, selector_query(chunk->selector), selector_strategy(chunk->selector)};
    assert(!excerpt.strategy->only_counts);
    excerpt.stride = 1 + (excerpt.strategy->detail == MATCH_GROUPS ? excerpt.query->main->group_count : 0);
    excerpt.context = excerpt.query->context.wanted ? context : NULL;
    excerpt.units = chunk->view->units;
    excerpt.is_renumbered = excerpt.query->renumbers_lines && excerpt.strategy->numbers_lines;
    excerpt_restart(&excerpt);
    return excerpt;
}

void excerpt_restart(struct excerpt *excerpt)
{
    excerpt->next_group = excerpt->next_selected = excerpt->next_match = excerpt->next_as_stored =
        excerpt->next_checkpoint = 0;
    if (excerpt->context) {
        excerpt->trail = excerpt->context->trail;
        excerpt->next_saved_unit = excerpt->context->leading.first_unit;
        excerpt->next_saved_byte = excerpt->context->leading.first_byte;
        excerpt->group = (struct span){0};
        excerpt->group_is_open = false;
    }
    walk_the_chunk(excerpt);
    excerpt->units.text = (struct slice){excerpt->text, excerpt->chunk.view->chunk->size};
}

static bool is_in_the_chunk(const struct excerpt *excerpt)
{
    return !excerpt->saved;
}

struct line_context excerpt_line_context(const struct excerpt *excerpt)
{
    if (is_in_the_chunk(excerpt))
        return chunk_view_context(excerpt->chunk.view);
    const struct header *header = excerpt->saved->header;
    return (struct line_context){{.inherited = excerpt->saved->time}, header, header_has_long_rows(header)};
}

bool excerpt_is_hidden(const struct excerpt *excerpt, struct slice unit)
{
    if (!excerpt->context->has_hidden)
        return false;
    if (!is_in_the_chunk(excerpt))
        return excerpt->context->leading.units.items[excerpt->next_saved_unit - 1].hidden;
    span_vec runs = {0};
    size_t start = (size_t)(unit.bytes - excerpt->text);
    runs_add(&runs, start, start + unit.size);
    selector_keep_in_scope(excerpt->chunk.selector, excerpt->chunk.view, &runs);
    bool is_hidden = runs.count == 0;
    vec_free(&runs);
    return is_hidden;
}

bool excerpt_is_trailing(const struct excerpt *excerpt, struct slice unit)
{
    return is_in_the_chunk(excerpt) &&
           runs_holding(&excerpt->context->trailing, (size_t)(unit.bytes - excerpt->text));
}

/* Counting resumes from the last checkpoint before `offset`, if that is past what has been counted. */
void excerpt_count_lines_to(struct excerpt *excerpt, size_t offset)
{
    const struct selection *selection = excerpt->chunk.selection;
    while (is_in_the_chunk(excerpt) && excerpt->next_checkpoint < selection->checkpoints.count &&
           selection->checkpoints.items[excerpt->next_checkpoint].offset <= offset) {
        struct line_checkpoint checkpoint = selection->checkpoints.items[excerpt->next_checkpoint++];
        excerpt->counted = checkpoint.offset;
        excerpt->line_number = excerpt->chunk.first_line + checkpoint.lines;
    }
    if (offset > excerpt->counted)
        excerpt->line_number += excerpt->query->simd->count_byte(
            excerpt->text + excerpt->counted, offset - excerpt->counted, excerpt->query->ending.terminator);
    excerpt->counted = offset;
}

/* Moves on to the next group. Each saved unit counts as one, since it has a line number of its own. */
static bool find_group(struct excerpt *excerpt)
{
    const struct saved_units *leading = &excerpt->context->leading;
    while (excerpt->next_saved_unit < leading->units.count) {
        excerpt->saved = &leading->units.items[excerpt->next_saved_unit].state;
        struct saved_unit unit = leading->units.items[excerpt->next_saved_unit++];
        excerpt->group = (struct span){excerpt->next_saved_byte, excerpt->next_saved_byte + unit.size};
        excerpt->next_saved_byte += unit.size;
        excerpt->text = leading->text.items;
        excerpt->offset = unit.offset - excerpt->group.start;
        excerpt->counted = excerpt->group.start;
        excerpt->line_number = unit.line_number;
        if (!unit.hidden || excerpt->context->has_hidden)
            return true;
    }
    if (excerpt->next_group == excerpt->context->groups.count)
        return false;
    if (excerpt->next_group == 0)
        walk_the_chunk(excerpt);
    excerpt->group = excerpt->context->groups.items[excerpt->next_group++];
    return true;
}

static void close_group(struct excerpt *excerpt)
{
    /* The last line is counted by itself, as it may have no terminator. */
    if (excerpt->counted < excerpt->group.end) {
        excerpt_count_lines_to(excerpt, excerpt->group.end - 1);
        excerpt->line_number++;
        excerpt->counted = excerpt->group.end;
    }
    excerpt->trail = (struct group_trail){true, excerpt->line_number};
}

static bool next_run_with_context(struct excerpt *excerpt, struct shown_run *run)
{
    struct span *group = &excerpt->group;
    enum run_opening opening = RUN_FOLLOWS_ON;
    if (group->start == group->end) {
        if (excerpt->group_is_open)
            close_group(excerpt);
        if (!(excerpt->group_is_open = find_group(excerpt)))
            return false;
        excerpt_count_lines_to(excerpt, group->start);
        if (!excerpt->trail.has_group)
            opening = RUN_OPENS_FIRST_GROUP;
        else if (excerpt->line_number != excerpt->trail.adjacent_line)
            opening = RUN_OPENS_LATER_GROUP;
    }
    const span_vec *selected = &excerpt->chunk.selection->selected.lines;
    struct span next = is_in_the_chunk(excerpt) && excerpt->next_selected < selected->count
                           ? selected->items[excerpt->next_selected]
                           : (struct span){SIZE_MAX, SIZE_MAX};
    bool is_selected = next.start == group->start;
    assert(next.start >= group->start && (!is_selected || next.end <= group->end));
    excerpt->next_selected += is_selected;
    *run = (struct shown_run){excerpt->text,
                              {group->start, is_selected ? next.end : size_min(next.start, group->end)},
                              is_selected,
                              opening};
    group->start = run->lines.end;
    return true;
}

bool excerpt_next_run(struct excerpt *excerpt, struct shown_run *run)
{
    const span_vec *selected = &excerpt->chunk.selection->selected.lines;
    if (excerpt->context)
        return next_run_with_context(excerpt, run);
    if (excerpt->next_selected == selected->count)
        return false;
    *run = (struct shown_run){excerpt->text, selected->items[excerpt->next_selected++], true, RUN_FOLLOWS_ON};
    return true;
}

/* Extends `line` over the lines of a match that ends at `end`. */
static void join_lines(const struct excerpt *excerpt, struct line *line, size_t end)
{
    struct line_ending ending = excerpt->query->ending;
    line->is_joined = true;
    if (end > line->after)
        line->after = line_after(line->text, end - 1, excerpt->chunk.view->chunk->size, ending.terminator);
    line->end = line_content_end(line->text, line->start, line->after, ending);
}

static void find_matches(struct excerpt *excerpt, struct line *line)
{
    struct span whole = {line->start, line->after};
    const struct matches *found = &excerpt->chunk.selection->selected;
    /* Under -v it is the context that has matches, and nobody has looked for their bounds yet. */
    if (excerpt->query->inverted) {
        found = selector_main_matches(excerpt->chunk.selector, line->text, whole);
        excerpt->next_match = excerpt->next_as_stored = 0;
    }
    const span_vec *as_stored = &found->matched_as_stored;
    while (excerpt->next_as_stored < as_stored->count &&
           as_stored->items[excerpt->next_as_stored].end <= line->start)
        excerpt->next_as_stored++;
    line->matches_skip_codes =
        found->has_codes && (excerpt->next_as_stored == as_stored->count ||
                             as_stored->items[excerpt->next_as_stored].start > line->start);
    const span_vec *spans = &found->spans;
    size_t at = excerpt->next_match;
    while (at < spans->count && spans->items[at].start < line->start)
        at += excerpt->stride;
    line->matches = at < spans->count ? spans->items + at : NULL;
    for (; at < spans->count && spans->items[at].start <= line->end; at += excerpt->stride) {
        line->match_count++;
        if (__builtin_expect(spans->items[at].end > line->end, 0))
            join_lines(excerpt, line, spans->items[at].end);
    }
    whole.end = line->after;
    excerpt->next_match = at;
    if (excerpt->query->filters.count) {
        const span_vec *extras = selector_other_matches(excerpt->chunk.selector, line->text, whole);
        line->extras = extras->items;
        line->extra_count = extras->count;
    }
}

bool excerpt_next_line(struct excerpt *excerpt, struct shown_run *run, struct line *line)
{
    size_t start = run->lines.start;
    if (start == run->lines.end)
        return false;
    if (excerpt->strategy->numbers_lines && excerpt->counted != start)
        excerpt_count_lines_to(excerpt, start);
    struct line_ending ending = excerpt->query->ending;
    size_t after = line_after(run->text, start, run->lines.end, ending.terminator);
    *line = (struct line){
        .text = run->text,
        .start = start,
        .end = line_content_end(run->text, start, after, ending),
        .after = after,
        .number = excerpt_origin(excerpt, excerpt->line_number++),
        .offset = excerpt->offset + start,
        .selected = run->selected,
        .stride = excerpt->stride,
    };
    excerpt->counted = after;
    if (excerpt->strategy->detail >= MATCH_SPANS && run->selected != excerpt->query->inverted)
        find_matches(excerpt, line);
    run->lines.start = size_min(line->after, run->lines.end);
    return true;
}

bool excerpt_next_unit(struct excerpt *excerpt, struct shown_run *run, struct shown_unit *unit)
{
    size_t start = run->lines.start;
    if (start == run->lines.end)
        return false;
    /* A run of saved text is one unit. */
    *unit = excerpt_take_unit(
        excerpt, run,
        (is_in_the_chunk(excerpt) ? unit_after(&excerpt->units, start) : run->lines.end) - start);
    return true;
}

bool excerpt_has_plain_matches(const struct excerpt *excerpt)
{
    const struct query *query = excerpt->query;
    bool is_plain = excerpt->strategy->detail == MATCH_SPANS && !query->inverted &&
                    !query_crosses_lines(query) && !excerpt->chunk.selection->selected.has_codes;
    for (size_t i = 0; i < query->filters.count; i++)
        is_plain &= !filter_shows_matches(query->filters.items[i]);
    return is_plain;
}
