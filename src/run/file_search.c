#include "run/file_search.h"

#include "base/clock.h"
#include "base/limits.h"
#include "run/chunks.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* In chunks: a smaller file is searched by one thread, beside other files. */
enum { LARGE_FILE_CHUNKS = 8 };

static void say(struct ordered_output *output, const char *name, const char *words)
{
    struct page page = {0};
    page_message(&page, "%s: %s", name, words);
    ordered_output_put(output, &page);
    page_free(&page);
}

/* -s silences the message, but not the status. */
static void report_file_trouble(struct search *search, struct ordered_output *output, const char *name,
                                const char *cause)
{
    search->troubled = true;
    if (!search->options->quiet_about_files)
        say(output, name, cause);
}

struct report_file file_for_report(const struct file_search *file)
{
    const struct search_options *options = file->search->options;
    struct report_file printer = {slice_of(file->name), file->shows_name, 0};
    /* -T leaves room for the largest number that the file could have. */
    if (options->style.initial_tab) {
        bool sized = !file->file.live && file->text.stored;
        uint64_t largest =
            sized ? (uint64_t)file->file.status.st_size + options->style.line_numbers : INT64_MAX;
        for (printer.number_width = 1; largest >= 10; largest /= 10)
            printer.number_width++;
    }
    return printer;
}

static int open_target(const struct search_options *options, const struct target *target)
{
    if (target->kind == TARGET_STDIN)
        return STDIN_FILENO;
    bool is_operand = target->kind == TARGET_OPERAND;
    /* Opening a FIFO waits for a writer, which must not happen to one that is then passed over. */
    return file_open(target->path, O_RDONLY |
                                       (walk_skips_devices(&options->walk, is_operand) ? O_NONBLOCK : 0) |
                                       (is_operand || options->walk.follows_links ? 0 : O_NOFOLLOW));
}

static bool is_passed_over(const struct search_options *options, const struct target *target, mode_t mode)
{
    const struct walk_options *walk = &options->walk;
    bool is_operand = target->kind == TARGET_OPERAND;
    if (target->kind == TARGET_STDIN)
        return false;
    if (is_operand &&
        globs_exclude(S_ISDIR(mode) ? &walk->directory_globs : &walk->file_globs, target->path, true))
        return true;
    return S_ISDIR(mode) ? walk->directories == DIRECTORIES_SKIP
                         : mode_is_device(mode) && walk_skips_devices(walk, is_operand);
}

static bool is_the_output(const struct search *search, const struct stat *status)
{
    const struct search_options *options = search->options;
    return options->report->prints_lines && options->query.max_count > 1 &&
           S_ISREG(options->output.st_mode) && status->st_ino == options->output.st_ino &&
           status->st_dev == options->output.st_dev;
}

static bool shows_name(const struct search_options *options, const struct target *target)
{
    return options->names == NAMES_IF_SEVERAL
               ? options->walk.operand_count > 1 || target->kind == TARGET_FOUND
               : options->names == NAMES_ALWAYS;
}

static void close_descriptor(const struct file_search *file)
{
    if (!file->is_stdin && file->file.descriptor >= 0)
        close(file->file.descriptor);
}

