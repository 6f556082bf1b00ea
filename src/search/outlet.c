#include "search/outlet.h"

#include "base/limits.h"

#define MOST_HELD_BYTES MIB

void outlet_await_turn(struct outlet *outlet)
{
    if (!outlet->job)
        return;
    outlet->abandoned = !pipeline_await_turn(outlet->job);
    outlet->job = NULL;
    outlet_put(outlet, outlet->held);
}

void outlet_put(struct outlet *outlet, struct page *page)
{
    if (outlet->job && outlet->held->bytes.count + page->bytes.count > MOST_HELD_BYTES)
        outlet_await_turn(outlet);
    if (outlet->job)
        page_take(outlet->held, page);
    else if (outlet->abandoned)
        page_clear(page);
    else
        sink_put(outlet->sink, page);
}
