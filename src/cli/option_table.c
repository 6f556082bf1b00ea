#include "cli/option_table.h"

#include "base/limits.h"
#include "cli/values.h"
#include "index/summarize.h"
#include "input/decode/recode.h"
#include "input/list_file.h"
#include "walk/types.h"

#include <strings.h>
#include <time.h>

/* The effects that take more than setting a flag or keeping the argument. */

static bool add_patterns(struct option_use *use)
{
    vec_push(&use->command->patterns,
             (struct pattern_source){(enum pattern_use)use->entry->value, false, use->argument});
    return true;
}

static bool add_pattern_file(struct option_use *use)
{
    vec_push(&use->command->patterns, (struct pattern_source){PATTERN_MAIN, true, use->argument});
    return true;
}

static bool choose_dialect(struct option_use *use, enum dialect dialect)
{
    struct command *command = use->command;
    if (command->has_dialect && command->dialect != dialect)
        return error_set(&use->error, "conflicting matchers specified");
    command->has_dialect = true;
    command->dialect = dialect;
    return true;
}

static bool set_dialect(struct option_use *use)
{
    return choose_dialect(use, (enum dialect)use->entry->value);
}

static bool set_dialect_by_name(struct option_use *use)
{
    static const enum dialect dialects[] = {DIALECT_BASIC, DIALECT_EXTENDED, DIALECT_FIXED, DIALECT_PERL};
    int index = words_find("grep egrep fgrep perl", use->argument, strncmp);
    return index < 0 ? error_set(&use->error, "invalid matcher %s", use->argument)
                     : choose_dialect(use, dialects[index]);
}

static bool set_case(struct option_use *use)
{
    use->command->casing = (enum casing)use->entry->value;
    return true;
}

static bool read_moment(struct option_use *use, struct moment *moment)
{
    struct error cause;
    if (!moment_parse(use->argument, instant_now(), moment, &cause))
        return error_set(&use->error, "--%s: %s", use->entry->name, cause.message);
    if (moment->has_ambiguous_zone)
        sink_message(
            use->sink,
            "warning: --%s: the zone in '%s' could have several offsets, and is taken for local time",
            use->entry->name, use->argument);
    return true;
}

static bool set_since(struct option_use *use)
{
    return read_moment(use, &use->command->search.times.since);
}

static bool set_until(struct option_use *use)
{
    return read_moment(use, &use->command->search.times.until);
}

static bool set_time_format(struct option_use *use)
{
    use->command->search.times.format = use->argument;
    return strchr(use->argument, '%') ||
           error_set(&use->error, "--time-format: '%s' has no field; give one like '%%d/%%m/%%y %%H:%%M:%%S'",
                     use->argument);
}

static bool add_test(struct option_use *use)
{
    vec_push(use->entry->value ? &use->command->row_tests : &use->command->tests,
             (struct given_test){use->argument});
    return true;
}

static bool add_sort_columns(struct option_use *use)
{
    vec_push(&use->command->sort_lists, use->argument);
    return true;
}

static bool add_hidden_fields(struct option_use *use)
{
    vec_push(&use->command->hidden_lists, use->argument);
    return true;
}

static bool set_output_format(struct option_use *use)
{
    int index = words_find("tsv csv json", use->argument, strncmp);
    use->command->reporting.table.format = (enum table_format)(FORMAT_TSV + index);
    return index >= 0 ||
           error_set(&use->error, "--output-format: '%s' is not tsv, csv or json", use->argument);
}

static bool add_columns(struct option_use *use)
{
    vec_push(&use->command->column_lists, use->argument);
    return true;
}

static bool add_log_format(struct option_use *use)
{
    vec_push(&use->command->format_texts, use->argument);
    return true;
}

static bool add_baseline(struct option_use *use)
{
    vec_push(&use->command->baselines, (char *)use->argument);
    return true;
}

static bool set_max_count(struct option_use *use)
{
    intmax_t count;
    if (!value_as_count(use->argument, &count))
        return error_set(&use->error, "invalid max count");
    use->command->search.query.max_count = count < 0 || count == INTMAX_MAX ? UINT64_MAX : (uint64_t)count;
    return true;
}

static bool read_count(struct option_use *use, uint64_t *value)
{
    intmax_t count;
    if (!value_as_count(use->argument, &count) || count < 0)
        return error_set(&use->error, "--%s: '%s' is not a count", use->entry->name, use->argument);
    *value = (uint64_t)count;
    return true;
}

static bool set_last(struct option_use *use)
{
    return read_count(use, &use->command->search.order.last);
}

static bool set_top(struct option_use *use)
{
    return read_count(use, &use->command->reporting.table.top);
}

