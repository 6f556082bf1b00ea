#include "output/line.h"

#include "input/colour_codes.h"

void shown_line_make(struct shown_line *shown, const struct line *line, const struct replacement *replacement)
{
    byte_vec *rewritten = &shown->rewritten;
    shown->highlights.count = rewritten->count = 0;
    size_t done = line->start;
    for (size_t match = 0, extra = 0; match < line->match_count || extra < line->extra_count;) {
        const struct span *own = match < line->match_count ? &line->matches[match * line->stride] : NULL;
        /* Where a match of --and overlaps one that is to be replaced, the latter wins. */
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
    size_t end = size_max(line->end, done);
    if (replacement)
        bytes_append(rewritten, line->text + done, end - done);
    shown->text =
        replacement ? bytes_slice(rewritten) : (struct slice){line->text + line->start, end - line->start};
}

void shown_line_free(struct shown_line *shown)
{
    vec_free(&shown->highlights);
    vec_free(&shown->rewritten);
    vec_free(&shown->match);
}

void shown_line_mark(const struct shown_line *shown, struct span window, uint8_t *marks, uint8_t value)
{
    for (size_t i = 0; i < shown->highlights.count; i++) {
        struct span match = shown->highlights.items[i].span;
        if (match.start >= window.end)
            break;
        memset(marks + (match.start - window.start), value, size_min(match.end, window.end) - match.start);
    }
}

struct slice shown_line_match(struct shown_line *shown, const struct line *line, struct highlight match)
{
    struct slice text = {shown->text.bytes + match.span.start, match.span.end - match.span.start};
    if (!line->matches_skip_codes ||
        !memchr(line->text + match.found.start, ESCAPE_BYTE, match.found.end - match.found.start))
        return text;
    vec_reserve(&shown->match, text.size + 1);
    return (struct slice){shown->match.items, colour_codes_remove(text, shown->match.items, text.size)};
}
