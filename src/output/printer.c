#include "output/printer.h"

#include "output/terminal.h"
#include "regex/symbol.h"

#define ELLIPSIS "…"

bool printer_is_plain(const struct printer *printer)
{
    const struct line_style *style = printer->style;
    return !printer->name.size && !style->line_numbers && !style->byte_offsets && !style->coloured &&
           !style->guards_terminal && !style->max_columns && !style->replacement;
}

static inline void put_text(const struct printer *printer, struct slice text, struct span part)
{
    text = (struct slice){text.bytes + part.start, part.end - part.start};
    if (printer->style->guards_terminal)
        terminal_append(&printer->page->bytes, text, TERMINAL_LINE);
    else
        bytes_append(&printer->page->bytes, text.bytes, text.size);
}

static inline void begin(const struct printer *printer, enum colour colour)
{
    if (printer->style->coloured)
        colour_begin(&printer->page->bytes, &printer->style->colours, colour);
}

static inline void end(const struct printer *printer, enum colour colour)
{
    if (printer->style->coloured)
        colour_end(&printer->page->bytes, &printer->style->colours, colour);
}

static inline void put_mark(const struct printer *printer, uint8_t mark)
{
    begin(printer, COLOUR_SEPARATOR);
    vec_push(&printer->page->bytes, mark);
    end(printer, COLOUR_SEPARATOR);
}

/* `mark` is what follows the name unless -Z says otherwise. */
static void put_name(const struct printer *printer, uint8_t mark)
{
    begin(printer, COLOUR_FILE_NAME);
    if (printer->style->guards_terminal)
        terminal_append(&printer->page->bytes, printer->name, TERMINAL_NAME);
    else
        bytes_append(&printer->page->bytes, printer->name.bytes, printer->name.size);
    end(printer, COLOUR_FILE_NAME);
    if (printer->style->nul_after_name || mark == '\n')
        vec_push(&printer->page->bytes, printer->style->nul_after_name ? 0 : mark);
    else
        put_mark(printer, mark);
}

static inline void put_number(const struct printer *printer, uint64_t number, enum colour colour,
                              uint8_t mark)
{
    begin(printer, colour);
    bytes_append_number(&printer->page->bytes, number, printer->number_width);
    end(printer, colour);
    put_mark(printer, mark);
}

/* False if the text that is to follow must be held back. */
static inline bool put_head(struct printer *printer, const struct line *line, struct slice text, size_t start)
{
    const struct line_style *style = printer->style;
    if (style->hides_invalid && !utf8_is_valid(text)) {
        printer->hid_invalid = true;
        return false;
    }
    uint8_t mark = line->selected ? ':' : '-';
    if (printer->name.size)
        put_name(printer, mark);
    if (style->line_numbers)
        put_number(printer, line->number, COLOUR_LINE_NUMBER, mark);
    if (style->byte_offsets)
        put_number(printer, line->offset + (start - line->start), COLOUR_BYTE_OFFSET, mark);
    if (style->initial_tab && text.size && (printer->name.size || style->line_numbers || style->byte_offsets))
        vec_push(&printer->page->bytes, '\t');
    return true;
}

static enum colour match_colour(const struct line *line)
{
    return line->selected ? COLOUR_SELECTED_MATCH : COLOUR_CONTEXT_MATCH;
}

static bool print_match(struct printer *printer, const struct line *line, struct slice text, size_t start)
{
    const struct line_style *style = printer->style;
    if (!put_head(printer, line, text, start))
        return false;
    struct span kept = {0, text.size};
    if (style->max_columns)
        kept = window_around(text, kept, style->max_columns, style->utf8);
    begin(printer, match_colour(line));
    put_text(printer, text, kept);
    end(printer, match_colour(line));
    if (kept.end < text.size)
        bytes_append_string(&printer->page->bytes, ELLIPSIS);
    vec_push(&printer->page->bytes, style->terminator);
    page_spill_if_full(printer->page);
    return true;
}

