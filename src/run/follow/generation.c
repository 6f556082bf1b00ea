#include "run/follow/generation.h"

#include "base/clock.h"
#include "base/limits.h"

#include <fcntl.h>
#include <unistd.h>

/* A record is printed, though the next has not started, after this long. */
#define RECORD_SILENCE (500 * MILLISECOND)

/* A pipe that never pauses must let the other files have a turn. */
enum { PIECES_OF_A_PIPE = 256 };

static struct generation *new_generation(struct followed_name *name, enum generation_state state)
{
    struct generation *generation = memory_zeroed(1, sizeof *generation);
    generation->name = name;
    generation->state = state;
    generation->is_named = true;
    generation->last_growth = generation->last_named = clock_nanoseconds();
    return generation;
}

struct generation *generation_open(struct follow_tools *tools, struct followed_name *name, bool is_new,
                                   bool *has_failed)
{
    struct generation *generation = new_generation(name, GENERATION_SEARCHED);
    struct file_source *file = &generation->search.contents.file;
    file_search_init(&generation->search, tools->search, &tools->output, &name->target, NULL);
    generation->search.is_quiet = name->has_failed;
    bool is_open = file_search_next(&generation->search);
    *has_failed = generation->search.has_failed;
    if (!is_open) {
        file_search_close(&generation->search);
        free(generation);
        return NULL;
    }
    const struct order_options *order = &tools->search->options->order;
    if (order->merges || order->has_last) {
        generation->merged = merger_hold(&tools->merger, &generation->search.cursor,
                                         tools->is_gathering ? order->last : KEEP_ALL, tools->opened++);
        generation->merged->hold.budget =
            tools->is_gathering ? SIZE_MAX : tools->search->options->reading.chunk_bytes;
    }
    file->following = true;
    file->is_new = is_new;
    generation->descriptor = file->descriptor;
    generation->status = file->status;
    return generation;
}

struct generation *generation_of_copy(struct followed_name *name)
{
    int descriptor = file_open(name->target.path, O_RDONLY | O_NONBLOCK);
    if (descriptor < 0)
        return NULL;
    struct generation *generation = new_generation(name, GENERATION_COPY);
    generation->descriptor = descriptor;
    fstat(descriptor, &generation->status);
    fingerprint_update(&generation->print, descriptor, (uint64_t)generation->status.st_size);
    return generation;
}

static void count_selected(struct generation *generation)
{
    uint64_t selected = cursor_selected_count(&generation->search.cursor);
    generation->name->selected += selected - generation->selected;
    generation->selected = selected;
}

/* -m counts by name, so each step may select only what the name has left. */
static enum cursor_state advance(struct follow_tools *tools, struct generation *generation, bool flushes)
{
    struct cursor *cursor = &generation->search.cursor;
    if (!tools->is_gathering)
        cursor_allow(cursor, tools->search->options->query.max_count - generation->name->selected);
    size_t pieces = generation->search.contents.file.live && generation->search.contents.file.following
                        ? PIECES_OF_A_PIPE
                        : CURSOR_ALL_PIECES;
    generation->cursor_state =
        flushes ? cursor_flush(cursor, tools->searcher) : cursor_advance(cursor, tools->searcher, pieces);
    if (!tools->is_gathering)
        count_selected(generation);
    if (generation->merged)
        generation->merged->has_more = generation->cursor_state == CURSOR_HAS_MORE;
    return generation->cursor_state;
}

/* For a file that cannot be come back to. */
static void lift_budget(struct generation *generation)
{
    if (generation->merged)
        generation->merged->hold.budget = SIZE_MAX;
}

/* Nothing more is read from the file. The descriptor is kept if it is `spent`. */
static void end_search(struct follow_tools *tools, struct generation *generation, bool spent)
{
    const struct search_options *options = tools->search->options;
    struct file_source *file = &generation->search.contents.file;
    struct followed_name *name = generation->name;
    file->following = false;
    file->at_end = true;
    lift_budget(generation);
    if (!search_is_over(tools->search))
        advance(tools, generation, false);
    name->is_finished |= file->live || name->selected >= options->query.max_count ||
                         (name->selected && options->report->demand != DEMAND_ALL);
    generation->descriptor = spent && !file->live ? fcntl(file->descriptor, F_DUPFD_CLOEXEC, 0) : -1;
    generation->state = spent && !file->live ? GENERATION_SPENT : GENERATION_GONE;
    if (file_search_end(&generation->search, tools->searcher))
        tools->search->status->cancelled = true;
    file_search_close(&generation->search);
}

