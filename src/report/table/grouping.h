/* Which row of a table a unit is counted in: that of its fields' values, and under --histogram of its time. A
 * group's key is the time, encoded so that bytes sort as times do, and then the fields as row_make joins
 * them. */
#pragma once

#include "report/row.h"
#include "report/time_bins.h"

/* What is known of the groups besides their keys. A zeroed one is empty. */
struct group_notes {
    struct time_bins times; /* only their first and last are used */

    /* Types are kept apart from keys, so that 200 and "200" are one group whatever the output's format. */
    struct intern typed_rows;
    VEC(struct row_types) types; /* indexed by the row's number */
};

/* Makes keys, for one thread. Set the first two members, and `notes.times` if `by_time`. */
struct grouper {
    bool by_time, notes_types;
    struct row_maker rows;
    struct group_notes notes;
    byte_vec key;
};

enum { GROUP_TIME_BYTES = 8 };

/* Slow path of grouper_key. */
bool grouper_make_key(struct grouper *grouper, struct slice *key);

/* The key of the unit that the row maker has just entered. It is valid until the next call, and has
 * TEXT_PADDING. False if groups are by time, and the unit has none. */
static inline bool grouper_key(struct grouper *grouper, struct slice *key)
{
    if (grouper->by_time || grouper->notes_types)
        return grouper_make_key(grouper, key);
    *key = row_make(&grouper->rows);
    return true;
}

void grouper_free(struct grouper *grouper);

/* Moves all of `other` into `notes`. */
void group_notes_merge(struct group_notes *notes, struct group_notes *other);
void group_notes_free(struct group_notes *notes);

static inline size_t group_notes_held(const struct group_notes *notes)
{
    return notes->typed_rows.key_bytes + 2 * notes->types.count * sizeof(struct row_types);
}

struct row_types group_notes_types(const struct group_notes *notes, struct slice row);

int64_t group_key_time(struct slice key);

/* Groups are gathered in bins of time, which may be narrower than the table's rows. This turns a bin's key
 * into its row's, using `room`. If `rows` is empty it returns the key as it is. */
struct slice group_key_in_rows(struct slice key, struct time_rows rows, byte_vec *room);

/* A group, to be put in the order of its table. */
struct listed_group {
    struct slice key;
    uint64_t count;
    uint32_t number;
};

typedef VEC(struct listed_group) listed_group_vec;

/* Sorts by time, or else largest count first. Ties are in byte order. */
void groups_sort(listed_group_vec *groups, bool by_time);
