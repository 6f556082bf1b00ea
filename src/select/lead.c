#include "select/lead.h"

#include "base/limits.h"
#include "match/runs.h"
#include "select/multiline_filter.h"

/* If a portion has more lines found than this, checking all of it for gaps is quicker than checking each
 * line. */
#define MOST_LINES_CHECKED_SINGLY (MATCH_PORTION_BYTES / KIB)

static size_t portion_end(const struct chunk *chunk, size_t start)
{
    if (chunk->size - start < MATCH_PORTION_BYTES + MATCH_PORTION_BYTES / 4)
        return chunk->size;
    size_t end =
        size_min(chunk_find_cut(chunk, chunk->text, start + MATCH_PORTION_BYTES, chunk->size), chunk->size);
    /* The next call reads these bytes, far ahead of the search, and would otherwise wait for memory. */
    for (size_t ahead = 0; ahead < 2 * TEXT_PADDING; ahead += CHUNK_ALIGNMENT)
        __builtin_prefetch(chunk->text + end + MATCH_PORTION_BYTES + ahead, 0, 2);
    return end;
}

static bool has_hole(const struct chunk *chunk, struct span portion)
{
    return chunk->unapplied.holes && hole_find(chunk->text, portion.start, portion.end).start < portion.end;
}

/* Whether a gap in the portion could make a count wrong. A byte-order mark that no match can hold cannot,
 * unless it is all that the last line has. */
static bool counts_wrongly(const struct lead *lead, const struct chunk *chunk, struct span portion)
{
    if (!lead->filter->ignores_bom || chunk->text[portion.end - 1] == (uint8_t)BYTE_ORDER_MARK[BOM_BYTES - 1])
        return chunk_must_be_reread(chunk, portion);
    return has_hole(chunk, portion);
}

/* Removing a gap only cuts a line in two, or takes bytes off its start. For most filters that cannot create a
 * match, so a gap matters only in the lines that were found, and a search that finds nothing need not look
 * for gaps at all. `new_lines` is how many were found in this portion. */
static bool has_gap_that_matters(const struct lead *lead, const struct chunk *chunk, struct span portion,
                                 const span_vec *lines, size_t new_lines)
{
    if (chunk->may_turn_binary || !lead->checks_only_matches || !lead->filter->ignores_line_edges)
        return chunk_must_be_reread(chunk, portion);
    if (new_lines == 0)
        return false;
    if (lead->detail == MATCH_COUNT)
        return counts_wrongly(lead, chunk, portion);
    if (new_lines > MOST_LINES_CHECKED_SINGLY && !chunk_must_be_reread(chunk, portion))
        return false;
    for (size_t i = lines->count; i-- > 0 && lines->items[i].end > portion.start;)
        if (chunk_must_be_reread(
                chunk, (struct span){size_max(lines->items[i].start, portion.start), lines->items[i].end}))
            return true;
    return false;
}

/* Counts the portion's lines, up to where a pattern gave up. Returns whether it may have a gap, which the
 * same pass shows. */
static bool count_lines(const struct simd *simd, const struct chunk *chunk, struct span portion,
                        struct selection *selection)
{
    const struct matches *found = &selection->selected;
    size_t end = found->gave_up ? found->gave_up_at : portion.end;
    bool may_have_gap;
    selection->line_count +=
        simd->count_and_find(chunk->text + portion.start, end - portion.start, chunk->terminator,
                             (uint8_t)BYTE_ORDER_MARK[0], &may_have_gap);
    vec_push(&selection->checkpoints, (struct line_checkpoint){end, selection->line_count});
    return may_have_gap || found->gave_up;
}

/* For a filter that every line passes: one pass counts the lines and looks for gaps. */
static void take_every_line(const struct lead *lead, const struct chunk *chunk, struct selection *selection)
{
    for (struct span portion = {0}; portion.end < chunk->size && !selection->must_reread;) {
        portion = (struct span){portion.end, portion_end(chunk, portion.end)};
        selection->must_reread =
            count_lines(lead->simd, chunk, portion, selection) && chunk_must_be_reread(chunk, portion);
    }
    selection->line_count += chunk->size && chunk->text[chunk->size - 1] != chunk->terminator;
    selection->selected.line_count = selection->line_count;
    if (lead->detail != MATCH_COUNT)
        runs_add(&selection->selected.lines, 0, chunk->size);
}

static void search_across_lines(const struct lead *lead, const struct chunk_view *view,
                                struct selection *selection)
{
    const struct chunk *chunk = view->chunk;
    struct span whole = {0, chunk->size};
    if ((selection->must_reread = chunk_must_be_reread(chunk, whole)))
        return;
    multiline_find_in_chunk(lead->scratch, view, lead->detail, &selection->selected);
    if (lead->counts_lines) {
        count_lines(lead->simd, chunk, whole, selection);
        selection->line_count += chunk->text[chunk->size - 1] != chunk->terminator;
    }
}

void lead_search(const struct lead *lead, const struct chunk_view *view, struct selection *selection)
{
    const struct chunk *chunk = view->chunk;
    struct matches *found = &selection->selected;
    matches_clear(found);
    selection->line_count = selection->checkpoints.count = 0;
    selection->must_reread = false;
    if (lead->crosses_lines && chunk->size) {
        search_across_lines(lead, view, selection);
        return;
    }
    if (lead->filter->finds_every_line && lead->detail <= MATCH_SPANS && !chunk->splitter) {
        take_every_line(lead, chunk, selection);
        return;
    }
    for (struct span portion = {0};
         portion.end < chunk->size && !selection->must_reread && !found->gave_up;) {
        size_t found_before = found->line_count;
        portion = (struct span){portion.end, portion_end(chunk, portion.end)};
        found->lacks_specials = false;
        lead->filter->kind->find(lead->scratch, chunk->text, portion, lead->detail, found);
        if ((lead->counts_lines && !count_lines(lead->simd, chunk, portion, selection)) ||
            found->lacks_specials)
            continue;
        /* A hole may end a line, and so change the number of every later one. */
        selection->must_reread =
            (lead->counts_lines && has_hole(chunk, portion)) ||
            has_gap_that_matters(lead, chunk, portion, &found->lines, found->line_count - found_before);
    }
    /* A last line with no terminator counts, unless it may go on in the next chunk. */
    if (lead->counts_lines && chunk->size && !found->gave_up && !chunk->splitter)
        selection->line_count += chunk->text[chunk->size - 1] != chunk->terminator;
}
