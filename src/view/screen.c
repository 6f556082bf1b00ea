#include "view/screen.h"

#include "report/row.h"
#include "view/narrow.h"

enum { SIDEWAYS_STEP = 16 };

/* --follow refuses --archives and --related, and would go on past --last and -m. A pipe's file is replaced as
 * it grows. */
static bool can_follow(const struct command *start, const struct spools *spools)
{
    const struct search_options *search = &start->search;
    return !search->walk.opens_archives && !start->related.name && !search->order.has_last &&
           search->query.max_count == UINT64_MAX && spools->all.count == 0;
}

void screen_init(struct screen *screen, const struct command *start, struct spools *spools)
{
    *screen = (struct screen){.results = {spools, start->style.line_numbers, can_follow(start, spools)},
                              .is_edited = true,
                              .is_pinned = start->search.follows,
                              .bar = NO_BAR};
    question_init(&screen->question, start);
    screen_start_work(screen);
}

void screen_free(struct screen *screen)
{
    question_free(&screen->question);
    results_free(&screen->results);
    unit_list_free(&screen->chosen);
}

/* Where a key moves to, among `count` places. */
static uint64_t moved(uint64_t at, int key, size_t page, uint64_t count)
{
    uint64_t last = count ? count - 1 : 0;
    uint64_t step = key == SCREEN_HOME || key == SCREEN_END  ? UINT64_MAX
                    : key == SCREEN_UP || key == SCREEN_DOWN ? 1
                                                             : size_max(page, 1);
    at = at < last ? at : last;
    if (key == SCREEN_UP || key == SCREEN_PAGE_UP || key == SCREEN_HOME)
        return at > step ? at - step : 0;
    return last - at > step ? at + step : last;
}

static void move_in_list(struct list_place *place, int key, uint64_t count)
{
    if (key == SCREEN_PAGE_UP || key == SCREEN_PAGE_DOWN)
        place->top = moved(place->top, key, place->shown, count);
    place->cursor = moved(place->cursor, key, place->shown, count);
}

/* A heading cannot be chosen, so the cursor moves to the nearest value in that direction, or else in the
 * other. */
static void leave_headings(struct screen *screen, bool goes_up)
{
    const struct results *results = &screen->results;
    for (size_t turn = 0; turn < 2; turn++, goes_up = !goes_up) {
        uint64_t at = screen->in_table.cursor;
        while (at < results->table.count && results->table.items[at].is_heading)
            at = goes_up ? at - 1 : at + 1;
        screen->in_table.cursor = at < results->table.count ? at : screen->in_table.cursor;
    }
}

static void move(struct screen *screen, int key)
{
    uint64_t count = results_count(&screen->results);
    screen->bar = NO_BAR;
    if (screen->overlay) {
        if (screen->overlay_top != AT_THE_CENTRE)
            screen->overlay_top = moved(screen->overlay_top, key, screen->overlay_height, UINT32_MAX);
    } else if (screen->view >= VIEW_TEMPLATES) {
        move_in_list(&screen->in_table, key, screen->results.table.count);
        leave_headings(screen, key == SCREEN_UP || key == SCREEN_PAGE_UP);
    } else {
        move_in_list(&screen->in_lines, key, count);
        bool goes_down = key == SCREEN_DOWN || key == SCREEN_PAGE_DOWN;
        screen->is_pinned = key == SCREEN_END || (goes_down && screen->in_lines.cursor + 1 >= count &&
                                                  screen->results.shown.feed.figures.progress.is_at_end);
    }
}

static void edit(struct screen *screen, enum edit edit)
{
    screen->overlay = OVERLAY_NONE;
    screen->is_edited |= editor_apply(&screen->question.inputs[screen->focus], edit);
}

