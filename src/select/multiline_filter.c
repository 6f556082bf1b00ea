/* The lines that a match touches are joined into one unit, unless the units are records, which a match does
 * not leave. */
#include "select/multiline_filter.h"

#include "input/colour_codes.h"
#include "match/runs.h"
#include "select/visible_text.h"

struct multiline_scratch {
    const struct multiline_filter *filter;
    struct match_scratch *matching;
    unsigned hidden;
    struct visible_text visible;
    struct matches listed, found;
    span_vec kept;
};

static void *new_scratch(const struct filter *base, struct line_ending ending)
{
    const struct multiline_filter *filter = (const struct multiline_filter *)base;
    struct multiline_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->filter = filter;
    scratch->matching = match_scratch_new(filter->matcher, ending);
    scratch->hidden = (filter->hides_colours ? HIDES_COLOURS : 0) | (ending.crlf ? HIDES_CRS : 0);
    return scratch;
}

static void free_scratch(void *state, struct usage *usage)
{
    struct multiline_scratch *scratch = state;
    match_scratch_add_usage(scratch->matching, usage);
    match_scratch_free(scratch->matching);
    visible_text_free(&scratch->visible);
    matches_free(&scratch->listed);
    matches_free(&scratch->found);
    vec_free(&scratch->kept);
    free(scratch);
}

/* The text as the patterns are to see it: itself if it has nothing to hide, and else the scratch's copy. */
static struct slice visible_part(struct multiline_scratch *scratch, struct slice text)
{
    unsigned hidden =
        (scratch->hidden & HIDES_COLOURS && memchr(text.bytes, ESCAPE_BYTE, text.size) ? HIDES_COLOURS : 0) |
        (scratch->hidden & HIDES_CRS && memchr(text.bytes, '\r', text.size) ? HIDES_CRS : 0);
    if (!hidden)
        return text;
    visible_text_make(&scratch->visible, text.bytes, (struct span){0, text.size}, hidden);
    return scratch->visible.text;
}

/* Runs matcher_find_across on the visible text, and leaves the matches in `scratch->listed`, with offsets in
 * the original. Returns the start of the first attempt that needs more text, or SIZE_MAX. */
static size_t list_matches(struct multiline_scratch *scratch, struct passage passage,
                           enum match_detail detail)
{
    struct visible_text *visible = &scratch->visible;
    struct matches *listed = &scratch->listed;
    struct slice text = visible_part(scratch, passage.text);
    matches_clear(listed);
    if (text.bytes == passage.text.bytes)
        return matcher_find_across(scratch->matching, &passage, detail, listed);
    struct passage seen = {text, visible_text_offset(visible, passage.start),
                           visible_text_offset(visible, passage.end), passage.goes_on};
    seen.begun = visible_text_offset(visible, passage.start + passage.begun) - seen.start;
    size_t undecided =
        seen.start < seen.end ? matcher_find_across(scratch->matching, &seen, detail, listed) : SIZE_MAX;
    listed->has_codes =
        scratch->hidden & HIDES_COLOURS && memchr(passage.text.bytes, ESCAPE_BYTE, passage.text.size);
    listed->gave_up_at = listed->gave_up ? visible_text_origin(visible, listed->gave_up_at, false) : 0;
    visible_text_map_matches(visible, &listed->spans);
    for (size_t i = 0; i < listed->attempts.count; i++)
        listed->attempts.items[i] = visible_text_origin(visible, listed->attempts.items[i], false);
    return undecided == SIZE_MAX ? undecided : visible_text_origin(visible, undecided, false);
}

/* Adds the matches in `scratch->listed` to `found`, with the lines that they touch. The passage's start is at
 * offset `base` in `found`. An empty match touches the line that it lies in. */
