#include "run/search_times.h"

#include "base/limits.h"
#include "walk/target.h"

#include <time.h>

enum { MOST_NAMED_FILES = 5 };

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
    while (reading_claim(&reading, &piece, false) == CLAIM_PIECE)
        file_clock_stamp(clock, &piece.chunk, calendar);
    reading_close(&reading);
    chunk_free(&piece.chunk);
    return clock->next.inherited;
}

/* False if it has no times. Any fault is left for its search to report. */
static bool span_of_file(const struct search_options *options, const char *path, struct time_range *span)
{
    struct error error;
    struct file_source file;
    struct target target = {TARGET_OPERAND, path, 0};
    if (target_open(&target, &options->walk, &file, &error) != TARGET_OPENED)
        return false;
    struct text text;
    struct file_clock clock = {0};
    struct calendar calendar = {0};
    *span = (struct time_range){NO_TIME, NO_TIME};
    if (text_open(&text, &file.source, &file, &options->reading.rules) && !text.binary) {
        file_clock_open(&clock, &options->times, &text, &options->reading.rules);
        *span = file_clock_span_ahead(&clock, &calendar);
    }
    struct instant last =
        instant_is_known(span->since) ? last_time(&text, &clock, &options->reading, &calendar) : NO_TIME;
    span->until = instant_is_known(last) ? last : span->until;
    file_clock_free(&clock);
    text_close(&text);
    target_close(&target, &file);
    return instant_is_known(span->since);
}

struct dated_file {
    char *path;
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
    struct walk walk = {.options = &options->walk};
    struct stat status;
    for (struct target target; walk_next(&walk, &target);)
        if ((target.kind == TARGET_OPERAND || target.kind == TARGET_FOUND) &&
            stat(target.path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0)
            vec_push(&files, (struct dated_file){memory_string(target.path), status.st_mtim, files.count});
    walk_free(&walk);
    vec_sort(&files, compare_ages);
    bool found = false;
    for (size_t i = 0; i < files.count; i++) {
        found = found || span_of_file(options, files.items[i].path, span);
        free(files.items[i].path);
    }
    vec_free(&files);
    return found;
}

static void settle_range(struct search_times *times, struct time_range span)
{
    if (instant_before(span.until, span.since))
        span = (struct time_range){span.until, span.since};
    times->range = time_range_for(&times->options->since, &times->options->until, span, time(NULL));
}

void search_times_init(struct search_times *times, const struct search_options *options)
{
    const struct time_options *given = &options->times;
    *times = (struct search_times){given, PTHREAD_MUTEX_INITIALIZER, .range = ALL_TIME};
    bool needs_year = given->since.yearless || (given->until.yearless && !given->since.given);
    struct time_range span = ALL_TIME;
    times->has_range = !needs_year || span_of_newest_file(options, &span);
    if (times->has_range && time_options_have_range(given))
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

struct time_range search_times_range(struct search_times *times, const struct file_clock *clock,
                                     struct calendar *calendar)
{
    pthread_mutex_lock(&times->lock);
    if (!times->has_range)
        settle_range(times, likely_span(clock, calendar));
    times->has_range |= clock->next.clock.has_times;
    struct time_range range = times->range;
    pthread_mutex_unlock(&times->lock);
    return range;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void search_times_note_untimed(struct search_times *times, const char *name)
{
    pthread_mutex_lock(&times->lock);
    times->untimed_count++;
    vec_push(&times->untimed, memory_string(name));
    vec_sort(&times->untimed, compare_names);
    if (times->untimed.count > MOST_NAMED_FILES)
        free(vec_pop(&times->untimed));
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
    for (size_t i = 0; i < times->untimed.count; i++) {
        bytes_printf(&names, "%s%s", i ? ", " : "", times->untimed.items[i]);
        free(times->untimed.items[i]);
    }
    if (times->untimed_count > times->untimed.count)
        bytes_printf(&names, " and %zu more, %zu files in all", times->untimed_count - times->untimed.count,
                     times->untimed_count);
    if (times->untimed_count) {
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
    vec_free(&times->untimed);
    pthread_mutex_destroy(&times->lock);
    return !is_backward && times->untimed_count == 0;
}