bool file_search_open(struct file_search *file, struct search *search, struct ordered_output *output,
                      const struct target *target)
{
    const struct search_options *options = search->options;
    *file = (struct file_search){.search = search, .output = output, .next_line = 1, .time = NO_TIME};
    file->is_stdin = target->kind == TARGET_STDIN;
    file->name = file->is_stdin ? options->label : target->path;
    file->shows_name = shows_name(options, target);
    if (target->kind == TARGET_LOOP && !options->quiet_about_files)
        say(output, file->name, "warning: recursive directory loop");
    if (target->kind == TARGET_UNREADABLE)
        report_file_trouble(search, output, file->name, strerror(target->cause));
    if (target->kind == TARGET_LOOP || target->kind == TARGET_UNREADABLE)
        return false;

    file->file.descriptor = open_target(options, target);
    const char *fault = NULL;
    if (file->file.descriptor < 0 ||
        !file_source_init(&file->file, file->file.descriptor, file->is_stdin, &file->error))
        fault = strerror(errno);
    bool wanted = fault || !is_passed_over(options, target, file->file.status.st_mode);
    if (wanted && !fault && is_the_output(search, &file->file.status))
        fault = "input file is also the output";
    if (fault)
        report_file_trouble(search, output, file->name, fault);
    if (fault || !wanted) {
        close_descriptor(file);
        return false;
    }
    file->file.following = options->follows;
    file->file.waiter = (struct waiter){chunks_wait_for_input, file};
    file->progress_position = file->file.position;
    file->totals.nanoseconds = options->report->times_files ? clock_nanoseconds() : 0;
    return true;
}

static size_t cut_at_record(void *context, struct slice lines, uint64_t offset, size_t checked)
{
    struct file_search *file = context;
    file_clock_learn(&file->clock, lines, offset);
    struct chunk chunk = {
        .text = lines.bytes, .size = lines.size, .terminator = file->search->ending.terminator};
    struct units units = selector_view(file->filler->selector, &chunk, &file->clock.next).units;
    return record_last_start(&units, checked);
}

static enum line_place place_line(void *context, struct slice line)
{
    struct file_search *file = context;
    return file_clock_place(&file->clock, selector_calendar(file->filler->selector), line);
}

static void open_clock(struct file_search *file, struct read_request *request)
{
    const struct search *search = file->search;
    const struct search_options *options = search->options;
    if (file->text.binary) {
        file->done = search->plan.reads_times;
        return;
    }
    file_clock_open(&file->clock, &options->times, &file->text, &options->reading.rules,
                    search->plan.reads_times || !options->query.record_starter);
    file->done = file_clock_has_backward_range(&file->clock);
    request->choose_cut = options->query.records ? cut_at_record : NULL;
    if (search->plan.may_skip && options->times.sorted && options->times.since.given &&
        file->clock.next.clock.format)
        request->place = place_line;
}

static bool open_text(struct file_search *file, struct searcher *searcher)
{
    struct search *search = file->search;
    const struct search_options *options = search->options;
    if (!text_open(&file->text, &file->file.source, &file->file, &options->reading.rules))
        return false;
    bool nul_is_binary = options->reading.rules.nuls == NULS_MAKE_BINARY;
    struct read_request request = {
        .options = &options->reading,
        .text = &file->text,
        .splitter = search->plan.splits_lines ? options->query.filters.items[0]->splitter : 0,
        .drops_empty_lines =
            (file->text.binary || (nul_is_binary && file->file.status.st_size > (off_t)MIB)) &&
            !selector_may_select_empty_lines(searcher->selector),
        .context = file,
    };
    if (file->text.has_strays)
        say(file->output, file->name,
            "warning: not UTF-8, so letters outside ASCII may be missed; "
            "name its encoding with --encoding=NAME");
    if (search->plan.reads_times || options->query.records)
        open_clock(file, &request);
    if (file->text.stored &&
        (uint64_t)file->file.status.st_size > LARGE_FILE_CHUNKS * options->reading.chunk_bytes)
        ordered_output_await_turn(file->output);
    request.has_threads = file->may_widen = !file->output->job;
    request.any_order =
        search->plan.any_order && (!search->plan.reads_times || file->clock.next.clock.format);
    file->filler = searcher;
    reading_open(&file->reading, &request);
    return file->has_text = true;
}

