#include "logs/time/file_clock.h"

#include "base/limits.h"
#include "input/colour_codes.h"
#include "input/gap.h"

#include <time.h>

#define LARGEST_LOOK_AHEAD (4 * MIB)
#define LOOK_BACK_BYTES (16 * KIB)

/* How many of the `size` bytes at `offset` come before `position`. */
static size_t size_before(uint64_t position, uint64_t offset, size_t size)
{
    return position > offset ? size_within(position - offset, size) : 0;
}

static void update_reference(struct file_clock *clock)
{
    const struct file_source *file = clock->text->file;
    clock->settled.reference = clock->next.clock.reference =
        file->live || clock->next.arrival.seconds ? instant_now().seconds : file->status.st_mtime;
}

/* Gives the ballot the lines that it has not had, without any holes. */
static void feed(struct file_clock *clock, struct slice lines, uint64_t offset)
{
    uint64_t *voted_until = &clock->next.voted_until;
    size_t at = size_before(*voted_until, offset, lines.size);
    while (at < lines.size && clock->ballot.lines < BALLOT_LINES) {
        struct span hole = clock->rules->nuls == NULS_MAKE_HOLES ? hole_find(lines.bytes, at, lines.size)
                                                                 : (struct span){lines.size, lines.size};
        at += ballot_feed(&clock->ballot, &clock->settled, (struct slice){lines.bytes + at, hole.start - at},
                          clock->rules->terminator);
        at = at == hole.start ? hole.end : at;
        *voted_until = offset + at;
        clock->has_lines |= clock->ballot.lines > 0;
    }
}

/* Updates the clock from the ballot so far, and closes the ballot once it is full. */
static void count_votes(struct file_clock *clock, bool at_the_end, bool is_full)
{
    struct ballot *ballot = &clock->ballot;
    clock->next.clock = clock->settled;
    if (clock->is_first_ballot)
        ballot_count_first(ballot, &clock->next.clock);
    else
        ballot_count_later(ballot, at_the_end, clock->familiar_forms, &clock->next.clock);
    if (!is_full && ballot->lines < BALLOT_LINES)
        return;
    clock->settled = clock->next.clock;
    for (unsigned form = 0; form < FORM_COUNT; form++)
        clock->familiar_forms |= (unsigned)(ballot->starts[form] > 0) << form;
    for (size_t i = 0; i < clock->settled.layout_count; i++)
        clock->familiar_forms |= 1U << clock->settled.layouts[i].form;
    ballot_free(ballot);
    clock->is_voting = clock->is_first_ballot = false;
}

/* The whole lines that have been fetched and not read. */
static struct slice lines_ahead(const struct file_clock *clock)
{
    const struct source *source = clock->text->source;
    struct slice ahead = source_ahead(source);
    return (struct slice){ahead.bytes,
                          source->over ? ahead.size
                                       : line_start(ahead.bytes, 0, ahead.size, clock->rules->terminator)};
}

/* Fills the ballot from what lies ahead in the source, which stands at `offset`, as far as it can without
 * waiting. */
static void look_ahead(struct file_clock *clock, uint64_t offset)
{
    const struct text *text = clock->text;
    bool has_more = true;
    size_t size;
    for (;;) {
        feed(clock, lines_ahead(clock), offset);
        size = source_ahead(text->source).size;
        if (!has_more || clock->ballot.lines == BALLOT_LINES || size > LARGEST_LOOK_AHEAD)
            break;
        has_more = file_source_extend(text->file, text->source, size_max(64 * KIB, size / 2), 0) > 0;
    }
    count_votes(clock, !has_more, size > LARGEST_LOOK_AHEAD && clock->ballot.lines > 0);
}

void file_clock_open(struct file_clock *clock, const struct time_options *options, const struct text *text,
                     const struct text_rules *rules, const struct header *header)
{
    *clock = (struct file_clock){
        .text = text,
        .rules = rules,
        .next = {.inherited = NO_TIME, .range = ALL_TIME, .notes = &clock->notes},
        .settled = {options->field, options->format, options->log_formats, header},
        .is_voting = true,
        .is_first_ballot = true,
    };
    update_reference(clock);
    look_ahead(clock, text->skipped);
    clock->has_found_a_time = clock->next.clock.has_times;
}

void file_clock_free(struct file_clock *clock)
{
    ballot_free(&clock->ballot);
}

static bool has_time_before(const struct file_clock *clock, struct slice lines, size_t end)
{
    if (end == 0)
        return clock->ends_with_a_time;
    struct visible_buffer buffer;
    size_t start = line_start(lines.bytes, 0, end - 1, clock->rules->terminator);
    struct slice line = colour_codes_hide((struct slice){lines.bytes + start, end - start}, &buffer);
    struct line_stamp found;
    return log_clock_find(&clock->settled, line, &found) != RULE_NONE;
}

void file_clock_learn(struct file_clock *clock, struct slice lines, uint64_t offset)
{
    uint64_t end = offset + lines.size;
    if (end <= clock->examined_until)
        return;
    while (clock->next.voted_until < end) {
        if (!clock->is_voting) {
            uint64_t seen = clock->next.voted_until > clock->examined_until ? clock->next.voted_until
                                                                            : clock->examined_until;
            size_t start = ballot_find_misfits(&clock->settled, lines, size_before(seen, offset, lines.size),
                                               clock->rules->terminator);
            if (start == lines.size)
                break;
            clock->is_voting = true;
            clock->ballot.follows_a_time = has_time_before(clock, lines, start);
            clock->next.voted_until = offset + start;
        }
        feed(clock, lines, offset);
        count_votes(clock, false, false);
    }
    clock->examined_until = end;
    clock->ends_with_a_time = has_time_before(clock, lines, lines.size);
}

