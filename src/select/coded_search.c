#include "select/coded_search.h"

#include "input/colour_codes.h"
#include "match/runs.h"

/* Copies the range without its codes. A last line with no terminator is given one, or it would vanish if it
 * had nothing but codes. */
static struct slice copy_visible(struct visible_text *visible, const uint8_t *text, struct span range,
                                 uint8_t terminator)
{
    visible_text_make(visible, text, range, HIDES_COLOURS);
    if (text[range.end - 1] != terminator)
        visible->buffer.items[TEXT_PADDING + visible->text.size++] = terminator;
    return visible->text;
}

static void map_back(struct visible_text *visible, struct matches *found)
{
    visible_text_map_lines(visible, &found->lines);
    visible_text_map_matches(visible, &found->spans);
    found->gave_up_at = found->gave_up ? visible_text_origin(visible, found->gave_up_at, false) : 0;
}

struct coded_request {
    struct match_scratch *scratch;
    const uint8_t *text;
    uint8_t terminator;
    enum match_detail detail;
    size_t stride;
};

/* Appends to `found` the lines that start before `end`, and their matches, of those found without the codes.
 * `next->start` is the index of the next run to take, and `next->end` that of the next span. */
static void take_visible(const struct coded_search *search, const struct coded_request *request, size_t end,
                         struct span *next, struct matches *found)
{
    const struct matches *without = &search->without;
    for (; next->start < without->lines.count && without->lines.items[next->start].start < end;
         next->start++) {
        struct span run = without->lines.items[next->start];
        if (request->detail > MATCH_COUNT)
            runs_add(&found->lines, run.start, run.end);
    }
    for (; next->end < without->spans.count && without->spans.items[next->end].start < end;
         next->end += request->stride)
        for (size_t i = 0; i < request->stride; i++)
            vec_push(&found->spans, without->spans.items[next->end + i]);
}

/* Appends lines that match only with their codes. They are rare, so they are searched once more for their
 * matches. */
static void take_coded(struct coded_search *search, const struct coded_request *request, struct span lines,
                       struct matches *found)
{
    matches_clear(&search->single);
    matcher_find(request->scratch, request->text, lines, request->detail, &search->single);
    found->line_count += search->single.line_count;
    if (request->detail > MATCH_COUNT)
        runs_add(&found->lines, lines.start, lines.end);
    if (request->detail >= MATCH_SPANS)
        runs_add(&found->matched_as_stored, lines.start, lines.end);
    for (size_t i = 0; i < search->single.spans.count; i++)
        vec_push(&found->spans, search->single.spans.items[i]);
}

static void find_both_ways(struct coded_search *search, const struct coded_request *request,
                           struct span range, struct matches *found)
{
    struct matches *with = &search->with;
    struct matches *without = &search->without;
    matches_clear(with);
    matches_clear(without);
    matcher_find(request->scratch, request->text, range, MATCH_LINES, with);
    range.end = with->gave_up ? with->gave_up_at : range.end;
    if (range.start < range.end) {
        struct slice visible = copy_visible(&search->visible, request->text, range, request->terminator);
        matcher_find(request->scratch, visible.bytes, (struct span){0, visible.size},
                     request->detail > MATCH_LINES ? request->detail : MATCH_LINES, without);
        map_back(&search->visible, without);
    }
    if (with->gave_up || without->gave_up)
        matches_give_up(found, without->gave_up ? without->gave_up_at : range.end);
    range.end = found->gave_up ? found->gave_up_at : range.end;

    runs_combine(&with->lines, RUNS_DIFFERENCE, &without->lines, &search->single.lines);
    struct span next = {0, 0};
    for (size_t i = 0; i < with->lines.count && with->lines.items[i].start < range.end; i++) {
        struct span lines = {with->lines.items[i].start, size_min(with->lines.items[i].end, range.end)};
        take_visible(search, request, lines.start, &next, found);
        take_coded(search, request, lines, found);
    }
    take_visible(search, request, SIZE_MAX, &next, found);
    found->line_count += without->line_count;
    found->has_codes = true;
}

/* While codes are rare the text is searched first, since the search itself usually shows that it has none. If
 * it has one, that search's results are undone. */
void coded_search_find(struct coded_search *search, struct match_scratch *scratch, size_t group_count,
                       const uint8_t *text, struct span range, uint8_t terminator, enum match_detail detail,
                       struct matches *found)
{
    const struct matches before = *found;
    size_t last_end = found->lines.count ? vec_last(&found->lines).end : 0;
    bool has_searched = !search->expects_codes;
    if (has_searched)
        matcher_find(scratch, text, range, detail, found);
    search->expects_codes =
        !(has_searched && found->lacks_specials) && colour_code_find(text, range).start < range.end;
    if (!search->expects_codes) {
        if (!has_searched)
            matcher_find(scratch, text, range, detail, found);
        return;
    }
    found->line_count = before.line_count;
    found->lines.count = before.lines.count;
    found->spans.count = before.spans.count;
    found->gave_up = before.gave_up;
    if (found->lines.count)
        vec_last(&found->lines).end = last_end;
    find_both_ways(search,
                   &(struct coded_request){scratch, text, terminator, detail,
                                           detail == MATCH_GROUPS ? 1 + group_count : 1},
                   range, found);
}

void coded_search_free(struct coded_search *search)
{
    visible_text_free(&search->visible);
    matches_free(&search->without);
    matches_free(&search->with);
    matches_free(&search->single);
}