bool file_search_continue(struct file_search *file, struct searcher *searcher)
{
    file->last_claim = CLAIM_END;
    if (!file->has_text) {
        /* What a pipe gives must be written as it comes, so it waits for its turn before it is read. */
        if (file->file.live)
            ordered_output_await_turn(file->output);
        if (file->output->abandoned || !open_text(file, searcher))
            return !file->output->abandoned;
    }
    while (!file->done) {
        chunks_search(file, searcher);
        file->done |= file->damaged;
        if (file->done || !file->must_reread)
            break;
        file->must_reread = false;
        file->clock.next.inherited = file->time;
        reading_hand_over(&file->reading, file->next_offset);
    }
    return file->last_claim >= CLAIM_PAUSED && !file->done;
}

/* A program that reads standard input next starts after the last selected line under -m, and otherwise
 * at the end; and one that writes to it is not cut off because the output is thrown away. */
static void leave_standard_input(struct file_search *file)
{
    const struct search_options *options = file->search->options;
    bool stopped_by_count = file->selected_count >= options->query.max_count;
    if (!file->file.live && stopped_by_count && file->text.stored)
        lseek(STDIN_FILENO, (off_t)(file->file.origin + file->after_last_selected), SEEK_SET);
    else if (!file->file.live)
        lseek(STDIN_FILENO, 0, SEEK_END);
    else if (!stopped_by_count && options->gnu) {
        uint8_t discarded[16 * KIB];
        file->file.waiter.wait = NULL;
        while (source_read(&file->file.source, discarded, sizeof discarded) > 0)
            continue;
    }
}

/* GNU grep takes that for the file's end. Files such as those of /sys always end before their size. */
static bool has_shrunk(const struct file_search *file)
{
    const struct file_source *source = &file->file;
    struct stat now;
    return !file->search->options->gnu && source->source.over &&
           source->position < (uint64_t)source->status.st_size && fstat(source->descriptor, &now) == 0 &&
           now.st_size < source->status.st_size;
}

static void report_faults(struct file_search *file)
{
    struct search *search = file->search;
    struct error words = {""};
    if (file->gave_up_line)
        error_format(
            &words,
            "line %ju: the pattern needs too much backtracking, so the search of this file stops here",
            (uintmax_t)file->gave_up_line);
    else if (file->damaged || has_shrunk(file))
        error_format(&words, "the file was cut short or could not be read while it was searched");
    else if (search->plan.reads_times)
        file_clock_explain_failure(&file->clock, &words);
    if (error_is_set(&words)) {
        search->troubled = true;
        say(file->output, file->name, words.message);
    } else if (error_is_set(&file->error) && !file->done) {
        report_file_trouble(search, file->output, file->name, file->error.message);
    }
}

static void report_result(struct file_search *file)
{
    const struct search_options *options = file->search->options;
    uint64_t count = file->skipped_as_binary ? 0 : file->selected_count;
    struct page page = {0};
    struct report_file described = file_for_report(file);
    if (options->binary_files == BINARY_NOTED && (file->binary_match || file->hid_invalid))
        page_message(&page, "%s: binary file matches", file->name);
    file->totals.files = 1;
    file->totals.files_selected = count > 0;
    file->totals.selected = count;
    if (options->report->times_files)
        file->totals.nanoseconds = clock_nanoseconds() - file->totals.nanoseconds;
    if (options->report->kind->end_file)
        options->report->kind->end_file(options->report, &described,
                                        &(struct file_result){file->totals, file->binary_match}, &page);
    ordered_output_put(file->output, &page);
    page_free(&page);
    if (count)
        file->search->selected = true;
    if (options->stats || options->report->times_files)
        search_add_totals(file->search, &file->totals);
}

void file_search_finish(struct file_search *file)
{
    const struct report *report = file->search->options->report;
    report_faults(file);
    report_result(file);
    if (file->is_stdin && !report->abandons_input &&
        !(report->demand == DEMAND_FIRST_OF_ALL && file->selected_count) && !search_is_over(file->search) &&
        !error_is_set(&file->error))
        leave_standard_input(file);
    source_close(file->has_text ? file->text.source : &file->file.source);
    reading_close(&file->reading);
    context_carry_free(&file->context);
    close_descriptor(file);
}
