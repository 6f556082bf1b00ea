/* The registers that the tagged DFA's threads have saved. Each thread has a linked list of saves, newest
 * first, and threads with a common parent share a tail. So a step costs nothing for the registers that it
 * leaves alone. */
#pragma once

#include "match/matches.h"

struct history_entry {
    uint32_t older; /* 0 ends a list */
    uint32_t index; /* of the register */
    size_t offset;
};

/* A zeroed one is ready for history_begin. */
struct history {
    VEC(struct history_entry) entries;
    id_vec lists, spare; /* for each thread, its newest entry */
    uint32_t match;      /* the list of the last match */
    size_t compact_at;   /* compact when there are this many entries */
};

/* Starts with one thread, which has saved nothing. */
static inline void history_begin(struct history *history)
{
    enum { FIRST_COMPACTION = 1 << 16 };
    history->entries.count = history->lists.count = 0;
    vec_push(&history->entries, (struct history_entry){0});
    vec_push(&history->lists, 0);
    history->match = 0;
    history->compact_at = FIRST_COMPACTION;
}

/* Returns `list` with `count` more registers saved at `offset`. */
static inline uint32_t history_extend(struct history *history, uint32_t list, const uint32_t *registers,
                                      size_t count, size_t offset)
{
    for (size_t i = 0; i < count; i++) {
        vec_push(&history->entries, (struct history_entry){list, registers[i], offset});
        list = (uint32_t)history->entries.count - 1;
    }
    return list;
}

/* Sets each of `count` registers to its newest offset in `list`, or to GROUP_UNSET. */
static inline void history_read(const struct history *history, uint32_t list, size_t *registers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        registers[i] = GROUP_UNSET;
    for (; list; list = history->entries.items[list].older) {
        const struct history_entry *entry = &history->entries.items[list];
        if (registers[entry->index] == GROUP_UNSET)
            registers[entry->index] = entry->offset;
    }
}

/* Drops every entry that a newer one hides, so that memory does not grow with the length of a match.
 * `registers` is working space for `count` registers. */
void history_compact(struct history *history, size_t *registers, size_t count);
void history_free(struct history *history);
