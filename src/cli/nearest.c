#include "cli/nearest.h"

enum { LONGEST_NAME = 32 };

/* How many letters must be inserted, deleted, changed, or swapped with the next. */
static size_t edit_distance(struct slice a, struct slice b)
{
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t i = 0; i <= a.size; i++) {
        for (size_t j = 0; j <= b.size; j++) {
            cost[i][j] = i + j;
            if (i && j)
                cost[i][j] = size_min(cost[i - 1][j - 1] + (a.bytes[i - 1] != b.bytes[j - 1]),
                                      size_min(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a.bytes[i - 1] == b.bytes[j - 2] && a.bytes[i - 2] == b.bytes[j - 1])
                cost[i][j] = size_min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a.size][b.size];
}

/* The distance in halves of an edit. An abbreviation is nearer than one edit, and a part of a name is nearer
 * than two. */
static size_t distance(struct slice typed, struct slice name)
{
    enum { SHORTEST_PART = 4 };
    if (typed.size <= name.size && memcmp(name.bytes, typed.bytes, typed.size) == 0)
        return 1;
    size_t edits = 2 * edit_distance(typed, name);
    bool is_part = size_min(typed.size, name.size) >= SHORTEST_PART &&
                   (memmem(name.bytes, name.size, typed.bytes, typed.size) ||
                    memmem(typed.bytes, typed.size, name.bytes, name.size));
    return is_part ? size_min(edits, 3) : edits;
}

const struct option_entry *option_nearest(struct slice name)
{
    const struct option_entry *nearest = NULL;
    size_t least = name.size + 1; /* the farthest allowed: half its letters wrong */
    for (const struct option_entry *entry = option_table; entry < option_table + option_count; entry++) {
        if (!entry->name || !entry->help || name.size > LONGEST_NAME)
            continue;
        size_t own = distance(name, slice_of(entry->name));
        if (own < least || (own == least && nearest && strlen(entry->name) < strlen(nearest->name))) {
            nearest = entry;
            least = own;
        }
    }
    return nearest;
}
