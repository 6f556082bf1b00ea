#include "view/child_work.h"

#include "base/clock.h"
#include "base/hash.h"
#include "base/limits.h"
#include "cli/parse.h"
#include "cli/patterns.h"
#include "cli/setup.h"
#include "input/file.h"
#include "run/search.h"
#include "view/child.h"
#include "view/values_report.h"

/* One run of kgrep. The process ends after it, so nothing is freed. */
struct invocation {
    struct sink sink;
    struct command command;
    word_vec words;
};

/* `extra` is one more option, or NULL. */
static bool parse(struct invocation *run, const struct child_request *request, const char *extra)
{
    struct command *command = &run->command;
    sink_init(&run->sink, "kgrep");
    run->words = (word_vec){0};
    words_add(&run->words, "kgrep");
    if (extra)
        words_add(&run->words, "%s", extra);
    words_add_all(&run->words, request->options);
    words_add(&run->words, "--");
    words_add_all(&run->words, request->operands);
    vec_push(&run->words, NULL);
    if (!command_parse(command, (int)run->words.count - 1, run->words.items, &run->sink).good)
        return false;
    /* The options were checked at the start, and those that a view adds would conflict with some. */
    command->given.count = 0;
    return command_take_pattern_operand(command, &run->sink);
}

/* If `report` is NULL, the command's own is kept. */
static int search(struct invocation *run, struct report *report)
{
    struct search_options *options = &run->command.search;
    options->policies.shows_progress = false;
    if (report) {
        report_free(options->report);
        options->report = report;
        options->order.merges &= options->order.has_last || report->prints_lines;
    }
    enum compile_result compiled = command_compile(&run->command, &run->sink);
    bool is_troubled =
        compiled == COMPILE_BAD || (compiled == COMPILE_GOOD && search_run(options, &run->sink).troubled);
    sink_flush(&run->sink);
    return is_troubled ? STATUS_TROUBLE : STATUS_SELECTED;
}

/* A hash of the files' names, sizes and times. `*latest` gets the time of the last change to any. */
static uint64_t hash_files(const struct walk_options *options, int64_t *latest)
{
    struct walk walk;
    uint64_t hash = 0;
    walk_init(&walk, options);
    for (struct target target; walk_next(&walk, &target);) {
        struct stat status;
        if (stat(target.path, &status) != 0)
            continue;
        int64_t changed = status.st_ctim.tv_sec * SECOND + status.st_ctim.tv_nsec;
        uint64_t facts[] = {hash, hash_bytes((const uint8_t *)target.path, strlen(target.path)),
                            (uint64_t)status.st_size, (uint64_t)changed};
        hash = hash_bytes((const uint8_t *)facts, sizeof facts);
        *latest = changed > *latest ? changed : *latest;
    }
    walk_free(&walk);
    return hash;
}

/* Looking at the files before the search would delay its first lines. So a file counts as changed if its time
 * is after the search began, less the coarseness of a file system's clock. */
static void wait_for_a_change(const struct walk_options *options, int64_t search_began)
{
    enum { POLL_MILLISECONDS = 100, POLL_SPACING = 20 };
    int64_t latest = 0;
    int64_t began = clock_nanoseconds();
    uint64_t first = hash_files(options, &latest);
    int pause = POLL_MILLISECONDS + (int)(POLL_SPACING * (clock_nanoseconds() - began) / MILLISECOND);
    for (bool has_changed = latest > search_began - 20 * MILLISECOND; !has_changed;) {
        if (!child_is_wanted_after(pause))
            return;
        has_changed = hash_files(options, &latest) != first;
    }
    feed_send(FRAME_CHANGE, 0, slice_of(""));
}

/* Changes the search to show every line, and to read only the named file, unless that is in an archive. */
static void widen_to_neighbours(struct command *command, struct slice name)
{
    struct search_options *options = &command->search;
    byte_vec path = {0};
    bytes_append(&path, name.bytes, name.size);
    command->style.passes_through = true;
    options->order = (struct order_options){0};
    options->query.max_count = UINT64_MAX;
    options->times.since.given = options->times.until.given = options->times.sorted = false;
    command->related.name = NULL;
    if (S_ISREG(file_type(bytes_string(&path), true))) {
        command->operands.count = 0;
        vec_push(&command->operands, (char *)path.items);
    } else {
        vec_free(&path);
    }
}

int work_on_feed(const void *context)
{
    enum { SEARCH_SPACING = 2, LEAST_PAUSE_MILLISECONDS = 100 };
    const struct child_request *request = context;
    struct instant began = instant_now();
    int64_t began_ticking = clock_nanoseconds();
    struct invocation run;
    if (!parse(&run, request, request->follows ? "--follow" : NULL))
        return STATUS_TROUBLE;
    if (request->feed.purpose == FEED_NEIGHBOURS_OF)
        widen_to_neighbours(&run.command, request->feed.centre.name);
    if (!command_set_up(&run.command, &run.sink))
        return STATUS_TROUBLE;
    int status = search(&run, report_feed(&request->feed));
    int pause = LEAST_PAUSE_MILLISECONDS +
                (int)(SEARCH_SPACING * (clock_nanoseconds() - began_ticking) / MILLISECOND);
    /* With no main filter, nothing was compiled. */
    if (request->feed.purpose == FEED_EVERYTHING && !request->follows && run.command.search.query.main &&
        child_is_wanted_after(request->spaces_searches ? pause : 0))
        wait_for_a_change(&run.command.search.walk, began.seconds * SECOND + began.nanoseconds);
    return status;
}

int work_on_templates(const void *context)
{
    struct invocation run;
    if (!parse(&run, context, "--templates"))
        return STATUS_TROUBLE;
    run.command.reporting.table = (struct table_options){.has_top = true, LIMIT_VIEW_TEMPLATES, FORMAT_TSV};
    return command_set_up(&run.command, &run.sink) ? search(&run, NULL) : STATUS_TROUBLE;
}

/* Makes the option --fields, or returns NULL. A name with a comma, or a space at either end, cannot be given
 * to it. */
static const char *list_as_option(const struct intern *names, byte_vec *option)
{
    size_t count = 0;
    for (size_t i = 0; i < names->keys.count && count < LIMIT_FIELDS; i++) {
        struct slice name = names->keys.items[i];
        if (name.size && !memchr(name.bytes, ',', name.size) && !memchr(name.bytes, '\0', name.size) &&
            slice_trimmed(name, " ", " ").size == name.size)
            bytes_printf(option, "%s%.*s", count++ ? "," : "--fields=", (int)name.size, name.bytes);
    }
    return count ? bytes_string(option) : NULL;
}

/* Fields must be named before a search starts, so a first search finds their names. */
int work_on_fields(const void *context)
{
    struct invocation naming;
    struct invocation counting;
    struct intern names = {0};
    byte_vec option = {0};
    if (!parse(&naming, context, "--fields=message") || !command_set_up(&naming.command, &naming.sink))
        return STATUS_TROUBLE;
    int status = search(&naming, report_field_names(naming.command.rows, &names));
    if (!list_as_option(&names, &option))
        return status;
    if (!parse(&counting, context, bytes_string(&option)) ||
        !command_set_up(&counting.command, &counting.sink))
        return STATUS_TROUBLE;
    return search(&counting, report_field_values(counting.command.rows));
}
