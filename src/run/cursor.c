#include "run/cursor.h"

#include "base/clock.h"
#include "run/file_ending.h"
#include "run/order/tail_size.h"

#include <assert.h>

/* In chunks: a smaller file is searched by one thread, beside other files. In a large tree the other threads
 * have work of their own for longer. */
enum { LARGE_FILE_CHUNKS = 8, HUGE_FILE_CHUNKS = 128 };

#define STRAYS_WARNING \
    "warning: not UTF-8, so letters outside ASCII may be missed; name its encoding with --encoding=NAME"

static void start_carry(struct cursor *cursor)
{
    struct chunk_stages *stages = &cursor->stages;
    const struct search_options *options = stages->search->options;
    const struct backlog *backlog = stages->delivery.backlog;
    stages->carry = carry_for(&options->query, options->report, options->files.binary == BINARY_SKIPPED);
    stages->carry.holds = backlog != NULL;
    if (backlog && backlog->keeps != KEEP_ALL) {
        stages->carry.keeps = backlog->keeps;
        stages->carry.max_count = UINT64_MAX;
    }
}

void cursor_open(struct cursor *cursor, const struct running_search *search, struct ordered_output *output,
                 const struct named_source *input)
{
    const struct search_options *options = search->options;
    struct chunk_stages *stages = &cursor->stages;
    cursor->name = input->name;
    cursor->is_member = input->is_member;
    cursor->started = options->report->times_files ? clock_nanoseconds() : 0;
    cursor->has_text = cursor->is_exhausted = cursor->wants_no_more = cursor->has_told_of_narrow_lines =
        cursor->has_told_of_parted_rows = false;
    stages->search = search;
    stages->survey = (struct file_survey){0};
    atomic_init(&stages->strays, STRAYS_IGNORED);
    stages->file = (struct report_file){slice_of(input->name), input->shows_name, SIZE_UNKNOWN};
    intake_init(&stages->intake, search, input->source, input->file);
    stages->delivery = (struct delivery){options->report, &stages->file, output};
    start_carry(cursor);
}

void cursor_hold(struct cursor *cursor, struct backlog *backlog, uint64_t keeps)
{
    struct chunk_stages *stages = &cursor->stages;
    backlog_init(backlog, &stages->file, &stages->search->options->query);
    backlog->keeps = keeps;
    stages->delivery.backlog = backlog;
    stages->intake.tail_bytes = keeps == KEEP_ALL ? 0 : tail_first_size(&stages->intake);
    start_carry(cursor);
}

void cursor_keep_all(struct cursor *cursor)
{
    struct carry *carry = &cursor->stages.carry;
    struct backlog *backlog = cursor->stages.delivery.backlog;
    carry->keeps = backlog->keeps = KEEP_ALL;
    cursor->stages.intake.tail_bytes = 0;
    carry->max_count = carry->query->max_count;
    carry->selected_count = backlog->selected < carry->max_count ? backlog->selected : carry->max_count;
    cursor->wants_no_more |= carry->selected_count == carry->max_count ||
                             (carry->selected_count && carry->report->demand != DEMAND_ALL);
}

void cursor_redirect(struct cursor *cursor, struct ordered_output *output, bool has_threads)
{
    assert(ordered_output_has_turn(output));
    cursor->stages.delivery.output = output;
    cursor->stages.intake.has_threads = has_threads;
}

/* False if the file paused before it could be judged, or its output is not wanted. */
static bool start_reading(struct cursor *cursor, struct searcher *searcher)
{
    struct intake *intake = &cursor->stages.intake;
    struct ordered_output *output = cursor->stages.delivery.output;
    const struct text *text = &intake->text;
    /* What a pipe gives must be written as it comes, so it waits for its turn before it is read. */
    if (text->file->live)
        ordered_output_await_turn(output);
    if (output->abandoned || !intake_open_text(intake))
        return false;
    if (text->is_archive && cursor->stages.search->options->files.binary != BINARY_SKIPPED)
        file_names_add(cursor->stages.search->unopened_archives, cursor->name);
    bool looks_for_strays = cursor->stages.search->options->reading.rules.looks_for_strays && !text->binary;
    if (looks_for_strays && text_has_strays(text))
        ordered_output_say(output, cursor->name, STRAYS_WARNING);
    else
        cursor->stages.strays = looks_for_strays ? STRAYS_SOUGHT : STRAYS_IGNORED;
    /* Only the file whose turn it is may start threads: the others' threads are then waiting for it. */
    size_t chunk_bytes = cursor->stages.search->options->reading.chunk_bytes;
    uint64_t size = (uint64_t)text->file->status.st_size;
    bool shares_chunks = !output->is_among_many || size > HUGE_FILE_CHUNKS * chunk_bytes;
    if (shares_chunks && text->stored && size > LARGE_FILE_CHUNKS * chunk_bytes)
        ordered_output_await_turn(output);
    output->may_hold_much = !text->stored;
    cursor->wants_no_more =
        !intake_start(intake, searcher->selector, shares_chunks && ordered_output_has_turn(output));
    if (intake->is_table_with_strays && !looks_for_strays)
        ordered_output_say(output, cursor->name, STRAYS_WARNING);
    return true;
}

