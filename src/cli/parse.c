/* Reading the options, one at a time. */
#include "base/ascii.h"
#include "base/limits.h"
#include "cli/command.h"
#include "cli/option_table.h"
#include "input/recode.h"

#include <bsd/stdlib.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <strings.h>
#include <time.h>

struct option_reader {
    struct command *command;
    struct sink *sink;
    struct error error;
    enum command_result failure;
};

/* A number too large to hold is as good as the largest. */
static bool read_count(const char *text, intmax_t *count)
{
    char *end;
    *count = strtoimax(text, &end, 10);
    return end > text && !*end;
}

static bool read_context(struct option_reader *reader, const char *text, int64_t *context)
{
    intmax_t count;
    if (!read_count(text, &count) || count < 0)
        return error_set(&reader->error, "%s: invalid context length argument", text);
    *context = count;
    return true;
}

static bool read_positive(struct option_reader *reader, const char *option, long long most, size_t *value)
{
    const char *fault;
    *value = (size_t)strtonum(optarg, 1, most, &fault);
    return !fault || error_set(&reader->error, "%s: '%s' is %s; give a number from 1 to %lld", option, optarg,
                               fault, most);
}

static bool read_size(struct option_reader *reader, size_t *size)
{
    char *unit;
    *size = strtoull(optarg, &unit, 10);
    const char *units = "kmgt";
    const char *found = *unit ? strchr(units, *unit | 0x20) : NULL;
    if (found) {
        *size = size_multiply(*size, (size_t)1 << 10 * (found - units + 1));
        unit += unit[1] == 'i' ? 2 : 1;
    }
    return (ascii_is_digit((uint8_t)*optarg) && *size > 0 && (!*unit || strcasecmp(unit, "B") == 0)) ||
           error_set(&reader->error, "--line-limit: '%s' is not a size; give one like 4096, 64K, 100M or 4G",
                     optarg);
}

static bool set_dialect(struct option_reader *reader, enum dialect dialect)
{
    struct command *command = reader->command;
    if (command->has_dialect && command->dialect != dialect)
        return error_set(&reader->error, "conflicting matchers specified");
    command->has_dialect = true;
    command->dialect = dialect;
    return true;
}

/* The index of `text` among words that each end in a space, or -1. */
static int find_word(const char *words, const char *text, int (*compare)(const char *, const char *, size_t))
{
    size_t length = strlen(text);
    for (int i = 0; *words; i++, words = strchr(words, ' ') + 1)
        if (strcspn(words, " ") == length && compare(words, text, length) == 0)
            return i;
    return -1;
}

static bool read_matcher(struct option_reader *reader)
{
    static const enum dialect dialects[] = {DIALECT_BASIC, DIALECT_EXTENDED, DIALECT_FIXED, DIALECT_PERL};
    int index = find_word("grep egrep fgrep perl ", optarg, strncmp);
    return index < 0 ? error_set(&reader->error, "invalid matcher %s", optarg)
                     : set_dialect(reader, dialects[index]);
}

static bool read_directories(struct option_reader *reader)
{
    static const char *const actions[] = {"read", "recurse", "skip"};
    size_t fitting = 0;
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        if (strncmp(actions[i], optarg, strlen(optarg)) == 0) {
            reader->command->search.walk.directories = (enum directory_action)i;
            fitting++;
        }
    }
    if (fitting == 1)
        return true;
    bool utf8 = charmap_from_environment(true).utf8;
    const char *open = utf8 ? "‘" : "'";
    const char *close = utf8 ? "’" : "'";
    reader->failure = reader->command->gnu ? COMMAND_MISUSED_LIGHTLY : COMMAND_MISUSED;
    return error_set(&reader->error,
                     "%s argument %s%s%s for %s--directories%s\nValid arguments are:\n  - %sread%s\n  - "
                     "%srecurse%s\n  - %sskip%s",
                     fitting ? "ambiguous" : "invalid", open, optarg, close, open, close, open, close, open,
                     close, open, close);
}

