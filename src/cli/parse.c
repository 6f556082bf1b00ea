#include "cli/parse.h"

#include "base/ascii.h"
#include "cli/nearest.h"
#include "cli/values.h"

#include <assert.h>
#include <getopt.h>
#include <stdio.h>

/* Only GNU grep's own long options may be abbreviated, so that a new one of kgrep's never makes an
 * abbreviation ambiguous. This list is closed. Its order shows in the message about an ambiguous one. */
static const char gnu_names[][sizeof "--dereference-recursive"] = {"--basic-regexp",
                                                                   "--extended-regexp",
                                                                   "--fixed-regexp",
                                                                   "--fixed-strings",
                                                                   "--perl-regexp",
                                                                   "--after-context",
                                                                   "--before-context",
                                                                   "--binary-files",
                                                                   "--byte-offset",
                                                                   "--context",
                                                                   "--color",
                                                                   "--colour",
                                                                   "--count",
                                                                   "--devices",
                                                                   "--directories",
                                                                   "--exclude",
                                                                   "--exclude-from",
                                                                   "--exclude-dir",
                                                                   "--file",
                                                                   "--files-with-matches",
                                                                   "--files-without-match",
                                                                   "--group-separator",
                                                                   "--help",
                                                                   "--include",
                                                                   "--ignore-case",
                                                                   "--no-ignore-case",
                                                                   "--initial-tab",
                                                                   "--label",
                                                                   "--line-buffered",
                                                                   "--line-number",
                                                                   "--line-regexp",
                                                                   "--max-count",
                                                                   "--no-filename",
                                                                   "--no-group-separator",
                                                                   "--no-messages",
                                                                   "--null",
                                                                   "--null-data",
                                                                   "--only-matching",
                                                                   "--quiet",
                                                                   "--recursive",
                                                                   "--dereference-recursive",
                                                                   "--regexp",
                                                                   "--invert-match",
                                                                   "--silent",
                                                                   "--text",
                                                                   "--binary",
                                                                   "--unix-byte-offsets",
                                                                   "--version",
                                                                   "--with-filename",
                                                                   "--word-regexp"};

/* What getopt_long returns for an operand, and for the long name of the table's first entry. */
enum { OPERAND = 1, FIRST_ENTRY = 256 };

/* "-", the digits, and each letter with a colon. */
enum { LETTERS_SIZE = 1 + 10 + 2 * 52 + 1 };

struct scan {
    int argc;
    char **argv;
    char letters[LETTERS_SIZE];
};

static struct scan scan_start(int argc, char **argv, bool gives_messages)
{
    struct scan scan = {argc, argv, "-0123456789"};
    if (getenv("POSIXLY_CORRECT"))
        scan.letters[0] = '+';
    char *end = scan.letters + strlen(scan.letters);
    for (const struct option_entry *entry = option_table; entry < option_table + option_count; entry++) {
        if (entry->letter)
            *end++ = entry->letter;
        if (entry->letter && entry->argument)
            *end++ = ':';
    }
    optind = 0;
    opterr = gives_messages;
    return scan;
}

static struct option long_option(const struct option_entry *entry, const char *name)
{
    assert(entry);
    int has_argument = !entry->argument              ? no_argument
                       : entry->argument_is_optional ? optional_argument
                                                     : required_argument;
    return (struct option){name, has_argument, NULL, FIRST_ENTRY + (int)(entry - option_table)};
}

/* Calls getopt_long. If the next word spells a long option in full, getopt is shown only that one; otherwise
 * it is shown GNU's, which may be abbreviated. */
static int scan_next(const struct scan *scan)
{
    struct option options[COUNT_OF(gnu_names) + 1];
    const char *word = scan->argv[optind ? optind : 1];
    char *spelling = word && strncmp(word, "--", 2) == 0 && word[2] ? memory_string(word) : NULL;
    size_t count = 0;
    if (spelling) {
        *strchrnul(spelling, '=') = '\0';
        const struct option_entry *entry = option_find(slice_of(spelling));
        if (entry)
            options[count++] = long_option(entry, spelling + 2);
        for (; !entry && count < COUNT_OF(gnu_names); count++)
            options[count] = long_option(option_find(slice_of(gnu_names[count])), gnu_names[count] + 2);
    }
    options[count] = (struct option){0};
    int result = getopt_long(scan->argc, scan->argv, scan->letters, options, NULL);
    free(spelling);
    return result;
}

/* NULL for an operand, a digit, or an option that getopt_long has refused. */
static const struct option_entry *entry_for(int result)
{
    return result >= FIRST_ENTRY ? &option_table[result - FIRST_ENTRY]
                                 : option_find((struct slice){(uint8_t[]){'-', (uint8_t)result}, 2});
}