static void run_stages(struct cursor *cursor, struct searcher *searcher)
{
    struct chunk_stages *stages = &cursor->stages;
    struct carry *carry = &stages->carry;
    const struct text *text = &stages->intake.text;
    /* A followed file grows between steps. */
    stages->file.size = text->stored && S_ISREG(text->file->status.st_mode)
                            ? (uint64_t)text->file->status.st_size
                            : SIZE_UNKNOWN;
    while (!cursor->wants_no_more) {
        chunk_stages_run(stages, searcher);
        cursor->wants_no_more = carry->is_done || stages->delivery.damaged;
        if (cursor->wants_no_more || !carry->must_reread)
            return;
        carry->must_reread = false;
        intake_hand_over(&stages->intake, carry->next_offset, carry->time, carry->time_is_own);
    }
}

static void read_further_back(struct cursor *cursor, struct searcher *searcher)
{
    struct chunk_stages *stages = &cursor->stages;
    while (!cursor->wants_no_more && tail_is_too_short(&stages->intake, stages->delivery.backlog)) {
        uint64_t tail = tail_next_size(&stages->intake, stages->delivery.backlog);
        backlog_clear(stages->delivery.backlog);
        carry_free(&stages->carry);
        start_carry(cursor);
        file_survey_free(&stages->survey);
        cursor->wants_no_more = !intake_restart(&stages->intake, searcher->selector, tail);
        run_stages(cursor, searcher);
    }
    stages->intake.reading.is_tail = false;
    stages->intake.tail_bytes = 0;
}

/* Each is said once in a search. A file with no times at all gets another message. */
static void warn_of_times(const struct cursor *cursor)
{
    const struct file_clock *clock = &cursor->stages.intake.clock;
    struct search_times *times = cursor->stages.search->times;
    struct ordered_output *output = cursor->stages.delivery.output;
    if (clock->notes.has_unreadable && clock->has_found_a_time)
        ordered_output_say_once(
            output, cursor->name,
            "warning: a line starts with a date that cannot be read, so its time is not its own; "
            "describe it with --time-format",
            &times->has_told_of_unreadable);
    if (clock->notes.has_left_out && clock->has_found_a_time)
        ordered_output_say_once(output, cursor->name,
                                "warning: a matching line is left out, since a date in it that lies in the "
                                "range is not taken for its time; "
                                "if it is, describe it with --time-format",
                                &times->has_told_of_left_out);
    if (clock->notes.has_ambiguous_zone) {
        struct error words;
        error_format(&words,
                     "warning: the zone %s could have several offsets, and is taken for local time; set TZ "
                     "to the log's zone",
                     clock->notes.zone);
        ordered_output_say_once(output, cursor->name, words.message, &times->has_told_of_zone);
    }
}

static void warn_of_encoding(struct cursor *cursor)
{
    struct chunk_stages *stages = &cursor->stages;
    if (stages->strays == STRAYS_FOUND && stages->carry.selected_count == 0) {
        stages->strays = STRAYS_IGNORED;
        ordered_output_say(stages->delivery.output, cursor->name, STRAYS_WARNING);
    }
    if (!cursor->has_told_of_narrow_lines && text_has_narrow_lines(&stages->intake.text)) {
        cursor->has_told_of_narrow_lines = true;
        ordered_output_say(
            stages->delivery.output, cursor->name,
            "warning: it is UTF-16, but has lines that are not, and they were missed; -aU searches those");
    }
}

static void say_if_due(const struct cursor *cursor, byte_vec *words, atomic_bool *said)
{
    if (words->count)
        ordered_output_say_once(cursor->stages.delivery.output, cursor->name, bytes_string(words), said);
}

static void warn_of_fields(struct cursor *cursor)
{
    struct field_survey *survey = cursor->stages.search->survey;
    say_if_due(cursor, &cursor->stages.survey.document, &survey->has_told_of_document);
    say_if_due(cursor, &cursor->stages.survey.doubt, &survey->has_told_of_doubt);
    if (cursor->stages.intake.has_parted_rows && !cursor->has_told_of_parted_rows) {
        cursor->has_told_of_parted_rows = true;
        ordered_output_say(
            cursor->stages.delivery.output, cursor->name,
            "warning: a row has several lines, which --multiline takes one by one; add --record");
    }
}

