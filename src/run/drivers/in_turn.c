#include "run/drivers/in_turn.h"

#include "run/cursor/file_ending.h"
#include "run/cursor/file_search.h"
#include "run/drivers/each_file.h"
#include "run/order/last.h"

static bool search_all(struct file_search *file, struct searcher *searcher)
{
    cursor_advance(&file->cursor, searcher, CURSOR_ALL_PIECES);
    return file_search_end(file, searcher);
}

static bool search_target(void *context, const struct file_visit *visit)
{
    const struct running_search *search = context;
    struct file_search file;
    bool ends_search = false;
    file_search_init(&file, search, visit->output, visit->target, visit->folder);
    while (!ends_search && file_search_next(&file))
        ends_search = search->options->order.has_last ? search_last_units(&file, visit->searcher)
                                                      : search_all(&file, visit->searcher);
    file_search_close(&file);
    return ends_search;
}

static void list_name(const struct running_search *search, struct ordered_output *output, const char *name)
{
    file_ending_give(search, output, &(struct report_file){slice_of(name), true, SIZE_UNKNOWN},
                     &(struct file_result){.totals.selected = 1});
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
