#include "view/results.h"

#include "base/clock.h"

#include <signal.h>

#define MESSAGE_START "kgrep: "

static void stop(struct fed_job *fed)
{
    job_stop(&fed->job);
    feed_free(&fed->feed);
}

static struct worker_request request_for(const struct results *results, const word_vec *options,
                                         struct feed_request feed)
{
    return (struct worker_request){options, &results->spools->operands, feed,
                                   .spaces_searches = !results->can_follow};
}

static void start(struct fed_job *fed, struct worker_request request)
{
    stop(fed);
    fed->follows = request.follows;
    job_start(&fed->job, work_on_feed, &request);
}

static void drop_table(struct results *results)
{
    job_stop(&results->table_job);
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
    job_signal(&results->shown.job, SIGSTOP);
    job_signal(&results->table_job, SIGSTOP);
    start(&results->next, request_for(results, &results->next_options,
                                      (struct feed_request){FEED_EVERYTHING, 0, results->numbers_lines}));
}

static void show_next(struct results *results)
{
    stop(&results->shown);
    stop(&results->fetch);
    results->shown = results->next;
    results->next = (struct fed_job){0};
    results->fetch_start = UINT64_MAX;
    if (!results->is_asking)
        return;
    words_free(&results->options);
    results->options = results->next_options;
    results->next_options = (word_vec){0};
    results->generation++;
    results->is_asking = false;
    results->fault.count = 0;
    drop_table(results);
}

/* Warnings come before the fault, and the pattern with a caret after it. */
static void refuse_next(struct results *results)
{
    struct slice fault = slice_of(MESSAGE_START "the search failed");
    for (struct slice rest = bytes_slice(&results->next.job.messages), line; slice_next_line(&rest, &line);)
        fault = slice_starts_with(line, MESSAGE_START) ? line : fault;
    results->fault.count = 0;
    bytes_append(&results->fault, fault.bytes + strlen(MESSAGE_START), fault.size - strlen(MESSAGE_START));
    results->shown.feed.files_have_changed &= results->is_asking;
    results->is_asking = false;
    stop(&results->next);
    job_signal(&results->shown.job, SIGCONT);
    job_signal(&results->table_job, SIGCONT);
}

static bool read_feed(struct fed_job *fed)
{
    bool has_news = job_read(&fed->job);
    feed_take(&fed->feed, &fed->job.output);
    return has_news;
}

static bool read_next(struct results *results)
{
    struct fed_job *next = &results->next;
    bool was_running = next->job.id || next->job.has_failed;
    bool has_news = read_feed(next);
    if (results->is_asking ? next->feed.has_begun : next->feed.figures.progress.is_at_end)
        show_next(results);
    else if (was_running && !next->job.id)
        refuse_next(results);
    else
        return has_news && results->is_asking;
    return true;
}

static bool read_fetch(struct results *results)
{
    struct hit_list *window = &results->shown.feed.window;
    if (!read_feed(&results->fetch) || results->fetch.job.id)
        return false;
    hit_list_free(window);
    *window = results->fetch.feed.window;
    results->fetch.feed.window = (struct hit_list){0};
    return true;
}

static bool read_table(struct results *results)
{
    enum { TABLE_SPACING = 3 };
    if (!job_read(&results->table_job) || results->table_job.id)
        return false;
    vec_free(&results->table_text);
    results->table_text = results->table_job.output;
    results->table_job.output = (byte_vec){0};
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
        has_news |= job_read(&results->spools->all.items[i].job);
    return has_news;
}

static uint64_t window_around_hit(uint64_t number)
{
    return number > FEED_WINDOW_HITS / 2 ? number - FEED_WINDOW_HITS / 2 : 0;
}

/* It looks a little to either side, so that a window is on its way before it is needed. The first search's
 * own window may still be coming. */
