/* What the options mean together, and the combinations that mean nothing. */
#include "base/limits.h"
#include "cli/command.h"
#include "output/terminal.h"

#include <bsd/stdlib.h>
#include <locale.h>
#include <sys/sysmacros.h>
#include <unistd.h>

/* Small enough to stay in a core's own cache between the read and the search. */
#define CHUNK_BYTES (256 * KIB)

struct named_option {
    const char *name;
    bool given;
};

static bool refuse_any(struct named_option option, const struct named_option *others, size_t count,
                       struct error *error)
{
    for (size_t i = 0; option.given && i < count; i++)
        if (others[i].given)
            return error_set(error, "%s cannot be used with %s", option.name, others[i].name);
    return true;
}

#define REFUSE(option, ...)                                  \
    refuse_any(option, (struct named_option[]){__VA_ARGS__}, \
               COUNT_OF(((struct named_option[]){__VA_ARGS__})), error)

static bool check_combinations(const struct command *command, struct error *error)
{
    const struct search_options *search = &command->search;
    struct named_option count = {"-c", command->counts};
    struct named_option with = {"-l", command->listing == report_names_with};
    struct named_option without = {"-L", command->listing == report_names_without};
    struct named_option context = {"context (-A, -B, -C)", search->query.context.wanted};
    struct named_option numbers = {"-n", command->style.line_numbers};
    struct named_option offsets = {"-b", command->style.byte_offsets};
    struct named_option only = {"-o", command->style.only_matching};
    struct named_option json = {"--json", command->json};
    struct named_option tally = {"--tally", command->tally};
    struct named_option histogram = {"--histogram", command->histogram};
    struct named_option follow = {"--follow", search->follows};
    struct named_option replace = {"--replace", command->replacement_text != NULL};
    struct named_option columns = {"--max-columns", command->style.max_columns > 0};
    struct named_option encoding = {"--encoding", search->reading.rules.encoding != NULL};
    struct named_option stored = {"-U", command->as_stored};
    return REFUSE(tally, histogram, json, count, with, without, context, numbers, offsets, columns) &&
           REFUSE(histogram, json, count, with, without, context, numbers, offsets, only, replace, columns) &&
           REFUSE(json, count, with, without, columns) && REFUSE(follow, count, without, tally, histogram) &&
           REFUSE(encoding, stored);
}

static bool check_times(const struct command *command, struct error *error)
{
    const struct search_options *search = &command->search;
    bool has_range = search->times.since.given || search->times.until.given;
    if (search->times.sorted && !has_range)
        return error_set(error, "--sorted needs --since or --until");
    if (search->times.format && !has_range && !command->histogram && !search->query.records)
        return error_set(error, "--time-format needs --since, --until, --histogram or --record");
    if (search->times.since.given && search->times.until.given && !search->times.since.yearless &&
        !search->times.until.yearless && search->times.until.time < search->times.since.time)
        return error_set(error, "the range ends before it starts: --until is earlier than --since");
    return true;
}

static report_maker *choose_report(const struct command *command)
{
    enum { NULL_MAJOR = 1, NULL_MINOR = 3 };
    const struct search_options *search = &command->search;
    if (command->quiet)
        return report_quiet;
    if (command->json || command->tally || command->histogram)
        return command->json ? report_json : command->tally ? report_tally : report_histogram;
    /* As in GNU grep; but in native mode a fault later in the file should still be reported. */
    if (command->gnu && !search->stats && !search->follows && S_ISCHR(search->output.st_mode) &&
        search->output.st_rdev == makedev(NULL_MAJOR, NULL_MINOR))
        return report_discarded;
    return command->listing ? command->listing : command->counts ? report_count : report_lines;
}

static bool wants_colour(const struct command *command, bool to_terminal)
{
    const char *terminal = getenv("TERM");
    const char *refusal = command->gnu ? NULL : getenv("NO_COLOR");
    enum when when = command->colour ? command->colour : command->gnu ? WHEN_NEVER : WHEN_AUTO;
    return when == WHEN_ALWAYS || (when == WHEN_AUTO && to_terminal && terminal &&
                                   strcmp(terminal, "dumb") != 0 && !(refusal && *refusal));
}