static bool set_histogram_span(struct option_use *use)
{
    int64_t *span = &use->command->reporting.histogram_span;
    if (!use->argument && use->next_word && span_parse(use->next_word, span))
        sink_message(use->sink,
                     "warning: --histogram needs = before its span, as in --histogram=%s; '%s' is taken for "
                     "an operand",
                     use->next_word, use->next_word);
    *span = 0;
    return !use->argument || (span_parse(use->argument, span) && *span > 0) ||
           error_set(&use->error, "--histogram: '%s' is not a span; give one like 30s, 5m, 1h or 1d",
                     use->argument);
}

static bool set_max_columns(struct option_use *use)
{
    return value_as_positive(use->entry->name, use->argument, INT32_MAX, &use->command->style.max_columns,
                             &use->error);
}

static bool warn_that_it_is_obsolete(struct option_use *use)
{
    sink_message(use->sink, "warning: --%s (-%c) is obsolete", use->entry->name, use->entry->letter);
    return true;
}

static bool set_file_names(struct option_use *use)
{
    use->command->search.files.names = (enum naming)use->entry->value;
    return true;
}

static bool set_colour(struct option_use *use)
{
    enum { WORDS_FOR_EACH = 3 };
    struct command *command = use->command;
    int index = words_find("never no none auto tty if-tty always yes force",
                           use->argument ? use->argument : "auto", strncasecmp);
    if (index >= 0)
        command->colour = (enum when)(index / WORDS_FOR_EACH);
    command->shows_help |= index < 0;
    return index >= 0 || command->mode->bad_colour_shows_help ||
           error_set(&use->error, "--color: '%s' is not always, never or auto", use->argument);
}

static bool set_context(struct option_use *use)
{
    struct command *command = use->command;
    char letter = use->entry->letter;
    intmax_t count;
    if (!value_as_count(use->argument, &count) || count < 0)
        return error_set(&use->error, "%s: invalid context length argument", use->argument);
    *(letter == 'A' ? &command->after : letter == 'B' ? &command->before : &command->context) = count;
    command->style.passes_through = false;
    return true;
}

static bool recurse(struct option_use *use)
{
    use->command->search.walk.directories = DIRECTORIES_RECURSE;
    return true;
}

/* Files are read and not mapped, since a mapped chunk would be too large for a block. */
static bool index_files(struct option_use *use)
{
    use->command->search.reading.method = READ_COPIED;
    use->command->search.files.binary = BINARY_SKIPPED;
    return use->command->mode->reads_as_text
               ? recurse(use)
               : error_set(&use->error, "--index cannot be used in GNU mode, which never uses an index");
}

static bool add_file_glob(struct option_use *use)
{
    globs_add(&use->command->search.walk.file_globs, slice_of(use->argument), use->entry->value);
    return true;
}

static bool add_excluded_from_file(struct option_use *use)
{
    byte_vec list = {0};
    struct error cause = {""};
    bool good = list_file_read(use->argument, use->command->mode->reads_as_text, NULL, &list, &cause);
    struct slice rest = bytes_slice(&list);
    for (struct slice line; good && slice_next_line(&rest, &line);) {
        line = slice_trimmed(line, "", ASCII_SPACES);
        if (line.size)
            globs_add(&use->command->search.walk.file_globs, line, false);
    }
    vec_free(&list);
    return good || error_set(&use->error, "%s: %s", use->argument, cause.message);
}

static bool add_directory_glob(struct option_use *use)
{
    struct slice glob = slice_of(use->argument);
    while (glob.size > 1 && glob.bytes[glob.size - 1] == '/')
        glob.size--;
    globs_add(&use->command->search.walk.directory_globs, glob, false);
    return true;
}

static bool add_path_glob(struct option_use *use)
{
    struct walk_options *walk = &use->command->search.walk;
    walk->globs_choose |= use->argument[0] != '!';
    walk->globs.caseless = use->entry->value;
    return path_rules_add_glob(&walk->globs, slice_of(use->argument)) ||
           (walk->globs.rules.count > LIMIT_GLOBS
                ? error_set(&use->error, "--%s: braces make over %d globs, which is the limit",
                            use->entry->name, LIMIT_GLOBS)
                : error_set(&use->error, "--%s: '%s' has a bracket or a brace that is not closed",
                            use->entry->name, use->argument));
}

static bool set_max_depth(struct option_use *use)
{
    use->command->search.walk.limits_depth = true;
    return read_count(use, &use->command->search.walk.deepest);
}

static bool set_max_filesize(struct option_use *use)
{
    size_t size = 0;
    bool good =
        strcmp(use->argument, "0") == 0 || value_as_size(use->entry->name, use->argument, &size, &use->error);
    use->command->search.walk.limits_size = true;
    use->command->search.walk.largest = size == SIZE_MAX ? UINT64_MAX : size;
    return good;
}