static bool read_excluded(struct option_reader *reader)
{
    byte_vec list = {0};
    struct error cause = {""};
    bool good = text_read_list(optarg, !reader->command->gnu, NULL, &list, &cause);
    struct slice rest = bytes_slice(&list);
    for (struct slice line; good && slice_next_line(&rest, &line);) {
        while (line.size && ascii_is_space(line.bytes[line.size - 1]))
            line.size--;
        if (line.size)
            globs_add(&reader->command->search.walk.file_globs, (const char *)line.bytes, line.size, false);
    }
    vec_free(&list);
    return good || error_set(&reader->error, "%s: %s", optarg, cause.message);
}

static bool read_file_option(struct option_reader *reader, int option)
{
    struct search_options *search = &reader->command->search;
    int index;
    size_t length;
    switch (option) {
    case 'R':
    case 'r':
        search->walk.follows_links |= option == 'R';
        search->walk.directories = DIRECTORIES_RECURSE;
        return true;
    case 'd':
        return read_directories(reader);
    case 'D':
        index = find_word("read skip ", optarg, strncmp);
        search->walk.devices = index ? DEVICES_SKIP : DEVICES_READ;
        return index >= 0 || error_set(&reader->error, "unknown devices method");
    case OPTION_BINARY_FILES:
        index = find_word("binary text without-match ", optarg, strncmp);
        search->files.binary = index < 0 ? BINARY_NOTED : (enum binary_files)index;
        return index >= 0 || error_set(&reader->error, "unknown binary-files type");
    case 'a':
    case 'I':
        search->files.binary = option == 'a' ? BINARY_AS_TEXT : BINARY_SKIPPED;
        return true;
    case OPTION_INCLUDE:
    case OPTION_EXCLUDE:
        globs_add(&search->walk.file_globs, optarg, strlen(optarg), option == OPTION_INCLUDE);
        return true;
    case OPTION_EXCLUDE_FROM:
        return read_excluded(reader);
    case OPTION_EXCLUDE_DIR:
        for (length = strlen(optarg); length > 1 && optarg[length - 1] == '/';)
            length--;
        globs_add(&search->walk.directory_globs, optarg, length, false);
        return true;
    case OPTION_ENCODING:
        search->reading.rules.encoding = optarg;
        return recode_knows(optarg) ||
               error_set(&reader->error,
                         "--encoding: iconv knows no '%s'; iconv --list names those that it does", optarg);
    case OPTION_MMAP:
    case OPTION_NO_MMAP:
        search->reading.method = option == OPTION_MMAP ? READ_MAPPED : READ_COPIED;
        return true;
    case OPTION_LINE_LIMIT:
        return read_size(reader, &search->reading.line_limit);
    case 'j':
        return read_positive(reader, "--threads", LIMIT_THREADS, &search->threads);
    default: /* getopt_long has given the message */
        reader->failure = COMMAND_MISUSED;
        return false;
    }
}

static bool read_moment(struct option_reader *reader, const char *option, struct moment *moment)
{
    struct error cause;
    return moment_parse(optarg, time(NULL), moment, &cause) ||
           error_set(&reader->error, "%s: %s", option, cause.message);
}

static bool read_log_option(struct option_reader *reader, int option)
{
    struct command *command = reader->command;
    struct search_options *search = &command->search;
    switch (option) {
    case OPTION_RECORD:
        search->query.records = true;
        command->record_start = optarg;
        return true;
    case OPTION_SINCE:
        return read_moment(reader, "--since", &search->times.since);
    case OPTION_UNTIL:
        return read_moment(reader, "--until", &search->times.until);
    case OPTION_TIME_FORMAT:
        search->times.format = optarg;
        return strchr(optarg, '%') ||
               error_set(&reader->error,
                         "--time-format: '%s' has no field; give one like '%%d/%%m/%%y %%H:%%M:%%S'", optarg);
    case OPTION_HISTOGRAM:
        command->histogram = true;
        command->reporting.histogram_span = 0;
        return !optarg ||
               (span_parse(optarg, &command->reporting.histogram_span) &&
                command->reporting.histogram_span > 0) ||
               error_set(&reader->error, "--histogram: '%s' is not a span; give one like 30s, 5m, 1h or 1d",
                         optarg);
    case OPTION_REPLACE:
        command->replacement_text = optarg;
        return true;
    case OPTION_MAX_COLUMNS:
        return read_positive(reader, "--max-columns", INT32_MAX, &command->style.max_columns);
    default:
        return read_file_option(reader, option);
    }
}

