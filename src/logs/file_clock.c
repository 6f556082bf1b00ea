#include "logs/file_clock.h"

#include "base/limits.h"
#include "input/hole.h"

#include <time.h>

#define LARGEST_DETECTION_BYTES (4 * MIB)
#define LOOK_BACK_BYTES (16 * KIB)

static void update_reference(struct file_clock *clock)
{
    clock->next.clock.reference = clock->file->live ? time(NULL) : clock->file->status.st_mtime;
}

void file_clock_learn(struct file_clock *clock, struct slice lines, uint64_t offset)
{
    if (clock->format_is_final)
        return;
    size_t seen = size_min(size_max(clock->detected_bytes, offset) - offset, lines.size);
    while (seen < lines.size) {
        struct span hole = clock->rules->nuls == NULS_MAKE_HOLES ? hole_find(lines.bytes, seen, lines.size)
                                                                 : (struct span){lines.size, lines.size};
        detector_feed(&clock->detector, (struct slice){lines.bytes + seen, hole.start - seen},
                      clock->rules->terminator);
        seen = hole.end;
    }
    clock->detected_bytes = offset + lines.size;
    clock->next.clock.format = detector_verdict(&clock->detector);
    clock->format_is_final = clock->next.clock.format || clock->detector.lines == DETECTION_LINES;
}

static struct slice first_lines(const struct text *text, uint8_t terminator)
{
    struct source *source = text->source;
    size_t end = 0;
    for (size_t count = 0; count < DETECTION_LINES; count++) {
        struct slice ahead = source_ahead(source);
        const uint8_t *found;
        while (!(found = memchr(ahead.bytes + end, terminator, ahead.size - end))) {
            if (ahead.size > LARGEST_DETECTION_BYTES ||
                file_source_extend(text->file, source, size_max(64 * KIB, ahead.size / 2), 0) <= 0)
                return (struct slice){source_ahead(source).bytes, source->over ? ahead.size : end};
            ahead = source_ahead(source);
        }
        end = (size_t)(found - ahead.bytes) + 1;
    }
    return (struct slice){source_ahead(source).bytes, end};
}

void file_clock_open(struct file_clock *clock, const struct time_options *options, const struct text *text,
                     const struct text_rules *rules, bool needs_format)
{
    *clock = (struct file_clock){
        .file = text->file,
        .rules = rules,
        .next = {.clock.custom = options->format, .inherited = NO_TIME},
        .detector.custom = options->format,
        .format_is_final = !needs_format,
    };
    update_reference(clock);
    clock->next.range = time_range_for(&options->since, &options->until, clock->next.clock.reference);
    if (needs_format)
        file_clock_learn(clock, first_lines(text, rules->terminator), text->skipped);
}

struct chunk_times file_clock_stamp(struct file_clock *clock, const struct chunk *chunk,
                                    struct calendar *calendar)
{
    file_clock_learn(clock, (struct slice){chunk->text, chunk->size}, chunk->offset);
    update_reference(clock);
    struct chunk_times times = clock->next;
    if (calendar) {
        struct timeline timeline = chunk_timeline(&times, chunk, calendar);
        clock->next.inherited = timeline_at_end(&timeline);
    }
    return times;
}

enum line_place file_clock_place(const struct file_clock *clock, struct calendar *calendar, struct slice line)
{
    instant time = log_clock_read(&clock->next.clock, calendar, line);
    return time == NO_TIME                  ? PLACE_UNKNOWN
           : time < clock->next.range.since ? PLACE_EARLIER
                                            : PLACE_NOT_EARLIER;
}

bool file_clock_has_backward_range(const struct file_clock *clock)
{
    return clock->detector.lines && clock->next.range.until < clock->next.range.since;
}

void file_clock_explain_failure(const struct file_clock *clock, struct error *words)
{
    const struct log_clock *found = &clock->next.clock;
    if (file_clock_has_backward_range(clock))
        error_format(words, "the range ends before it starts: this file's date puts --since in %d",
                     date_time_of(calendar_wall_clock(&(struct calendar){0}, clock->next.range.since)).year);
    else if (clock->detector.lines && !found->format && found->custom)
        error_format(words, "no timestamp fits --time-format '%s'", found->custom);
    else if (clock->detector.lines && !found->format)
        error_format(words, "no timestamps that are recognised; describe them with --time-format");
}

struct timeline chunk_timeline(const struct chunk_times *times, const struct chunk *chunk,
                               struct calendar *calendar)
{
    return (struct timeline){
        .clock = times->clock,
        .calendar = calendar,
        .text = {chunk->text, chunk->size},
        .terminator = chunk->terminator,
        .inherited = times->inherited,
    };
}

bool chunk_times_look_back(struct chunk_times *times, const struct piece *piece, struct calendar *calendar)
{
    const struct chunk *chunk = &piece->chunk;
    times->inherited = NO_TIME;
    struct slice first_line = {chunk->text, line_after(chunk->text, 0, chunk->size, chunk->terminator)};
    if (log_clock_read(&times->clock, calendar, first_line) != NO_TIME)
        return true;

    uint8_t before[LOOK_BACK_BYTES];
    struct timeline timeline = chunk_timeline(times, chunk, calendar);
    enum look_back seen = piece_look_back(piece, before, sizeof before, &timeline.text);
    if (seen == LOOK_BACK_FAILED)
        return false;
    times->inherited = timeline_at_end(&timeline);
    return seen == LOOK_BACK_ALL || times->inherited != NO_TIME;
}
