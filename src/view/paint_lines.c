#include "view/paint_lines.h"

enum { MOST_ROWS_OF_A_UNIT = 6, LONGEST_NAME = 24 };

void paint_gutter(struct picture *picture, bool has_cursor)
{
    picture_put(picture, slice_of(has_cursor ? picture_sign(picture, "▌ ", "> ") : "  "), STYLE_ACCENT);
}

static struct styled_slice take_line(struct styled_slice *text)
{
    struct styled_slice whole = *text;
    struct slice line = slice_take_line(&text->text, (struct line_ending){'\n'});
    *text = styled_part(whole, text->text);
    return styled_part(whole, line);
}

/* The unit's text as the view shows it, valid until the next call. Each line is copied with padding, since
 * the parsers read a little past it. */
static struct styled_slice text_of(struct line_painter *painter, const struct screen *screen,
                                   const struct view_unit *unit)
{
    if (screen->view == VIEW_STORED)
        return unit->text;
    styled_reset(&painter->text, true);
    for (struct styled_slice rest = unit->text; rest.text.size;) {
        struct styled_slice line = take_line(&rest);
        styled_reset(&painter->padded, true);
        styled_append(&painter->padded, line, STYLE_PLAIN);
        bytes_append_repeated(&painter->padded.bytes, '\n', TEXT_PADDING);
        styled_mark(&painter->padded, STYLE_PLAIN, NULL);
        styled_cut(&painter->padded, line.text.size);
        bool is_entry = pretty_make(&painter->pretty, painter->options, styled_view(&painter->padded), true);
        styled_append(&painter->text, is_entry ? styled_view(&painter->pretty.out) : line, STYLE_PLAIN);
        styled_append_string(&painter->text, rest.text.size ? "\n" : "", STYLE_PLAIN);
    }
    return styled_view(&painter->text);
}

static size_t count_lines(struct slice text)
{
    size_t count = 0;
    for (struct slice line; slice_next_line(&text, &line);)
        count++;
    return size_max(count, 1);
}

static size_t height_of(struct line_painter *painter, const struct screen *screen, uint64_t number)
{
    struct view_unit unit;
    return results_get(&screen->results, number, &unit)
               ? size_min(count_lines(text_of(painter, screen, &unit).text), MOST_ROWS_OF_A_UNIT)
               : 1;
}

static struct slice name_of(struct line_painter *painter, const struct screen *screen,
                            const struct view_unit *unit)
{
    painter->name.count = 0;
    spools_append_renamed(screen->results.spools, unit->name, &painter->name);
    return bytes_slice(&painter->name);
}

/* A long path is shown by its end. */
static void paint_head(struct line_painter *painter, const struct screen *screen,
                       const struct view_unit *unit, struct picture *picture)
{
    enum naming naming = screen->question.start->search.files.names;
    if (naming == NAMES_IF_SEVERAL ? unit->shows_name : naming == NAMES_ALWAYS) {
        struct slice name = name_of(painter, screen, unit);
        size_t width = picture_width_of(picture, name);
        picture_put(picture, slice_of(width > LONGEST_NAME ? picture_sign(picture, "…", "~") : ""),
                    STYLE_QUIET);
        picture_put_styled(picture, (struct styled_slice){name}, STYLE_QUIET,
                           width > LONGEST_NAME ? width - LONGEST_NAME + 1 : 0);
        picture_put(picture, slice_of(" "), STYLE_PLAIN);
    }
    if (screen->results.numbers_lines)
        picture_print(picture, STYLE_QUIET, "%ju ", (uintmax_t)unit->line_number);
    if (unit->is_cut_ahead)
        picture_put(picture, slice_of(picture_sign(picture, "…", "...")), STYLE_QUIET);
}

