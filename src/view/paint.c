#include "view/paint.h"

#include "logs/time/calendar.h"
#include "report/row.h"

#define TEST_FAULT "--where: "

enum { BAR_ROWS = 3, FEWEST_ROWS_FOR_A_HISTOGRAM = 16, EIGHTHS = 8 };

static const char help[] = "Type a pattern, or after Tab a test such as level>=warn and ms>50.\n"
                           "\n"
                           "  Up, Down, Page Up, Page Down   move\n"
                           "  Home, End                      go to the first line; or the last, and follow\n"
                           "  Left, Right                    move in the input; past its end, pan the lines\n"
                           "  Enter                          show a line whole, or narrow to what is chosen\n"
                           "  Shift-Left, Shift-Right        choose a span of the histogram\n"
                           "  F2, F3, F4                     lines as stored; templates; fields and values\n"
                           "  Escape                         go back; or leave, and print the command\n"
                           "  Ctrl-A, Ctrl-E, Alt-B, Alt-F   go to the input's start or end, or by a word\n"
                           "  Ctrl-W, Ctrl-U, Ctrl-K, Ctrl-Y cut a word, to the start, to the end; put back\n"
                           "  Ctrl-C, Ctrl-Z                 leave at once; suspend\n";

static void paint_count(struct picture *picture, uint64_t count, uint8_t style)
{
    if (count >= 1000)
        paint_count(picture, count / 1000, style);
    picture_print(picture, style, count >= 1000 ? ",%03u" : "%u", (unsigned)(count % 1000));
}

/* A long input scrolls left, so that its cursor is in sight. An error goes after it, or on the next row. */
static void paint_input(const struct screen *screen, enum input input, struct picture *picture)
{
    const struct editor *editor = &screen->question.inputs[input];
    struct slice text = bytes_slice(&editor->text);
    bool has_focus = input == screen->focus;
    picture_print(picture, has_focus ? STYLE_ACCENT : STYLE_QUIET, "%s> ",
                  input == INPUT_PATTERN ? "pattern" : "  where");
    size_t cursor = picture->column + picture_width_of(picture, (struct slice){text.bytes, editor->cursor});
    size_t skipped = cursor + 1 - size_min(cursor + 1, picture->size.width);
    if (has_focus && !screen->overlay) {
        picture->shows_cursor = true;
        picture->cursor_row = picture->row;
        picture->cursor_column = cursor - skipped;
    }
    picture_put_styled(picture, (struct styled_slice){text}, STYLE_MESSAGE, skipped);
    struct slice fault = bytes_slice(&screen->results.fault);
    bool is_about_test = slice_starts_with(fault, TEST_FAULT);
    if (fault.size && is_about_test == (input == INPUT_TEST)) {
        fault = slice_after(fault, (is_about_test ? strlen(TEST_FAULT) : 0));
        if (picture->column + 3 + picture_width_of(picture, fault) > picture->size.width)
            picture_end_row(picture);
        picture_pad_to(picture, picture->column + 3, STYLE_PLAIN);
        picture_put(picture, fault, STYLE_FAULT);
    }
    picture_end_row(picture);
}

static void paint_narrowings(const struct question *question, struct picture *picture)
{
    byte_vec text = {0};
    for (size_t i = 0; i < question->narrowings.count; i++)
        words_append_quoted(&text, &question->narrowings.items[i].words);
    if (text.count) {
        picture_put(picture, slice_of("    and>"), STYLE_QUIET);
        /* If they do not all fit, the latest is shown. */
        if (picture->column + picture_width_of(picture, bytes_slice(&text)) > picture->size.width &&
            question->narrowings.count > 1) {
            picture_put(picture, slice_of(picture_sign(picture, " …", " ...")), STYLE_QUIET);
            text.count = 0;
            words_append_quoted(&text, &vec_last(&question->narrowings).words);
        }
        picture_put(picture, bytes_slice(&text), STYLE_PLAIN);
        picture_end_row(picture);
    }
    vec_free(&text);
}

