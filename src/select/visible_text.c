#include "select/visible_text.h"

#include "input/colour_codes.h"
#include "match/matches.h"

/* The CRs of the first line end in `range` that has any; else the empty span at its end. */
static struct span find_crs(const uint8_t *text, struct span range, size_t text_end)
{
    for (const uint8_t *cr; (cr = memchr(text + range.start, '\r', range.end - range.start));) {
        size_t start = (size_t)(cr - text);
        range.start = start + 1;
        size_t end = start + 1 + (start + 1 < text_end && cr[1] == '\r');
        if (end == text_end || text[end] == '\n')
            return (struct span){start, end};
    }
    return (struct span){range.end, range.end};
}

void visible_text_make(struct visible_text *visible, const uint8_t *text, struct span range, unsigned hidden)
{
    vec_reserve(&visible->buffer, range.end - range.start + 1 + 2 * TEXT_PADDING);
    uint8_t *copy = visible->buffer.items + TEXT_PADDING;
    size_t size = 0;
    struct span code =
        hidden & HIDES_COLOURS ? colour_code_find(text, range) : (struct span){range.end, range.end};
    visible->removals.count = visible->passed = 0;
    for (size_t at = range.start; at < range.end;) {
        if (code.start < at)
            code = colour_code_find(text, (struct span){at, range.end});
        struct span cut =
            hidden & HIDES_CRS ? find_crs(text, (struct span){at, code.start}, range.end) : code;
        cut = cut.start < code.start ? cut : code;
        copy_padded(copy + size, text + at, cut.start - at);
        size += cut.start - at;
        at = cut.end;
        visible->removals.count -= visible->removals.count && vec_last(&visible->removals).at == size;
        if (at - range.start > size)
            vec_push(&visible->removals, (struct removal){size, at - range.start - size});
    }
    visible->text = (struct slice){copy, size};
    visible->range = range;
}

void visible_text_free(struct visible_text *visible)
{
    vec_free(&visible->buffer);
    vec_free(&visible->removals);
}

size_t visible_text_origin(struct visible_text *visible, size_t offset, bool after_hidden)
{
    const struct removal *removals = visible->removals.items;
    while (visible->passed > 0 && removals[visible->passed - 1].at >= offset + after_hidden)
        visible->passed--;
    while (visible->passed < visible->removals.count && removals[visible->passed].at < offset + after_hidden)
        visible->passed++;
    return size_min(visible->range.start + offset +
                        (visible->passed ? removals[visible->passed - 1].so_far : 0),
                    visible->range.end);
}

size_t visible_text_offset(const struct visible_text *visible, size_t origin)
{
    size_t offset = origin - visible->range.start;
    size_t removed = 0;
    for (size_t i = 0; i < visible->removals.count &&
                       visible->removals.items[i].at + visible->removals.items[i].so_far <= offset;
         i++)
        removed = visible->removals.items[i].so_far;
    return offset - removed;
}

void visible_text_map_lines(struct visible_text *visible, span_vec *lines)
{
    for (size_t i = 0; i < lines->count; i++) {
        lines->items[i].start = visible_text_origin(visible, lines->items[i].start, false);
        lines->items[i].end = visible_text_origin(visible, lines->items[i].end, false);
    }
}

void visible_text_map_matches(struct visible_text *visible, span_vec *spans)
{
    for (size_t i = 0; i < spans->count; i++) {
        struct span *span = &spans->items[i];
        if (span->start == GROUP_UNSET)
            continue;
        /* A match that starts with a line end includes the CR that was hidden before it. */
        bool skips = span->start < span->end && visible->text.bytes[span->start] != '\n';
        span->start = visible_text_origin(visible, span->start, skips);
        span->end = visible_text_origin(visible, span->end, false);
    }
}
