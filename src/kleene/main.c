/* kleene: its options, and choosing the command. */
#include "base/limits.h"
#include "kleene/commands.h"

#include <errno.h>
#include <getopt.h>
#include <unistd.h>

static const char help_text[] =
    "Usage: kleene COMMAND [OPTION]... OPERAND...\n"
    "Show, convert and compare the automata behind kgrep's patterns.\n"
    "\n"
    "Examples:\n"
    "  kleene compare '(ab|a)*' '(a|ba)*'      do two patterns mean the same?\n"
    "  kleene redundant ignore.list            which rules are dead?\n"
    "  kleene min --dot '(a|b)*abb' | dot -Tsvg > abb.svg\n"
    "\n"
    "R and S are patterns, matched against the whole string, or @FILE for a\n"
    "transition table (@- for standard input).\n"
    "\n"
    "Converting:\n"
    "  core R          with only union, concatenation and star\n"
    "  nfa R           Thompson's NFA\n"
    "  dfa R           the subset construction's DFA\n"
    "  min R           the minimal DFA\n"
    "  regex R         a pattern for an automaton\n"
    "\n"
    "Combining, into a minimal DFA:\n"
    "  not R           the complement\n"
    "  and R S         the intersection\n"
    "  or R S          the union\n"
    "  minus R S       the difference\n"
    "  reverse R       the strings read backwards\n"
    "\n"
    "Deciding:\n"
    "  compare R S     equal, subset, superset, disjoint or overlap, with witnesses\n"
    "  examples R      the first strings, shortest first\n"
    "  accepts R TEXT  accept or reject\n"
    "  redundant FILE  the rules of a kgrep -f list that another rule covers\n"
    "\n"
    "Options:\n"
    "      --dot             draw the automaton, for Graphviz\n"
    "      --count           print only its number of states\n"
    "      --steps[=HOW]     show the working; for min, by partition or pairs\n"
    "      --method=METHOD   for regex: gnfa (state elimination) or kpath\n"
    "  -n NUM                how many examples; the default is 10\n"
    "  -E, -G, -F, -P, -i    read patterns as kgrep does with these\n"
    "      --fuzzy=NUM       add all strings within NUM edits, from 1 to 4\n"
    "      --textbook        read and print the notation of the books\n"
    "      --alphabet=CHARS  instead of the characters that the operands name\n"
    "      --max-states=NUM  give up past this many; the default is 1000000\n"
    "      --version         show the version\n"
    "      --help            show this\n"
    "\n"
    "The exit status is 0 for yes or done, 1 for no, and 2 on trouble.\n";

/* Each is a bit, for saying which commands take it. */
enum {
    OPTION_DOT = 1 << 8,
    OPTION_COUNT = 1 << 9,
    OPTION_STEPS = 1 << 10,
    OPTION_METHOD = 1 << 11,
    OPTION_TEXTBOOK = 1 << 12,
    OPTION_ALPHABET = 1 << 13,
    OPTION_MAX_STATES = 1 << 14,
    OPTION_HELP = 1 << 15,
    OPTION_VERSION = 1 << 16,
    OPTION_NUMBER = 1 << 17,
    OPTION_FUZZY = 1 << 18,
    READS = OPTION_FUZZY | OPTION_TEXTBOOK | OPTION_ALPHABET | OPTION_MAX_STATES,
    SHOWS = READS | OPTION_DOT | OPTION_COUNT,
};

static const struct option options[] = {
    {"dot", no_argument, NULL, OPTION_DOT},
    {"count", no_argument, NULL, OPTION_COUNT},
    {"steps", optional_argument, NULL, OPTION_STEPS},
    {"method", required_argument, NULL, OPTION_METHOD},
    {"fuzzy", required_argument, NULL, OPTION_FUZZY},
    {"textbook", no_argument, NULL, OPTION_TEXTBOOK},
    {"alphabet", required_argument, NULL, OPTION_ALPHABET},
    {"max-states", required_argument, NULL, OPTION_MAX_STATES},
    {"help", no_argument, NULL, OPTION_HELP},
    {"version", no_argument, NULL, OPTION_VERSION},
    {0},
};

static const struct command {
    const char *name;
    int (*run)(struct invocation *call);
    int operands;
    int options;
} commands[] = {
    {"core", command_core, 1, READS},
    {"nfa", command_nfa, 1, SHOWS},
    {"dfa", command_dfa, 1, SHOWS | OPTION_STEPS},
    {"min", command_min, 1, SHOWS | OPTION_STEPS},
    {"regex", command_regex, 1, READS | OPTION_STEPS | OPTION_METHOD},
    {"not", command_not, 1, SHOWS},
    {"and", command_and, 2, SHOWS},
    {"or", command_or, 2, SHOWS},
    {"reverse", command_reverse, 1, SHOWS},
    {"minus", command_minus, 2, SHOWS},
    {"compare", command_compare, 2, READS},
    {"examples", command_examples, 1, READS | OPTION_NUMBER},
    {"accepts", command_accepts, 2, READS | OPTION_STEPS},
    {"redundant", command_redundant, 1, OPTION_MAX_STATES},
};

static struct sink sink;

static void end_for_lack_of_memory(void)
{
    sink_fatal_message(&sink, "memory exhausted");
    _exit(STATUS_TROUBLE);
}

static bool read_number(const char *option, long long least, long long most, size_t *value,
                        struct error *error)
{
    const char *fault;
    *value = (size_t)strtonum(optarg, least, most, &fault);
    return !fault || error_set(error, "%s: '%s' is %s", option, optarg, fault);
}

