#include "run/cursor/intake.h"

#include "base/clock.h"
#include "base/limits.h"

#define PACE_INTERVAL (10 * MILLISECOND)

static bool wait_for_input(void *context, int descriptor)
{
    const struct intake *intake = context;
    return (!intake->job || pipeline_await_turn(intake->job)) &&
           search_wait_for_input(intake->search, descriptor);
}

static bool goes_on(void *context)
{
    return search_is_worth_going_on(((const struct intake *)context)->search);
}

void intake_init(struct intake *intake, const struct running_search *search, struct source *source,
                 struct file_source *file)
{
    *intake = (struct intake){.search = search,
                              .text = {.source = source, .raw = source, .file = file},
                              .counted_position = file->position};
    file->waiter = (struct waiter){wait_for_input, goes_on, intake};
}

bool intake_open_text(struct intake *intake)
{
    struct file_source *file = intake->text.file;
    bool is_open = text_open(&intake->text, intake->text.raw, file, &intake->search->options->reading.rules);
    file->is_new |= !is_open && file->following; /* it does not have a line yet */
    return is_open;
}

/* With no pattern for their starts, records start at timestamps. */
static bool needs_clock(const struct running_search *search)
{
    return search->strategy.reads_times ||
           (search->options->query.records && !search->options->query.record_starter);
}

/* Whether the clock goes on learning. If only records need it, and the first lines had no times, they go by
 * indentation to the end. */
static bool follows_clock(const struct intake *intake)
{
    const struct file_clock *clock = &intake->clock;
    return intake->search->strategy.reads_times || clock->is_first_ballot || clock->next.clock.has_times;
}

static struct row_limit limit_rows(void *context, const struct chunk *lines)
{
    struct intake *intake = context;
    struct row_limit limit = file_columns_limit(&intake->columns, lines);
    file_clock_set_header(&intake->clock, intake->columns.next.header);
    return limit;
}

static struct cut_place cut_at_record(void *context, const struct chunk *lines, size_t checked)
{
    struct intake *intake = context;
    if (lines->binary)
        return (struct cut_place){lines->size};
    if (follows_clock(intake))
        file_clock_learn(&intake->clock, (struct slice){lines->text, lines->size}, lines->offset);
    struct file_state state = {intake->clock.next, intake->columns.next};
    struct units units = selector_view(intake->selector, lines, &state).units;
    return (struct cut_place){record_last_start(&units, checked)};
}

static struct cut_place cut_between_matches(void *context, const struct chunk *lines, size_t checked)
{
    (void)checked;
    const struct intake *intake = context;
    return multiline_choose_cut(selector_crossing(intake->selector), lines,
                                intake->search->strategy.cuts_joins);
}

static void keep_units_whole(const struct intake *intake, struct read_request *request)
{
    const struct query *query = &intake->search->options->query;
    if (query->records && !intake->text.binary) {
        request->choose_cut = cut_at_record;
        request->unit = "line or record";
    } else if (query_crosses_lines(query)) {
        request->choose_cut = cut_between_matches;
        request->cuts_afresh = request->allows_loose_edges = true;
        request->keeps_behind = query->crossing->looks_behind_chunks;
        request->unit = "line or match";
    }
}

static enum line_place place_by_time(void *context, struct slice line)
{
    struct intake *intake = context;
    return file_clock_place(&intake->clock, selector_calendar(intake->selector), line);
}

/* Asking runs the patterns, which is worth it only where there may be a great many NULs. */
static bool may_drop_empty_lines(const struct intake *intake, struct selector *selector)
{
    bool may_turn_binary = intake->search->options->reading.rules.nuls == NULS_MAKE_BINARY;
    return (intake->text.binary || (may_turn_binary && intake->text.file->status.st_size > (off_t)MIB)) &&
           !selector_may_select_empty_lines(selector);
}

/* Threads would take longer to start than a short tail takes to search. */
static bool is_short_tail(const struct intake *intake)
{
    enum { CHUNKS_OF_A_SHORT_TAIL = 24 };
    return intake->tail_bytes &&
           intake->tail_bytes < CHUNKS_OF_A_SHORT_TAIL * intake->search->options->reading.chunk_bytes;
}

