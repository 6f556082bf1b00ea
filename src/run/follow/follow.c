#include "run/follow/follow.h"

#include "base/clock.h"
#include "base/intern.h"
#include "run/follow/live_report.h"
#include "run/follow/newcomer.h"

#include <errno.h>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

/* Files are polled, which unlike inotify works on network file systems and has no limit to run into. */
#define POLL_INTERVAL (100 * MILLISECOND)

/* A writer keeps using the old file until it is told of the rotation, so that file is read until it has been
 * quiet this long. */
#define ROTATION_GRACE (5 * SECOND)

/* How long a line of --merge waits for earlier ones from other files. With the polls on either side, that is
 * under half a second. */
#define MERGE_WAIT (250 * MILLISECOND)

/* For --last: after this long, a pipe or a record that has paused is taken to be complete. */
#define GATHERING_TIME (500 * MILLISECOND)

/* A large tree is walked less often, so that walking takes at most 1 / WALK_SPACING of the time. */
enum { WALK_SPACING = 20 };

/* A file that grows has no final size, so it cannot be shared out among threads by position. */
const struct needs follow_needs = {0, WAIVES_EVERYTHING & ~WAIVES_ORDER};

struct follower {
    struct follow_tools tools;
    struct intern paths;
    VEC(struct followed_name *) names;    /* indexed by the path's number */
    VEC(struct generation *) generations; /* the oldest first */
    bool has_walked, has_directories;
    int64_t next_walk;
    bool has_more; /* a file was left with input unread */
    VEC(struct pollfd) watched;
};

static struct followed_name *name_for(struct follower *follower, const struct target *target)
{
    uint32_t number = intern_add(&follower->paths, target->path, strlen(target->path) + 1);
    if (number == follower->names.count)
        vec_push(&follower->names, memory_zeroed(1, sizeof(struct followed_name)));
    struct followed_name *name = follower->names.items[number];
    name->target = *target;
    name->target.path = (const char *)follower->paths.keys.items[number].bytes;
    return name;
}

static bool has_inode(const struct generation *generation, const struct stat *status)
{
    return generation && generation->state != GENERATION_GONE &&
           generation->status.st_ino == status->st_ino && generation->status.st_dev == status->st_dev;
}

static struct generation *find_generation(const struct follower *follower, const struct followed_name *name,
                                          const struct stat *status)
{
    if (has_inode(name->latest, status))
        return name->latest;
    for (size_t i = 0; i < follower->generations.count; i++)
        if (has_inode(follower->generations.items[i], status))
            return follower->generations.items[i];
    return NULL;
}

static void open_name(struct follower *follower, struct followed_name *name)
{
    bool has_failed;
    struct generation *generation =
        generation_open(&follower->tools, name, follower->has_walked, &has_failed);
    name->has_failed = !generation;
    name->is_finished |= !generation && (!has_failed || name->target.kind == TARGET_STDIN);
    if (!generation)
        return;
    /* A rotation between the stat and the open may have given a file that is already known. */
    if (find_generation(follower, name, &generation->status)) {
        generation->search.contents.file.source.over = true;
        generation_free(&follower->tools, generation);
        return;
    }
    vec_push(&follower->generations, name->latest = generation);
}

static void visit(struct follower *follower, const struct target *target)
{
    struct followed_name *name = name_for(follower, target);
    struct stat status;
    bool is_stdin = target->kind == TARGET_STDIN;
    bool exists = target->kind < TARGET_UNREADABLE &&
                  (is_stdin ? fstat(STDIN_FILENO, &status) : stat(target->path, &status)) == 0;
    struct generation *known = exists ? find_generation(follower, name, &status) : NULL;
    if (known) {
        known->is_named = true;
        /* Two names for one file give its lines once, and the second has nothing to wait for. */
        name->is_finished |= known->name != name && known->name->is_finished && target->kind != TARGET_FOUND;
        return;
    }
    /* A name that goes missing for a while is only being rotated. */
    if (name->is_finished ||
        (!exists && follower->has_walked && (target->kind != TARGET_UNREADABLE || target->cause == ENOENT)))
        return;
    if (is_stdin && follower->has_walked)
        lseek(STDIN_FILENO, 0, SEEK_SET);
    bool may_be_copy = exists && follower->has_walked && !is_stdin && S_ISREG(status.st_mode);
    if (may_be_copy && name->latest && generation_take_replacement(name->latest))
        return;
    enum newcomer newcomer = may_be_copy ? newcomer_judge(target->path, &status, follower->generations.items,
                                                          follower->generations.count)
                                         : NEWCOMER_LOG;
    struct generation *copy = newcomer == NEWCOMER_COPY ? generation_of_copy(name, &status) : NULL;
    if (copy)
        vec_push(&follower->generations, name->latest = copy);
    else if (newcomer == NEWCOMER_LOG)
        open_name(follower, name);
}