static void take_listed(struct multiline_scratch *scratch, const struct passage *passage, size_t base,
                        enum match_detail detail, struct matches *found)
{
    const struct matches *listed = &scratch->listed;
    const uint8_t *text = passage->text.bytes;
    size_t stride = detail == MATCH_GROUPS ? 1 + scratch->filter->filter.group_count : 1;
    size_t shift = base - passage->start;
    struct span unit = {passage->start, passage->start};
    if (passage->begun) {
        unit.end = line_after(text, unit.start, passage->end, '\n');
        runs_add(&found->lines, base, unit.end + shift);
        found->line_count++;
        if (detail == MATCH_SPANS)
            vec_push(&found->spans, (struct span){base, base + passage->begun});
    }
    for (size_t i = 0; i < listed->spans.count; i += stride) {
        struct span match = listed->spans.items[i];
        listed->spans.items[i].end = match.end = size_min(match.end, passage->end);
        /* \K may have left an empty match after the last line end. */
        size_t first = size_min(match.start, passage->end - 1);
        size_t last = size_max(match.end, first + 1) - 1;
        if (first >= unit.end) {
            unit.start = line_start(text, unit.end, first, '\n');
            unit.end = line_after(text, first, passage->end, '\n');
            found->line_count++;
        }
        if (last >= unit.end) {
            unit.end = line_after(text, size_min(last, passage->end - 1), passage->end, '\n');
            found->joins.count -= found->joins.count && vec_last(&found->joins).start == unit.start + shift;
            vec_push(&found->joins, (struct span){unit.start + shift, unit.end + shift});
        }
        if (found->lines.count && vec_last(&found->lines).end > unit.start + shift)
            vec_last(&found->lines).end = unit.end + shift;
        else
            runs_add(&found->lines, unit.start + shift, unit.end + shift);
        bool is_wanted = detail == MATCH_GROUPS ||
                         (detail == MATCH_SPANS && (match.start < match.end || scratch->filter->lists_empty));
        for (size_t k = 0; is_wanted && k < stride; k++) {
            struct span span = listed->spans.items[i + k];
            vec_push(&found->spans,
                     span.start == GROUP_UNSET ? span : (struct span){span.start + shift, span.end + shift});
        }
    }
    found->has_codes |= listed->has_codes;
    if (listed->gave_up)
        matches_give_up(found, listed->gave_up_at + shift);
}

static enum match_detail listing_detail(enum match_detail detail)
{
    return detail == MATCH_GROUPS ? MATCH_GROUPS : MATCH_SPANS;
}

/* A match sees nothing outside `range`. */
static void find(void *state, const uint8_t *text, struct span range, enum match_detail detail,
                 struct matches *found)
{
    struct passage passage = {
        {text + range.start, range.end - range.start}, 0, range.end - range.start, false};
    list_matches(state, passage, listing_detail(detail));
    take_listed(state, &passage, range.start, detail, found);
}

static struct passage passage_of(const struct chunk *chunk, bool goes_on)
{
    return (struct passage){{chunk->text - chunk->behind, chunk->behind + chunk->size + chunk->ahead},
                            chunk->behind,
                            chunk->behind + chunk->size,
                            goes_on,
                            chunk->begun};
}

/* Only the records with a line where a match may start are searched. */
static void find_in_records(struct multiline_scratch *scratch, struct units units, enum match_detail detail,
                            struct matches *found)
{
    struct matches *candidates = &scratch->found;
    struct slice text = visible_part(scratch, units.text);
    matches_clear(candidates);
    matcher_find_first_lines(scratch->matching, text, candidates);
    if (text.bytes != units.text.bytes)
        visible_text_map_lines(&scratch->visible, &candidates->lines);
    records_around(&units, &candidates->lines);
    for (size_t i = 0; i < candidates->lines.count; i++) {
        struct span run = candidates->lines.items[i];
        for (size_t after; run.start < run.end && !found->gave_up; run.start = after) {
            after = unit_after(&units, run.start);
            find(scratch, units.text.bytes, (struct span){run.start, after}, detail, found);
        }
    }
    found->joins.count = 0;
}

void multiline_find_in_chunk(struct multiline_scratch *scratch, const struct chunk_view *view,
                             enum match_detail detail, struct matches *found)
{
    const struct chunk *chunk = view->chunk;
    struct passage passage = passage_of(chunk, false);
    if (view->units.records) {
        find_in_records(scratch, view->units, detail, found);
    } else {
        list_matches(scratch, passage, listing_detail(detail));
        take_listed(scratch, &passage, 0, detail, found);
    }
}

/* Whether every attempt that starts from `earliest` on and reads across `cut` fails, and does so within the
 * text. */
static bool is_clean_cut(struct multiline_scratch *scratch, struct slice text, size_t earliest, size_t cut)
{
    struct passage passage = {text, line_start(text.bytes, 0, earliest, '\n'), cut, true};
    matches_clear(&scratch->listed);
    return matcher_find_across(scratch->matching, &passage, MATCH_SPANS, &scratch->listed) == SIZE_MAX &&
           scratch->listed.spans.count == 0 && !scratch->listed.gave_up;
}

/* The start of a line that no match can cross, whatever comes before and after these lines; or 0 if none was
 * found. */
static size_t find_clean_cut(struct multiline_scratch *scratch, struct slice lines)
{
    enum { MOST_TRIES = 24 };
    struct slice text = visible_part(scratch, lines);
    size_t unknown = scratch->filter->looks_behind_chunks ? CHUNK_BEHIND : 0;
    for (size_t cut = text.size, tries = 0; cut && tries < MOST_TRIES;
         cut = line_start(text.bytes, 0, cut - 1, '\n'), tries++) {
        size_t earliest = matcher_earliest_unfinished(scratch->matching, (struct slice){text.bytes, cut});
        if (earliest <= unknown)
            break;
        if (earliest == cut || is_clean_cut(scratch, text, earliest, cut))
            return text.bytes == lines.bytes ? cut : visible_text_origin(&scratch->visible, cut, false);
    }
    return 0;
}