bool intake_start(struct intake *intake, struct selector *selector, bool has_threads)
{
    const struct search_options *options = intake->search->options;
    const struct search_strategy *strategy = &intake->search->strategy;
    if (intake->text.binary && strategy->requires_times)
        return false;
    struct file_clock *clock = &intake->clock;
    if (!intake->text.binary && (strategy->reads_columns || needs_clock(intake->search)))
        file_columns_open(&intake->columns, intake->search->headers, &intake->text, &options->reading.rules);
    const struct header *header = intake->columns.next.header;
    intake->is_table_with_strays = header && strategy->reads_columns && options->reading.rules.expects_utf8 &&
                                   text_has_strays(&intake->text);
    if (!intake->text.binary && needs_clock(intake->search))
        file_clock_open(clock, &options->times, &intake->text, &options->reading.rules, header);
    if (strategy->reads_times && !intake->text.binary)
        search_times_give_range(intake->search->times, clock, selector_calendar(selector));
    if (clock->has_found_a_time && instant_before(clock->next.range.until, clock->next.range.since))
        return false;
    if (intake->text.file->is_new)
        file_clock_catch_up(clock, 0);
    /* A chunk's inherited time is found by looking back, which in a file with no times would read all of
     * it. */
    bool has_times = clock->next.clock.has_times;
    /* In a file with columns nothing is skipped, since it could hold another header, or the start of a
     * row. */
    bool has_rows = header || intake->columns.is_unsure;
    bool may_skip = strategy->may_skip && !has_rows;
    if (!may_skip || (strategy->reads_times && !has_times) || !intake->text.stored || intake->text.file->live)
        intake->tail_bytes = 0;
    struct index_use *index = &intake->index;
    index_use_ask(index, intake->search, &intake->text, clock, header);
    struct read_request request = {
        .stretches = index->has_stretches ? &index->stretches : NULL,
        .seek_points = index->has_points ? &index->index.points : NULL,
        .options = &options->reading,
        .text = &intake->text,
        .any_order =
            strategy->any_order && (!strategy->reads_times || has_times) && !intake->columns.is_unsure,
        .has_threads = has_threads && !is_short_tail(intake),
        .is_alone = !options->order.merges,
        .splitter = strategy->splits_lines ? options->query.main->splitter : 0,
        .drops_empty_lines = may_drop_empty_lines(intake, selector),
        .is_sorted = may_skip && options->times.sorted && options->times.since.given && has_times,
        .tail_bytes = intake->tail_bytes,
        .place = strategy->reads_times ? place_by_time : NULL,
        .limit_rows = has_rows ? limit_rows : NULL,
        .context = intake,
    };
    keep_units_whole(intake, &request);
    intake->has_threads = has_threads;
    intake->selector = selector;
    reading_open(&intake->reading, &request);
    return true;
}

void intake_ask_for_tail(struct intake *intake)
{
    intake->tail_bytes = intake->search->options->reading.chunk_bytes / 4 + 1;
}

bool intake_tried_tail(const struct intake *intake, struct tail_try *tried)
{
    *tried = (struct tail_try){intake->tail_bytes, intake->reading.skipped_to,
                               (uint64_t)intake->text.file->status.st_size};
    return intake->reading.is_tail && !error_is_set(intake->text.source->error) &&
           !search_is_over(intake->search);
}

void intake_leave_tail(struct intake *intake)
{
    intake->reading.is_tail = false;
    intake->tail_bytes = 0;
}

void intake_begin_step(struct intake *intake, size_t pieces, bool flushes)
{
    intake->pieces = pieces;
    intake->flushes = flushes;
    intake->last_claim = CLAIM_PAUSED;
}

uint64_t intake_text_size(const struct intake *intake)
{
    const struct stat *status = &intake->text.file->status;
    return intake->text.stored && S_ISREG(status->st_mode) ? (uint64_t)status->st_size : SIZE_UNKNOWN;
}

/* In a tree or an archive, where many files are not logs, those with no times are named together at the end.
 */
void intake_describe_fault(const struct intake *intake, bool damaged, const char *name, bool is_member,
                           struct error *words)
{
    const struct running_search *search = intake->search;
    const struct file_source *file = intake->text.file;
    bool has_shrunk = (damaged || file->source.over) && file_source_has_shrunk(file);
    bool lacks_times =
        search->strategy.requires_times && intake->clock.has_lines && !intake->clock.has_found_a_time;
    if (has_shrunk ? search->options->policies.reports_shrinking : damaged)
        error_format(words, "the file was cut short or could not be read while it was searched");
    else if (lacks_times && (search->options->walk.directories == DIRECTORIES_RECURSE || is_member))
        file_names_add(&search->times->untimed, name);
    else if (lacks_times)
        search_times_describe_untimed(&search->options->times, words);
}

bool intake_restart(struct intake *intake, struct selector *selector, uint64_t tail_bytes)
{
    struct file_source *file = intake->text.file;
    reading_close(&intake->reading);
    file_clock_free(&intake->clock);
    file_columns_free(&intake->columns);
    intake->reading = (struct reading){0};
    intake->tail_bytes = tail_bytes;
    intake->is_past_range = false;
    return file_source_seek(file, file->origin + intake->text.skipped) &&
           intake_start(intake, selector, intake->has_threads);
}