static bool drop_headings(struct option_use *use)
{
    use->command->style.headings = false;
    return true;
}

static bool drop_columns(struct option_use *use)
{
    use->command->style.columns = false;
    return true;
}

static bool add_type(struct option_use *use)
{
    struct walk_options *walk = &use->command->search.walk;
    walk->types_choose |= use->entry->value;
    return file_type_add(&walk->types, use->argument, !use->entry->value) ||
           error_set(&use->error, "--%s: '%s' is not a type of file; --type-list names those that are",
                     use->entry->name, use->argument);
}

/* The action may be abbreviated. */
static bool set_directory_action(struct option_use *use)
{
    static const char *const actions[] = {
        [DIRECTORIES_READ] = "read", [DIRECTORIES_RECURSE] = "recurse", [DIRECTORIES_SKIP] = "skip"};
    size_t fitting = 0;
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        if (strncmp(actions[i], use->argument, strlen(use->argument)) == 0) {
            use->command->search.walk.directories = (enum directory_action)i;
            fitting++;
        }
    }
    if (fitting == 1)
        return true;
    bool utf8 = charmap_from_environment(true).utf8;
    const char *open = utf8 ? "‘" : "'";
    const char *close = utf8 ? "’" : "'";
    use->shows_usage = true;
    use->status = use->command->mode->bad_directories_status;
    return error_set(&use->error,
                     "%s argument %s%s%s for %s--directories%s\nValid arguments are:\n  - %sread%s\n  - "
                     "%srecurse%s\n  - %sskip%s",
                     fitting ? "ambiguous" : "invalid", open, use->argument, close, open, close, open, close,
                     open, close, open, close);
}

static bool set_device_action(struct option_use *use)
{
    int index = words_find("read skip", use->argument, strncmp);
    use->command->search.walk.devices = index ? DEVICES_SKIP : DEVICES_READ;
    return index >= 0 || error_set(&use->error, "unknown devices method");
}

static bool set_encoding(struct option_use *use)
{
    use->command->search.reading.rules.encoding = use->argument;
    return recode_knows(use->argument, &use->error);
}

static bool set_binary_files(struct option_use *use)
{
    use->command->search.files.binary = (enum binary_files)use->entry->value;
    return true;
}

static bool set_binary_files_by_name(struct option_use *use)
{
    static const enum binary_files types[] = {BINARY_NOTED, BINARY_AS_TEXT, BINARY_SKIPPED};
    int index = words_find("binary text without-match", use->argument, strncmp);
    if (index < 0)
        return error_set(&use->error, "unknown binary-files type");
    use->command->search.files.binary = types[index];
    return true;
}

static bool set_line_limit(struct option_use *use)
{
    return value_as_size(use->entry->name, use->argument, &use->command->search.reading.line_limit,
                         &use->error);
}

static bool set_threads(struct option_use *use)
{
    return value_as_positive(use->entry->name, use->argument, LIMIT_THREADS, &use->command->search.threads,
                             &use->error);
}

static bool set_edits(struct option_use *use)
{
    return value_as_positive(use->entry->name, use->argument, LIMIT_EDITS, &use->command->edits, &use->error);
}

static bool set_read_method(struct option_use *use)
{
    use->command->search.reading.method = (enum read_method)use->entry->value;
    return true;
}

/* SETS and KEEPS fail to compile if the member has the wrong type. */
#define MEMBER(member) (((struct command *)NULL)->member)
#define SETS(member) .sets_flag = _Generic(MEMBER(member), bool : offsetof(struct command, member))
#define KEEPS(member) \
    .keeps_argument = _Generic(MEMBER(member), const char * : offsetof(struct command, member))

#define LOGS .is_about_logs = true
#define TIMES "15m 1h 1d today yesterday"
#define SUMMARIES "--tally --templates --summary --distinct --histogram"
#define NO_LINES "-c -l -L --count-matches"
#define TIME_USERS                                                                                           \
    "--since --until --histogram --record --merge --where --fields --sort-by --distinct --related --pretty " \
    "--hide"
#define NOT_FOR_FIGURES "--json -c -l -L -A -B -C -n -b -o --replace --max-columns"
#define NOT_FOR_SORTING NO_LINES " -q --json --files -A -B -C --passthru --heading"
#define NOT_FOR_PRETTY SUMMARIES " " NO_LINES " --fields --json --files -o --replace --column --vimgrep"
#define FILE_FILTERS                                                                                  \
    "-r -R -g --iglob -t --type-not --include --exclude --exclude-from --exclude-dir --ignore-files " \
    "--max-depth --max-filesize --hidden --no-config"
