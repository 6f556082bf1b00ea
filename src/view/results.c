#include "view/results.h"

#include "base/clock.h"

#include <signal.h>

#define MESSAGE_START "kgrep: "

static void stop(struct feed_child *fed)
{
    child_stop(&fed->child);
    feed_free(&fed->feed);
}

static struct child_request request_for(const struct results *results, const word_vec *options,
                                        struct feed_request feed)
{
    return (struct child_request){options, &results->spools->operands, feed,
                                  .spaces_searches = !results->can_follow};
}

static void start(struct feed_child *fed, struct child_request request)
{
    stop(fed);
    fed->follows = request.follows;
    child_start(&fed->child, work_on_feed, &request);
}

static void drop_table(struct results *results)
{
    child_stop(&results->table_child);
    results->table_view = VIEW_LINES;
    results->has_table = false;
    results->table.count = 0;
}

/* The old search is only paused, since it goes on if the new one proves bad. */
void results_ask(struct results *results, word_vec *options)
{
    words_free(&results->next_options);
    results->next_options = *options;
    *options = (word_vec){0};
    results->is_asking = true;
    child_signal(&results->shown.child, SIGSTOP);
    child_signal(&results->table_child, SIGSTOP);
    start(&results->next, request_for(results, &results->next_options,
                                      (struct feed_request){FEED_EVERYTHING, 0, results->numbers_lines}));
}

static void show_next(struct results *results)
{
    stop(&results->shown);
    stop(&results->fetch);
    results->shown = results->next;
    results->next = (struct feed_child){0};
    results->fetch_start = UINT64_MAX;
    if (!results->is_asking)
        return;
    words_free(&results->options);
    results->options = results->next_options;
    results->next_options = (word_vec){0};
    results->question_number++;
    results->is_asking = false;
    results->fault.count = 0;
    drop_table(results);
}

/* Keeps the failed search's error. That is its last message with the program's name: warnings come before it,
 * and the pattern with a caret after it. */
static void refuse_next(struct results *results)
{
    struct slice fault = slice_of(MESSAGE_START "the search failed");
    for (struct slice rest = bytes_slice(&results->next.child.messages), line; slice_next_line(&rest, &line);)
        fault = slice_starts_with(line, MESSAGE_START) ? line : fault;
    results->fault.count = 0;
    bytes_append(&results->fault, fault.bytes + strlen(MESSAGE_START), fault.size - strlen(MESSAGE_START));
    results->shown.feed.files_have_changed &= results->is_asking;
    results->is_asking = false;
    stop(&results->next);
    child_signal(&results->shown.child, SIGCONT);
    child_signal(&results->table_child, SIGCONT);
}

static bool read_feed(struct feed_child *fed)
{
    bool has_news = child_read(&fed->child);
    feed_take(&fed->feed, &fed->child.output);
    return has_news;
}

static bool read_next(struct results *results)
{
    struct feed_child *next = &results->next;
    bool was_running = next->child.id || next->child.has_failed;
    bool has_news = read_feed(next);
    if (results->is_asking ? next->feed.has_begun : next->feed.figures.progress.is_at_end)
        show_next(results);
    else if (was_running && !next->child.id)
        refuse_next(results);
    else
        return has_news && results->is_asking;
    return true;
}

static bool read_fetch(struct results *results)
{
    struct unit_list *window = &results->shown.feed.window;
    if (!read_feed(&results->fetch) || results->fetch.child.id)
        return false;
    unit_list_free(window);
    *window = results->fetch.feed.window;
    results->fetch.feed.window = (struct unit_list){0};
    return true;
}

static bool read_table(struct results *results)
{
    enum { TABLE_SPACING = 3 };
    if (!child_read(&results->table_child) || results->table_child.id)
        return false;
    vec_free(&results->table_text);
    results->table_text = results->table_child.output;
    results->table_child.output = (byte_vec){0};
    results->table.count = 0;
    struct slice rest = bytes_slice(&results->table_text);
    struct slice line;
    if (results->table_view == VIEW_TEMPLATES)
        slice_next_line(&rest, &line);
    while (slice_next_line(&rest, &line)) {
        struct table_line cut = {0};
        for (bool has_more = true; has_more && cut.cell_count < COUNT_OF(cut.cells);) {
            has_more = line.size && memchr(line.bytes, '\t', line.size);
            cut.cells[cut.cell_count++] = slice_take_line(&line, (struct line_ending){'\t'});
        }
        cut.is_heading = results->table_view == VIEW_FIELDS && cut.cell_count < COUNT_OF(cut.cells);
        if (cut.cell_count > 1)
            vec_push(&results->table, cut);
    }
    results->has_table = true;
    int64_t now = clock_nanoseconds();
    results->table_due = now + SECOND / 2 + TABLE_SPACING * (now - results->table_due);
    return true;
}

bool results_read(struct results *results)
{
    bool has_news = read_feed(&results->shown);
    has_news |= read_next(results);
    has_news |= read_fetch(results);
    has_news |= read_feed(&results->neighbours);
    has_news |= read_table(results);
    for (size_t i = 0; i < results->spools->all.count; i++)
        has_news |= child_read(&results->spools->all.items[i].child);
    return has_news;
}

static uint64_t window_around_unit(uint64_t number)
{
    return number > FEED_WINDOW_UNITS / 2 ? number - FEED_WINDOW_UNITS / 2 : 0;
}