void paint_cut(struct picture *picture, struct styled_slice line, size_t skipped)
{
    size_t margin = picture->size.width > 1;
    picture->size.width -= margin;
    size_t taken = picture_put_styled(picture, line, STYLE_PLAIN, skipped);
    picture->size.width += margin;
    if (taken < line.text.size) {
        picture_pad_to(picture, picture->size.width - 1, STYLE_PLAIN);
        picture_put(picture, slice_of(picture_sign(picture, "…", ">")), STYLE_QUIET);
    }
}

static void paint_unit(struct line_painter *painter, const struct screen *screen, uint64_t number,
                       struct picture *picture, size_t end_row)
{
    struct view_unit unit = {0};
    bool is_here = results_get(&screen->results, number, &unit);
    struct styled_slice rest =
        is_here ? text_of(painter, screen, &unit) : (struct styled_slice){slice_of("")};
    size_t count = count_lines(rest.text);
    for (size_t row = 0; row < size_min(count, MOST_ROWS_OF_A_UNIT) && picture->row < end_row; row++) {
        paint_gutter(picture, number == screen->in_lines.cursor && screen->bar == NO_BAR);
        if (is_here && row == 0)
            paint_head(painter, screen, &unit, picture);
        if (!is_here)
            picture_put(picture, slice_of(picture_sign(picture, "…", "...")), STYLE_QUIET);
        else if (row + 1 == MOST_ROWS_OF_A_UNIT && count > MOST_ROWS_OF_A_UNIT)
            picture_print(picture, STYLE_QUIET, "    and %zu more; Enter shows them", count - row);
        else if (rest.text.size)
            paint_cut(picture, take_line(&rest), screen->skipped_columns);
        picture_end_row(picture);
    }
}

/* The earliest unit from which all up to `last` fit in `room` rows. */
static uint64_t earliest_top(struct line_painter *painter, const struct screen *screen, uint64_t last,
                             size_t room)
{
    uint64_t top = last;
    for (size_t used = height_of(painter, screen, last);
         top > 0 && (used += height_of(painter, screen, top - 1)) <= room;)
        top--;
    return top;
}

void paint_lines(struct line_painter *painter, struct screen *screen, struct picture *picture, size_t end_row)
{
    struct list_place *place = &screen->in_lines;
    uint64_t count = results_count(&screen->results);
    size_t room = end_row - size_min(picture->row, end_row);
    if (count && place->top + room > count) {
        uint64_t latest = earliest_top(painter, screen, count - 1, room);
        place->top = place->top < latest ? place->top : latest;
    }
    if (place->cursor > place->top) {
        uint64_t earliest = earliest_top(painter, screen, place->cursor, room);
        place->top = place->top > earliest ? place->top : earliest;
    }
    for (place->shown = 0; place->top + place->shown < count && picture->row < end_row; place->shown++)
        paint_unit(painter, screen, place->top + place->shown, picture, end_row);
}

static void lay_out_centre(struct line_painter *painter, const struct screen *screen,
                           const struct view_unit *unit)
{
    struct picture *sheet = &painter->sheet;
    painter->centre_row = sheet->row;
    struct styled_slice rest = text_of(painter, screen, unit);
    do {
        struct styled_slice line = rest.text.size ? take_line(&rest) : rest;
        do {
            paint_gutter(sheet, true);
            size_t taken = size_max(picture_put_styled(sheet, line, STYLE_PLAIN, 0), line.text.size > 0);
            line = styled_part(line, slice_after(line.text, taken));
            picture_end_row(sheet);
        } while (line.text.size);
    } while (rest.text.size);
    if (unit->size > unit->text.text.size) {
        paint_gutter(sheet, true);
        picture_print(sheet, STYLE_FAULT, "%zu of its %ju bytes are shown", unit->text.text.size,
                      (uintmax_t)unit->size);
        picture_end_row(sheet);
    }
}