#define PATTERNS .is_about_patterns = true
#define TYPES "kgrep --type-list | cut -d: -f1"
#define CONTEXT "context (-A, -B, -C)"

/* clang-format off */
const struct option_entry option_table[] = {
    {'e', "regexp", GROUP_PATTERNS, "search for PATTERNS; give several to match any",
     .argument = "PATTERNS", .repeats = true, .apply = add_patterns, .value = PATTERN_MAIN},
    {'f', "file", GROUP_PATTERNS, "read patterns from FILE, one to a line",
     .argument = "FILE", .repeats = true, .apply = add_pattern_file},
    {'E', "extended-regexp", GROUP_PATTERNS, "patterns are POSIX extended expressions",
     .apply = set_dialect, .value = DIALECT_EXTENDED, PATTERNS},
    {'G', "basic-regexp", GROUP_PATTERNS, "patterns are POSIX basic expressions",
     .apply = set_dialect, .value = DIALECT_BASIC, PATTERNS},
    {'F', "fixed-strings", GROUP_PATTERNS, "patterns are plain strings",
     .obsolete_alias = "fixed-regexp", .apply = set_dialect, .value = DIALECT_FIXED, PATTERNS},
    {'P', "perl-regexp", GROUP_PATTERNS, "patterns are Perl expressions",
     .apply = set_dialect, .value = DIALECT_PERL, PATTERNS},
    {'X', NULL, GROUP_PATTERNS, NULL,
     .argument = "MATCHER", .apply = set_dialect_by_name},
    {'i', "ignore-case", GROUP_PATTERNS, "let capitals and small letters match each other",
     .apply = set_case, .value = CASE_IGNORED},
    {'y', NULL, GROUP_PATTERNS, NULL,
     .apply = set_case, .value = CASE_IGNORED},
    {'S', "smart-case", GROUP_PATTERNS, "ignore case, unless the pattern has a capital",
     .apply = set_case, .value = CASE_SMART},
    {0, "no-ignore-case", GROUP_PATTERNS, "undo an earlier -i or -S",
     .apply = set_case, .value = CASE_HEEDED},
    {0, "case-sensitive", GROUP_PATTERNS, "undo an earlier -i or -S, by ripgrep's name",
     .apply = set_case, .value = CASE_HEEDED},
    {'w', "word-regexp", GROUP_PATTERNS, "match only whole words",
     SETS(whole_words), PATTERNS},
    {'x', "line-regexp", GROUP_PATTERNS, "match only whole lines",
     SETS(whole_lines), PATTERNS},
    {0, "multiline", GROUP_PATTERNS, "let a match cross lines, with \\n for a line end",
     .conflicts = "-z", SETS(multiline), PATTERNS},
    {0, "fuzzy", GROUP_PATTERNS, "allow NUM wrong, missing or extra characters: 1 to 4",
     .argument = "NUM", .suggestions = "1 2 3 4", .conflicts = "--multiline", .apply = set_edits, PATTERNS},

    {'v', "invert-match", GROUP_CHOOSING, "select the lines that do not match",
     SETS(search.query.inverted)},
    {0, "and", GROUP_CHOOSING, "select only lines that match PATTERN too",
     LOGS, .argument = "PATTERN", .repeats = true, .apply = add_patterns, .value = PATTERN_AND},
    {0, "not", GROUP_CHOOSING, "leave out lines that match PATTERN",
     LOGS, .argument = "PATTERN", .repeats = true, .apply = add_patterns, .value = PATTERN_NOT},
    {0, "where", GROUP_CHOOSING, "select by fields: 'level>=warn and status=500'",
     LOGS, .argument = "TEST", .repeats = true, .apply = add_test},
    {0, "unlike", GROUP_CHOOSING, "select only kinds of line that FILE does not have",
     LOGS, .argument = "FILE", .repeats = true, .apply = add_baseline},
    {0, "related", GROUP_CHOOSING, "add all lines that share FIELD with a selected one",
     LOGS, .argument = "FIELD", KEEPS(related.name),
     .conflicts = "--follow --files -o --replace --count-matches --column --vimgrep"},
    {0, "record", GROUP_CHOOSING, "select whole records: a line with its stack trace",
     LOGS, .argument = "START", .argument_is_optional = true, SETS(search.query.records), KEEPS(record_start)},
    {0, "since", GROUP_CHOOSING, "keep lines from TIME on: 15m, 18:05, 2024-05-01...",
     LOGS, .argument = "TIME", .suggestions = TIMES, .apply = set_since},
    {0, "until", GROUP_CHOOSING, "keep lines before TIME",
     LOGS, .argument = "TIME", .suggestions = TIMES, .apply = set_until},
    {0, "sorted", GROUP_CHOOSING, "files are in time order, so read only that range",
     LOGS, .needs = "--since --until", SETS(search.times.sorted)},
    {0, "time-format", GROUP_CHOOSING, "read timestamps by this strptime format",
     LOGS, .argument = "FORMAT", .needs = TIME_USERS, .apply = set_time_format},
    {0, "time-field", GROUP_CHOOSING, "read each line's time from this JSON or logfmt field",
     LOGS, .argument = "NAME", .needs = TIME_USERS, KEEPS(search.times.field)},
    {'m', "max-count", GROUP_CHOOSING, "stop after NUM selected lines in each file",
     .argument = "NUM", .apply = set_max_count},
    {0, "last", GROUP_CHOOSING, "keep only the last NUM selected lines of each file",
     LOGS, .argument = "NUM", SETS(search.order.has_last), .apply = set_last},

    {'c', "count", GROUP_SUMMARIES, "count the selected lines of each file",
     .report = {report_count, RANK_COUNT}},
    {0, "count-matches", GROUP_SUMMARIES, "count the matches of each file that has any",
     .conflicts = SUMMARIES " --json --fields --follow", .report = {report_match_count, RANK_COUNT}, PATTERNS,
     .idle_with = "-l -L"},
    {0, "tally", GROUP_SUMMARIES, "count each distinct line, or with -o each match",
     LOGS, .conflicts = "--histogram --json -c -l -L -A -B -C -n -b --max-columns",
     .report = {report_tally, RANK_TABLE}, .idle_with = "-q"},
    {0, "templates", GROUP_SUMMARIES, "count each kind of line, with <*> for what varies",
     LOGS, .conflicts = "--tally --summary --histogram --json -c -l -L -A -B -C -n -b --max-columns",
     .report = {report_templates, RANK_TABLE}, .idle_with = "-q"},
    {0, "summary", GROUP_SUMMARIES, "give a field's count, percentiles, mean and sum",
     LOGS, .argument = "FIELD", KEEPS(measure), .report = {report_summary, RANK_TABLE},
     .conflicts = "--tally " NOT_FOR_FIGURES, .idle_with = "-q"},
    {0, "distinct", GROUP_SUMMARIES, "count the distinct values of a field",
     LOGS, .argument = "FIELD", KEEPS(measure), .report = {report_distinct, RANK_TABLE},
     .conflicts = "--tally --templates --summary -q " NOT_FOR_FIGURES},
    {0, "histogram", GROUP_SUMMARIES, "count the lines in each SPAN of time: 30s, 5m, 1d...",
     LOGS, .argument = "SPAN", .argument_is_optional = true, .suggestions = "30s 1m 5m 1h 1d",
     .conflicts = NOT_FOR_FIGURES, SETS(reporting.by_time),
     .report = {report_histogram, RANK_HISTOGRAM}, .apply = set_histogram_span, .idle_with = "-q"},
    {0, "having", GROUP_SUMMARIES, "keep the rows of a table that pass: 'count>100'",
     LOGS, .argument = "TEST", .repeats = true, .needs = SUMMARIES " --fields", .conflicts = "-q -A -B -C --passthru",
     .apply = add_test, .value = true},
    {0, "sort-by", GROUP_SUMMARIES, "order rows or lines by these; -NAME is descending",
     LOGS, .argument = "NAMES", .repeats = true, .conflicts = NOT_FOR_SORTING, .apply = add_sort_columns},
    {0, "top", GROUP_SUMMARIES, "print only the first NUM rows or lines",
     LOGS, .argument = "NUM", .conflicts = NOT_FOR_SORTING, SETS(reporting.table.has_top), .apply = set_top},
    {0, "output-format", GROUP_SUMMARIES, "write a table as tsv, csv or json",
     LOGS, .argument = "FORMAT", .suggestions = "tsv csv json", .needs = SUMMARIES " --fields",
     .conflicts = "-q -n -b -H -T -Z -A -B -C --passthru --heading --max-columns --with-time", .apply = set_output_format},
    {'l', "files-with-matches", GROUP_SUMMARIES, "name the files that have a selected line",
     .cancels = "-L", .report = {report_names_with, RANK_NAMES}},
    {'L', "files-without-match", GROUP_SUMMARIES, "name the files that have no selected line",
     .cancels = "-l", .report = {report_names_without, RANK_NAMES}},
    {'q', "quiet", GROUP_SUMMARIES, "print nothing, and answer by the exit status",
     .alias = "silent", .report = {report_quiet, RANK_QUIET}},
    {0, "stats", GROUP_SUMMARIES, "add bytes, lines and speed, on standard error",
     LOGS, SETS(search.stats)},

    {'o', "only-matching", GROUP_SHOWING, "print only the matches, one to a line",
     SETS(style.only_matching), PATTERNS, .idle_with = "--json"},
    {0, "pretty", GROUP_SHOWING, "print JSON and logfmt lines so that they can be read",
     LOGS, .conflicts = NOT_FOR_PRETTY, SETS(is_pretty)},
    {0, "hide", GROUP_SHOWING, "as --pretty, and leave out these fields: pid,req",
     LOGS, .argument = "NAMES", .repeats = true, .conflicts = NOT_FOR_PRETTY, SETS(is_pretty), .apply = add_hidden_fields},
    {0, "fields", GROUP_SHOWING, "print these fields, not the line: ip,http.status",
     LOGS, .argument = "NAMES", .repeats = true, .conflicts = "--json -c -l -L -o --replace",
     .apply = add_columns, .idle_with = "-q"},
    {0, "replace", GROUP_SHOWING, "print each match as TEXT, with $0, $1 and ${name}",
     LOGS, .argument = "TEXT", KEEPS(replacement_text), .idle_with = NO_LINES},
    {0, "max-columns", GROUP_SHOWING, "cut a line to NUM characters around its first match",
     LOGS, .argument = "NUM", .apply = set_max_columns, .idle_with = NO_LINES},
    {'n', "line-number", GROUP_SHOWING, "print each line's number before it",
     SETS(style.line_numbers), .idle_with = "--count-matches"},
    {0, "column", GROUP_SHOWING, "print each line's number and its match's column",
     .conflicts = SUMMARIES " --fields", SETS(style.columns), .idle_with = NO_LINES " --json"},
    {0, "no-column", GROUP_SHOWING, "undo an earlier --column",
     .cancels = "--column", .apply = drop_columns, .idle_with = "--vimgrep"},
    {0, "trim", GROUP_SHOWING, "leave out the white space that starts a line",
     .conflicts = SUMMARIES " --fields", SETS(style.trims), .idle_with = NO_LINES " --json"},
    {0, "vimgrep", GROUP_SHOWING, "print FILE:LINE:COLUMN:TEXT for every match",
     .conflicts = SUMMARIES " --fields", SETS(style.repeats_lines), .idle_with = NO_LINES " --json"},
    {'b', "byte-offset", GROUP_SHOWING, "print each line's byte offset before it",
     SETS(style.byte_offsets), .idle_with = "--count-matches"},
    {'u', "unix-byte-offsets", GROUP_SHOWING, NULL,
     .apply = warn_that_it_is_obsolete},
    {'H', "with-filename", GROUP_SHOWING, "print the file's name, even if there is only one",
     .apply = set_file_names, .value = NAMES_ALWAYS, .idle_with = SUMMARIES},
    {'h', "no-filename", GROUP_SHOWING, "print no file names before lines",
     .apply = set_file_names, .value = NAMES_NEVER, .idle_with = "--json"},
    {0, "heading", GROUP_SHOWING, "print each file's name once, above its lines",
     SETS(style.headings), .idle_with = NO_LINES " " SUMMARIES " --json --vimgrep -h"},
    {0, "no-heading", GROUP_SHOWING, "undo an earlier --heading",
     .cancels = "--heading", .apply = drop_headings},
    {0, "label", GROUP_SHOWING, "call standard input NAME",
     .argument = "NAME", KEEPS(search.files.label)},
    {'T', "initial-tab", GROUP_SHOWING, "line up the text after names and numbers with a tab",
     SETS(style.initial_tab), .idle_with = SUMMARIES " --json --count-matches"},
    {'Z', "null", GROUP_SHOWING, "end each file name with a NUL byte",
     SETS(style.nul_after_name), .idle_with = SUMMARIES " --json"},
    {0, "color", GROUP_SHOWING, "colour the matches: always, never or auto",
     .argument = "WHEN", .argument_is_optional = true, .alias = "colour", .suggestions = "always never auto",
     .apply = set_colour},
    {0, "json", GROUP_SHOWING, "print JSON Lines, in ripgrep's format",
     LOGS, .conflicts = "-c -l -L --max-columns", SETS(forbids_colour), .report = {report_json, RANK_JSON}, .idle_with = "-q"},
    {0, "line-buffered", GROUP_SHOWING, "write lines as soon as they are found",
     SETS(line_buffered)},
    {'A', "after-context", GROUP_SHOWING, "print NUM lines after each selected one",
     .argument = "NUM", .known_as = CONTEXT, .apply = set_context, .idle_with = "--count-matches"},
    {'B', "before-context", GROUP_SHOWING, "print NUM lines before each selected one",
     .argument = "NUM", .known_as = CONTEXT, .apply = set_context, .idle_with = "--count-matches"},
    {'C', "context", GROUP_SHOWING, "print NUM lines before and after; -NUM does too",
     .argument = "NUM", .known_as = CONTEXT, .apply = set_context, .idle_with = "--count-matches"},
    {0, "passthru", GROUP_SHOWING, "print every other line too, as context",
     .conflicts = SUMMARIES " --last --merge", SETS(style.passes_through), .idle_with = NO_LINES},
    {0, "group-separator", GROUP_SHOWING, "print SEP, not --, between groups of context",
     .argument = "SEP", KEEPS(reporting.group_separator), .idle_with = SUMMARIES " --json --count-matches --passthru"},
    {0, "no-group-separator", GROUP_SHOWING, "print nothing between groups of context",
     KEEPS(reporting.group_separator)},

    {'r', "recursive", GROUP_FILES, "search the files under each directory",
     .apply = recurse},
    {'R', "dereference-recursive", GROUP_FILES, "search directories, and follow the links in them",
     SETS(search.walk.follows_links), .apply = recurse},
    {0, "include", GROUP_FILES, "search only files whose names match GLOB",
     .argument = "GLOB", .repeats = true, .apply = add_file_glob, .value = true},
    {0, "exclude", GROUP_FILES, "skip files whose names match GLOB",
     .argument = "GLOB", .repeats = true, .apply = add_file_glob, .value = false},
    {0, "exclude-from", GROUP_FILES, "read globs for --exclude from FILE, one to a line",
     .argument = "FILE", .repeats = true, .apply = add_excluded_from_file},
    {0, "exclude-dir", GROUP_FILES, "skip directories whose names match GLOB",
     .argument = "GLOB", .repeats = true, .apply = add_directory_glob},
    {'g', "glob", GROUP_FILES, "search only paths that match GLOB; !GLOB skips them",
     .argument = "GLOB", .repeats = true, SETS(is_about_trees), .apply = add_path_glob},
    {0, "iglob", GROUP_FILES, "as --glob, in either case",
     .argument = "GLOB", .repeats = true, SETS(is_about_trees), .apply = add_path_glob, .value = true},
    {0, "max-depth", GROUP_FILES, "go at most NUM levels below each operand",
     .argument = "NUM", SETS(is_about_trees), .apply = set_max_depth},
    {0, "max-filesize", GROUP_FILES, "skip files in directories that are over SIZE: 10M",
     .argument = "SIZE", SETS(is_about_trees), .apply = set_max_filesize},
    {0, "hidden", GROUP_FILES, "search hidden files, as is always done"},
    {'t', "type", GROUP_FILES, "search only files of this TYPE: log, c, py...",
     .argument = "TYPE", .repeats = true, .suggesting_command = TYPES, SETS(is_about_trees), .apply = add_type, .value = true},
    {0, "type-not", GROUP_FILES, "skip files of this TYPE",
     .argument = "TYPE", .repeats = true, .suggesting_command = TYPES, SETS(is_about_trees), .apply = add_type, .value = false},
    {0, "type-list", GROUP_FILES, "list the types of file, with their globs",
     SETS(shows_types)},
    {0, "ignore-files", GROUP_FILES, "skip .git, and what .gitignore and .ignore exclude",
     SETS(search.walk.heeds_ignore_files)},
    {0, "files", GROUP_FILES, "list the files that -r would search; no pattern",
     .conflicts = "-e -f -c -L --count-matches --json --where --follow --merge --last --explain " SUMMARIES,
     SETS(search.lists_files), .report = {report_names_with, RANK_NAMES}, .apply = recurse,
     .heeds = FILE_FILTERS " --archives -d -D -s -j -Z -l -q -H -a --label --color --line-buffered --stats --gnu "
              "--mmap --no-mmap --no-index --no-ignore-case --case-sensitive --no-heading --no-column"},
    {0, "archives", GROUP_FILES, "search inside tar, zip, 7z and cpio files",
     .conflicts = "--follow -U", SETS(search.walk.opens_archives)},
    {'d', "directories", GROUP_FILES, "what to do with a directory: read, recurse or skip",
     .argument = "ACTION", .suggestions = "read recurse skip", .apply = set_directory_action},
    {'D', "devices", GROUP_FILES, "what to do with a device or FIFO: read or skip",
     .argument = "ACTION", .suggestions = "read skip", .apply = set_device_action},
    {0, "merge", GROUP_FILES, "put the lines of all files in order of time",
     LOGS, SETS(search.order.merges), .idle_with = NO_LINES " " SUMMARIES, .idle_unless = "--last"},
    {0, "with-time", GROUP_FILES, "with --merge, start each line with its time in UTC",
     LOGS, .needs = "--merge", .conflicts = "--json --heading -c -l -L " SUMMARIES, SETS(search.order.shows_times),
     .idle_with = "--count-matches"},
    {0, "follow", GROUP_FILES, "go on searching as files grow and are rotated",
     LOGS, .conflicts = "-c -L", SETS(search.follows)},
    {'s', "no-messages", GROUP_FILES, "say nothing of files that cannot be read",
     SETS(search.files.hides_faults)},

    {0, "encoding", GROUP_READING, "read files in this encoding, as iconv names it",
     .argument = "NAME", .suggesting_command = "iconv --list | tr -d /", .conflicts = "-U",
     .apply = set_encoding},
    {0, "log-format", GROUP_READING, "name a line's fields as nginx does: '$ip [$time]'",
     LOGS, .argument = "FORMAT", .repeats = true, .apply = add_log_format,
     .idle_unless = "--where --fields --summary --distinct --sort-by --related --time-field --explain"},
    {0, "json-records", GROUP_READING, "read JSON in any layout, each record as one line",
     LOGS, .argument = "KEY", .argument_is_optional = true, .conflicts = "-z --record --multiline",
     SETS(search.reading.rules.reads_json_records), KEEPS(search.reading.rules.records_key)},
    {'U', "binary", GROUP_READING, "search the bytes as stored, with nothing decoded",
     SETS(as_stored)},
    {'z', "null-data", GROUP_READING, "lines end in a NUL byte, not a newline",
     SETS(nul_data)},
    {0, "binary-files", GROUP_READING, "treat binary files as: binary, text or without-match",
     .argument = "TYPE", .suggestions = "binary text without-match", .apply = set_binary_files_by_name},
    {'a', "text", GROUP_READING, "search binary files as text",
     .apply = set_binary_files, .value = BINARY_AS_TEXT},
    {'I', NULL, GROUP_READING, "skip binary files",
     .apply = set_binary_files, .value = BINARY_SKIPPED},
    {0, "line-limit", GROUP_READING, "allow lines and records up to SIZE, such as 4G",
     .argument = "SIZE", .apply = set_line_limit},

    {0, "index", GROUP_PROGRAM, "index these files and folders, for quicker searches",
     .allows = FILE_FILTERS " -s -j --stats --line-limit",
     SETS(search.builds_index), .report = {report_for_index, RANK_QUIET}, .apply = index_files},
    {0, "no-index", GROUP_PROGRAM, "read all of each file, though it has an index",
     SETS(forbids_index)},

    /* The mode is chosen before any option is applied, so this one has no effect of its own. */
    {0, "gnu", GROUP_PROGRAM, "behave as GNU grep 3.8, as when run as grep"},
    {0, "no-config", GROUP_PROGRAM, "read no file of settings; there never is one"},
    {'j', "threads", GROUP_PROGRAM, "use NUM threads, instead of one for each CPU",
     .argument = "NUM", .apply = set_threads},
    {0, "mmap", GROUP_PROGRAM, "map files into memory, even where reading is quicker",
     .apply = set_read_method, .value = READ_MAPPED},
    {0, "no-mmap", GROUP_PROGRAM, "never map files into memory",
     .apply = set_read_method, .value = READ_COPIED},
    {0, "explain", GROUP_PROGRAM, "show how the pattern and files would be read; stop",
     SETS(explains)},
    {'V', "version", GROUP_PROGRAM, "show the version",
     SETS(shows_version)},
    {0, "help", GROUP_PROGRAM, "show this list of options",
     SETS(shows_help)},
};
/* clang-format on */

const size_t option_count = COUNT_OF(option_table);

static bool is_named(const char *name, struct slice wanted)
{
    return name && (uint8_t)name[0] == wanted.bytes[0] && slice_equals(slice_of(name), wanted);
}

const struct option_entry *option_find(struct slice spelling)
{
    bool is_long = spelling.size > 2 && slice_starts_with(spelling, "--");
    bool is_letter = spelling.size == 2 && spelling.bytes[0] == '-';
    struct slice name = {spelling.bytes + (is_long ? 2 : 0), spelling.size - (is_long ? 2 : 0)};
    for (const struct option_entry *entry = option_table; entry < option_table + option_count; entry++) {
        if (is_letter && (uint8_t)entry->letter == spelling.bytes[1])
            return entry;
        if (is_long && (is_named(entry->name, name) || is_named(entry->alias, name) ||
                        is_named(entry->obsolete_alias, name)))
            return entry;
    }
    return NULL;
}

bool option_is_among(const struct option_entry *entry, const char *list)
{
    for (struct slice name; words_next(&list, &name);)
        if (option_find(name) == entry)
            return true;
    return false;
}
