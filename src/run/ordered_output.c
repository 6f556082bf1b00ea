#include "run/ordered_output.h"

#include "base/limits.h"

#define MOST_HELD_BYTES MIB

void ordered_output_await_turn(struct ordered_output *output)
{
    if (!output->job)
        return;
    output->abandoned = !pipeline_await_turn(output->job);
    output->job = NULL;
    ordered_output_put(output, output->held);
}

void ordered_output_put(struct ordered_output *output, struct page *page)
{
    if (output->job && output->held->bytes.count + page->bytes.count > MOST_HELD_BYTES)
        ordered_output_await_turn(output);
    if (output->job)
        page_take(output->held, page);
    else if (output->abandoned)
        page_clear(page);
    else
        sink_put(output->sink, page);
}

void ordered_output_say_once(struct ordered_output *output, const char *name, const char *words,
                             atomic_bool *said)
{
    if (said && *said)
        return;
    struct page page = {0};
    page_message(&page, "%s: %s", name, words);
    vec_last(&page.marks).said = said;
    ordered_output_put(output, &page);
    page_free(&page);
}

void ordered_output_say(struct ordered_output *output, const char *name, const char *words)
{
    ordered_output_say_once(output, name, words, NULL);
}
