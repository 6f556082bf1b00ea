#include "run/order/last.h"

#include "run/order/hold.h"
#include "run/order/replay.h"
#include "run/order/reselect.h"

bool search_last_units(struct file_search *file, struct searcher *searcher)
{
    struct hold hold;
    struct backlog backlog;
    hold_open(&hold, &backlog, &file->cursor, file->search->options->order.last);
    cursor_advance(&file->cursor, searcher, CURSOR_ALL_PIECES);
    bool ends_search = file_search_end(file, searcher);

    struct replayer replayer = {file->search, searcher, file->output};
    struct replay_progress progress = {0};
    backlog_reselect(&backlog, searcher->selector);
    while (replay_unit(&replayer, &backlog, &progress))
        continue;
    replay_end(&replayer, &backlog, &progress);
    replayer_free(&replayer);
    backlog_free(&backlog);
    return ends_search;
}