/* GNU grep answers a word that it does not know with its help. */
static bool read_colour(struct option_reader *reader)
{
    static const enum when whens[] = {WHEN_NEVER, WHEN_AUTO, WHEN_ALWAYS};
    struct command *command = reader->command;
    int index =
        find_word("never no none auto tty if-tty always yes force ", optarg ? optarg : "auto", strncasecmp);
    command->colour = index < 0 ? WHEN_UNSAID : whens[index / 3];
    command->shows_help |= index < 0;
    return index >= 0 || command->gnu ||
           error_set(&reader->error, "--color: '%s' is not always, never or auto", optarg);
}

static bool read_output_option(struct option_reader *reader, int option)
{
    struct command *command = reader->command;
    struct search_options *search = &command->search;
    intmax_t count;
    switch (option) {
    case 'A':
    case 'B':
    case 'C':
        return read_context(reader, optarg,
                            option == 'A'   ? &command->after
                            : option == 'B' ? &command->before
                                            : &command->context);
    case 'm':
        if (!read_count(optarg, &count))
            return error_set(&reader->error, "invalid max count");
        search->query.max_count = count < 0 || count == INTMAX_MAX ? UINT64_MAX : (uint64_t)count;
        return true;
    case 'l':
    case 'L':
        command->listing = option == 'l' ? report_names_with : report_names_without;
        return true;
    case 'H':
    case 'h':
        search->files.names = option == 'H' ? NAMES_ALWAYS : NAMES_NEVER;
        return true;
    case 'u':
        sink_message(reader->sink, "warning: --unix-byte-offsets (-u) is obsolete");
        return true;
    case OPTION_LABEL:
        search->files.label = optarg;
        return true;
    case OPTION_GROUP_SEPARATOR:
        command->reporting.group_separator = optarg;
        return true;
    case OPTION_COLOR:
        return read_colour(reader);
    default:
        return read_log_option(reader, option);
    }
}

static bool read_pattern_option(struct option_reader *reader, int option)
{
    struct command *command = reader->command;
    switch (option) {
    case 'E':
        return set_dialect(reader, DIALECT_EXTENDED);
    case 'F':
        return set_dialect(reader, DIALECT_FIXED);
    case 'G':
        return set_dialect(reader, DIALECT_BASIC);
    case 'P':
        return set_dialect(reader, DIALECT_PERL);
    case 'X':
        return read_matcher(reader);
    case 'e':
    case 'f':
        vec_push(&command->patterns,
                 (struct pattern_source){option == 'e' ? SOURCE_TEXT : SOURCE_FILE, optarg});
        return true;
    case OPTION_AND:
    case OPTION_NOT:
        vec_push(&command->patterns,
                 (struct pattern_source){option == OPTION_AND ? SOURCE_AND : SOURCE_NOT, optarg});
        return true;
    case 'i':
    case 'y':
    case OPTION_NO_IGNORE_CASE:
        command->caseless = option != OPTION_NO_IGNORE_CASE;
        return true;
    default:
        return read_output_option(reader, option);
    }
}