static void paint_time(struct picture *picture, int64_t seconds, bool has_date, uint8_t style)
{
    struct date_time time = date_time_of(seconds);
    if (has_date)
        picture_print(picture, style, "%04d-%02d-%02d ", time.year, time.month, time.day);
    picture_print(picture, style, "%02d:%02d:%02d", time.hour, time.minute, time.second);
}

static void paint_axis(const struct screen *screen, struct picture *picture, size_t bar_width)
{
    const struct feed_figures *figures = &screen->results.shown.feed.figures;
    struct time_rows rows = figures->rows;
    bool is_chosen = screen->bar != NO_BAR;
    int64_t start = rows.start + (is_chosen ? (int64_t)screen->bar * rows.span : 0);
    int64_t end = start + (is_chosen ? 1 : (int64_t)rows.count) * rows.span;
    bool is_one_day = floor_to(start, DAY) == floor_to(end, DAY);
    size_t end_width = is_one_day ? sizeof "10:00:00" - 1 : sizeof "2024-05-01 10:00:00" - 1;
    uint8_t style = is_chosen ? STYLE_MESSAGE : STYLE_QUIET;
    paint_time(picture, start, true, style);
    if (is_chosen || rows.count * bar_width < picture->column + end_width + 4)
        picture_put(picture, slice_of(" to "), style);
    else
        picture_pad_to(picture, size_min(rows.count * bar_width, picture->size.width) - end_width, style);
    paint_time(picture, end, !is_one_day, style);
    if (is_chosen) {
        picture_put(picture, slice_of(" has "), style);
        paint_count(picture, figures->counts[screen->bar], style);
        picture_put(picture, slice_of("; Enter narrows to it"), STYLE_QUIET);
    }
}

/* A bar with any count at all is visible. */
static void paint_histogram(const struct screen *screen, struct picture *picture)
{
    enum { WIDEST_BAR = 6 };
    static const char *const blocks[] = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    static const char *const ascii_blocks[] = {" ", "_", "_", ".", ".", "=", "=", "#", "#"};
    const struct feed_figures *figures = &screen->results.shown.feed.figures;
    size_t count = figures->rows.count;
    size_t width = size_max(size_min(picture->size.width / size_max(count, 1), WIDEST_BAR), 1);
    uint64_t most = 1;
    for (size_t i = 0; i < count; i++)
        most = figures->counts[i] > most ? figures->counts[i] : most;
    for (size_t row = BAR_ROWS; row-- > 0; picture_end_row(picture)) {
        for (size_t i = 0; i < count; i++) {
            size_t height = size_max((size_t)(BAR_ROWS * EIGHTHS * (double)figures->counts[i] / (double)most),
                                     figures->counts[i] > 0);
            size_t filled = size_min(height - size_min(height, row * EIGHTHS), EIGHTHS);
            bool is_chosen = i == screen->bar;
            const char *block = is_chosen && !filled ? picture_sign(picture, "░", ":")
                                                     : (picture->utf8 ? blocks : ascii_blocks)[filled];
            for (size_t column = 0; column < width; column++)
                picture_put(picture, slice_of(width > 2 && column + 1 == width ? " " : block),
                            is_chosen ? STYLE_MESSAGE : STYLE_ACCENT);
        }
    }
    if (count)
        paint_axis(screen, picture, width);
    picture_end_row(picture);
}

static const char *state_of(const struct screen *screen)
{
    const struct results *results = &screen->results;
    if (results->is_asking || (screen->view >= VIEW_TEMPLATES && !results->has_table))
        return ", searching";
    if (results->shown.feed.files_have_changed && !results->next.child.id && !results->spools->all.count)
        return "; the files have changed, and End follows them";
    return screen->is_pinned || results->shown.follows ? ", following" : "";
}

/* The lines that a match joins count as one. */
static const char *name_of_a_unit(const struct command *start)
{
    return start->search.query.records ? "record" : start->multiline ? "result" : "line";
}