static bool print_matches(struct printer *printer, const struct line *line)
{
    bool printed = true;
    if (!line->extra_count && !printer->style->replacement) {
        for (size_t i = 0; printed && i < line->match_count; i++) {
            struct span match = line->matches[i];
            printed =
                print_match(printer, line, (struct slice){line->text + match.start, match.end - match.start},
                            match.start);
        }
        return printed;
    }
    const struct shown_line *shown = printer->shown;
    shown_line_make(printer->shown, line, printer->style->replacement);
    for (size_t i = 0; printed && i < shown->highlights.count; i++) {
        struct highlight match = shown->highlights.items[i];
        struct slice text = {shown->text.bytes + match.span.start, match.span.end - match.span.start};
        if (match.found.start < match.found.end)
            printed = print_match(printer, line, text, match.found.start);
    }
    return printed;
}

static void put_coloured(struct printer *printer, const struct line *line, struct span window)
{
    const struct line_style *style = printer->style;
    const struct shown_line *shown = printer->shown;
    bool as_selected = line->selected != (style->inverted && style->colours.reversed);
    enum colour line_colour = as_selected ? COLOUR_SELECTED_LINE : COLOUR_CONTEXT_LINE;
    size_t done = window.start;
    for (size_t i = 0; style->colours.codes[match_colour(line)].size && i < shown->highlights.count; i++) {
        struct span span = shown->highlights.items[i].span;
        span = (struct span){size_max(span.start, done), size_min(span.end, window.end)};
        if (span.start >= span.end)
            continue;
        begin(printer, line_colour);
        put_text(printer, shown->text, (struct span){done, span.start});
        begin(printer, match_colour(line));
        put_text(printer, shown->text, span);
        end(printer, match_colour(line));
        page_spill_if_full(printer->page);
        done = span.end;
    }
    /* GNU grep leaves a last CR outside the line's colour, whether or not it is part of the ending. */
    size_t tail = window.end - (window.end > done && shown->text.bytes[window.end - 1] == '\r');
    if (done < tail) {
        begin(printer, line_colour);
        put_text(printer, shown->text, (struct span){done, tail});
        end(printer, line_colour);
    }
    put_text(printer, shown->text, (struct span){tail, window.end});
}

static void put_decorated(struct printer *printer, const struct line *line)
{
    const struct line_style *style = printer->style;
    const struct shown_line *shown = printer->shown;
    shown_line_make(printer->shown, line, style->replacement);
    struct span window = {0, shown->text.size};
    if (style->max_columns && shown->text.size > style->max_columns)
        window = window_around(shown->text,
                               shown->highlights.count ? shown->highlights.items[0].span : (struct span){0},
                               style->max_columns, style->utf8);
    if (window.start > 0)
        bytes_append_string(&printer->page->bytes, ELLIPSIS);
    put_coloured(printer, line, window);
    if (window.end < shown->text.size)
        bytes_append_string(&printer->page->bytes, ELLIPSIS);
}

bool print_line(struct printer *printer, const struct line *line)
{
    const struct line_style *style = printer->style;
    if (style->only_matching)
        return print_matches(printer, line);
    struct slice text = {line->text + line->start, line->end - line->start};
    if (!put_head(printer, line, text, line->start))
        return false;
    if (style->coloured || style->max_columns || style->replacement)
        put_decorated(printer, line);
    else
        put_text(printer, text, (struct span){0, text.size});
    if (line->end < line->after && line->text[line->end] == '\r')
        vec_push(&printer->page->bytes, '\r');
    vec_push(&printer->page->bytes, style->terminator);
    page_spill_if_full(printer->page);
    return true;
}

void print_count(const struct printer *printer, uint64_t count)
{
    if (printer->name.size)
        put_name(printer, ':');
    bytes_append_number(&printer->page->bytes, count, 0);
    vec_push(&printer->page->bytes, '\n');
}

void print_file_name(const struct printer *printer)
{
    put_name(printer, '\n');
}

void print_separator(byte_vec *out, const struct line_style *style, const char *separator)
{
    colour_begin(out, &style->colours, COLOUR_SEPARATOR);
    bytes_append_string(out, separator);
    colour_end(out, &style->colours, COLOUR_SEPARATOR);
    vec_push(out, '\n');
}