/* The flag that an option with no argument sets, or NULL. */
static bool *flag_of(struct command *command, int option)
{
    struct search_options *search = &command->search;
    const struct {
        int option;
        bool *flag;
    } flags[] = {
        {'b', &command->style.byte_offsets},
        {'c', &command->counts},
        {'n', &command->style.line_numbers},
        {'o', &command->style.only_matching},
        {'q', &command->quiet},
        {'s', &search->files.hides_faults},
        {'v', &search->query.inverted},
        {'w', &command->whole_words},
        {'x', &command->whole_lines},
        {'z', &command->nul_data},
        {'T', &command->style.initial_tab},
        {'U', &command->as_stored},
        {'V', &command->shows_version},
        {'Z', &command->style.nul_after_name},
        {OPTION_HELP, &command->shows_help},
        {OPTION_LINE_BUFFERED, &command->line_buffered},
        {OPTION_EXPLAIN, &command->explains},
        {OPTION_FOLLOW, &search->follows},
        {OPTION_GNU, &command->gnu},
        {OPTION_JSON, &command->json},
        {OPTION_SORTED, &search->times.sorted},
        {OPTION_STATS, &search->stats},
        {OPTION_TALLY, &command->tally},
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (flags[i].option == option)
            return flags[i].flag;
    return NULL;
}

static bool read_options(struct option_reader *reader, int argc, char **argv)
{
    struct command *command = reader->command;
    int digits_index = 0; /* the argument whose digits the last option continued, as in -12 */
    optind = 0;
    for (int option, index = 1; (option = option_next(argc, argv)) != -1; index = optind) {
        bool *flag = flag_of(command, option);
        if (ascii_is_digit((uint32_t)option)) {
            size_t so_far = digits_index == index ? (size_t)command->context : 0;
            command->context =
                (int64_t)size_min(size_add(size_multiply(so_far, 10), (size_t)option - '0'), INT64_MAX);
        } else if (option == 1) {
            vec_push(&command->operands, optarg);
        } else if (flag) {
            *flag = true;
        } else if (!read_pattern_option(reader, option)) {
            return false;
        }
        digits_index = ascii_is_digit((uint32_t)option) ? index : 0;
    }
    while (optind < argc)
        vec_push(&command->operands, argv[optind++]);
    return true;
}

/* The mode must be known before the options are read, since it names the program in their messages. */
static bool asks_for_gnu(int argc, char **argv)
{
    int i = 1;
    while (i < argc && strcmp(argv[i], "--gnu") != 0)
        i++;
    bool asks = false;
    opterr = optind = 0;
    for (int option; i < argc && (option = option_next(argc, argv)) != -1;)
        asks |= option == OPTION_GNU;
    opterr = 1;
    return asks;
}

static void choose_mode(struct command *command, int argc, char **argv)
{
    static char grep[] = "grep";
    static char kgrep[] = "kgrep";
    const char *slash = strrchr(argv[0], '/');
    int linked = find_word("grep egrep fgrep ", slash ? slash + 1 : argv[0], strncmp);
    command->gnu = linked >= 0 || asks_for_gnu(argc, argv);
    command->has_dialect = linked > 0;
    command->dialect = linked == 1    ? DIALECT_EXTENDED
                       : linked == 2  ? DIALECT_FIXED
                       : command->gnu ? DIALECT_BASIC
                                      : DIALECT_NATIVE;
    command->program = command->gnu ? grep : kgrep;
    if (linked != 0)
        argv[0] = command->gnu ? grep : kgrep;
}

enum command_result command_parse(struct command *command, int argc, char **argv, struct sink *sink)
{
    *command = (struct command){
        .search = {.query.max_count = UINT64_MAX, .files.label = "(standard input)"},
        .reporting.group_separator = "--",
        .before = -1,
        .after = -1,
        .context = -1,
    };
    choose_mode(command, argc, argv);
    sink->program = argv[0];
    sink->guards_messages = !command->gnu;
    struct option_reader reader = {.command = command, .sink = sink, .failure = COMMAND_BAD};
    if (read_options(&reader, argc, argv))
        return COMMAND_GOOD;
    if (error_is_set(&reader.error))
        sink_message(sink, "%s", reader.error.message);
    return reader.failure;
}

void command_free(struct command *command)
{
    struct search_options *search = &command->search;
    while (command->conditions.count)
        matcher_free(vec_pop(&command->conditions).matcher);
    vec_free(&command->conditions);
    while (search->query.filters.count)
        free(vec_pop(&search->query.filters));
    vec_free(&search->query.filters);
    matcher_free(command->record_starter);
    globs_free(&search->walk.file_globs);
    globs_free(&search->walk.directory_globs);
    report_free(search->report);
    replacement_free(&command->replacement);
    vec_free(&command->patterns);
    vec_free(&command->operands);
}
