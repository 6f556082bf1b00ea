#include "output/joined_lines.h"

/* Sets `parts` to the parts of the highlights from `*next` on that lie in the line. With `only_starts`, a
 * highlight that continues from the line before is left out. */
static void clip_highlights(const struct shown_line *shown, size_t *next, const struct line *line,
                            bool only_starts, span_vec *parts)
{
    bool is_last = line->after == shown->text.size;
    parts->count = 0;
    for (; *next < shown->highlights.count; ++*next) {
        struct span match = shown->highlights.items[*next].span;
        if (match.start >= line->after && !is_last)
            break;
        if (match.start >= line->start || !only_starts)
            vec_push(parts, (struct span){size_min(size_max(match.start, line->start), line->end),
                                          size_min(match.end, line->end)});
        if (match.end > line->after)
            break;
    }
}

void print_joined_lines(struct printer *printer, const struct line *joined, struct line_ending ending)
{
    struct shown_line *whole = printer->shown;
    struct line_style style = *printer->style;
    struct shown_line shown = {0};
    struct printer each = *printer;
    span_vec parts = {0};
    /* The last line end is kept in the text, since a match may include it. */
    struct line all = *joined;
    all.end = all.after;
    shown_line_make(whole, &all, style.replacement);
    style.replacement = NULL;
    each.style = &style;
    each.shown = &shown;
    struct line line = {whole->text.bytes, .number = joined->number, .selected = joined->selected,
                        .stride = 1, .matches_skip_codes = joined->matches_skip_codes};
    for (size_t next = 0; line.start < whole->text.size; line.start = line.after, line.number++) {
        line.after = line_after(line.text, line.start, whole->text.size, ending.terminator);
        line.end = line_content_end(line.text, line.start, line.after, ending);
        line.offset = joined->offset + line.start;
        clip_highlights(whole, &next, &line, style.repeats_lines, &parts);
        line.matches = parts.items;
        line.match_count = parts.count;
        each.leaves_open =
            style.replaces_line_ends && line.selected && line.text[line.after - 1] != ending.terminator;
        if (parts.count || !style.repeats_lines)
            print_line(&each, &line);
    }
    if (each.leaves_open || (style.replaces_line_ends && joined->selected && whole->text.size == 0))
        print_open_end(printer, joined, whole->text.size == 0);
    printer->hid_invalid |= each.hid_invalid;
    shown_line_free(&shown);
    vec_free(&parts);
}
