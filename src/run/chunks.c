#include "run/chunks.h"

#include "base/clock.h"
#include "match/runs.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#define PACE_INTERVAL (10 * MILLISECOND)

bool chunks_wait_for_input(void *context, int descriptor)
{
    struct file_search *file = context;
    struct search *search = file->search;
    if (file->filling && !pipeline_await_turn(file->filling))
        return false;
    sink_flush(search->sink);
    if (search->options->follows || search_is_over(search))
        return false;
    /* A pipe whose reader has gone reports an error, and there is no need to wait for a line to tell. */
    bool watches_output = !search->options->gnu && S_ISFIFO(search->options->output.st_mode);
    struct pollfd watched[] = {{descriptor, POLLIN, 0}, {STDOUT_FILENO, 0, 0}};
    if (poll(watched, 1 + watches_output, -1) > 0 && watched[1].revents & POLLERR)
        search->sink->failure = EPIPE;
    return !search_is_over(search);
}

static bool stamp(struct file_search *file, struct chunk_job *job, struct searcher *searcher)
{
    bool reads_times = file->search->plan.reads_times;
    job->times = file->clock.next;
    if (!job->piece.loaded || (!reads_times && !file->search->options->query.records))
        return true;
    if (job->piece.chunk.binary)
        return !reads_times;
    job->times = file_clock_stamp(&file->clock, &job->piece.chunk,
                                  reads_times ? selector_calendar(searcher->selector) : NULL);
    file->past_range =
        file->search->options->times.sorted && file->clock.next.inherited >= job->times.range.until;
    return !reads_times || job->times.clock.format || !file->clock.format_is_final;
}

static bool cut_chunk(struct file_search *file, struct chunk_job *job, struct searcher *searcher)
{
    file->filling = &job->job;
    file->filler = searcher;
    file->last_claim =
        file->past_range ? CLAIM_END : reading_claim(&file->reading, &job->piece, file->flushes);
    file->filling = NULL;
    return file->last_claim == CLAIM_PIECE && stamp(file, job, searcher);
}

static void emit_page(struct chunk_job *job)
{
    struct file_search *file = job->file;
    const struct report *report = file->search->options->report;
    if (!job->selection.must_reread)
        file->damaged |= !piece_is_intact(&job->piece, !page_is_empty(&job->page));
    if (file->damaged || page_is_empty(&job->page))
        return;
    if (report->kind->begin_file && file->totals.bytes_printed == 0) {
        struct page opening = {0};
        struct report_file described = file_for_report(file);
        report->kind->begin_file(report, &described, &opening);
        file->totals.bytes_printed += opening.bytes.count;
        ordered_output_put(file->output, &opening);
        page_free(&opening);
    }
    file->totals.bytes_printed += job->page.bytes.count;
    ordered_output_put(file->output, &job->page);
}

/* A page that has grown too large is written ahead of the rest of its chunk's output. */
static void spill(void *context)
{
    struct chunk_job *job = context;
    if (pipeline_await_turn(&job->job))
        emit_page(job);
    page_clear(&job->page);
}

/* While a pipe takes longer to read than to search, more threads would only take the processor from
 * its writer. `began` is when the read that has just ended began. */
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

static bool fill(void *context, struct job *base, void *tools)
{
    struct file_search *file = context;
    struct chunk_job *job = (struct chunk_job *)base;
    struct search *search = file->search;
    job->file = file;
    job->page.spill = spill;
    job->page.context = job;
    page_clear(&job->page);
    int64_t began = file->file.live ? clock_nanoseconds() : 0;
    if (search_is_over(search) || !cut_chunk(file, job, tools))
        return false;

    uint64_t position = job->piece.end;
    search->bytes_done += position - size_min(position, file->progress_position);
    file->progress_position = position;
    if (file->may_widen && job->piece.is_bulk) {
        memory_expect_bulk();
        if (!file->file.live || search->options->threads || is_slow_to_search(&file->pace, began))
            pipeline_widen(base, search_threads(search));
    }
    return true;
}

static void work(void *context, struct job *base, void *tools)
{
    struct file_search *file = context;
    struct chunk_job *job = (struct chunk_job *)base;
    struct selector *selector = ((struct searcher *)tools)->selector;
    job->selection.must_reread = !piece_load(&job->piece);
    if (!job->piece.loaded && !job->selection.must_reread && file->search->plan.reads_times)
        job->selection.must_reread =
            !chunk_times_look_back(&job->times, &job->piece, selector_calendar(selector));
    job->receipt = (struct report_receipt){0};
    struct chunk_view view = selector_view(selector, &job->piece.chunk, &job->times);
    if (!job->selection.must_reread)
        selector_select(selector, &view, &job->selection);
}

static void stop(struct file_search *file, struct chunk_job *job)
{
    file->done = true;
    pipeline_stop_after(&job->job);
}