static void fetch_if_missing(struct results *results, struct results_wish wish)
{
    enum { MARGIN = 150 };
    uint64_t count = results_count(results);
    uint64_t ends[] = {wish.first > MARGIN ? wish.first - MARGIN : 0,
                       wish.end + MARGIN < count ? wish.end + MARGIN : count - 1};
    bool is_filling = !results->shown.feed.figures.progress.is_at_end && ends[1] < FEED_WINDOW_HITS;
    bool is_near_last_try = results->fetch_start <= ends[0] &&
                            ends[1] < results->fetch_start + FEED_WINDOW_HITS &&
                            (results->fetch.job.id || ends[1] < results->count_at_fetch);
    bool has_all = true;
    for (uint64_t i = ends[0]; count && has_all && i <= ends[1]; i++)
        has_all = results_get(results, i, &(struct hit){0});
    if (has_all || is_filling || is_near_last_try)
        return;
    results->fetch_start = window_around_hit(wish.first);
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
        (results->table_job.id || !is_final || results->table_count == results_count(results) ||
         now < results->table_due))
        return;
    struct worker_request request = request_for(results, &results->options, (struct feed_request){0});
    results->table_view = view;
    results->table_count = is_final ? results_count(results) : UINT64_MAX;
    results->table_due = now;
    job_start(&results->table_job, view == VIEW_TEMPLATES ? work_on_templates : work_on_fields, &request);
}

void results_meet(struct results *results, struct results_wish wish)
{
    if (results->is_asking || !results->generation)
        return;
    if (wish.view >= VIEW_TEMPLATES)
        make_table_if_due(results, wish.view);
    else
        fetch_if_missing(results, wish);
    if (!results->shown.feed.files_have_changed || !wish.wants_growth || results->next.job.id)
        return;
    struct worker_request request = request_for(
        results, &results->options,
        (struct feed_request){FEED_EVERYTHING, window_around_hit(wish.first), results->numbers_lines});
    request.follows = results->can_follow;
    start(&results->next, request);
}

void results_find_neighbours(struct results *results, const struct hit *centre)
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
    const struct job_process *jobs[] = {&results->shown.job, &results->next.job, &results->fetch.job,
                                        &results->neighbours.job, &results->table_job};
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        job_watch(jobs[i], watched);
    for (size_t i = 0; i < results->spools->all.count; i++)
        job_watch(&results->spools->all.items[i].job, watched);
}

uint64_t results_count(const struct results *results)
{
    const struct feed *feed = &results->shown.feed;
    uint64_t in_window = feed->window.starts.count ? hit_list_end(&feed->window) : 0;
    return feed->figures.progress.is_at_end || feed->figures.count > in_window ? feed->figures.count
                                                                               : in_window;
}

bool results_get(const struct results *results, uint64_t number, struct hit *hit)
{
    return hit_list_get(&results->shown.feed.tail, number, hit) ||
           hit_list_get(&results->shown.feed.window, number, hit);
}

static void append_messages(const struct results *results, const struct job_process *job, byte_vec *out)
{
    for (struct slice rest = bytes_slice(&job->messages), line; slice_next_line(&rest, &line);) {
        size_t skipped = slice_starts_with(line, MESSAGE_START) ? strlen(MESSAGE_START) : 0;
        spools_append_renamed(results->spools, slice_after(line, skipped), out);
        vec_push(out, '\n');
    }
}

void results_append_messages(const struct results *results, byte_vec *out)
{
    append_messages(results, &results->shown.job, out);
    /* Its warnings, and any trouble with files, are the same as those. */
    if (results->table_job.has_failed && out->count == 0)
        append_messages(results, &results->table_job, out);
    for (size_t i = 0; i < results->spools->all.count; i++)
        append_messages(results, &results->spools->all.items[i].job, out);
}

void results_free(struct results *results)
{
    struct fed_job *all[] = {&results->shown, &results->next, &results->fetch, &results->neighbours};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        stop(all[i]);
    job_stop(&results->table_job);
    words_free(&results->options);
    words_free(&results->next_options);
    vec_free(&results->fault);
    vec_free(&results->table_text);
    vec_free(&results->table);
}