void file_clock_resume(struct file_clock *clock, struct instant time, bool is_own)
{
    clock->next.inherited = time;
    clock->ends_with_a_time = is_own;
}

struct chunk_times file_clock_for_chunk(struct file_clock *clock, const struct chunk *chunk,
                                        const span_vec *long_rows, struct calendar *calendar)
{
    update_reference(clock);
    file_clock_learn(clock, (struct slice){chunk->text, chunk->size}, chunk->offset);
    if (clock->is_voting)
        look_ahead(clock, chunk->offset + chunk->size);
    clock->next.arrival = clock->next.arrival.seconds ? instant_now() : clock->next.arrival;
    struct chunk_times times = clock->next;
    if (calendar) {
        struct timeline timeline = chunk_timeline(&times, chunk, long_rows, calendar);
        /* Which lines end a large file's chunks depends on how it is read, and a warning must not. */
        bool is_whole = chunk->is_last && chunk->offset == clock->text->skipped;
        timeline.notes = is_whole || clock->text->file->live ? timeline.notes : NULL;
        clock->next.inherited = timeline_at_end(&timeline);
        clock->has_found_a_time |= instant_is_known(clock->next.inherited);
    }
    return times;
}

void file_clock_catch_up(struct file_clock *clock, uint64_t offset)
{
    if (clock->next.arrival.seconds)
        return;
    clock->next.new_from = offset;
    clock->next.arrival = instant_now();
}

struct slice file_clock_first_timed_line(const struct file_clock *clock)
{
    struct slice lines = lines_ahead(clock);
    struct calendar calendar = {0};
    for (size_t at = 0, after; clock->next.clock.has_times && at < lines.size; at = after) {
        after = line_after(lines.bytes, at, lines.size, clock->rules->terminator);
        at = hole_find(lines.bytes, at, after).start == at ? hole_find(lines.bytes, at, after).end : at;
        struct slice line = {lines.bytes + at, after - at};
        if (instant_is_known(log_clock_read(&clock->next.clock, &calendar, line, NULL)))
            return line;
    }
    return slice_of("");
}

struct time_range file_clock_span_ahead(const struct file_clock *clock, struct calendar *calendar)
{
    struct timeline timeline = {&clock->next.clock,       calendar, NULL, lines_ahead(clock),
                                clock->rules->terminator, NO_TIME};
    struct instant first =
        log_clock_read(&clock->next.clock, calendar, file_clock_first_timed_line(clock), NULL);
    return (struct time_range){first, instant_is_known(first) ? timeline_at_end(&timeline) : NO_TIME};
}

/* A line from the hour that daylight saving repeats says little about its neighbours. An earlier line may
 * show a time up to an hour later, and that may be read as its second meaning. So two hours are allowed. */
enum line_place file_clock_place(const struct file_clock *clock, struct calendar *calendar, struct slice line)
{
    struct instant time = log_clock_read(&clock->next.clock, calendar, line, NULL);
    if (!instant_is_known(time))
        return PLACE_UNKNOWN;
    time.seconds += 2 * time.ambiguity;
    return instant_before(time, clock->next.range.since) ? PLACE_EARLIER : PLACE_NOT_EARLIER;
}

bool file_clock_is_past_range(const struct file_clock *clock)
{
    struct instant time = clock->next.inherited;
    time.seconds -= time.ambiguity;
    return !instant_before(time, clock->next.range.until);
}

struct timeline chunk_timeline(const struct chunk_times *times, const struct chunk *chunk,
                               const span_vec *long_rows, struct calendar *calendar)
{
    return (struct timeline){&times->clock,
                             calendar,
                             times->notes,
                             {chunk->text, chunk->size},
                             chunk->terminator,
                             times->inherited,
                             size_before(times->new_from, chunk->offset, SIZE_MAX),
                             times->arrival,
                             long_rows};
}

bool chunk_times_complete(struct chunk_times *times, const struct piece *piece, struct calendar *calendar)
{
    const struct chunk *chunk = &piece->chunk;
    struct slice lines = {chunk->text, chunk->size};
    size_t voted = size_before(times->voted_until, chunk->offset, chunk->size);
    if (ballot_find_misfits(&times->clock, lines, voted, chunk->terminator) < chunk->size)
        return false;
    times->inherited = NO_TIME;
    struct slice first_line = {chunk->text, line_after(chunk->text, 0, chunk->size, chunk->terminator)};
    if (instant_is_known(log_clock_read(&times->clock, calendar, first_line, NULL)))
        return true;

    uint8_t before[LOOK_BACK_BYTES];
    struct timeline timeline = chunk_timeline(times, chunk, NULL, calendar);
    enum look_back seen = piece_look_back(piece, before, sizeof before, &timeline.text);
    if (seen == LOOK_BACK_FAILED)
        return false;
    times->inherited = timeline_at_end(&timeline);
    return seen == LOOK_BACK_ALL || instant_is_known(times->inherited);
}
