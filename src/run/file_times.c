#include "run/file_times.h"

#include "base/limits.h"
#include "input/hole.h"

#define LARGEST_DETECTION_BYTES (4 * MIB)
#define LOOK_BACK_BYTES (16 * KIB)

static void update_reference(struct file_search *file)
{
    file->clock.reference = file->file.live ? time(NULL) : file->file.status.st_mtime;
}

/* Counts those of the lines, which start at the cutter's offset, that have not been counted yet. */
static void detect(struct file_search *file, struct slice lines, uint64_t offset)
{
    size_t seen = size_min(size_max(file->detected_bytes, offset) - offset, lines.size);
    if (file->format_is_final)
        return;
    while (seen < lines.size) {
        struct span hole = file->search->options->reading.rules.nuls == NULS_MAKE_HOLES
                               ? hole_find(lines.bytes, seen, lines.size)
                               : (struct span){lines.size, lines.size};
        detector_feed(&file->detector, (struct slice){lines.bytes + seen, hole.start - seen},
                      file->search->ending.terminator);
        seen = hole.end;
    }
    file->detected_bytes = offset + lines.size;
    file->clock.format = detector_verdict(&file->detector);
    file->format_is_final = file->clock.format || file->detector.lines == DETECTION_LINES;
}

static size_t cut_at_record(void *context, struct slice lines, uint64_t offset, size_t checked)
{
    struct file_search *file = context;
    detect(file, lines, offset);
    struct units units = {lines, file->search->ending.terminator, true, file->filler->starter, &file->clock,
                          false};
    return record_last_start(&units, checked);
}

/* The lines that vote, or all that can be had without waiting. */
static struct slice first_lines(struct file_search *file)
{
    struct source *source = file->text.source;
    size_t end = 0;
    for (size_t count = 0; count < DETECTION_LINES; count++) {
        struct slice ahead = source_ahead(source);
        const uint8_t *found;
        while (!(found = memchr(ahead.bytes + end, file->search->ending.terminator, ahead.size - end))) {
            if (ahead.size > LARGEST_DETECTION_BYTES ||
                file_source_extend(&file->file, source, size_max(64 * KIB, ahead.size / 2), 0) <= 0)
                return (struct slice){source_ahead(source).bytes, source->over ? ahead.size : end};
            ahead = source_ahead(source);
        }
        end = (size_t)(found - ahead.bytes) + 1;
    }
    return (struct slice){source_ahead(source).bytes, end};
}

static enum line_place place_line(void *context, struct slice line)
{
    struct file_search *file = context;
    instant time = log_clock_read(&file->clock, &file->filler->calendar, line);
    return time == NO_TIME ? PLACE_UNKNOWN : time < file->range.since ? PLACE_EARLIER : PLACE_NOT_EARLIER;
}

/* That cannot be told from the options alone if --since has no year. */
static bool ends_before_it_starts(const struct file_search *file)
{
    return file->range.until < file->range.since;
}

void file_times_begin(struct file_search *file, struct read_request *request)
{
    const struct search *search = file->search;
    const struct search_options *options = search->options;
    if (file->text.binary) {
        file->done = search->needs_times;
        return;
    }
    file->clock.custom = file->detector.custom = options->time_format;
    update_reference(file);
    file->range = time_range_for(&options->since, &options->until, file->clock.reference);
    request->choose_cut = options->records ? cut_at_record : NULL;
    file->format_is_final = options->record_starter && !search->needs_times;
    if (!file->format_is_final)
        detect(file, first_lines(file), file->text.skipped);

    file->done = file->detector.lines && ends_before_it_starts(file);

    /* Line numbers cannot be known without reading the lines before. */
    bool shows_numbers = options->style.line_numbers || options->report == REPORT_JSON;
    if (options->sorted && options->since.given && file->clock.format && !shows_numbers)
        request->place = place_line;
}

bool file_times_stamp(struct file_search *file, struct chunk_job *job, struct searcher *searcher)
{
    if (job->piece.chunk.binary)
        return !file->search->needs_times;
    detect(file, (struct slice){job->piece.chunk.text, job->piece.chunk.size}, job->piece.chunk.offset);
    update_reference(file);
    job->clock = file->clock;
    job->inherited = file->time;
    if (!file->search->needs_times)
        return true;
    struct timeline timeline = job_timeline(job, searcher);
    file->time = timeline_at_end(&timeline);
    file->past_range = file->search->options->sorted && file->time >= file->range.until;
    return file->clock.format || !file->format_is_final;
}

bool file_times_stamp_window(struct chunk_job *job, struct searcher *searcher)
{
    const struct file_search *file = job->file;
    job->clock = file->clock;
    job->inherited = NO_TIME;
    struct timeline timeline = job_timeline(job, searcher);
    if (timeline_at(&timeline, 0,
                    line_after(job->piece.chunk.text, 0, job->piece.chunk.size, timeline.terminator)) !=
        NO_TIME)
        return true;

    uint8_t before[LOOK_BACK_BYTES];
    timeline = job_timeline(job, searcher);
    enum look_back seen = piece_look_back(&job->piece, before, sizeof before, &timeline.text);
    if (seen == LOOK_BACK_FAILED)
        return false;
    job->inherited = timeline_at_end(&timeline);
    return seen == LOOK_BACK_ALL || job->inherited != NO_TIME;
}

void file_times_explain_failure(const struct file_search *file, struct error *words)
{
    if (!file->search->needs_times || !file->detector.lines)
        return;
    if (ends_before_it_starts(file))
        error_format(words, "the range ends before it starts: this file's date puts --since in %d",
                     date_time_of(calendar_wall_clock(&(struct calendar){0}, file->range.since)).year);
    else if (!file->clock.format && file->clock.custom)
        error_format(words, "no timestamp fits --time-format '%s'", file->clock.custom);
    else if (!file->clock.format)
        error_format(words, "no timestamps that are recognised; describe them with --time-format");
}

struct units job_units(const struct chunk_job *job, struct searcher *searcher)
{
    const struct search *search = job->file->search;
    return (struct units){{job->piece.chunk.text, job->piece.chunk.size},
                          search->ending.terminator,
                          search->options->records && !job->piece.chunk.binary,
                          searcher->starter,
                          &job->clock,
                          false};
}

struct timeline job_timeline(const struct chunk_job *job, struct searcher *searcher)
{
    return (struct timeline){
        .clock = job->clock,
        .calendar = &searcher->calendar,
        .text = {job->piece.chunk.text, job->piece.chunk.size},
        .terminator = job->file->search->ending.terminator,
        .inherited = job->inherited,
    };
}