static void paint_status(const struct screen *screen, struct picture *picture)
{
    static const char *const views[] = {"", "as stored", "templates", "fields"};
    const struct results *results = &screen->results;
    struct search_progress progress = results->shown.feed.figures.progress;
    uint64_t count = results_count(results);
    picture_put(picture, slice_of(" "), STYLE_INVERSE);
    if (results->question_number) {
        paint_count(picture, count, STYLE_INVERSE);
        picture_print(picture, STYLE_INVERSE, " %s%s", name_of_a_unit(screen->question.start),
                      count == 1 ? "" : "s");
    }
    if (!results->question_number)
        picture_put(picture, slice_of(results->is_asking ? "searching" : "no results"), STYLE_INVERSE);
    else if (progress.is_at_end)
        picture_put(picture, slice_of(state_of(screen)), STYLE_INVERSE);
    else if (!results->shown.child.id)
        picture_put(picture, slice_of(" when the search failed"), STYLE_INVERSE);
    else if (progress.bytes_in_all)
        picture_print(picture, STYLE_INVERSE, " so far, %zu%%",
                      size_min((size_t)(100 * progress.bytes_done / progress.bytes_in_all), 99));
    else
        picture_put(picture, slice_of(" so far"), STYLE_INVERSE);
    byte_vec place = {0};
    bytes_append_string(&place, views[screen->view]);
    if (screen->view < VIEW_TEMPLATES && count)
        bytes_printf(&place, "  #%ju", (uintmax_t)screen->in_lines.cursor + 1);
    picture_pad_to(picture, picture->size.width - size_min(place.count + 1, picture->size.width),
                   STYLE_INVERSE);
    picture_put(picture, bytes_slice(&place), STYLE_INVERSE);
    picture_pad_to(picture, picture->size.width, STYLE_INVERSE);
    picture_end_row(picture);
    vec_free(&place);
}

static void paint_table_line(const struct screen *screen, const struct table_line *line,
                             struct picture *picture)
{
    enum { COUNT_WIDTH = 11 };
    bool is_template = screen->view == VIEW_TEMPLATES;
    struct slice count = line->cells[!is_template];
    struct slice text = line->cells[line->cell_count - 1];
    if (line->is_heading) {
        picture_put(picture, line->cells[0], STYLE_MESSAGE);
        picture_print(picture, STYLE_QUIET, "  in %.*s", (int)count.size, count.bytes);
        return;
    }
    picture_print(picture, STYLE_ACCENT, "%*.*s  ", COUNT_WIDTH, (int)count.size, count.bytes);
    byte_vec plain = {0};
    if (is_template)
        row_unescape(&plain, text);
    text = is_template ? bytes_slice(&plain) : text.size ? text : slice_of("\"\"");
    paint_cut(picture, (struct styled_slice){text}, screen->skipped_columns);
    vec_free(&plain);
}

static void paint_table(struct screen *screen, struct picture *picture, size_t end_row)
{
    const struct results *results = &screen->results;
    struct list_place *place = &screen->in_table;
    size_t count = results->table_view == screen->view ? results->table.count : 0;
    size_t room = size_max(end_row - size_min(picture->row, end_row), 1);
    place->top = size_within(place->top, count - size_min(count, room));
    place->top = place->cursor >= place->top + room ? place->cursor + 1 - room : place->top;
    place->top -= place->top && place->top == place->cursor && room > 1 &&
                  results->table.items[place->top - 1].is_heading;
    for (place->shown = 0; place->top + place->shown < count && picture->row < end_row; place->shown++) {
        paint_gutter(picture, place->top + place->shown == place->cursor && screen->bar == NO_BAR);
        paint_table_line(screen, &results->table.items[place->top + place->shown], picture);
        picture_end_row(picture);
    }
    if (count == 0 && results->has_table && screen->view == VIEW_FIELDS &&
        results->table_view == screen->view && results_count(results)) {
        picture_put(picture, slice_of("  No fields were found."), STYLE_QUIET);
        picture_end_row(picture);
    }
}

