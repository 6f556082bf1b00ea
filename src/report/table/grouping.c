#include "report/table/grouping.h"

#include "logs/fields/sources/line_time.h"

#define SIGN_BIT (UINT64_C(1) << 63)

static void append_time(byte_vec *key, int64_t seconds)
{
    bytes_append_u64(key, __builtin_bswap64((uint64_t)seconds ^ SIGN_BIT));
}

int64_t group_key_time(struct slice key)
{
    return (int64_t)(__builtin_bswap64(load_u64(key.bytes)) ^ SIGN_BIT);
}

static void note_types(struct group_notes *notes, struct slice row, struct row_types types)
{
    uint32_t number = intern_add(&notes->typed_rows, row.bytes, row.size);
    if (number == notes->types.count)
        vec_push(&notes->types, types);
    struct row_types *known = &notes->types.items[number];
    *known = (struct row_types){known->text | types.text, known->json | types.json,
                                known->level > types.level ? known->level : types.level};
}

bool grouper_make_key(struct grouper *grouper, struct slice *key)
{
    struct field_reader *reader = &grouper->rows.reader;
    grouper->key.count = 0;
    if (grouper->by_time) {
        struct instant time = row_maker_time(&grouper->rows);
        if (!instant_is_known(time))
            return false;
        int64_t seconds = calendar_wall_clock(reader->context.timeline.calendar, time.seconds);
        append_time(&grouper->key, time_bins_place(&grouper->notes.times, seconds));
    }
    struct row_types types = grouper->notes_types ? row_types_of(&grouper->rows) : (struct row_types){0};
    struct slice row = row_make(&grouper->rows);
    if (grouper->notes_types)
        note_types(&grouper->notes, row, types);
    bytes_append(&grouper->key, row.bytes, row.size);
    vec_reserve(&grouper->key, TEXT_PADDING);
    *key = bytes_slice(&grouper->key);
    return true;
}

void grouper_free(struct grouper *grouper)
{
    row_maker_free(&grouper->rows);
    group_notes_free(&grouper->notes);
    vec_free(&grouper->key);
}

void group_notes_merge(struct group_notes *notes, struct group_notes *other)
{
    if (other->times.width)
        time_bins_merge(&notes->times, &other->times);
    for (size_t i = 0; i < other->types.count; i++)
        note_types(notes, other->typed_rows.keys.items[i], other->types.items[i]);
    group_notes_free(other);
}

void group_notes_free(struct group_notes *notes)
{
    intern_free(&notes->typed_rows);
    vec_free(&notes->types);
}

struct row_types group_notes_types(const struct group_notes *notes, struct slice row)
{
    uint32_t number =
        notes->types.count ? intern_find(&notes->typed_rows, row.bytes, row.size) : INTERN_ABSENT;
    return number == INTERN_ABSENT ? (struct row_types){0} : notes->types.items[number];
}

struct slice group_key_in_rows(struct slice key, struct time_rows rows, byte_vec *room)
{
    if (rows.count == 0)
        return key;
    room->count = 0;
    append_time(room, rows.start + floor_to(group_key_time(key) - rows.start, rows.span));
    bytes_append(room, key.bytes + GROUP_TIME_BYTES, key.size - GROUP_TIME_BYTES);
    return bytes_slice(room);
}

static int compare_keys(const void *a, const void *b)
{
    return slice_compare(((const struct listed_group *)a)->key, ((const struct listed_group *)b)->key);
}

static int compare_counts(const void *a, const void *b)
{
    uint64_t left = ((const struct listed_group *)a)->count;
    uint64_t right = ((const struct listed_group *)b)->count;
    return left != right ? (left > right ? -1 : 1) : compare_keys(a, b);
}

void groups_sort(listed_group_vec *groups, bool by_time)
{
    vec_sort(groups, by_time ? compare_keys : compare_counts);
}
