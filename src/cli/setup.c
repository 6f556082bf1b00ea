#include "cli/setup.h"

#include "base/limits.h"
#include "cli/conflicts.h"
#include "cli/fields.h"
#include "output/terminal.h"

#include <locale.h>
#include <unistd.h>

/* Small enough to stay in a core's own cache between the read and the search. */
#define CHUNK_BYTES (256 * KIB)

static bool check_range(const struct time_options *times, struct error *error)
{
    bool is_known =
        times->since.given && times->until.given && !times->since.yearless && !times->until.yearless;
    return !is_known || !instant_before(times->until.time, times->since.time) ||
           error_set(error, "the range ends before it starts: --until is earlier than --since");
}

static void set_up_text_rules(struct command *command)
{
    struct text_rules *rules = &command->search.reading.rules;
    bool as_text = command->mode->reads_as_text && !command->as_stored;
    bool may_be_binary = !command->nul_data && command->search.files.binary != BINARY_AS_TEXT;
    rules->terminator = command->nul_data ? '\0' : '\n';
    rules->threads = command->search.threads;
    command->search.query.renumbers_lines = rules->reads_json_records;
    rules->decodes = rules->hides_colours = as_text;
    rules->skips_bom = as_text || rules->encoding;
    rules->unmarked_utf16 = rules->crs = as_text && !command->nul_data;
    rules->judges_binary = may_be_binary && !command->mode->nul_is_binary;
    if (may_be_binary && command->mode->nul_is_binary)
        rules->nuls = NULS_MAKE_BINARY;
    else if (as_text && !command->nul_data)
        rules->nuls = NULS_MAKE_HOLES;
}

static bool read_test_variables(struct search_options *search, struct error *error)
{
    const char *chunk = getenv("KGREP_CHUNK");
    const char *fault = NULL;
    search->reading.chunk_bytes = chunk ? (size_t)strtonum(chunk, 1, CHUNK_BYTES, &fault) : CHUNK_BYTES;
    if (fault)
        return error_set(error, "KGREP_CHUNK=%s is %s", chunk, fault);
    const char *simd = getenv("KGREP_SIMD");
    return (search->query.simd = search->reading.simd = simd_select(simd && *simd ? simd : NULL, error)) !=
           NULL;
}

static bool terminal_takes_codes(void)
{
    const char *terminal = getenv("TERM");
    return terminal && strcmp(terminal, "dumb") != 0;
}

static bool wants_colour(const struct command *command, bool to_terminal)
{
    bool suits =
        to_terminal && terminal_takes_codes() && !(command->mode->heeds_no_color && colours_are_refused());
    return !command->forbids_colour &&
           (command->colour == WHEN_ALWAYS || (command->colour == WHEN_AUTO && suits));
}

static void set_up_style(struct command *command, bool to_terminal, struct sink *sink)
{
    struct line_style *style = &command->style;
    style->columns |= style->repeats_lines;
    style->line_numbers |= style->columns;
    style->headings &= !style->repeats_lines;
    if (style->repeats_lines && command->search.files.names == NAMES_IF_SEVERAL)
        command->search.files.names = NAMES_ALWAYS;
    style->has_no_pattern = command->has_no_pattern;
    style->inverted = command->search.query.inverted;
    style->terminator = command->search.reading.rules.terminator;
    style->replacement = command->replacement_text && !command->has_no_pattern ? &command->replacement : NULL;
    if (command->replacement_text && command->has_no_pattern)
        sink_message(sink,
                     "warning: --replace has nothing to replace, since there is no pattern; -e gives one");
    style->replaces_line_ends =
        style->replacement && command->multiline && !style->only_matching && !style->repeats_lines;
    style->guards_terminal = to_terminal && command->mode->guards_terminal;
    style->terminal = to_terminal ? terminal_size_of(STDOUT_FILENO) : (struct terminal_size){0};
    command->pretty.times = &command->search.times;
    style->pretty = command->is_pretty ? &command->pretty : NULL;
    style->heeds_codes = command->mode->guards_terminal;
    style->coloured = wants_colour(command, to_terminal);
    const char *deprecated = style->coloured ? colours_from_environment(&style->colours) : NULL;
    if (deprecated)
        sink_message(sink, "warning: GREP_COLOR='%s' is deprecated; use GREP_COLORS='mt=%s'", deprecated,
                     deprecated);
    if (style->coloured && to_terminal)
        terminal_clean_on_signal(true);
}

