#include "output/line.h"

#include "regex/symbol.h"

void shown_line_make(struct shown_line *shown, const struct line *line, const struct replacement *replacement)
{
    byte_vec *rewritten = &shown->rewritten;
    shown->highlights.count = rewritten->count = 0;
    size_t done = line->start;
    for (size_t match = 0, extra = 0; match < line->match_count || extra < line->extra_count;) {
        const struct span *own = match < line->match_count ? &line->matches[match * line->stride] : NULL;
        /* A match that is to be replaced must not be lost to one of --and. */
        bool is_own = own && (extra == line->extra_count || own->start <= line->extras[extra].start ||
                              (replacement && own->start < line->extras[extra].end));
        struct span found = is_own ? *own : line->extras[extra++];
        match += is_own;
        if (found.start < done)
            continue;
        struct span span = {found.start - line->start, found.end - line->start};
        if (replacement) {
            bytes_append(rewritten, line->text + done, found.start - done);
            span.start = rewritten->count;
            if (is_own)
                replacement_append(rewritten, replacement, line->text, own);
            else
                bytes_append(rewritten, line->text + found.start, found.end - found.start);
            span.end = rewritten->count;
        }
        vec_push(&shown->highlights, (struct highlight){span, found});
        done = found.end;
    }
    if (replacement)
        bytes_append(rewritten, line->text + done, line->end - done);
    shown->text = replacement ? bytes_slice(rewritten)
                              : (struct slice){line->text + line->start, line->end - line->start};
}

void shown_line_free(struct shown_line *shown)
{
    vec_free(&shown->highlights);
    vec_free(&shown->rewritten);
}

struct span window_around(struct slice text, struct span focus, size_t columns, bool utf8)
{
    struct span window = {focus.start, focus.start};
    uint32_t symbol;
    for (; columns > 0 && (window.start > 0 || window.end < text.size); columns--) {
        bool leftwards =
            window.end >= focus.end && window.start > 0 && (columns % 2 == 0 || window.end == text.size);
        if (leftwards)
            window.start -= symbol_before(utf8, text.bytes + window.start, window.start, &symbol);
        else
            window.end += symbol_at(utf8, text.bytes + window.end, text.size - window.end, &symbol);
    }
    return window;
}