/* The messages follow the keys, wrapped, since the status line has room for only the start of one. */
static void paint_help(struct screen *screen, struct slice messages, struct picture *picture, size_t end_row)
{
    struct picture sheet = {{picture->size.width, SIZE_MAX}, picture->utf8};
    byte_vec text = {0};
    picture_clear(&sheet);
    bytes_printf(&text, "%s\n%.*s", help, (int)messages.size, messages.bytes);
    for (struct slice rest = bytes_slice(&text); rest.size; picture_end_row(&sheet)) {
        size_t taken = picture_put_styled(&sheet, (struct styled_slice){rest}, STYLE_PLAIN, 0);
        taken += taken == 0 || (taken < rest.size && rest.bytes[taken] == '\n');
        rest = slice_after(rest, taken);
    }
    screen->overlay_height = end_row - size_min(picture->row, end_row);
    screen->overlay_top =
        size_within(screen->overlay_top, sheet.row - size_min(sheet.row, screen->overlay_height));
    struct slice rest = bytes_slice(&sheet.text.bytes);
    struct slice line;
    for (size_t row = 0; picture->row < end_row && slice_next_line(&rest, &line); row++) {
        if (row < screen->overlay_top)
            continue;
        picture_put(picture, line, STYLE_PLAIN);
        picture_end_row(picture);
    }
    styled_free(&sheet.text);
    vec_free(&text);
}

static void paint_keys(const struct screen *screen, struct picture *picture)
{
    bool is_at_top = !screen->overlay && screen->bar == NO_BAR && screen->view == VIEW_LINES &&
                     !screen->question.narrowings.count;
    bool narrows = screen->bar != NO_BAR || screen->view >= VIEW_TEMPLATES;
    const char *const keys[][2] = {{"F1", "keys"},
                                   {"F2", "stored"},
                                   {"F3", "templates"},
                                   {"F4", "fields"},
                                   {"Tab", screen->focus == INPUT_PATTERN ? "test" : "pattern"},
                                   {"Enter", screen->overlay ? "back"
                                             : narrows       ? "narrow"
                                                             : "open"},
                                   {"Esc", is_at_top ? "leave" : "back"}};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        picture_put(picture, slice_of(keys[i][0]), STYLE_MESSAGE);
        picture_print(picture, STYLE_QUIET, " %s  ", keys[i][1]);
    }
    picture_end_row(picture);
}

static void paint_message(const struct screen *screen, struct slice messages, struct picture *picture)
{
    struct slice first = error_is_set(&screen->note) ? slice_of(screen->note.message)
                                                     : slice_take_line(&messages, (struct line_ending){'\n'});
    if (!error_is_set(&screen->note) &&
        (messages.size || picture_width_of(picture, first) > picture->size.width))
        picture_put(picture, slice_of("(F1 has more) "), STYLE_QUIET);
    picture_put(picture, first, STYLE_LEVEL + LEVEL_WARN);
    picture_end_row(picture);
}

void paint_screen(struct line_painter *painter, struct screen *screen, struct picture *picture)
{
    byte_vec messages = {0};
    results_append_messages(&screen->results, &messages);
    bool has_message = screen->overlay != OVERLAY_HELP && (messages.count || error_is_set(&screen->note));
    size_t end_row = picture->size.height - size_min(picture->size.height, 1 + (size_t)has_message);
    picture_clear(picture);
    paint_input(screen, INPUT_PATTERN, picture);
    paint_input(screen, INPUT_TEST, picture);
    paint_narrowings(&screen->question, picture);
    if (screen->has_times && !screen->overlay && picture->size.height >= FEWEST_ROWS_FOR_A_HISTOGRAM)
        paint_histogram(screen, picture);
    paint_status(screen, picture);
    if (screen->overlay == OVERLAY_HELP)
        paint_help(screen, bytes_slice(&messages), picture, end_row);
    else if (screen->overlay == OVERLAY_WHOLE_LINE)
        paint_whole_line(painter, screen, picture, end_row);
    else if (screen->view >= VIEW_TEMPLATES)
        paint_table(screen, picture, end_row);
    else
        paint_lines(painter, screen, picture, end_row);
    while (picture->row < end_row)
        picture_end_row(picture);
    if (has_message)
        paint_message(screen, bytes_slice(&messages), picture);
    paint_keys(screen, picture);
    vec_free(&messages);
}