static bool is_the_null_device(const struct stat *status)
{
    struct stat null;
    return S_ISCHR(status->st_mode) && stat("/dev/null", &null) == 0 && S_ISCHR(null.st_mode) &&
           status->st_rdev == null.st_rdev;
}

static void set_up_report(struct command *command)
{
    struct search_options *search = &command->search;
    int64_t before = command->before != CONTEXT_UNSAID ? command->before : command->context;
    int64_t after = command->after != CONTEXT_UNSAID ? command->after : command->context;
    command->reporting.has_context =
        (before != CONTEXT_UNSAID || after != CONTEXT_UNSAID) && !command->style.passes_through;
    if (command->mode->stops_if_discarded && !search->stats && !search->follows &&
        is_the_null_device(&search->output))
        command_ask_for_report(command, (struct report_choice){report_discarded, RANK_DISCARDED});
    search->report = command->report.make(&command->reporting);
    /* --last and --merge are dropped where they cannot change the report's output. */
    struct order_options *order = &search->order;
    order->has_last &= !(search->report->demand == DEMAND_FIRST_OF_ALL && order->last > 0);
    order->merges &= order->has_last || search->report->prints_lines;
    search->reading.rules.waits_to_judge =
        search->report->demand == DEMAND_ALL || search->files.binary == BINARY_SKIPPED;
    if (command->reporting.has_context && search->report->prints_lines)
        search->query.context = (struct context_options){true, before > 0 ? (uint64_t)before : 0,
                                                         after > 0 ? (uint64_t)after : 0};
    if (command->style.passes_through && search->report->prints_lines)
        search->query.context = (struct context_options){true, 0, ALL_CONTEXT, ALL_CONTEXT};
}

bool command_set_up(struct command *command, struct sink *sink)
{
    struct search_options *search = &command->search;
    struct error error;
    if (!command_check_conflicts(command, &error) || !check_range(&search->times, &error) ||
        !read_test_variables(search, &error)) {
        sink_message(sink, "%s", error.message);
        return false;
    }
    command_warn_of_idle_options(command, sink);
    if (!command_parse_fields(command, sink))
        return false;
    /* An option about trees implies -r, or it would mean nothing. But input that is piped in is still
     * read. */
    if ((command->is_about_trees || search->walk.heeds_ignore_files) &&
        search->walk.directories == DIRECTORIES_READ && (command->operands.count || isatty(STDIN_FILENO)))
        search->walk.directories = DIRECTORIES_RECURSE;
    search->walk.never_waits = search->follows;
    search->walk.operands = command->operands.items;
    search->walk.operand_count = command->operands.count;
    /* Globs match characters, which fnmatch learns from the locale. */
    if (search->walk.file_globs.count || search->walk.directory_globs.count)
        setlocale(LC_CTYPE, "");
    set_up_text_rules(command);
    search->uses_index =
        command->mode->reads_as_text && !command->forbids_index && !search->follows && !search->builds_index;

    if (fstat(STDOUT_FILENO, &search->output) != 0)
        search->output.st_mode = 0;
    bool to_terminal = S_ISCHR(search->output.st_mode) && isatty(STDOUT_FILENO);
    sink->unbuffered = to_terminal || command->line_buffered;
    search->redraws = to_terminal && terminal_takes_codes();
    set_up_style(command, to_terminal, sink);
    if (command->style.replaces_line_ends && command->report.rank == RANK_LINES &&
        (command->reporting.table.sort_by.count || command->reporting.table.has_top)) {
        sink_message(
            sink, "--sort-by and --top cannot be used with both --multiline and --replace, unless with -o");
        return false;
    }
    set_up_report(command);
    return true;
}