static bool read_choice(const char *option, const char *first, const char *second, bool *is_second,
                        struct error *error)
{
    *is_second = optarg && strcmp(optarg, second) == 0;
    return *is_second || !optarg || strcmp(optarg, first) == 0 ||
           error_set(error, "%s: '%s' is neither %s nor %s", option, optarg, first, second);
}

static bool choose_dialect(enum dialect dialect, struct settings *settings, struct error *error)
{
    bool agrees = settings->dialect == DIALECT_NATIVE || settings->dialect == dialect;
    settings->dialect = dialect;
    return agrees || error_set(error, "only one of -E, -G, -F, -P and --textbook can be given");
}

static bool read_option(int option, struct settings *settings, struct error *error)
{
    bool is_second;
    switch (option) {
    case 'E':
    case 'G':
    case 'F':
    case 'P':
    case OPTION_TEXTBOOK:
        return choose_dialect(option == 'E'   ? DIALECT_EXTENDED
                              : option == 'G' ? DIALECT_BASIC
                              : option == 'F' ? DIALECT_FIXED
                              : option == 'P' ? DIALECT_PERL
                                              : DIALECT_TEXTBOOK,
                              settings, error);
    case 'i':
        settings->caseless = true;
        return true;
    case OPTION_STEPS:
        if (!read_choice("--steps", "partition", "pairs", &is_second, error))
            return false;
        settings->steps = is_second ? STEPS_PAIRS : STEPS_PARTITION;
        return true;
    case OPTION_METHOD:
        if (!read_choice("--method", "gnfa", "kpath", &is_second, error))
            return false;
        settings->method = is_second ? METHOD_PATHS : METHOD_ELIMINATION;
        return true;
    case OPTION_ALPHABET:
        settings->alphabet = optarg;
        return true;
    case OPTION_MAX_STATES:
        return read_number("--max-states", 1, INT32_MAX, &settings->max_states, error);
    case OPTION_FUZZY:
        return read_number("--fuzzy", 1, LIMIT_EDITS, &settings->edits, error);
    case 'n':
        return read_number("-n", 0, INT32_MAX, &settings->examples, error);
    default:
        return option != '?' ||
               error_set(error, "try 'kleene --help'; put -- before a pattern that starts with -");
    }
}

static const struct command *choose_command(int given, int count, char **words, struct error *error)
{
    const struct command *command = commands;
    while (count > 0 && command < commands + COUNT_OF(commands) && strcmp(command->name, words[0]) != 0)
        command++;
    if (count == 0)
        error_format(error, "a command is needed; try 'kleene --help'");
    else if (command == commands + COUNT_OF(commands))
        error_format(error, "no command is called '%s'; try 'kleene --help'", words[0]);
    else if (count - 1 != command->operands)
        error_format(error, "%s takes %s", command->name,
                     command->operands == 1 ? "one operand" : "two operands");
    else if (given & ~command->options & OPTION_NUMBER)
        error_format(error, "%s does not take -n", command->name);
    else if (__builtin_popcount((unsigned)given & (OPTION_DOT | OPTION_COUNT | OPTION_STEPS)) > 1)
        error_format(error, "only one of --dot, --count and --steps can be given");
    for (const struct option *option = options; !error_is_set(error) && option->name; option++)
        if (given & ~command->options & option->val)
            error_format(error, "%s does not take --%s", command->name, option->name);
    return error_is_set(error) ? NULL : command;
}

static int run_command(const struct command *command, const struct settings *settings, char **arguments)
{
    struct invocation call;
    invocation_init(&call, settings, &sink, arguments);
    int status = command->run(&call);
    /* After an error nothing is printed, since half a table would read back as a different automaton. But
     * each redundant rule that was found is still true. */
    if (status != STATUS_TROUBLE || command->run == command_redundant)
        sink_write(&sink, bytes_slice(&call.out));
    if (status == STATUS_TROUBLE)
        sink_message(&sink, "%s%s", bytes_string(&call.complaint), call.error.message);
    invocation_free(&call);
    return status;
}

static int run(int argc, char **argv)
{
    struct settings settings = {
        .dialect = DIALECT_NATIVE, .max_states = LIMIT_AUTOMATON_STATES, .examples = 10};
    struct error error = {""};
    int given = 0;
    for (int option; (option = getopt_long(argc, argv, "n:EGFPi", options, NULL)) != -1 &&
                     read_option(option, &settings, &error);)
        given |= option == 'n' ? OPTION_NUMBER : option >= OPTION_DOT ? option : 0;
    if (given & (OPTION_HELP | OPTION_VERSION)) {
        sink_write(&sink, slice_of(given & OPTION_HELP ? help_text : "kleene " PACKAGE_VERSION "\n"));
        return STATUS_YES;
    }
    settings.draws = given & OPTION_DOT;
    settings.counts = given & OPTION_COUNT;
    const struct command *command =
        error_is_set(&error) ? NULL : choose_command(given, argc - optind, argv + optind, &error);
    if (command)
        return run_command(command, &settings, argv + optind + 1);
    sink_message(&sink, "%s", error.message);
    return STATUS_TROUBLE;
}

int main(int argc, char **argv)
{
    static char name[] = "kleene";
    if (argc == 0)
        return STATUS_TROUBLE;
    argv[0] = name;
    sink_init(&sink, name);
    sink.guards_messages = true;
    memory_on_exhaustion(end_for_lack_of_memory);
    int status = run(argc, argv);
    sink_close(&sink);
    if (sink.failure && sink.failure != EPIPE)
        sink_message(&sink, "write error: %s", strerror(sink.failure));
    sink_free(&sink);
    return sink.failure ? STATUS_TROUBLE : status;
}