static void walk_names(struct follower *follower)
{
    const struct walk_options *options = &follower->tools.search->options->walk;
    struct walk walk;
    walk_init(&walk, options);
    int64_t began = clock_nanoseconds();
    size_t operands = 0;
    for (size_t i = 0; i < follower->generations.count; i++) {
        struct generation *generation = follower->generations.items[i];
        if (generation->is_named)
            generation->last_named = began;
        generation->is_named = false;
    }
    for (struct target target; walk_next(&walk, &target);) {
        operands += target.kind == TARGET_OPERAND || target.kind == TARGET_STDIN;
        visit(follower, &target);
    }
    walk_free(&walk);
    follower->has_walked = true;
    follower->has_directories = operands < size_max(options->operand_count, 1);
    follower->next_walk = began + WALK_SPACING * (clock_nanoseconds() - began);
}

static bool is_open_pipe(const struct generation *generation)
{
    return generation->state == GENERATION_SEARCHED && generation->search.contents.file.live;
}

/* A file that was only moved away is still read, until another takes its name. */
static bool is_done_with(const struct generation *generation, int64_t now)
{
    bool is_left = generation->state == GENERATION_GONE || generation->status.st_nlink == 0 ||
                   generation->name->latest != generation;
    return !generation->is_named && is_left && !is_open_pipe(generation) &&
           now - generation->last_growth > ROTATION_GRACE && now - generation->last_named > ROTATION_GRACE;
}

static void close_finished(struct follower *follower)
{
    int64_t now = clock_nanoseconds();
    size_t kept = 0;
    for (size_t i = 0; i < follower->generations.count; i++) {
        struct generation *generation = follower->generations.items[i];
        if (is_done_with(generation, now))
            generation_free(&follower->tools, generation);
        else
            follower->generations.items[kept++] = generation;
    }
    follower->generations.count = kept;
}

static void catch_up(struct follower *follower, size_t first, bool is_between_polls)
{
    for (size_t i = first; i < follower->generations.count && !search_is_over(follower->tools.search); i++) {
        struct generation *generation = follower->generations.items[i];
        if (is_between_polls && !is_open_pipe(generation) && generation->cursor_state != CURSOR_HAS_MORE)
            continue;
        if (generation_check_emptied(&follower->tools, generation))
            follower->next_walk = 0;
        follower->has_more |= generation_catch_up(&follower->tools, generation);
    }
}

/* Open files are read before the names are looked at, so that a new copy of one is recognised by all of its
 * text. */
static void poll_files(struct follower *follower)
{
    catch_up(follower, 0, false);
    if (clock_nanoseconds() < follower->next_walk || search_is_over(follower->tools.search))
        return;
    close_finished(follower);
    size_t old = follower->generations.count;
    walk_names(follower);
    catch_up(follower, old, false);
}

static bool has_gathered(const struct follower *follower, int64_t age)
{
    for (size_t i = 0; i < follower->generations.count; i++) {
        const struct generation *generation = follower->generations.items[i];
        bool may_go_on = is_open_pipe(generation) || generation->cursor_state == CURSOR_HOLDING;
        if (generation->state == GENERATION_SEARCHED &&
            (generation->cursor_state == CURSOR_HAS_MORE || (may_go_on && age < GATHERING_TIME)))
            return false;
    }
    return true;
}

static void end_gathering(struct follower *follower)
{
    struct follow_tools *tools = &follower->tools;
    for (size_t i = 0; i < follower->generations.count; i++)
        generation_flush(tools, follower->generations.items[i]);
    merger_keep_last(&tools->merger, tools->search->options->order.last);
    for (size_t i = 0; i < follower->generations.count; i++)
        generation_keep_all(follower->generations.items[i]);
    tools->is_gathering = false;
}

