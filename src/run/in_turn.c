#include "run/in_turn.h"

#include "run/each_file.h"
#include "run/file_ending.h"
#include "run/file_search.h"
#include "run/order/replay.h"

/* These search the file that is open, and return as file_search_end. */
static bool search_all(struct file_search *file, const struct file_visit *visit)
{
    cursor_advance(&file->cursor, visit->searcher, CURSOR_ALL_PIECES);
    return file_search_end(file, visit->searcher);
}

static bool search_end(struct file_search *file, const struct file_visit *visit)
{
    const struct running_search *search = file->search;
    struct backlog backlog;
    cursor_hold(&file->cursor, &backlog, search->options->order.last);
    bool ends_search = search_all(file, visit);

    struct replayer replayer = {search, visit->searcher, visit->output};
    struct replay_progress progress = {0};
    while (replay_unit(&replayer, &backlog, &progress))
        continue;
    replay_end(&replayer, &backlog, &progress);
    replayer_free(&replayer);
    backlog_free(&backlog);
    return ends_search;
}

static bool search_target(void *context, const struct file_visit *visit)
{
    const struct running_search *search = context;
    struct file_search file;
    bool ends_search = false;
    file_search_init(&file, search, visit->output, visit->target, visit->folder);
    while (!ends_search && file_search_next(&file))
        ends_search = search->options->order.has_last ? search_end(&file, visit) : search_all(&file, visit);
    file_search_close(&file);
    return ends_search;
}

static void list_name(const struct running_search *search, struct ordered_output *output, const char *name)
{
    file_ending_give(search, output, &(struct report_file){slice_of(name), true, SIZE_UNKNOWN},
                     &(struct file_result){.totals.selected = 1}, false);
}

/* A file that the walk has found need not be opened, unless it may be an archive. */
static bool list_target(void *context, const struct file_visit *visit)
{
    const struct running_search *search = context;
    if (visit->target->kind == TARGET_FOUND && !search->options->walk.opens_archives) {
        list_name(search, visit->output, visit->target->path);
        return false;
    }
    struct file_search file;
    for (file_search_init(&file, search, visit->output, visit->target, visit->folder);
         file_search_find_next(&file);)
        list_name(search, visit->output, file.contents.name);
    file_search_close(&file);
    return false;
}

void search_in_turn(const struct running_search *search)
{
    visit_each_file(search, &(struct file_visitor){search->options->lists_files ? list_target : search_target,
                                                   (void *)search});
}