/* Returns the unit in the middle: as it was read again, if it is still in the file. */
static struct view_unit lay_out_sheet(struct line_painter *painter, const struct screen *screen)
{
    const struct unit_list *neighbours = &screen->results.neighbours.feed.tail;
    struct view_unit centre = {0};
    struct view_unit unit;
    unit_list_get(&screen->chosen, 0, &centre);
    bool is_among = false;
    for (uint64_t i = neighbours->first; !is_among && unit_list_get(neighbours, i, &unit); i++)
        is_among = unit.offset == centre.offset &&
                   (centre.is_cut_ahead || unit.is_cut_ahead || centre.text.text.size == 0 ||
                    (unit.text.text.size >= centre.text.text.size &&
                     memcmp(unit.text.text.bytes, centre.text.text.bytes, centre.text.text.size) == 0));
    picture_clear(&painter->sheet);
    if (!is_among)
        lay_out_centre(painter, screen, &centre);
    for (uint64_t i = neighbours->first; is_among && unit_list_get(neighbours, i, &unit); i++) {
        if (unit.offset == centre.offset) {
            lay_out_centre(painter, screen, &unit);
            centre = unit;
            continue;
        }
        struct styled_slice rest = text_of(painter, screen, &unit);
        do {
            paint_gutter(&painter->sheet, false);
            paint_cut(&painter->sheet, rest.text.size ? take_line(&rest) : rest, 0);
            picture_end_row(&painter->sheet);
        } while (rest.text.size);
    }
    return centre;
}

static void renew_sheet(struct line_painter *painter, const struct screen *screen,
                        const struct picture *picture)
{
    painter->sheet.size = (struct terminal_size){picture->size.width, SIZE_MAX};
    painter->sheet.utf8 = picture->utf8;
    painter->sheet_is_stored = screen->view == VIEW_STORED;
    painter->sheet_has_neighbours = screen->results.neighbours.feed.has_begun;
    struct view_unit centre = lay_out_sheet(painter, screen);
    name_of(painter, screen, &centre);
    if (centre.line_number && (painter->sheet_has_neighbours || screen->results.numbers_lines))
        bytes_printf(&painter->name, ", line %ju", (uintmax_t)centre.line_number);
    painter->row_starts.count = 0;
    struct slice text = bytes_slice(&painter->sheet.text.bytes);
    for (struct slice rest = text, row; slice_next_line(&rest, &row);)
        vec_push(&painter->row_starts, (size_t)(row.bytes - text.bytes));
}

void paint_whole_line(struct line_painter *painter, struct screen *screen, struct picture *picture,
                      size_t end_row)
{
    if (screen->overlay_top == AT_THE_CENTRE || painter->sheet.size.width != picture->size.width ||
        painter->sheet_is_stored != (screen->view == VIEW_STORED) ||
        painter->sheet_has_neighbours != screen->results.neighbours.feed.has_begun) {
        renew_sheet(painter, screen, picture);
        screen->overlay_top = painter->centre_row -
                              size_min(painter->centre_row, (end_row - size_min(picture->row, end_row)) / 3);
    }
    picture_put(picture, bytes_slice(&painter->name), STYLE_MESSAGE);
    picture_end_row(picture);
    size_t count = painter->row_starts.count;
    screen->overlay_height = end_row - size_min(picture->row, end_row);
    screen->overlay_top = size_within(screen->overlay_top, count - size_min(count, screen->overlay_height));
    struct styled_slice sheet = styled_view(&painter->sheet.text);
    for (size_t row = (size_t)screen->overlay_top; row < count && picture->row < end_row; row++) {
        size_t start = painter->row_starts.items[row];
        picture_put_styled(picture, styled_part(sheet, slice_after(sheet.text, start)), STYLE_PLAIN, 0);
        picture_end_row(picture);
    }
}

void line_painter_free(struct line_painter *painter)
{
    pretty_free(&painter->pretty);
    styled_free(&painter->padded);
    styled_free(&painter->text);
    styled_free(&painter->sheet.text);
    vec_free(&painter->name);
    vec_free(&painter->row_starts);
}
