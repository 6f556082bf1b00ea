#include "run/in_turn.h"

#include "run/each_file.h"
#include "run/file_search.h"
#include "run/order/replay.h"

static bool search_file(void *context, const struct file_visit *visit)
{
    struct file_search file;
    if (file_search_open(&file, context, visit->output, visit->target, false) != TARGET_OPENED)
        return false;
    cursor_advance(&file.cursor, visit->searcher, CURSOR_ALL_PIECES);
    return file_search_close(&file, visit->searcher);
}

static bool search_end_of_file(void *context, const struct file_visit *visit)
{
    const struct running_search *search = context;
    struct file_search file;
    struct backlog backlog;
    if (file_search_open(&file, search, visit->output, visit->target, false) != TARGET_OPENED)
        return false;
    cursor_hold(&file.cursor, &backlog, search->options->order.last);
    cursor_advance(&file.cursor, visit->searcher, CURSOR_ALL_PIECES);
    bool ends_search = file_search_close(&file, visit->searcher);

    struct replayer replayer = {search, visit->searcher, visit->output};
    struct replay_progress progress = {0};
    while (replay_unit(&replayer, &backlog, &progress))
        continue;
    replay_end(&replayer, &backlog, &progress);
    replayer_free(&replayer);
    backlog_free(&backlog);
    return ends_search;
}

void search_in_turn(const struct running_search *search)
{
    visit_each_file(search,
                    &(struct file_visitor){search->options->order.has_last ? search_end_of_file : search_file,
                                           (void *)search});
}