static void note_given(struct command *command, const struct option_entry *entry)
{
    const char *cancelled = entry->cancels;
    for (struct slice word; words_next(&cancelled, &word);)
        for (size_t i = command->given.count; i-- > 0;)
            if (command->given.items[i] == option_find(word))
                command->given.items[i] = vec_pop(&command->given);
    vec_push(&command->given, entry);
}

static bool apply(struct option_use *use, const struct option_entry *entry, const char *argument)
{
    char *command = (char *)use->command;
    use->entry = entry;
    use->argument = entry->argument ? argument : NULL;
    note_given(use->command, entry);
    if (entry->sets_flag)
        *(bool *)(command + entry->sets_flag) = true;
    if (entry->keeps_argument)
        memcpy(command + entry->keeps_argument, &use->argument, sizeof use->argument);
    if (entry->report.make)
        command_ask_for_report(use->command, entry->report);
    return !entry->apply || entry->apply(use);
}

/* -NUM is -C NUM. Its digits come one at a time, and `continues` says that this one follows a digit in the
 * same word. */
static bool apply_digit(struct option_use *use, int digit, bool continues)
{
    char number[sizeof "92233720368547758079"];
    snprintf(number, sizeof number, "%jd%c", continues ? (intmax_t)use->command->context : 0, digit);
    bool good = apply(use, option_find(slice_of("-C")), number);
    use->argument = NULL;
    return good;
}

/* Call it after getopt_long has refused a word. If that is an ambiguous abbreviation, getopt has listed the
 * choices itself. */
static void suggest_nearest(struct option_use *use, const char *word)
{
    struct slice typed = {(const uint8_t *)word, (size_t)(strchrnul(word, '=') - word)};
    if (!use->command->mode->suggests_options || !slice_starts_with(typed, "--") || option_find(typed))
        return;
    for (size_t i = 0; i < COUNT_OF(gnu_names); i++)
        if (strncmp(gnu_names[i], word, typed.size) == 0)
            return;
    const struct option_entry *nearest = option_nearest(slice_after(typed, 2));
    if (nearest)
        error_format(&use->error, "did you mean --%s?", nearest->name);
}

static bool read_options(struct option_use *use, int argc, char **argv)
{
    struct scan scan = scan_start(argc, argv, true);
    int word_of_digits = 0;
    for (int result, word = 1; (result = scan_next(&scan)) != -1; word = optind) {
        bool is_digit = ascii_is_digit((uint32_t)result);
        const struct option_entry *entry = entry_for(result);
        use->shows_usage = result != OPERAND && !is_digit && !entry; /* getopt_long has given the message */
        use->next_word = argv[optind];
        if (use->shows_usage) {
            suggest_nearest(use, argv[word]);
            return false;
        }
        if (result == OPERAND)
            vec_push(&use->command->operands, optarg);
        else if (!(is_digit ? apply_digit(use, result, word_of_digits == word) : apply(use, entry, optarg)))
            return false;
        if (entry)
            vec_push(&use->command->in_order, (struct option_as_given){entry, use->argument});
        word_of_digits = is_digit ? word : 0;
    }
    while (optind < argc)
        vec_push(&use->command->operands, argv[optind++]);
    return true;
}

/* The mode must be known before the options are read, since it names the program in their messages. The word
 * "--gnu" may be another option's argument, so if it is there the whole line is scanned. */
static bool asks_for_gnu(int argc, char **argv)
{
    int i = 1;
    while (i < argc && strcmp(argv[i], "--gnu") != 0)
        i++;
    if (i == argc)
        return false;
    bool asks = false;
    struct scan scan = scan_start(argc, argv, false);
    for (int result; (result = scan_next(&scan)) != -1;)
        asks |= entry_for(result) == option_find(slice_of("--gnu"));
    return asks;
}

struct parse_result command_parse(struct command *command, int argc, char **argv, struct sink *sink)
{
    enum { GREP, EGREP, FGREP };
    const char *slash = strrchr(argv[0], '/');
    int link = words_find("grep egrep fgrep", slash ? slash + 1 : argv[0], strncmp);
    command_init(command, link >= 0 || asks_for_gnu(argc, argv) ? &gnu_mode : &native_mode);
    if (link == EGREP || link == FGREP) {
        command->has_dialect = true;
        command->dialect = link == EGREP ? DIALECT_EXTENDED : DIALECT_FIXED;
    }
    /* GNU grep's messages start with the path that it was run by; its egrep and fgrep are scripts that run
     * "grep". */
    if (link != GREP)
        argv[0] = command->mode->program;
    sink->program = argv[0];
    sink->guards_messages = command->mode->guards_terminal;

    struct option_use use = {.command = command, .sink = sink, .status = STATUS_TROUBLE};
    bool good = read_options(&use, argc, argv);
    if (error_is_set(&use.error))
        sink_message(sink, "%s", use.error.message);
    return (struct parse_result){good, use.shows_usage, use.status};
}
