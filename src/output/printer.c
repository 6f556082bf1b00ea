#include "output/printer.h"

#include "base/ascii.h"
#include "base/hash.h"
#include "input/colour_codes.h"
#include "output/coded_text.h"
#include "output/terminal.h"
#include "regex/symbol.h"

#include <assert.h>

#define ELLIPSIS "…"

bool printer_is_plain(const struct printer *printer)
{
    const struct line_style *style = printer->style;
    return !printer->name.size && !printer->label.size && !style->line_numbers && !style->byte_offsets &&
           !style->coloured && !style->guards_terminal && !style->max_columns && !style->replacement &&
           !style->pretty && !style->trims;
}

/* What is left of `part` under --trim. */
static inline struct span trimmed(const struct line_style *style, struct slice text, struct span part)
{
    while (style->trims && part.start < part.end && ascii_among(text.bytes[part.start], ASCII_SPACES))
        part.start++;
    return part;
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

static inline void put_separator(const struct printer *printer, uint8_t mark)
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
        put_separator(printer, mark);
}

static inline void put_number(const struct printer *printer, uint64_t number, enum colour colour,
                              uint8_t mark)
{
    begin(printer, colour);
    bytes_append_number(&printer->page->bytes, number, printer->number_width);
    end(printer, colour);
    put_separator(printer, mark);
}

/* Prints a line's prefix: label, name and numbers. False, with nothing printed, if `text` is to be hidden as
 * invalid. `column` is 0 for none. */