static void settle_output(struct command *command, struct sink *sink)
{
    struct search_options *search = &command->search;
    struct line_style *style = &command->style;
    if (fstat(STDOUT_FILENO, &search->output) != 0)
        search->output.st_mode = 0;
    bool to_terminal = S_ISCHR(search->output.st_mode) && isatty(STDOUT_FILENO);
    sink->unbuffered = to_terminal || command->line_buffered;
    style->inverted = search->query.inverted;
    style->terminator = search->reading.rules.terminator;
    style->guards_terminal = to_terminal && !command->gnu;
    style->coloured = wants_colour(command, to_terminal) && !command->json;
    const char *deprecated = style->coloured ? colours_from_environment(&style->colours) : NULL;
    if (deprecated)
        sink_message(sink, "warning: GREP_COLOR='%s' is deprecated; use GREP_COLORS='mt=%s'", deprecated,
                     deprecated);
    if (style->coloured && to_terminal)
        terminal_clean_on_signal(true);

    style->replacement = command->replacement_text ? &command->replacement : NULL;
    command->reporting.style = style;
    command->reporting.has_context = search->query.context.wanted;
    search->report = choose_report(command)(&command->reporting);
    search->query.context.wanted &= search->report->prints_lines;
}

static bool settle_reading(struct command *command, struct error *error)
{
    struct search_options *search = &command->search;
    struct text_rules *rules = &search->reading.rules;
    bool as_text = !command->gnu && !command->as_stored;
    rules->terminator = command->nul_data ? '\0' : '\n';
    rules->decodes = as_text;
    rules->skips_mark = as_text || rules->encoding;
    rules->unmarked_utf16 = rules->crs = as_text && !command->nul_data;
    bool nul_is_binary = command->gnu && !command->nul_data && search->files.binary != BINARY_AS_TEXT;
    rules->nuls = nul_is_binary ? NULS_MAKE_BINARY : rules->crs ? NULS_MAKE_HOLES : NULS_ARE_TEXT;
    rules->judges_binary = !command->gnu && !command->nul_data && search->files.binary != BINARY_AS_TEXT;
    if (!search->reading.line_limit)
        search->reading.line_limit = command->gnu ? SIZE_MAX : LIMIT_LINE_BYTES;
    /* Globs match characters, which fnmatch learns from the locale. */
    if (search->walk.file_globs.count || search->walk.directory_globs.count)
        setlocale(LC_CTYPE, "");

    const char *chunk = getenv("KGREP_CHUNK");
    const char *fault = NULL;
    search->reading.chunk_bytes = chunk ? (size_t)strtonum(chunk, 1, CHUNK_BYTES, &fault) : CHUNK_BYTES;
    if (fault)
        return error_set(error, "KGREP_CHUNK=%s is %s", chunk, fault);
    const char *simd = getenv("KGREP_SIMD");
    return (search->query.simd = simd_select(simd && *simd ? simd : NULL, error)) != NULL;
}

bool command_settle(struct command *command, struct sink *sink)
{
    struct search_options *search = &command->search;
    int64_t before = command->before >= 0 ? command->before : command->context;
    int64_t after = command->after >= 0 ? command->after : command->context;
    search->query.context.wanted = before >= 0 || after >= 0;
    search->query.context.before = before > 0 ? (uint64_t)before : 0;
    search->query.context.after = after > 0 ? (uint64_t)after : 0;
    search->walk.operands = command->operands.items;
    search->walk.operand_count = command->operands.count;

    search->policies = (struct search_policies){!command->gnu, !command->gnu, command->gnu, !command->gnu};
    struct error error;
    if (!check_combinations(command, &error) || !check_times(command, &error) ||
        !settle_reading(command, &error)) {
        sink_message(sink, "%s", error.message);
        return false;
    }
    settle_output(command, sink);
    return true;
}
