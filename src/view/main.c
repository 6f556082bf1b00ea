/* kgrep-view's main: its options, its signals and its loop of events. */
#include "base/clock.h"
#include "cli/conflicts.h"
#include "cli/fields.h"
#include "cli/help.h"
#include "cli/parse.h"
#include "input/file.h"
#include "view/display.h"
#include "view/paint.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#define PROGRAM "kgrep-view"

static const char help_opening[] =
    "Usage: " PROGRAM " [OPTION]... [FILE]...\n"
    "Search each FILE, or a pipe, as you type. F1 lists the keys. Escape leaves,\n"
    "and prints the kgrep command for what was shown.\n"
    "\n"
    "It takes these of kgrep's options. -e and --where fill in the two inputs.\n";

static struct sink sink;

static volatile sig_atomic_t ending_signal, is_to_stop;
static int wake_pipe[2];

static void note_signal(int signal_number)
{
    int cause = errno;
    if (signal_number == SIGTSTP)
        is_to_stop = true;
    else if (signal_number != SIGWINCH)
        ending_signal = signal_number;
    (void)!write(wake_pipe[1], "", 1);
    errno = cause;
}

static void handle(int signal_number)
{
    struct sigaction before;
    if (sigaction(signal_number, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(signal_number, &(struct sigaction){.sa_handler = note_signal, .sa_flags = SA_RESTART},
                  NULL);
}

/* Call it before ncurses starts, which then leaves these signals alone. */
static bool handle_signals(struct error *error)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGWINCH};
    if (pipe(wake_pipe) != 0)
        return error_set(error, "%s", strerror(errno));
    fcntl(wake_pipe[0], F_SETFL, O_NONBLOCK);
    fcntl(wake_pipe[1], F_SETFL, O_NONBLOCK);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        handle(signals[i]);
    return true;
}

static void end_for_lack_of_memory(void)
{
    display_leave();
    sink_fatal_message(&sink, "memory exhausted");
    _exit(STATUS_TROUBLE);
}

static void suspend(void)
{
    is_to_stop = false;
    display_leave();
    signal(SIGTSTP, SIG_DFL);
    raise(SIGTSTP);
    handle(SIGTSTP);
}

/* Waits for a key, a signal or output from a child. Returns whether it was one of the first two. */
static bool wait_for_events(const struct screen *screen, int keyboard, int milliseconds)
{
    poll_vec watched = {0};
    vec_push(&watched, (struct pollfd){keyboard, POLLIN, 0});
    vec_push(&watched, (struct pollfd){wake_pipe[0], POLLIN, 0});
    results_watch(&screen->results, &watched);
    poll(watched.items, watched.count, milliseconds);
    bool is_woken = watched.items[0].revents || watched.items[1].revents;
    if (watched.items[0].revents & (POLLHUP | POLLERR | POLLNVAL))
        ending_signal = SIGHUP;
    vec_free(&watched);
    for (char byte; read(wake_pipe[0], &byte, 1) > 0;)
        is_woken = true;
    return is_woken;
}

static void run_screen(struct screen *screen, const struct pretty_options *pretty, int keyboard)
{
    enum { IDLE_MILLISECONDS = 500 };
    struct line_painter painter = {pretty};
    struct picture picture = {0};
    for (bool has_changed = true; !screen->is_leaving && !ending_signal;) {
        if (is_to_stop)
            suspend();
        has_changed |= results_read(&screen->results);
        screen_settle(screen);
        for (int key; picture.row && !screen->is_leaving && (key = display_next_key()) != DISPLAY_NO_KEY;
             has_changed = true)
            screen_take_key(screen, key);
        if (has_changed) {
            screen_settle(screen);
            display_measure(&picture);
            paint_screen(&painter, screen, &picture);
            display_show(&picture);
        }
        screen_start_work(screen);
        has_changed = !screen->is_leaving && wait_for_events(screen, keyboard, IDLE_MILLISECONDS);
    }
    line_painter_free(&painter);
    styled_free(&picture.text);
}

/* The last keys may have come faster than their search could be checked, so this waits up to a second for
 * that. */