/* It looks a little to either side, so that a window is on its way before it is needed. The first search's
 * own window may still be arriving. */
static void fetch_if_missing(struct results *results, struct in_sight sight)
{
    enum { MARGIN = 150 };
    uint64_t count = results_count(results);
    uint64_t ends[] = {sight.first > MARGIN ? sight.first - MARGIN : 0,
                       sight.end + MARGIN < count ? sight.end + MARGIN : count - 1};
    bool is_filling = !results->shown.feed.figures.progress.is_at_end && ends[1] < FEED_WINDOW_UNITS;
    bool is_near_last_try = results->fetch_start <= ends[0] &&
                            ends[1] < results->fetch_start + FEED_WINDOW_UNITS &&
                            (results->fetch.child.id || ends[1] < results->count_at_fetch);
    bool has_all = true;
    for (uint64_t i = ends[0]; count && has_all && i <= ends[1]; i++)
        has_all = results_get(results, i, &(struct view_unit){0});
    if (has_all || is_filling || is_near_last_try)
        return;
    results->fetch_start = window_around_unit(sight.first);
    results->count_at_fetch = count;
    start(&results->fetch,
          request_for(results, &results->options,
                      (struct feed_request){FEED_WINDOW, results->fetch_start, results->numbers_lines}));
}

static void make_table_if_due(struct results *results, enum view view)
{
    int64_t now = clock_nanoseconds();
    bool is_final = results->shown.feed.figures.progress.is_at_end;
    if (view != results->table_view)
        drop_table(results);
    else if (results->table_count == UINT64_MAX && is_final)
        results->table_count = results_count(results);
    if (view == results->table_view &&
        (results->table_child.id || !is_final || results->table_count == results_count(results) ||
         now < results->table_due))
        return;
    struct child_request request = request_for(results, &results->options, (struct feed_request){0});
    results->table_view = view;
    results->table_count = is_final ? results_count(results) : UINT64_MAX;
    results->table_due = now;
    child_start(&results->table_child, view == VIEW_TEMPLATES ? work_on_templates : work_on_fields, &request);
}

void results_fill(struct results *results, struct in_sight sight)
{
    if (results->is_asking || !results->question_number)
        return;
    if (sight.view >= VIEW_TEMPLATES)
        make_table_if_due(results, sight.view);
    else
        fetch_if_missing(results, sight);
    if (!results->shown.feed.files_have_changed || !sight.wants_growth || results->next.child.id)
        return;
    struct child_request request = request_for(
        results, &results->options,
        (struct feed_request){FEED_EVERYTHING, window_around_unit(sight.first), results->numbers_lines});
    request.follows = results->can_follow;
    start(&results->next, request);
}

void results_find_neighbours(struct results *results, const struct view_unit *centre)
{
    start(&results->neighbours, request_for(results, &results->options,
                                            (struct feed_request){FEED_NEIGHBOURS_OF, 0, true, *centre}));
}

void results_drop_neighbours(struct results *results)
{
    stop(&results->neighbours);
}

void results_watch(const struct results *results, poll_vec *watched)
{
    const struct child_process *children[] = {&results->shown.child, &results->next.child,
                                              &results->fetch.child, &results->neighbours.child,
                                              &results->table_child};
    for (size_t i = 0; i < COUNT_OF(children); i++)
        child_watch(children[i], watched);
    for (size_t i = 0; i < results->spools->all.count; i++)
        child_watch(&results->spools->all.items[i].child, watched);
}

uint64_t results_count(const struct results *results)
{
    const struct feed *feed = &results->shown.feed;
    uint64_t in_window = feed->window.starts.count ? unit_list_end(&feed->window) : 0;
    return feed->figures.progress.is_at_end || feed->figures.count > in_window ? feed->figures.count
                                                                               : in_window;
}

bool results_get(const struct results *results, uint64_t number, struct view_unit *unit)
{
    return unit_list_get(&results->shown.feed.tail, number, unit) ||
           unit_list_get(&results->shown.feed.window, number, unit);
}

static void append_messages(const struct results *results, const struct child_process *child, byte_vec *out)
{
    for (struct slice rest = bytes_slice(&child->messages), line; slice_next_line(&rest, &line);) {
        size_t skipped = slice_starts_with(line, MESSAGE_START) ? strlen(MESSAGE_START) : 0;
        spools_append_renamed(results->spools, slice_after(line, skipped), out);
        vec_push(out, '\n');
    }
}

void results_append_messages(const struct results *results, byte_vec *out)
{
    append_messages(results, &results->shown.child, out);
    /* Its warnings, and any errors with files, are the same as the search's, so they are not repeated. */
    if (results->table_child.has_failed && out->count == 0)
        append_messages(results, &results->table_child, out);
    for (size_t i = 0; i < results->spools->all.count; i++)
        append_messages(results, &results->spools->all.items[i].child, out);
}

void results_free(struct results *results)
{
    struct feed_child *all[] = {&results->shown, &results->next, &results->fetch, &results->neighbours};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        stop(all[i]);
    child_stop(&results->table_child);
    words_free(&results->options);
    words_free(&results->next_options);
    vec_free(&results->fault);
    vec_free(&results->table_text);
    vec_free(&results->table);
}
