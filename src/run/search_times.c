#include "run/search_times.h"

#include "base/limits.h"
#include "walk/contents.h"

#include <time.h>

/* A file's last time is looked for in so much of its end. */
#define END_BYTES MIB

/* The last time in the file, or NO_TIME. One that cannot be sought in is read through. */
static struct instant last_time(struct text *text, struct file_clock *clock,
                                const struct read_options *options, struct calendar *calendar)
{
    uint64_t size = (uint64_t)text->file->status.st_size;
    if (text->stored && size > END_BYTES && file_source_seek(text->file, size - END_BYTES))
        text->skipped = size - END_BYTES;
    struct reading reading;
    struct piece piece = {0};
    reading_open(&reading, &(struct read_request){options, text});
    while (reading_claim(&reading, &piece, false) == CLAIM_PIECE) {
        file_clock_stamp(clock, &piece.chunk, NULL, calendar);
        if (text->json_records)
            text_take_origins(text, &piece.chunk, options->simd, NULL);
    }
    reading_close(&reading);
    chunk_free(&piece.chunk);
    return clock->next.inherited;
}

/* False if it has no times. Any fault is left for its search to report. */
static bool span_of_file(const struct search_options *options, const struct contents *contents,
                         struct time_range *span)
{
    struct text text;
    struct header_store headers = NO_HEADERS;
    struct file_columns columns = {0};
    struct file_clock clock = {0};
    struct calendar calendar = {0};
    *span = (struct time_range){NO_TIME, NO_TIME};
    if (text_open(&text, contents->source, contents->stored, &options->reading.rules) && !text.binary) {
        file_columns_open(&columns, &headers, &text, &options->reading.rules);
        file_clock_open(&clock, &options->times, &text, &options->reading.rules, columns.next.header);
        *span = file_clock_span_ahead(&clock, &calendar);
    }
    struct instant last =
        instant_is_known(span->since) ? last_time(&text, &clock, &options->reading, &calendar) : NO_TIME;
    span->until = instant_is_known(last) ? last : span->until;
    file_clock_free(&clock);
    file_columns_free(&columns);
    header_store_free(&headers);
    text_close(&text);
    return instant_is_known(span->since);
}

/* Of an archive, it is the span of the newest member that has times. */
static bool span_of_target(const struct search_options *options, const struct target *target,
                           struct time_range *span)
{
    struct contents contents;
    bool found = false;
    time_t newest = 0;
    contents_init(&contents, (struct opening){&options->walk}, &options->reading.rules, target, target->path);
    for (enum content content; (content = contents_next(&contents)) != CONTENT_NONE;) {
        struct time_range own;
        if (content == CONTENT_FILE && (!found || contents.stored->status.st_mtime > newest) &&
            span_of_file(options, &contents, &own)) {
            newest = contents.stored->status.st_mtime;
            *span = own;
            found = true;
        }
    }
    contents_close(&contents);
    return found;
}

struct dated_file {
    struct target target; /* it owns the path */
    struct timespec written;
    size_t order;
};

static int compare_ages(const void *a, const void *b)
{
    const struct dated_file *left = a;
    const struct dated_file *right = b;
    if (left->written.tv_sec != right->written.tv_sec)
        return left->written.tv_sec > right->written.tv_sec ? -1 : 1;
    if (left->written.tv_nsec != right->written.tv_nsec)
        return left->written.tv_nsec > right->written.tv_nsec ? -1 : 1;
    return (left->order > right->order) - (left->order < right->order);
}

/* Of the regular files that have times. */
static bool span_of_newest_file(const struct search_options *options, struct time_range *span)
{
    VEC(struct dated_file) files = {0};
    struct walk walk;
    walk_init(&walk, &options->walk);
    struct stat status;
    for (struct target target; walk_next(&walk, &target);)
        if ((target.kind == TARGET_OPERAND || target.kind == TARGET_FOUND) &&
            stat(target.path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0)
            vec_push(&files, (struct dated_file){
                                 {target.kind, memory_string(target.path), .is_unchosen = target.is_unchosen},
                                 status.st_mtim,
                                 files.count});
    walk_free(&walk);
    vec_sort(&files, compare_ages);
    bool found = false;
    for (size_t i = 0; i < files.count; i++) {
        found = found || span_of_target(options, &files.items[i].target, span);
        free((char *)files.items[i].target.path);
    }
    vec_free(&files);
    return found;
}

static void settle_range(struct search_times *times, struct time_range span)
{
    if (instant_before(span.until, span.since))
        span = (struct time_range){span.until, span.since};
    times->span = span;
    times->range = time_range_for(&times->options->since, &times->options->until, span, time(NULL));
}

void search_times_init(struct search_times *times, const struct search_options *options)
{
    const struct time_options *given = &options->times;
    *times =
        (struct search_times){given, PTHREAD_MUTEX_INITIALIZER, .range = ALL_TIME, .untimed = NO_FILE_NAMES};
    bool needs_year =
        given->has_yearless_test || given->since.yearless || (given->until.yearless && !given->since.given);
    struct time_range span = ALL_TIME;
    times->has_range = !needs_year || span_of_newest_file(options, &span);
    if (times->has_range && (time_options_have_range(given) || needs_year))
        settle_range(times, span);
}

/* What cannot be read ahead is taken to go on to the last write, unless it started over a year before that.
 */
static struct time_range likely_span(const struct file_clock *clock, struct calendar *calendar)
{
    struct time_range span = file_clock_span_ahead(clock, calendar);
    struct instant written = {clock->next.clock.reference, 0, 0};
    if (!instant_is_known(span.since))
        return (struct time_range){written, written};
    if (!clock->text->source->over && written.seconds - span.since.seconds < 366 * DAY)
        span.until = written;
    return span;
}

void search_times_give_range(struct search_times *times, struct file_clock *clock, struct calendar *calendar)
{
    pthread_mutex_lock(&times->lock);
    if (!times->has_range)
        settle_range(times, likely_span(clock, calendar));
    times->has_range |= clock->next.clock.has_times;
    clock->next.range = times->range;
    clock->next.span = times->span;
    pthread_mutex_unlock(&times->lock);
}

void search_times_describe_untimed(const struct time_options *options, struct error *words)
{
    if (options->field)
        error_format(words,
                     "no time in the field '%s'; check --time-field, or describe it with --time-format",
                     options->field);
    else if (options->format)
        error_format(words, "no timestamp fits --time-format '%s'", options->format);
    else
        error_format(words, "no timestamps that are recognised; describe them with --time-format");
}

bool search_times_close(struct search_times *times, struct page *page)
{
    byte_vec names = {0};
    bool has_untimed = file_names_close(&times->untimed, &names) > 0;
    if (has_untimed) {
        struct error words;
        search_times_describe_untimed(times->options, &words);
        page_message(page, "%s: %s", bytes_string(&names), words.message);
    }
    bool is_backward = times->has_range && instant_before(times->range.until, times->range.since);
    if (is_backward)
        page_message(
            page, "the range ends before it starts: the files' dates put --since in %d",
            date_time_of(calendar_wall_clock(&(struct calendar){0}, times->range.since.seconds)).year);
    vec_free(&names);
    pthread_mutex_destroy(&times->lock);
    return !is_backward && !has_untimed;
}