static uint64_t line_number_at(const struct chunk_job *job, size_t offset)
{
    const struct search *search = job->file->search;
    return job->first_line +
           search->options->query.simd->count_byte(job->piece.chunk.text, offset, search->ending.terminator);
}

static void count_selected(struct file_search *file, struct chunk_job *job, struct units units)
{
    const struct search *search = file->search;
    uint64_t wanted = search->options->query.max_count - file->selected_count;
    if (job->selection.selected.line_count > wanted)
        selection_keep_first(&job->selection, units, wanted);
    file->selected_count += job->selection.selected.line_count;
    if (job->selection.selected.lines.count)
        file->after_last_selected = job->piece.chunk.offset + vec_last(&job->selection.selected.lines).end;
    bool is_content = job->selection.selected.line_count == wanted ||
                      (job->selection.selected.line_count && (search->options->report->demand != DEMAND_ALL));
    if (job->selection.selected.gave_up && !is_content) {
        file->gave_up_line = line_number_at(job, job->selection.selected.gave_up_at);
        stop(file, job);
    }
}

static bool link_chunk(void *context, struct job *base, void *tools)
{
    struct file_search *file = context;
    struct chunk_job *job = (struct chunk_job *)base;
    const struct search *search = file->search;
    const struct search_options *options = search->options;
    if (job->selection.must_reread || (job->piece.chunk.binary && options->binary_files == BINARY_SKIPPED)) {
        file->must_reread |= job->selection.must_reread;
        file->done = file->skipped_as_binary = !job->selection.must_reread;
        job->piece.chunk.size = 0;
        pipeline_stop_after(base);
        return false;
    }
    if (job->piece.chunk.size == 0)
        return false;
    /* A window that split a line has not counted it, and a hole may have ended it just there. */
    file->next_line += file->split_a_line && job->piece.chunk.offset > file->next_offset;
    file->split_a_line = job->piece.chunk.splitter &&
                         job->piece.chunk.text[job->piece.chunk.size - 1] != search->ending.terminator;
    job->first_line = file->next_line;
    file->next_line += job->selection.line_count;
    file->next_offset = job->piece.chunk.offset + job->piece.chunk.size;
    struct selector *selector = ((struct searcher *)tools)->selector;
    struct chunk_view view = selector_view(selector, &job->piece.chunk, &job->times);
    if (!job->piece.loaded && search->plan.reads_times)
        file->time = timeline_at_end(&view.timeline);
    count_selected(file, job, view.units);

    /* A binary file's lines are not for showing, so one match settles it. */
    bool hides_lines = job->piece.chunk.binary && options->report->kind->take;
    if (job->selection.selected.line_count &&
        (hides_lines || (search->options->report->demand != DEMAND_ALL))) {
        file->binary_match = hides_lines && !(search->options->report->demand != DEMAND_ALL);
        stop(file, job);
    }
    bool formats =
        !hides_lines && !(search->options->report->demand != DEMAND_ALL) && options->report->kind->take &&
        (options->query.context.wanted
             ? context_link(&file->context,
                            &(struct selected_chunk){selector, &view, &job->selection, job->first_line},
                            &job->context)
             : job->selection.selected.lines.count > 0);
    if (file->selected_count == options->query.max_count && (file->context.owed == 0 || hides_lines))
        stop(file, job);
    return formats;
}

static void format(void *context, struct job *base, void *tools)
{
    struct file_search *file = context;
    struct chunk_job *job = (struct chunk_job *)base;
    struct searcher *searcher = tools;
    struct chunk_view view = selector_view(searcher->selector, &job->piece.chunk, &job->times);
    struct excerpt excerpt = excerpt_of(
        &(struct selected_chunk){searcher->selector, &view, &job->selection, job->first_line}, &job->context);
    struct report_file described = file_for_report(file);
    job->receipt =
        file->search->options->report->kind->take(searcher->part, &described, &excerpt, &job->page);
    if (job->receipt.is_full)
        file->search->cancelled = true;
}

static void emit(void *context, struct job *base)
{
    struct file_search *file = context;
    struct chunk_job *job = (struct chunk_job *)base;
    emit_page(job);
    file->totals.bytes += job->piece.chunk.size;
    file->totals.matches += job->receipt.matches;
    file->hid_invalid |= job->receipt.hid_invalid;
    if (file->damaged || file->output->abandoned || search_is_over(file->search))
        pipeline_stop_after(base);
    piece_release(&job->piece);
    if (!file->output->job)
        search_show_progress(file->search);
}

static struct worker *hire(void *context)
{
    return &searcher_hire(((struct file_search *)context)->search)->worker;
}

static void dismiss(void *context, struct worker *worker)
{
    searcher_dismiss(((struct file_search *)context)->search, worker->tools);
}

void chunks_search(struct file_search *file, struct searcher *searcher)
{
    static const struct stages stages = {fill, work, link_chunk, format, emit, hire, dismiss};
    pipeline_run(&stages, file, &searcher->worker);
}