static inline bool put_prefix(struct printer *printer, const struct line *line, struct slice text,
                              size_t start, size_t column)
{
    const struct line_style *style = printer->style;
    if (style->hides_invalid && !utf8_is_valid(text)) {
        printer->hid_invalid = true;
        return false;
    }
    uint8_t mark = line->selected ? ':' : '-';
    if (printer->label.size)
        bytes_append(&printer->page->bytes, printer->label.bytes, printer->label.size);
    if (printer->name.size)
        put_name(printer, mark);
    if (style->line_numbers)
        put_number(printer, line->number, COLOUR_LINE_NUMBER, mark);
    if (style->columns && column)
        put_number(printer, column, COLOUR_LINE_NUMBER, mark);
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

static bool has_codes(const struct line_style *style, struct slice text)
{
    return style->heeds_codes && memchr(text.bytes, ESCAPE_BYTE, text.size);
}

/* If the text was cut at `end`: turns off any colour that is still on, and prints an ellipsis. */
static void put_cut_end(const struct printer *printer, struct slice text, size_t end)
{
    struct coded_state state = {0};
    if (end == text.size)
        return;
    if (has_codes(printer->style, (struct slice){text.bytes, end})) {
        coded_state_advance(&state, text, end);
        if (coded_state_restore(&state, text, NULL))
            bytes_append_string(&printer->page->bytes, "\033[m");
    }
    bytes_append_string(&printer->page->bytes, ELLIPSIS);
}

static bool print_match(struct printer *printer, const struct line *line, struct slice text, size_t start,
                        size_t column)
{
    const struct line_style *style = printer->style;
    if (!put_prefix(printer, line, text, start, column))
        return false;
    size_t skipped = trimmed(style, text, (struct span){0, text.size}).start;
    text = slice_after(text, skipped);
    struct span kept = {0, text.size};
    if (style->max_columns)
        kept = window_around(text, kept, style->max_columns, style->utf8, has_codes(style, text));
    begin(printer, match_colour(line));
    put_text(printer, text, kept);
    end(printer, match_colour(line));
    put_cut_end(printer, text, kept.end);
    vec_push(&printer->page->bytes, style->terminator);
    page_spill_if_full(printer->page);
    return true;
}

static bool print_matches(struct printer *printer, const struct line *line)
{
    bool printed = true;
    if (!line->extra_count && !printer->style->replacement && !line->matches_skip_codes) {
        for (size_t i = 0; printed && i < line->match_count; i++) {
            struct span match = line->matches[i];
            if (match.start < match.end)
                printed = print_match(printer, line,
                                      (struct slice){line->text + match.start, match.end - match.start},
                                      match.start, match.start - line->start + 1);
        }
        return printed;
    }
    const struct shown_line *shown = printer->shown;
    shown_line_make(printer->shown, line, printer->style->replacement);
    for (size_t i = 0; printed && i < shown->highlights.count; i++) {
        struct highlight match = shown->highlights.items[i];
        struct slice text = shown_line_match(printer->shown, line, match);
        /* One line's part of a longer match may be nothing but colour codes. */
        if (match.found.start < match.found.end && (text.size || printer->style->replacement))
            printed = print_match(printer, line, text, match.found.start, match.span.start + 1);
    }
    return printed;
}

static void put_coloured(struct printer *printer, const struct line *line, const struct shown_line *shown,
                         struct span window)
{
    const struct line_style *style = printer->style;
    bool as_selected = line->selected != (style->inverted && style->colours.reversed);
    enum colour line_colour = as_selected ? COLOUR_SELECTED_LINE : COLOUR_CONTEXT_LINE;
    size_t done = window.start;
    bool coded = has_codes(style, shown->text);
    struct coded_state state = {0};
    if (coded) {
        coded_state_advance(&state, shown->text, done);
        coded_state_restore(&state, shown->text, &printer->page->bytes);
    }
    for (size_t i = 0; style->colours.codes[match_colour(line)].size && i < shown->highlights.count; i++) {
        struct span match = shown->highlights.items[i].span;
        /* The line's own codes stay outside the highlight, and the colours that they had set come back after
         * it. */
        for (;;) {
            struct span span = {size_max(match.start, done), size_min(match.end, window.end)};
            if (coded && span.start < span.end)
                span = coded_visible_part(shown->text, span);
            if (span.start >= span.end)
                break;
            begin(printer, line_colour);
            put_text(printer, shown->text, (struct span){done, span.start});
            begin(printer, match_colour(line));
            put_text(printer, shown->text, span);
            end(printer, match_colour(line));
            done = span.end;
            if (coded) {
                coded_state_advance(&state, shown->text, done);
                coded_state_restore(&state, shown->text, &printer->page->bytes);
            }
            page_spill_if_full(printer->page);
        }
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

static void put_decorated(struct printer *printer, const struct line *line, const struct shown_line *shown)
{
    const struct line_style *style = printer->style;
    struct span whole = trimmed(style, shown->text, (struct span){0, shown->text.size});
    struct span window = whole;
    if (style->max_columns && whole.end - whole.start > style->max_columns)
        window = window_around(shown->text,
                               shown->highlights.count ? shown->highlights.items[0].span : (struct span){0},
                               style->max_columns, style->utf8, has_codes(style, shown->text));
    window.start = size_min(size_max(window.start, whole.start), window.end);
    if (window.start > whole.start)
        bytes_append_string(&printer->page->bytes, ELLIPSIS);
    put_coloured(printer, line, shown, window);
    put_cut_end(printer, shown->text, window.end);
}

static void mark_joint(const struct printer *printer, enum mark_kind kind, uint64_t offset,
                       uint64_t empty_from)
{
    struct line_joint joint = {hash_bytes(printer->file.bytes, printer->file.size) | 1, offset, empty_from,
                               printer->style->terminator};
    page_mark(printer->page, kind, (struct slice){(const uint8_t *)&joint, sizeof joint});
}

void print_open_end(const struct printer *printer, const struct line *line, bool was_empty)
{
    mark_joint(printer, MARK_LINE_GOES_ON, line->offset + (line->after - line->start),
               was_empty ? line->offset : NOT_EMPTY);
}

/* `shown` is NULL for the line as it is. The offset that is printed is that of `start`. */
static inline bool print_whole(struct printer *printer, const struct line *line,
                               const struct shown_line *shown, size_t start)
{
    const struct line_style *style = printer->style;
    struct slice text = {line->text + line->start, line->end - line->start};
    size_t column = shown && shown->highlights.count ? shown->highlights.items[0].span.start + 1
                                                     : line->selected && style->has_no_pattern;
    bool may_go_on = style->replaces_line_ends && line->selected;
    if (may_go_on)
        mark_joint(printer, MARK_PREFIX, line->offset, NOT_EMPTY);
    bool is_shown = put_prefix(printer, line, text, start, column);
    if (may_go_on)
        page_mark(printer->page, MARK_PREFIX_END, slice_of(""));
    if (!is_shown)
        return false;
    if (shown)
        put_decorated(printer, line, shown);
    else
        put_text(printer, text, trimmed(style, text, (struct span){0, text.size}));
    for (size_t at = line->end; at < line->after && line->text[at] == '\r'; at++)
        vec_push(&printer->page->bytes, '\r');
    if (!printer->leaves_open)
        vec_push(&printer->page->bytes, style->terminator);
    page_spill_if_full(printer->page);
    return true;
}

static bool print_for_each_match(struct printer *printer, const struct line *line)
{
    struct shown_line single = *printer->shown;
    bool printed = true;
    single.highlights.count = 1;
    for (size_t i = 0; printed && i < printer->shown->highlights.count; i++, single.highlights.items++)
        printed = print_whole(printer, line, &single, single.highlights.items->found.start);
    return printed;
}

/* The line's content, with its matches marked. */
static struct styled_slice mark_matches(const struct printer *printer, const struct line *line)
{
    struct styled_slice marked = {{line->text + line->start, line->end - line->start}};
    if (line->match_count + line->extra_count == 0)
        return marked;
    byte_vec *marks = &printer->pretty->marks;
    shown_line_make(printer->shown, line, NULL);
    marks->count = 0;
    bytes_append_repeated(marks, STYLE_PLAIN, printer->shown->text.size + 1);
    shown_line_mark(printer->shown, (struct span){0, printer->shown->text.size}, marks->items, STYLE_MATCH);
    marked.styles = marks->items;
    return marked;
}

static void put_styled(const struct printer *printer, const struct line *line, struct styled_slice text,
                       struct span part)
{
    text = styled_part(text, (struct slice){text.text.bytes + part.start, part.end - part.start});
    if (printer->style->coloured)
        styled_paint(&printer->page->bytes, text, &printer->style->colours, match_colour(line));
    else
        bytes_append(&printer->page->bytes, text.text.bytes, text.text.size);
}

/* --max-columns cuts each line of a pretty entry separately, around that line's first match. */
static void put_cut_lines(const struct printer *printer, const struct line *line, struct styled_slice whole)
{
    const struct line_style *style = printer->style;
    for (struct slice rest = whole.text, text; slice_next_line(&rest, &text);) {
        struct styled_slice own = styled_part(whole, text);
        assert(own.styles); /* print_line asks for them under --max-columns */
        struct span match = {0};
        while (match.start < text.size && !(own.styles[match.start] & STYLE_MATCH))
            match.start++;
        match.end = match.start = match.start < text.size ? match.start : 0;
        while (match.end < text.size && own.styles[match.end] & STYLE_MATCH)
            match.end++;
        struct span window =
            window_around(text, match, style->max_columns, style->utf8, has_codes(style, text));
        bytes_append_string(&printer->page->bytes, window.start ? ELLIPSIS : "");
        put_styled(printer, line, own, window);
        put_cut_end(printer, text, window.end);
        bytes_append_string(&printer->page->bytes, rest.size ? "\n" : "");
    }
}

/* For a line that pretty_make has laid out. */
static bool print_pretty(struct printer *printer, const struct line *line)
{
    struct styled_slice text = styled_view(&printer->pretty->out);
    if (!put_prefix(printer, line, text.text, line->start, 0))
        return false;
    if (printer->style->max_columns)
        put_cut_lines(printer, line, text);
    else
        put_styled(printer, line, text, (struct span){0, text.text.size});
    vec_push(&printer->page->bytes, printer->style->terminator);
    page_spill_if_full(printer->page);
    return true;
}

bool print_line(struct printer *printer, const struct line *line)
{
    const struct line_style *style = printer->style;
    if (style->pretty && pretty_make(printer->pretty, style->pretty, mark_matches(printer, line),
                                     style->coloured || style->max_columns))
        return print_pretty(printer, line);
    if (style->only_matching && (line->selected || !style->passes_through))
        return print_matches(printer, line);
    if (!style->coloured && !style->max_columns && !style->replacement && !style->columns)
        return print_whole(printer, line, NULL, line->start);
    shown_line_make(printer->shown, line, style->replacement);
    return style->repeats_lines && printer->shown->highlights.count
               ? print_for_each_match(printer, line)
               : print_whole(printer, line, printer->shown, line->start);
}

void print_heading(struct printer *printer)
{
    struct page heading = {0};
    print_file_name(&(struct printer){printer->style, &heading, printer->name});
    page_mark(printer->page, MARK_HEADING, bytes_slice(&heading.bytes));
    page_free(&heading);
    printer->name.size = 0;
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
