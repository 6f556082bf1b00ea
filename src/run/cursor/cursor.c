#include "run/cursor/cursor.h"

#include "base/clock.h"

#include <assert.h>

/* Sizes in chunks. A file smaller than LARGE is searched by one thread, beside other files. In a large tree
 * the other threads have plenty of files, so the bound is HUGE. */
enum { LARGE_FILE_CHUNKS = 8, HUGE_FILE_CHUNKS = 128 };

void cursor_open(struct cursor *cursor, const struct running_search *search, struct ordered_output *output,
                 const struct named_source *input)
{
    cursor->is_member = input->is_member;
    cursor->started = search->options->report->times_files ? clock_nanoseconds() : 0;
    cursor->has_text = cursor->is_exhausted = cursor->wants_no_more = false;
    struct chunk_stages *stages = &cursor->stages;
    stages->search = search;
    intake_init(&stages->intake, search, input->source, input->file);
    delivery_init(&stages->delivery, search,
                  (struct report_file){slice_of(input->name), input->shows_name, SIZE_UNKNOWN}, output);
    chunk_stages_start(stages);
}

void cursor_divert(struct cursor *cursor, struct outlet *outlet)
{
    cursor->stages.delivery.outlet = outlet;
    if (outlet->keeps != KEEP_ALL)
        intake_ask_for_tail(&cursor->stages.intake);
    chunk_stages_start(&cursor->stages);
}

void cursor_keep_all(struct cursor *cursor, uint64_t selected)
{
    intake_leave_tail(&cursor->stages.intake);
    carry_keep_all(&cursor->stages.carry, selected);
    cursor->wants_no_more |= cursor->stages.carry.is_done;
}

void cursor_redirect(struct cursor *cursor, struct ordered_output *output, bool has_threads)
{
    assert(ordered_output_has_turn(output));
    cursor->stages.delivery.output = output;
    cursor->stages.intake.has_threads = has_threads;
}

/* Only the file whose turn it is may start threads, since the other files' threads are then waiting for it.
 * So a large file waits for its turn. */
static bool may_have_threads(const struct text *text, size_t chunk_bytes, struct ordered_output *output)
{
    uint64_t size = (uint64_t)text->file->status.st_size;
    bool shares_chunks = !output->is_among_many || size > HUGE_FILE_CHUNKS * chunk_bytes;
    if (shares_chunks && text->stored && size > LARGE_FILE_CHUNKS * chunk_bytes)
        ordered_output_await_turn(output);
    output->may_hold_much = !text->stored;
    return shares_chunks && ordered_output_has_turn(output);
}

/* False if the file paused before its encoding and format were known, or its output is not wanted. */
static bool start_reading(struct cursor *cursor, struct searcher *searcher)
{
    const struct search_options *options = cursor->stages.search->options;
    struct intake *intake = &cursor->stages.intake;
    struct ordered_output *output = cursor->stages.delivery.output;
    const struct text *text = cursor_text(cursor);
    /* What a pipe gives must be written as it comes, so it waits for its turn before it is read. */
    if (text->file->live)
        ordered_output_await_turn(output);
    if (output->abandoned || !intake_open_text(intake))
        return false;
    file_warnings_open(&cursor->stages.warnings, &cursor->stages.delivery, text);
    cursor->wants_no_more = !intake_start(intake, searcher->selector,
                                          may_have_threads(text, options->reading.chunk_bytes, output));
    return true;
}

/* Runs the pipeline. If only the file's tail was read, it is searched again from further back until the
 * outlet has enough. */
static void search_on(struct cursor *cursor, struct searcher *searcher)
{
    struct chunk_stages *stages = &cursor->stages;
    struct outlet *outlet = stages->delivery.outlet;
    while (!cursor->wants_no_more && !(cursor->wants_no_more = !chunk_stages_run(stages, searcher))) {
        struct tail_try tried;
        uint64_t size;
        if (!intake_tried_tail(&stages->intake, &tried) || !outlet->kind->wants_earlier(outlet, tried, &size))
            break;
        chunk_stages_free(stages);
        chunk_stages_start(stages);
        cursor->wants_no_more = !intake_restart(&stages->intake, searcher->selector, size);
    }
    intake_leave_tail(&stages->intake);
}

static enum cursor_state step(struct cursor *cursor, struct searcher *searcher, size_t pieces, bool flushes)
{
    struct chunk_stages *stages = &cursor->stages;
    if (cursor->is_exhausted)
        return CURSOR_EXHAUSTED;
    intake_begin_step(&stages->intake, pieces, flushes);
    cursor->has_text = cursor->has_text || start_reading(cursor, searcher);
    if (cursor->has_text) {
        search_on(cursor, searcher);
        file_warnings_give(&stages->warnings, &stages->delivery, &stages->intake,
                           cursor_selected_count(cursor) > 0);
    }
    enum claim last = stages->intake.last_claim;
    cursor->is_exhausted =
        cursor->wants_no_more || last == CLAIM_END || delivery_is_cut_off(&stages->delivery);
    return cursor->is_exhausted    ? CURSOR_EXHAUSTED
           : last == CLAIM_PIECE   ? CURSOR_HAS_MORE
           : last == CLAIM_HOLDING ? CURSOR_HOLDING
                                   : CURSOR_WAITING;
}

enum cursor_state cursor_advance(struct cursor *cursor, struct searcher *searcher, size_t pieces)
{
    return step(cursor, searcher, pieces, false);
}

enum cursor_state cursor_flush(struct cursor *cursor, struct searcher *searcher)
{
    return step(cursor, searcher, CURSOR_ALL_PIECES, true);
}

/* -s hides only a failed read, as in GNU grep. Other errors are always reported. */
static bool report_faults(const struct cursor *cursor)
{
    const struct chunk_stages *stages = &cursor->stages;
    const struct delivery *delivery = &stages->delivery;
    const struct error *read_error = cursor_text(cursor)->source->error;
    struct error words;
    error_clear(&words);
    if (!carry_describe_fault(&stages->carry, intake_knows_lines(&stages->intake), &words))
        intake_describe_fault(&stages->intake, delivery->damaged, (const char *)delivery->file.name.bytes,
                              cursor->is_member, &words);
    bool read_failed = error_is_set(read_error) && !cursor->wants_no_more;
    if (error_is_set(&words))
        delivery_say(delivery, words.message, NULL);
    else if (read_failed && !stages->search->options->files.hides_faults)
        delivery_say(delivery, read_error->message, NULL);
    if (error_is_set(&words) || read_failed)
        stages->search->status->troubled = true;
    return error_is_set(&words) || read_failed;
}

struct cursor_result cursor_close(struct cursor *cursor)
{
    struct chunk_stages *stages = &cursor->stages;
    const struct carry *carry = &stages->carry;
    bool has_failed = report_faults(cursor);
    struct file_result ending = carry_result(carry);
    ending.first_nul = cursor->has_text ? cursor_text(cursor)->first_nul : NO_NUL;
    ending.totals.nanoseconds = cursor->started ? clock_nanoseconds() - cursor->started : 0;
    struct cursor_result result = {
        .has_selected = ending.totals.selected > 0,
        .has_failed = has_failed,
        .met_max_count = carry->selected_count >= carry->max_count,
        .can_resume = cursor_text(cursor)->stored,
        .after_last_selected = carry->after_last_selected,
    };
    delivery_end(&stages->delivery, &ending);
    result.totals = ending.totals;
    intake_close(&stages->intake);
    chunk_stages_free(stages);
    return result;
}