/* Past the end of the input, Left and Right pan the lines. */
static void move_sideways(struct screen *screen, int key)
{
    const struct editor *input = &screen->question.inputs[screen->focus];
    if (screen->overlay)
        return;
    if (key == SCREEN_RIGHT && input->cursor == input->text.count)
        screen->skipped_columns += SIDEWAYS_STEP;
    else if (key == SCREEN_LEFT && screen->skipped_columns)
        screen->skipped_columns -= SIDEWAYS_STEP;
    else
        edit(screen, key == SCREEN_LEFT ? EDIT_LEFT : EDIT_RIGHT);
}

/* The first step goes to the bar at that end. Empty bars are passed over. */
static void move_along_histogram(struct screen *screen, bool is_later)
{
    const struct feed_figures *figures = &screen->results.shown.feed.figures;
    if (figures->rows.count == 0)
        error_format(&screen->note, "these lines have no times");
    size_t bar = screen->bar == NO_BAR && !is_later ? figures->rows.count : screen->bar;
    do
        bar = is_later ? bar + 1 : bar - 1;
    while (bar < figures->rows.count && figures->counts[bar] == 0);
    screen->bar = bar < figures->rows.count ? bar : screen->bar;
    screen->overlay = OVERLAY_NONE;
}

static bool narrow_to_table_line(struct screen *screen, const struct table_line *line, word_vec *words)
{
    byte_vec first = {0};
    byte_vec last = {0};
    row_unescape(&first, line->cells[0]);
    row_unescape(&last, line->cells[line->cell_count - 1]);
    bool good = screen->view == VIEW_TEMPLATES
                    ? narrow_to_template(&screen->question, bytes_slice(&last), words, &screen->note)
                : line->is_heading ? error_set(&screen->note, "this field has no common values")
                                   : narrow_to_value(&screen->question, bytes_slice(&first),
                                                     bytes_slice(&last), words, &screen->note);
    vec_free(&first);
    vec_free(&last);
    return good;
}

static void narrow(struct screen *screen)
{
    const struct results *results = &screen->results;
    struct narrowing narrowing = {.made_in = screen->view};
    if (results->fault.count || results->is_asking || screen->is_edited) {
        error_format(&screen->note, "these results are not those of what is typed");
    } else if (screen->bar != NO_BAR) {
        narrow_to_time(&screen->question, results->shown.feed.figures.rows, screen->bar, &narrowing.words);
    } else if (screen->in_table.cursor < results->table.count && results->table_view == screen->view &&
               narrow_to_table_line(screen, &results->table.items[screen->in_table.cursor],
                                    &narrowing.words)) {
        screen->view = VIEW_LINES;
    }
    screen->bar = NO_BAR;
    if (narrowing.words.count == 0)
        return;
    vec_push(&screen->question.narrowings, narrowing);
    screen->is_edited = true;
}

static void show_whole_line(struct screen *screen)
{
    struct view_unit unit;
    byte_vec packed = {0};
    if (!results_get(&screen->results, screen->in_lines.cursor, &unit))
        return;
    view_unit_pack(&packed, &unit);
    unit_list_free(&screen->chosen);
    unit_list_add(&screen->chosen, 0, bytes_slice(&packed));
    vec_free(&packed);
    results_find_neighbours(&screen->results, &unit);
    screen->overlay = OVERLAY_WHOLE_LINE;
    screen->overlay_top = AT_THE_CENTRE;
}

static void go_back(struct screen *screen)
{
    struct question *question = &screen->question;
    if (screen->overlay) {
        screen->overlay = OVERLAY_NONE;
    } else if (screen->bar != NO_BAR) {
        screen->bar = NO_BAR;
    } else if (screen->view != VIEW_LINES) {
        screen->view = VIEW_LINES;
    } else if (question->narrowings.count) {
        screen->view = vec_last(&question->narrowings).made_in;
        words_free(&vec_pop(&question->narrowings).words);
        screen->is_edited = true;
    } else {
        screen->is_leaving = true;
    }
}

