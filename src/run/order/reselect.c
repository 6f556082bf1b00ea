#include "run/order/reselect.h"

#include "run/cursor/carry.h"
#include "run/order/held_chunk.h"

void backlog_reselect(struct backlog *backlog, struct selector *selector)
{
    static const struct report_kind packing = {.take = backlog_take_excerpt};
    const struct query *query = backlog->query;
    if (!query->context.wanted && backlog->selected <= query->max_count)
        return;
    struct carry carry = carry_for(query, &(struct report){&packing}, KEEP_ALL, false);
    struct held_chunk held;
    struct chunk_context context = {0};
    struct page shown = {0};
    struct held_unit unit;
    held_chunk_init(&held, selector);
    for (const uint8_t *text; !carry.is_done && (text = backlog_peek(backlog, 0, &unit));
         backlog_pop(backlog, &unit)) {
        struct selected_chunk chunk = {selector, &held.view, &held.selection, unit.line_number};
        held_chunk_load(&held, selector, &unit, text);
        held.selection.line_count =
            1 + query->simd->count_byte(text, unit.size - 1, query->ending.terminator);
        if (unit.opens_group)
            context_skip_text(&carry.context);
        if (carry_choose_shown(&carry, &chunk, &held.selection, &context)) {
            struct excerpt excerpt = excerpt_of(&chunk, &context);
            backlog_take_excerpt(NULL, NULL, &excerpt, &shown);
        }
    }
    backlog_clear(backlog);
    backlog->spill = NULL;
    backlog_add(backlog, &shown, KEEP_ALL);
    page_free(&shown);
    chunk_context_free(&context);
    held_chunk_free(&held);
    carry_free(&carry);
}
