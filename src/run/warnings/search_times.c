#include "run/warnings/search_times.h"

#include "run/warnings/file_spans.h"

#include <time.h>
#include <unistd.h>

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
    *times = (struct search_times){given, PTHREAD_MUTEX_INITIALIZER, .range = ALL_TIME,
                                   .piped = {NO_TIME, NO_TIME}, .untimed = NO_FILE_NAMES};
    bool needs_year =
        given->has_yearless_test || given->since.yearless || (given->until.yearless && !given->since.given);
    struct time_range span = ALL_TIME;
    times->has_range = !needs_year || span_of_newest_file(options, &span);
    if (times->has_range && (time_options_have_range(given) || needs_year))
        settle_range(times, span);
}

/* The text that cannot be read ahead is assumed to go on to the file's last write, unless the file started
 * over a year before that. */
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
    if (clock->text->file->live && time_options_have_range(times->options))
        search_times_note_piped(times, file_clock_span_ahead(clock, calendar).since);
}

void search_times_note_piped(struct search_times *times, struct instant time)
{
    pthread_mutex_lock(&times->lock);
    span_widen(&times->piped, time);
    pthread_mutex_unlock(&times->lock);
}

static const char *spell_time(byte_vec *text, struct instant time)
{
    struct date_time local = date_time_of(calendar_wall_clock(&(struct calendar){0}, time.seconds));
    date_time_append(text, &local);
    return bytes_string(text);
}

void search_times_tell_span(const struct search_times *times, const struct search_options *options,
                            struct page *page)
{
    struct time_range span = times->piped;
    if (!time_options_have_range(times->options) || instant_before(times->range.until, times->range.since) ||
        !isatty(STDERR_FILENO))
        return;
    span_widen_by_files(options, &span);
    bool is_later = instant_before(span.until, times->range.since);
    if (!instant_is_known(span.since) || (!is_later && instant_before(span.since, times->range.until)))
        return;
    byte_vec first = {0};
    byte_vec last = {0};
    page_message(page, "the range is %s every line: the files cover %s to %s", is_later ? "after" : "before",
                 spell_time(&first, span.since), spell_time(&last, span.until));
    vec_free(&first);
    vec_free(&last);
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