static void print_command(struct screen *screen)
{
    enum { STEP_MILLISECONDS = 50 };
    struct results *results = &screen->results;
    for (int64_t until = clock_nanoseconds() + SECOND; results->is_asking && clock_nanoseconds() < until;
         results_read(results))
        wait_for_events(screen, -1, STEP_MILLISECONDS);
    byte_vec line = {0};
    question_append_command(
        &screen->question,
        results->question_number && !results->is_asking ? &results->options : &results->next_options, &line);
    vec_push(&line, '\n');
    sink_write(&sink, bytes_slice(&line));
    vec_free(&line);
}

static bool wants_colour(const struct command *start)
{
    return start->colour == WHEN_ALWAYS || (start->colour == WHEN_AUTO && !colours_are_refused());
}

static bool view(const struct command *start, struct error *error)
{
    const struct walk_options *walk = &start->search.walk;
    bool recurses = walk->directories == DIRECTORIES_RECURSE ||
                    ((start->is_about_trees || walk->heeds_ignore_files) && isatty(STDIN_FILENO));
    struct spools spools;
    bool good = spools_open(&spools, start->operands.items, start->operands.count, recurses,
                            start->search.files.label, error) &&
                handle_signals(error);
    if (good) {
        struct screen screen;
        screen_init(&screen, start, &spools);
        int keyboard = display_open(wants_colour(start), error);
        if ((good = keyboard >= 0))
            run_screen(&screen, &start->pretty, keyboard);
        display_close();
        if (screen.is_leaving)
            print_command(&screen);
        screen_free(&screen);
    }
    spools_close(&spools);
    return good;
}

/* A file that an option names is read again by each search, so it cannot be a pipe. */
static bool check_file_of(struct option_as_given option, struct error *error)
{
    if (!option.entry->argument || strcmp(option.entry->argument, "FILE") != 0 ||
        (strcmp(option.argument, "-") != 0 && !S_ISFIFO(file_type(option.argument, true))))
        return true;
    return error_set(error, "--%s: %s can be read only once; save it in a file first", option.entry->name,
                     option.argument);
}

/* The screen always reads times, as --pretty does, so --pretty is counted as given. That meets the need of
 * --time-format. */
static bool check_options(struct command *start, struct error *error)
{
    for (size_t i = 0; i < start->given.count; i++) {
        const struct option_entry *entry = start->given.items[i];
        if (!question_takes(entry))
            return error_set(error, "-%s%s cannot be used here; --help lists the options that can",
                             entry->name ? "-" : "", entry->name ? entry->name : (char[]){entry->letter, 0});
    }
    for (size_t i = 0; i < start->in_order.count; i++)
        if (!check_file_of(start->in_order.items[i], error))
            return false;
    vec_push(&start->given, option_find(slice_of("--pretty")));
    return command_check_conflicts(start, error);
}

static void show_text(const struct command *start)
{
    byte_vec text = {0};
    bytes_append_string(&text, start->shows_version ? PROGRAM " " PACKAGE_VERSION "\n" : help_opening);
    if (!start->shows_version)
        help_append_options(&text, question_takes);
    sink_write(&sink, bytes_slice(&text));
    vec_free(&text);
}

static enum exit_status run(struct command *start, int argc, char **argv)
{
    struct error error = {""};
    bool is_parsed = command_parse(start, argc, argv, &sink).good;
    sink.program = PROGRAM;
    start->pretty.times = &start->search.times;
    if (is_parsed && (start->shows_version || start->shows_help)) {
        show_text(start);
        return STATUS_SELECTED;
    }
    /* The tests are not parsed here, so that an error in one is shown on the screen, beside its input. */
    size_t test_count = start->tests.count;
    start->tests.count = 0;
    bool good = is_parsed && check_options(start, &error) && command_parse_fields(start, &sink);
    start->tests.count = test_count;
    good = good && view(start, &error);
    if (error_is_set(&error))
        sink_message(&sink, "%s", error.message);
    return good ? STATUS_SELECTED : STATUS_TROUBLE;
}

int main(int argc, char **argv)
{
    if (argc == 0)
        return STATUS_TROUBLE;
    sink_init(&sink, PROGRAM);
    memory_on_exhaustion(end_for_lack_of_memory);
    struct command start;
    enum exit_status status = run(&start, argc, argv);
    sink_close(&sink);
    if (sink.failure)
        sink_message(&sink, "write error: %s", strerror(sink.failure));
    command_free(&start);
    sink_free(&sink);
    if (ending_signal) {
        signal(ending_signal, SIG_DFL);
        raise(ending_signal);
    }
    return (int)(sink.failure ? STATUS_TROUBLE : status);
}
