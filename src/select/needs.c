#include "select/needs.h"

struct search_strategy search_strategy_for(struct needs needs)
{
    enum match_detail detail = needs.asks & ASKS_GROUPS  ? MATCH_GROUPS
                               : needs.asks & ASKS_SPANS ? MATCH_SPANS
                                                         : MATCH_LINES;
    bool reads_times = needs.asks & (ASKS_TIMES | ASKS_ANY_TIMES);
    /* A line's time may come from a line above it. So a search that reads times needs lines whole, and needs
     * those that do not match too. */
    return (struct search_strategy){
        .detail = detail,
        .numbers_lines = needs.asks & ASKS_LINE_NUMBERS,
        .reads_times = reads_times,
        .requires_times = needs.asks & ASKS_TIMES,
        .reads_columns = needs.asks & ASKS_COLUMNS,
        .only_counts = (needs.waives & WAIVES_POSITIONS) && detail == MATCH_LINES && !reads_times,
        .splits_lines = (needs.waives & WAIVES_WHOLE_LINES) && !reads_times,
        .checks_only_matches = (needs.waives & WAIVES_OTHER_LINES) && !reads_times,
        .any_order = needs.waives & WAIVES_ORDER,
        .may_skip = needs.waives & WAIVES_START,
        .cuts_joins = (needs.waives & WAIVES_JOINS) && detail != MATCH_GROUPS && !reads_times,
    };
}
