#include "match/tagged/history.h"

static uint32_t copy_list(const struct history *old, uint32_t list, struct history *new, size_t *registers,
                          size_t count)
{
    uint32_t copy = 0;
    history_read(old, list, registers, count);
    for (uint32_t index = 0; index < count; index++)
        if (registers[index] != GROUP_UNSET)
            copy = history_extend(new, copy, &index, 1, registers[index]);
    return copy;
}

void history_compact(struct history *history, size_t *registers, size_t count)
{
    struct history new = {0};
    history_begin(&new);
    new.lists.count = 0;
    new.match = copy_list(history, history->match, &new, registers, count);
    for (size_t i = 0; i < history->lists.count; i++)
        vec_push(&new.lists, copy_list(history, history->lists.items[i], &new, registers, count));
    new.compact_at += 2 * new.entries.count;
    history_free(history);
    *history = new;
}

void history_free(struct history *history)
{
    vec_free(&history->entries);
    vec_free(&history->lists);
    vec_free(&history->spare);
}