static enum cursor_state step(struct cursor *cursor, struct searcher *searcher, size_t pieces, bool flushes)
{
    struct intake *intake = &cursor->stages.intake;
    if (cursor->is_exhausted)
        return CURSOR_EXHAUSTED;
    intake->pieces = pieces;
    intake->flushes = flushes;
    intake->last_claim = CLAIM_PAUSED;
    cursor->has_text = cursor->has_text || start_reading(cursor, searcher);
    struct backlog *backlog = cursor->stages.delivery.backlog;
    if (backlog)
        backlog_check_budget(backlog);
    if (cursor->has_text) {
        run_stages(cursor, searcher);
        read_further_back(cursor, searcher);
    }
    if (backlog) {
        backlog->file.size = cursor->stages.file.size;
        cursor->wants_no_more |= backlog->fault != NULL;
    }
    warn_of_times(cursor);
    warn_of_encoding(cursor);
    warn_of_fields(cursor);
    cursor->is_exhausted = cursor->wants_no_more || intake->last_claim == CLAIM_END ||
                           cursor->stages.delivery.output->abandoned || search_is_over(cursor->stages.search);
    return cursor->is_exhausted                  ? CURSOR_EXHAUSTED
           : intake->last_claim == CLAIM_PIECE   ? CURSOR_HAS_MORE
           : intake->last_claim == CLAIM_HOLDING ? CURSOR_HOLDING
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

uint64_t cursor_selected_count(const struct cursor *cursor)
{
    return cursor->stages.carry.selected_count;
}

void cursor_allow(struct cursor *cursor, uint64_t more)
{
    struct carry *carry = &cursor->stages.carry;
    assert(more <= carry->query->max_count - carry->selected_count);
    carry->max_count = carry->selected_count + more;
}

/* In a tree or an archive, where many files are not logs, those with no times are named together at the end.
 */
static void check_times(const struct cursor *cursor, struct error *words)
{
    const struct running_search *search = cursor->stages.search;
    const struct file_clock *clock = &cursor->stages.intake.clock;
    if (!clock->has_lines || clock->has_found_a_time)
        return;
    if (search->options->walk.directories == DIRECTORIES_RECURSE || cursor->is_member)
        file_names_add(&search->times->untimed, cursor->name);
    else
        search_times_describe_untimed(&search->options->times, words);
}

static bool was_cut_short(const struct cursor *cursor)
{
    const struct file_source *file = cursor->stages.intake.text.file;
    bool has_shrunk = (cursor->stages.delivery.damaged || file->source.over) && file_source_has_shrunk(file);
    return has_shrunk ? cursor->stages.search->options->policies.reports_shrinking
                      : cursor->stages.delivery.damaged;
}

/* -s hides only a failed read, as in GNU grep. The other faults are always told. */
static void report_faults(const struct cursor *cursor)
{
    const struct chunk_stages *stages = &cursor->stages;
    const struct running_search *search = stages->search;
    const struct text *text = &stages->intake.text;
    struct error words;
    error_clear(&words);
    bool knows_line = !stages->intake.reading.skipped_to;
    if (stages->carry.gave_up_line)
        error_format(&words,
                     "%s %ju: the pattern needs too much backtracking, so the search of this file stops here",
                     knows_line ? "line" : "the line at byte",
                     (uintmax_t)(knows_line ? stages->carry.gave_up_line : stages->carry.gave_up_offset));
    else if (was_cut_short(cursor))
        error_format(&words, "the file was cut short or could not be read while it was searched");
    else if (search->plan.requires_times)
        check_times(cursor, &words);
    bool read_failed = error_is_set(text->source->error) && !cursor->wants_no_more;
    if (error_is_set(&words))
        ordered_output_say(stages->delivery.output, cursor->name, words.message);
    else if (read_failed && !search->options->files.hides_faults)
        ordered_output_say(stages->delivery.output, cursor->name, text->source->error->message);
    if (error_is_set(&words) || read_failed)
        search->status->troubled = true;
}

static struct file_result result_of(const struct cursor *cursor)
{
    const struct chunk_stages *stages = &cursor->stages;
    struct file_result result = {stages->delivery.totals, stages->carry.binary_match,
                                 cursor->has_text ? stages->intake.text.first_nul : NO_NUL};
    result.totals.selected = stages->carry.skipped_as_binary || stages->carry.keeps == 0
                                 ? 0
                                 : stages->carry.selected_count + stages->carry.joined_count;
    result.totals.nanoseconds =
        stages->search->options->report->times_files ? clock_nanoseconds() - cursor->started : 0;
    return result;
}

struct cursor_result cursor_close(struct cursor *cursor)
{
    struct chunk_stages *stages = &cursor->stages;
    struct backlog *backlog = stages->delivery.backlog;
    report_faults(cursor);
    struct file_result ending = result_of(cursor);
    struct cursor_result result = {
        .has_selected = ending.totals.selected > 0,
        .met_max_count = stages->carry.selected_count >= stages->carry.max_count,
        .can_resume = stages->intake.text.stored,
        .after_last_selected = stages->carry.after_last_selected,
    };
    if (backlog) {
        if (stages->carry.skipped_as_binary)
            backlog_clear(backlog);
        backlog->result = ending;
        backlog->is_complete = true;
    } else {
        file_ending_give(stages->search, stages->delivery.output, &stages->file, &ending,
                         stages->delivery.hid_invalid);
        result.totals = ending.totals;
    }
    intake_close(&stages->intake);
    file_survey_free(&stages->survey);
    carry_free(&stages->carry);
    return result;
}
