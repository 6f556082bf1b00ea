#include "run/follow/generation.h"

#include "base/clock.h"
#include "base/limits.h"

#include <fcntl.h>
#include <unistd.h>

/* After this much silence a record is printed, though the next has not started. */
#define RECORD_SILENCE (500 * MILLISECOND)

/* The most pieces in one step, so that a pipe which never pauses lets the other files have a turn. */
enum { PIECES_OF_A_PIPE = 256 };

static struct generation *new_generation(struct followed_name *name, enum generation_state state)
{
    struct generation *generation = memory_zeroed(1, sizeof *generation);
    generation->name = name;
    generation->link_target =
        S_ISLNK(file_type(name->target.path, false)) ? realpath(name->target.path, NULL) : NULL;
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
        free(generation->link_target);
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

struct generation *generation_of_copy(struct followed_name *name, const struct stat *status)
{
    int descriptor = file_open(name->target.path, O_RDONLY | O_NONBLOCK);
    struct stat opened;
    if (descriptor < 0)
        return NULL;
    if (fstat(descriptor, &opened) != 0 || opened.st_ino != status->st_ino) {
        close(descriptor);
        return NULL;
    }
    struct generation *generation = new_generation(name, GENERATION_COPY);
    generation->descriptor = descriptor;
    generation->status = *status;
    read_text_extend(&generation->text, descriptor, (uint64_t)generation->status.st_size);
    return generation;
}

bool generation_take_replacement(struct generation *generation)
{
    struct file_source *file = &generation->search.contents.file;
    struct log_copy copy;
    struct stat old;
    if (generation->state != GENERATION_SEARCHED || file->live || fstat(file->descriptor, &old) != 0 ||
        old.st_nlink > 0 || !log_copy_open(&copy, generation->name->target.path, false))
        return false;
    /* What has not been read of the old file must be in the new one too. */
    struct read_text all = {(uint64_t)old.st_size};
    bool is_taken = read_text_compare(&all, file->descriptor, copy.source, UINT64_MAX) == LIKENESS_WHOLE &&
                    lseek(copy.file.descriptor, (off_t)file->position, SEEK_SET) >= 0 &&
                    dup2(copy.file.descriptor, file->descriptor) >= 0;
    if (is_taken) {
        generation->status = file->status = copy.file.status;
        generation->is_named = true;
    }
    log_copy_close(&copy);
    return is_taken;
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

/* Lets the hold take all that is left, for a file that cannot be read later. */
static void lift_budget(struct generation *generation)
{
    if (generation->merged)
        generation->merged->hold.budget = SIZE_MAX;
}

/* Ends the file's search. With `spent`, a descriptor for it is kept. */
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
        if (!file->live && file->position > generation->text.size)
            read_text_extend(&generation->text, file->descriptor, file->position);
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

/* Finds the copy that rotation made, and gives the cursor its unread text, as if the file still had it. */
static void search_rest_in_copy(struct follow_tools *tools, struct generation *generation, time_t last_write)
{
    struct file_source *file = &generation->search.contents.file;
    struct log_copy copy;
    if (generation->name->target.kind == TARGET_STDIN ||
        !log_copy_find(&copy, generation->name->target.path, &generation->text, last_write))
        return;
    file->at_end = true;
    lift_budget(generation);
    for (struct slice more; (more = source_peek(copy.source, MIB)).size;
         source_skip(copy.source, more.size)) {
        bytes_append(&file->source.ahead, more.bytes, more.size);
        generation->text.size += more.size;
        if (advance(tools, generation, false) == CURSOR_EXHAUSTED)
            break;
    }
    log_copy_close(&copy);
}

bool generation_check_emptied(struct follow_tools *tools, struct generation *generation)
{
    bool is_searched = generation->state == GENERATION_SEARCHED;
    time_t last_write = generation->status.st_mtime;
    if (generation->descriptor < 0 || (is_searched && generation->search.contents.file.live) ||
        fstat(generation->descriptor, &generation->status) != 0)
        return false;
    uint64_t size = (uint64_t)generation->status.st_size;
    if (is_searched)
        generation->search.contents.file.status = generation->status;
    if ((generation->state == GENERATION_COPY ? size == generation->text.size
                                              : size >= generation->text.size) &&
        read_text_is_in(&generation->text, generation->descriptor))
        return false;
    if (is_searched) {
        search_rest_in_copy(tools, generation, last_write);
        end_search(tools, generation, false);
    } else {
        close(generation->descriptor);
    }
    /* A copy that has changed can no longer be recognised by its old text. */
    if (generation->state == GENERATION_COPY)
        generation->text = (struct read_text){0};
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
    free(generation->link_target);
    free(generation);
}
