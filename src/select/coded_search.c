#include "select/coded_search.h"

#include "input/colour_codes.h"
#include "match/runs.h"

/* Copies the lines without their codes, with padding around them and a terminator after the last. */
static struct slice copy_visible(struct coded_search *search, const uint8_t *text, struct span range,
                                 uint8_t terminator)
{
    vec_reserve(&search->visible, range.end - range.start + 1 + 2 * TEXT_PADDING);
    uint8_t *copy = search->visible.items + TEXT_PADDING;
    size_t size = 0;
    search->removals.count = 0;
    for (size_t at = range.start; at < range.end;) {
        struct span code = colour_code_find(text, (struct span){at, range.end});
        copy_padded(copy + size, text + at, code.start - at);
        size += code.start - at;
        at = code.end;
        search->removals.count -= search->removals.count && vec_last(&search->removals).at == size;
        if (code.start < code.end || at - range.start > size)
            vec_push(&search->removals, (struct removal){size, at - range.start - size});
    }
    if (text[range.end - 1] != terminator)
        copy[size++] = terminator;
    return (struct slice){copy, size};
}

/* Maps offsets in the copy back to the text. They mostly come in order, so it moves on from the last. */
struct origin {
    const struct coded_search *search;
    struct span range;
    size_t passed; /* removals */
};

/* Where there were codes at the offset, this is before them or `after_codes`. */
static size_t origin_of(struct origin *origin, size_t offset, bool after_codes)
{
    const struct removal *removals = origin->search->removals.items;
    while (origin->passed > 0 && removals[origin->passed - 1].at >= offset + after_codes)
        origin->passed--;
    while (origin->passed < origin->search->removals.count &&
           removals[origin->passed].at < offset + after_codes)
        origin->passed++;
    return size_min(origin->range.start + offset + (origin->passed ? removals[origin->passed - 1].so_far : 0),
                    origin->range.end);
}

/* A line takes in the codes at its edges, and a match leaves them out. */
static void map_back(struct coded_search *search, struct span range)
{
    struct matches *found = &search->without;
    struct origin origin = {search, range, 0};
    for (struct span *run = found->lines.items; run && run < found->lines.items + found->lines.count; run++) {
        run->start = origin_of(&origin, run->start, false);
        run->end = origin_of(&origin, run->end, false);
    }
    for (struct span *span = found->spans.items; span && span < found->spans.items + found->spans.count;
         span++) {
        if (span->start == GROUP_UNSET)
            continue;
        bool is_empty = span->start == span->end;
        span->start = origin_of(&origin, span->start, !is_empty);
        span->end = origin_of(&origin, span->end, false);
    }
    found->gave_up_at = found->gave_up ? origin_of(&origin, found->gave_up_at, false) : 0;
}

struct coded_request {
    struct match_scratch *scratch;
    const uint8_t *text;
    uint8_t terminator;
    enum match_detail detail;
    size_t stride;
};

/* Moves to `found` what was found without the codes, up to `end`. `next` is how far that has got. */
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

/* A line that matches only with its codes is rare, so it is searched once more for its matches. */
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
        struct slice visible = copy_visible(search, request->text, range, request->terminator);
        matcher_find(request->scratch, visible.bytes, (struct span){0, visible.size},
                     request->detail > MATCH_LINES ? request->detail : MATCH_LINES, without);
        map_back(search, range);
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

/* Where codes are rare, the search comes first, and is undone if there was one. If it has not seen for itself
 * that there is no ESC, they are looked for while the text is still in the cache. */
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
        !(has_searched && found->lacks_escapes) && colour_code_find(text, range).start < range.end;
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
    vec_free(&search->visible);
    vec_free(&search->removals);
    matches_free(&search->without);
    matches_free(&search->with);
    matches_free(&search->single);
}
