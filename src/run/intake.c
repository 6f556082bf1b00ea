#include "run/intake.h"

#include "base/clock.h"
#include "base/limits.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#define PACE_INTERVAL (10 * MILLISECOND)

/* All output so far is written before a read blocks. A driver that follows files does its own waiting. */
static bool wait_for_input(void *context, int descriptor)
{
    const struct intake *intake = context;
    const struct running_search *search = intake->search;
    if (intake->job && !pipeline_await_turn(intake->job))
        return false;
    sink_flush(search->sink);
    if (search->options->follows || search_is_over(search))
        return false;
    /* A pipe whose reader has gone reports an error, and there is no need to wait for a line to tell. */
    bool watches_output =
        search->options->policies.watches_output && S_ISFIFO(search->options->output.st_mode);
    struct pollfd watched[] = {{descriptor, POLLIN, 0}, {STDOUT_FILENO, 0, 0}};
    if (poll(watched, 1 + watches_output, -1) > 0 && watched[1].revents & POLLERR)
        search->sink->failure = EPIPE;
    return !search_is_over(search);
}

void intake_init(struct intake *intake, const struct running_search *search, struct source *source,
                 struct file_source *file)
{
    *intake = (struct intake){.search = search,
                              .text = {.source = source, .raw = source, .file = file},
                              .counted_position = file->position};
    file->waiter = (struct waiter){wait_for_input, intake};
}

bool intake_open_text(struct intake *intake)
{
    return text_open(&intake->text, intake->text.raw, intake->text.file,
                     &intake->search->options->reading.rules);
}

static size_t cut_at_record(void *context, struct slice lines, uint64_t offset, size_t checked)
{
    struct intake *intake = context;
    file_clock_learn(&intake->clock, lines, offset);
    struct chunk chunk = {lines.bytes, lines.size, offset, intake->search->options->reading.rules.terminator};
    struct units units = selector_view(intake->selector, &chunk, &intake->clock.next).units;
    return record_last_start(&units, checked);
}

static enum line_place place_by_time(void *context, struct slice line)
{
    struct intake *intake = context;
    return file_clock_place(&intake->clock, selector_calendar(intake->selector), line);
}

/* Records need it since, with no pattern for their starts, they start at timestamps. */
static bool needs_clock(const struct running_search *search)
{
    return search->plan.reads_times || search->options->query.records;
}

/* Finding out runs the patterns, which is worth it only where there may be a great many NULs. */
static bool may_drop_empty_lines(const struct intake *intake, struct selector *selector)
{
    bool may_turn_binary = intake->search->options->reading.rules.nuls == NULS_MAKE_BINARY;
    return (intake->text.binary || (may_turn_binary && intake->text.file->status.st_size > (off_t)MIB)) &&
           !selector_may_select_empty_lines(selector);
}

bool intake_start(struct intake *intake, struct selector *selector, bool has_threads)
{
    const struct search_options *options = intake->search->options;
    const struct search_plan *plan = &intake->search->plan;
    if (intake->text.binary && plan->reads_times)
        return false;
    if (!intake->text.binary && needs_clock(intake->search))
        file_clock_open(&intake->clock, &options->times, &intake->text, &options->reading.rules,
                        plan->reads_times || !options->query.record_starter);
    if (file_clock_has_backward_range(&intake->clock))
        return false;
    /* Until a format of timestamps is found, the lines must go on voting, in order. */
    bool has_format = intake->clock.next.clock.format != STAMP_NONE;
    struct read_request request = {
        .options = &options->reading,
        .text = &intake->text,
        .any_order = plan->any_order && (!plan->reads_times || has_format),
        .has_threads = has_threads,
        .splitter = plan->splits_lines ? options->query.filters.items[0]->splitter : 0,
        .drops_empty_lines = may_drop_empty_lines(intake, selector),
        .place = plan->may_skip && options->times.sorted && options->times.since.given && has_format
                     ? place_by_time
                     : NULL,
        .choose_cut = options->query.records && !intake->text.binary ? cut_at_record : NULL,
        .context = intake,
    };
    intake->has_threads = has_threads;
    intake->selector = selector;
    reading_open(&intake->reading, &request);
    return true;
}

/* False if times are needed, and the file turns out to have none. */
static bool stamp(struct intake *intake, struct chunk_input *input)
{
    const struct running_search *search = intake->search;
    bool reads_times = search->plan.reads_times;
    if (!needs_clock(search))
        return true;
    if (input->piece.chunk.binary)
        return !reads_times;
    if (!input->piece.loaded) {
        input->times = intake->clock.next;
        return true;
    }
    input->times = file_clock_stamp(&intake->clock, &input->piece.chunk,
                                    reads_times ? selector_calendar(intake->selector) : NULL);
    intake->is_past_range =
        search->options->times.sorted && intake->clock.next.inherited >= input->times.range.until;
    return !reads_times || input->times.clock.format || !intake->clock.format_is_final;
}

static enum claim claim(struct intake *intake, struct chunk_input *input)
{
    if (intake->is_past_range || search_is_over(intake->search))
        return CLAIM_END;
    enum claim result = reading_claim(&intake->reading, &input->piece, intake->flushes);
    return result == CLAIM_PIECE && !stamp(intake, input) ? CLAIM_END : result;
}

/* While a pipe takes longer to read than to search, more threads would only take the processor from its
 * writer. `began` is when the read that has just ended began. */
static bool is_slow_to_search(struct pace *pace, int64_t began)
{
    int64_t now = clock_nanoseconds();
    if (!pace->started)
        *pace = (struct pace){.started = began};
    pace->reading += now - began;
    int64_t passed = now - pace->started;
    if (passed < PACE_INTERVAL)
        return false;
    pace->started = 0;
    return 2 * pace->reading < passed;
}

bool intake_fill(struct intake *intake, struct job *job, struct selector *selector, struct chunk_input *input)
{
    const struct running_search *search = intake->search;
    bool live = intake->text.file->live;
    int64_t began = live ? clock_nanoseconds() : 0;
    intake->job = job;
    intake->selector = selector;
    intake->last_claim = intake->pieces ? claim(intake, input) : CLAIM_PIECE;
    intake->job = NULL;
    if (!intake->pieces || intake->last_claim != CLAIM_PIECE)
        return false;
    intake->pieces--;

    if (input->piece.end > intake->counted_position) {
        search->meter->bytes_done += input->piece.end - intake->counted_position;
        intake->counted_position = input->piece.end;
    }
    if (intake->has_threads && input->piece.is_bulk && intake->pieces) {
        memory_expect_bulk();
        if (!live || search->options->threads || is_slow_to_search(&intake->pace, began))
            pipeline_widen(job, searcher_pool_threads(search->pool));
    }
    return true;
}

void intake_hand_over(struct intake *intake, uint64_t offset, instant time)
{
    intake->clock.next.inherited = time;
    reading_hand_over(&intake->reading, offset);
}

void intake_close(struct intake *intake)
{
    reading_close(&intake->reading);
    text_close(&intake->text);
    intake->text.file->waiter = (struct waiter){0};
}