static bool may_have_more(const struct follower *follower)
{
    bool may = follower->has_directories;
    for (size_t i = 0; i < follower->names.count && !may; i++)
        may = !follower->names.items[i]->is_finished;
    return may && !search_is_over(follower->tools.search);
}

/* Waits until a pipe has input, or until the time `until`. */
static void wait_for_change(struct follower *follower, int64_t until)
{
    const struct running_search *search = follower->tools.search;
    sink_flush(search->sink);
    follower->watched.count = 0;
    vec_push(&follower->watched,
             (struct pollfd){S_ISFIFO(search->options->output.st_mode) ? STDOUT_FILENO : -1, 0, 0});
    for (size_t i = 0; i < follower->generations.count; i++)
        if (is_open_pipe(follower->generations.items[i]))
            vec_push(&follower->watched,
                     (struct pollfd){follower->generations.items[i]->descriptor, POLLIN, 0});
    int64_t left = follower->has_more ? 0 : until - clock_nanoseconds();
    follower->has_more = false;
    if (poll(follower->watched.items, follower->watched.count, left > 0 ? (int)(left / MILLISECOND) + 1 : 0) >
            0 &&
        follower->watched.items[0].revents)
        search->sink->failure = EPIPE;
}

/* Gives the warnings that would come at the end, since every file has paused and the search may never end. */
static void tell_of_pause(const struct running_search *search)
{
    struct report *report = search->options->report;
    if (report->kind->note_progress)
        report->kind->note_progress(report, (struct search_progress){.is_at_end = true});
    struct page page = {0};
    field_survey_tell(search->survey, &page);
    sink_put(search->sink, &page);
    page_free(&page);
}

static bool has_grown_since(const struct follower *follower, int64_t time)
{
    bool has_grown = follower->has_more;
    for (size_t i = 0; i < follower->generations.count; i++)
        has_grown |= follower->generations.items[i]->last_growth >= time;
    return has_grown;
}

/* Every followed file stays open, so many descriptors may be needed. */
static void raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur < limit.rlim_max)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
}

void search_following(const struct running_search *search)
{
    struct follower follower = {{search, searcher_pool_take(search->pool), {.sink = search->sink}}};
    struct follow_tools *tools = &follower.tools;
    tools->merger =
        (struct merger){{search, tools->searcher, &tools->output}, search->options->order.merges, MERGE_WAIT};
    tools->is_gathering = search->options->order.has_last;
    raise_descriptor_limit();
    struct live_report live = {0};
    live_report_start(search);
    for (int64_t next_poll = 0, started = clock_nanoseconds();; wait_for_change(&follower, next_poll)) {
        /* The files get one more look, so that what was written before an interrupt counts. */
        bool is_last_round = live_report_is_interrupted();
        int64_t began = clock_nanoseconds();
        if (began < next_poll && !is_last_round) {
            catch_up(&follower, 0, true);
        } else {
            poll_files(&follower);
            next_poll = clock_nanoseconds() + POLL_INTERVAL;
        }
        if (tools->is_gathering && (is_last_round || has_gathered(&follower, clock_nanoseconds() - started)))
            end_gathering(&follower);
        if (!tools->is_gathering) {
            merger_run(&tools->merger);
            merger_end_finished_files(&tools->merger);
        }
        if (!tools->is_gathering && !follower.has_more)
            tell_of_pause(search);
        if (is_last_round && follower.has_more)
            sink_message(search->sink, "warning: the interrupt came before all of the files had been read");
        if (is_last_round || !may_have_more(&follower))
            break;
        live_report_show(&live, search, tools->searcher, has_grown_since(&follower, began));
    }
    for (size_t i = 0; i < follower.generations.count; i++)
        generation_free(&follower.tools, follower.generations.items[i]);
    merger_run(&tools->merger);
    merger_free(&tools->merger);
    while (follower.names.count)
        free(vec_pop(&follower.names));
    vec_free(&follower.generations);
    vec_free(&follower.names);
    vec_free(&follower.watched);
    intern_free(&follower.paths);
    searcher_pool_put_back(search->pool, follower.tools.searcher);
}