/* Gives a chunk the file's header, clock and line numbers. False if times are required, and the file has
 * turned binary. */
static bool attach_state(struct intake *intake, struct chunk_input *input)
{
    const struct running_search *search = intake->search;
    const struct chunk *chunk = &input->piece.chunk;
    bool reads_times = search->strategy.reads_times;
    const struct query *query = &search->options->query;
    struct chunk_columns *columns = &input->state.columns;
    *columns = input->piece.loaded ? file_columns_for_chunk(&intake->columns, chunk, &input->long_rows)
                                   : intake->columns.next;
    intake->has_split_rows |=
        columns->long_rows && search->strategy.reads_columns && query_crosses_lines(query) && !query->records;
    if (intake->text.json_records)
        text_take_origins(&intake->text, chunk, query->simd, &input->origins);
    input->state.origins = intake->text.json_records ? input->origins.items : NULL;
    if (!needs_clock(search))
        return true;
    input->state.times.inherited = NO_TIME;
    if (chunk->binary)
        return !search->strategy.requires_times;
    if (!input->piece.loaded || !follows_clock(intake)) {
        input->state.times = intake->clock.next;
        return true;
    }
    if (chunk->first_line)
        file_clock_resume(&intake->clock, NO_TIME, false);
    input->state.times = file_clock_for_chunk(&intake->clock, chunk, columns->long_rows,
                                              reads_times ? selector_calendar(intake->selector) : NULL);
    intake->next_offset = chunk->offset + chunk->size;
    intake->is_past_range = search->options->times.sorted && file_clock_is_past_range(&intake->clock);
    return true;
}

static enum claim claim(struct intake *intake, struct chunk_input *input)
{
    if (intake->is_past_range || !search_is_worth_going_on(intake->search))
        return CLAIM_END;
    enum claim result = reading_claim(&intake->reading, &input->piece, intake->flushes);
    if (result >= CLAIM_PAUSED && intake->text.file->following)
        file_clock_catch_up(&intake->clock, intake->next_offset + source_ahead(intake->text.source).size);
    return result == CLAIM_PIECE && !attach_state(intake, input) ? CLAIM_END : result;
}

/* Only one thread at a time can read a pipe or run a decoder, so more threads help only if searching takes a
 * good share of the time. Otherwise they would take the processor from the pipe's writer, or move the
 * decoder's window between their caches, which can nearly double its time. */
enum { LEAST_SEARCH_PERCENT_OF_PIPE = 50, LEAST_SEARCH_PERCENT_OF_DECODER = 25 };

/* Whether searching has lately taken over `percent` of the time. `began` is the start of the read that has
 * just ended. */
static bool is_slow_to_search(struct pace *pace, int64_t began, int percent)
{
    int64_t now = clock_nanoseconds();
    if (!pace->started)
        *pace = (struct pace){.started = began};
    pace->reading += now - began;
    int64_t passed = now - pace->started;
    if (passed < PACE_INTERVAL)
        return false;
    pace->started = 0;
    return 100 * (passed - pace->reading) > percent * passed;
}

bool intake_fill(struct intake *intake, struct job *job, struct selector *selector, struct chunk_input *input)
{
    const struct running_search *search = intake->search;
    bool live = intake->text.file->live;
    bool is_serial = live || (!intake->text.stored && !intake->index.has_points);
    int64_t began = is_serial ? clock_nanoseconds() : 0;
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
    if (intake->has_threads && input->piece.is_bulk && intake->pieces && !is_short_tail(intake)) {
        memory_expect_bulk();
        if (!is_serial || search->options->threads ||
            is_slow_to_search(&intake->pace, began,
                              live ? LEAST_SEARCH_PERCENT_OF_PIPE : LEAST_SEARCH_PERCENT_OF_DECODER))
            pipeline_start_threads(job, searcher_pool_threads(search->pool));
    }
    return true;
}

void intake_hand_over(struct intake *intake, uint64_t offset, struct instant time, bool is_own)
{
    file_clock_resume(&intake->clock, time, is_own);
    reading_hand_over(&intake->reading, offset);
}

void intake_close(struct intake *intake)
{
    if (intake->clock.has_found_a_time && intake->text.file->live)
        search_times_note_piped(intake->search->times, intake->clock.next.inherited);
    reading_close(&intake->reading);
    file_clock_free(&intake->clock);
    file_columns_free(&intake->columns);
    text_close(&intake->text);
    if (intake->index.has_asked)
        index_use_free(&intake->index);
    intake->text.file->waiter = (struct waiter){0};
}
