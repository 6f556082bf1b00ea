#include "run/ordered_output.h"

#include "base/limits.h"

#define HELD_BY_A_THREAD (4 * MIB)
#define LARGEST_KEPT_PAGE (128 * KIB)

void held_output_release(struct held_output *held, struct sink *sink)
{
    held->total->bytes -= held->page.bytes.count;
    sink_put(sink, &held->page);
    if (held->page.bytes.capacity > LARGEST_KEPT_PAGE)
        page_free(&held->page);
}

static bool has_room(const struct ordered_output *output, size_t more)
{
    const struct held_total *total = output->held->total;
    size_t room = total->threads * HELD_BY_A_THREAD;
    if (output->may_hold_much && memory_is_plentiful())
        room += size_min(total->threads - 1, LIMIT_UNPACKING_THREADS) * LIMIT_UNPACKED_AHEAD_BYTES;
    return total->bytes + more <= room;
}

void ordered_output_await_turn(struct ordered_output *output)
{
    if (!output->job)
        return;
    output->abandoned = !pipeline_await_turn(output->job);
    output->job = NULL;
    if (!output->abandoned)
        held_output_release(output->held, output->sink);
}

void ordered_output_put(struct ordered_output *output, struct page *page)
{
    if (output->job && !page_is_empty(page) &&
        (!has_room(output, page->bytes.count) || pipeline_has_turn(output->job)))
        ordered_output_await_turn(output);
    if (output->job) {
        output->held->total->bytes += page->bytes.count;
        page_take(&output->held->page, page);
    } else if (output->abandoned) {
        page_clear(page);
    } else {
        sink_put(output->sink, page);
    }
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