bool generation_catch_up(struct follow_tools *tools, struct generation *generation)
{
    struct file_source *file = &generation->search.contents.file;
    if (generation->state != GENERATION_SEARCHED)
        return false;
    uint64_t position = file->position;
    enum cursor_state state =
        generation->name->is_finished ? CURSOR_EXHAUSTED : advance(tools, generation, false);
    int64_t now = clock_nanoseconds();
    if (file->position != position || state == CURSOR_HAS_MORE) {
        generation->last_growth = now;
        if (!file->live)
            fingerprint_update(&generation->print, file->descriptor, file->position);
    } else if (state == CURSOR_HOLDING && tools->search->options->query.records &&
               now - generation->last_growth >= RECORD_SILENCE) {
        state = advance(tools, generation, true);
    }
    if (state == CURSOR_EXHAUSTED)
        end_search(tools, generation, true);
    return state == CURSOR_HAS_MORE;
}

void generation_flush(struct follow_tools *tools, struct generation *generation)
{
    if (generation->state == GENERATION_SEARCHED && generation->cursor_state == CURSOR_HOLDING)
        advance(tools, generation, true);
}

void generation_keep_all(struct generation *generation)
{
    if (generation->state != GENERATION_SEARCHED)
        return;
    hold_keep_all(&generation->merged->hold, &generation->search.cursor);
    count_selected(generation);
    generation->merged->hold.budget = generation->search.search->options->reading.chunk_bytes;
}

/* The rest of the copy goes to the cursor as if the file still had it. */
static void search_rest_in_copy(struct follow_tools *tools, struct generation *generation)
{
    struct file_source *file = &generation->search.contents.file;
    struct log_copy copy;
    if (generation->name->target.kind == TARGET_STDIN ||
        !log_copy_find(&copy, generation->name->target.path, &generation->print))
        return;
    file->at_end = true;
    lift_budget(generation);
    for (struct slice more; (more = source_peek(copy.source, MIB)).size;
         source_skip(copy.source, more.size)) {
        bytes_append(&file->source.ahead, more.bytes, more.size);
        if (advance(tools, generation, false) == CURSOR_EXHAUSTED)
            break;
    }
    log_copy_close(&copy);
}

bool generation_check_emptied(struct follow_tools *tools, struct generation *generation)
{
    bool is_searched = generation->state == GENERATION_SEARCHED;
    if (generation->descriptor < 0 || (is_searched && generation->search.contents.file.live) ||
        fstat(generation->descriptor, &generation->status) != 0)
        return false;
    uint64_t size = (uint64_t)generation->status.st_size;
    if (is_searched)
        generation->search.contents.file.status = generation->status;
    if ((generation->state == GENERATION_COPY ? size == generation->print.size
                                              : size >= generation->print.size) &&
        fingerprint_holds(&generation->print, generation->descriptor))
        return false;
    if (is_searched) {
        search_rest_in_copy(tools, generation);
        end_search(tools, generation, false);
    } else {
        close(generation->descriptor);
    }
    /* What a copy that changes had so far says nothing about it. */
    if (generation->state == GENERATION_COPY)
        generation->print = (struct fingerprint){0};
    generation->state = GENERATION_GONE;
    generation->descriptor = -1;
    generation->is_named = false;
    generation->last_growth = generation->last_named = clock_nanoseconds();
    return true;
}

void generation_free(struct follow_tools *tools, struct generation *generation)
{
    if (generation->state == GENERATION_SEARCHED)
        end_search(tools, generation, false);
    if (generation->descriptor >= 0)
        close(generation->descriptor);
    if (generation->name->latest == generation)
        generation->name->latest = NULL;
    free(generation);
}