/* A clean cut near the end is tried first. Failing that, the cut goes before the line of the first attempt
 * that needs more text. If a match crosses that place, either the next chunk is told of the match
 * (`cuts_joins`), or the cut moves back before it. */
struct cut_place multiline_choose_cut(struct multiline_scratch *scratch, const struct chunk *lines,
                                      bool cuts_joins)
{
    size_t near_end = lines->size > CHUNK_OVERLAP
                          ? line_after(lines->text, lines->size - CHUNK_OVERLAP, lines->size, '\n')
                          : 0;
    size_t cut = find_clean_cut(scratch, (struct slice){lines->text + near_end, lines->size - near_end});
    if (cut)
        return (struct cut_place){near_end + cut};
    struct passage passage = passage_of(lines, true);
    size_t undecided = list_matches(scratch, passage, MATCH_SPANS);
    if (undecided == SIZE_MAX)
        return (struct cut_place){lines->size};
    const struct matches *listed = &scratch->listed;
    cut = line_start(passage.text.bytes, passage.start, undecided, '\n');
    for (size_t i = listed->spans.count; i-- > 0 && listed->spans.items[i].end > cut;) {
        struct span match = listed->spans.items[i];
        if (cuts_joins && match.start < cut)
            return (struct cut_place){cut - passage.start, match.end - cut};
        cut = line_start(passage.text.bytes, passage.start, size_min(cut, listed->attempts.items[i]), '\n');
    }
    return (struct cut_place){cut - passage.start};
}

/* The whole lines among the CHUNK_OVERLAP bytes that start at `at`. */
static struct slice overlap_at(const struct chunk *chunk, size_t at)
{
    return (struct slice){chunk->text + at,
                          line_start(chunk->text + at, 0,
                                     size_min(chunk->size + chunk->ahead - at, CHUNK_OVERLAP),
                                     chunk->terminator)};
}

bool multiline_settle_edges(struct multiline_scratch *scratch, struct chunk *chunk)
{
    struct slice ahead = overlap_at(chunk, chunk->size);
    size_t dropped = chunk->loose_start ? find_clean_cut(scratch, overlap_at(chunk, 0)) : 0;
    size_t added = chunk->loose_end ? find_clean_cut(scratch, ahead) : 0;
    if ((chunk->loose_start && !dropped) || (chunk->loose_end && !added) || dropped > chunk->size + added)
        return false;
    chunk->text += dropped;
    chunk->offset += dropped;
    chunk->size = chunk->size + added - dropped;
    chunk->ahead = ahead.size - added;
    return true;
}

static size_t narrow(void *state, const struct chunk_view *view, struct matches *selected)
{
    struct multiline_scratch *scratch = state;
    struct matches *found = &scratch->found;
    struct units units = view->units;
    size_t count = scratch->kept.count = 0;
    matches_clear(found);
    for (size_t i = 0; i < selected->lines.count; i++) {
        struct span run = selected->lines.items[i];
        for (size_t after; run.start < run.end && !found->gave_up; run.start = after) {
            after = unit_after(&units, run.start);
            matches_clear(found);
            find(scratch, units.text.bytes, (struct span){run.start, after}, MATCH_LINES, found);
            if (!found->gave_up && (found->line_count > 0) != scratch->filter->negated) {
                runs_add(&scratch->kept, run.start, after);
                count++;
            }
        }
    }
    if (found->gave_up || units.gave_up)
        matches_give_up(selected, units.gave_up ? 0 : found->gave_up_at);
    runs_swap(&selected->lines, &scratch->kept);
    return count;
}

struct multiline_filter *multiline_filter_new(const struct matcher *matcher, enum pattern_use use,
                                              bool hides_colours, bool lists_empty)
{
    static const struct filter_kind leading = {new_scratch, free_scratch, narrow, find};
    static const struct filter_kind narrowing = {new_scratch, free_scratch, narrow};
    const struct crossing_traits *crossing = matcher_crossing(matcher);
    struct multiline_filter *filter = memory_zeroed(1, sizeof *filter);
    *filter = (struct multiline_filter){
        {.kind = use == PATTERN_MAIN ? &leading : &narrowing,
         .needs = {0, use != PATTERN_MAIN ? WAIVES_THE_UNSELECTED
                                          : WAIVES_JOINS | (crossing->looks_back ? 0 : WAIVES_ORDER)},
         .may_give_up = matcher_traits(matcher)->backtracks,
         .required = use == PATTERN_NOT ? NULL : matcher},
        matcher,
        use == PATTERN_NOT,
        hides_colours && !matcher_traits(matcher)->asks_for_escape,
        lists_empty,
        crossing->looks_back > 0};
    matcher_groups(matcher, &filter->filter.group_count);
    return filter;
}