/* Pressing a view's key again leaves that view. A line that is shown whole stays open when F2 switches its
 * form. */
static void choose_view(struct screen *screen, enum view view)
{
    screen->view = screen->view == view ? VIEW_LINES : view;
    screen->in_table = (struct list_place){0};
    screen->skipped_columns = 0;
    screen->overlay =
        screen->overlay == OVERLAY_WHOLE_LINE && view == VIEW_STORED ? OVERLAY_WHOLE_LINE : OVERLAY_NONE;
    screen->overlay_top = AT_THE_CENTRE;
}

static void take_enter(struct screen *screen)
{
    if (screen->overlay)
        screen->overlay = OVERLAY_NONE;
    else if (screen->bar != NO_BAR || screen->view >= VIEW_TEMPLATES)
        narrow(screen);
    else
        show_whole_line(screen);
}

void screen_take_key(struct screen *screen, int key)
{
    screen->note = (struct error){""};
    if (key < SCREEN_UP) {
        editor_insert(&screen->question.inputs[screen->focus], (struct slice){&(uint8_t){(uint8_t)key}, 1});
        screen->is_edited = true;
        screen->overlay = OVERLAY_NONE;
    } else if (key >= SCREEN_EDIT) {
        edit(screen, (enum edit)(key - SCREEN_EDIT));
    } else if (key >= SCREEN_VIEW) {
        choose_view(screen, (enum view)(key - SCREEN_VIEW));
    } else if (key == SCREEN_HELP) {
        screen->overlay = screen->overlay == OVERLAY_HELP ? OVERLAY_NONE : OVERLAY_HELP;
        screen->overlay_top = 0;
    } else if (key == SCREEN_TAB) {
        screen->focus = screen->focus == INPUT_PATTERN ? INPUT_TEST : INPUT_PATTERN;
    } else if (key == SCREEN_ESCAPE) {
        go_back(screen);
    } else if (key == SCREEN_ENTER) {
        take_enter(screen);
    } else if (key == SCREEN_EARLIER || key == SCREEN_LATER) {
        move_along_histogram(screen, key == SCREEN_LATER);
    } else if (key == SCREEN_LEFT || key == SCREEN_RIGHT) {
        move_sideways(screen, key);
    } else {
        move(screen, key);
    }
}

static void keep_within(struct list_place *place, uint64_t count)
{
    place->cursor = place->cursor < count ? place->cursor : count ? count - 1 : 0;
    place->top = place->top < place->cursor ? place->top : place->cursor;
}

void screen_settle(struct screen *screen)
{
    const struct results *results = &screen->results;
    size_t bar_count = results->shown.feed.figures.rows.count;
    if (screen->question_number != results->question_number) {
        screen->question_number = results->question_number;
        screen->in_lines = screen->in_table = (struct list_place){0};
        screen->skipped_columns = 0;
        screen->bar = NO_BAR;
    }
    screen->in_lines.cursor = screen->is_pinned ? UINT64_MAX : screen->in_lines.cursor;
    keep_within(&screen->in_lines, results_count(results));
    keep_within(&screen->in_table, results->table.count);
    leave_headings(screen, false);
    screen->bar = screen->bar < bar_count ? screen->bar : NO_BAR;
    screen->has_times |= bar_count > 0;
}

void screen_start_work(struct screen *screen)
{
    struct results *results = &screen->results;
    if (screen->overlay != OVERLAY_WHOLE_LINE)
        results_drop_neighbours(results);
    if (screen->is_edited) {
        word_vec options = {0};
        question_list_options(&screen->question, &options);
        results_ask(results, &options);
        screen->is_edited = false;
    }
    uint64_t end = screen->in_lines.top + screen->in_lines.shown;
    bool wants_growth = end >= results_count(results) || screen->is_pinned || results->spools->all.count;
    results_fill(results, (struct in_sight){screen->in_lines.top, end, screen->view, wants_growth});
}
