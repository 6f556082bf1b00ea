/* A hit is a line or a record as a search hands it to the screen: as it is stored, with its matches marked.
 */
#pragma once

#include "output/pretty/styled_text.h"

struct hit {
    struct slice name;
    struct styled_slice text; /* its lines are joined by \n */
    uint64_t line_number, offset;
    uint64_t size;     /* before it was cut */
    bool is_cut_ahead; /* its start is left out, for the sake of a match */
    bool shows_name;
};

/* Appends it in the form that a list takes. */
void hit_pack(byte_vec *out, const struct hit *hit);

/* Takes the first off hits that are packed one after another. */
struct hit hit_unpack(struct slice *packed);

/* Hits that follow one another among a search's results. A zeroed one is empty. */
struct hit_list {
    uint64_t first; /* the number of its first, from 0 */
    byte_vec packed;
    size_vec starts;
};

/* If the packed hits do not follow on from its own, they replace those. */
void hit_list_add(struct hit_list *list, uint64_t first, struct slice packed);

/* False if it lacks that one. The hit is valid until the list changes. */
bool hit_list_get(const struct hit_list *list, uint64_t number, struct hit *hit);

/* Packed, from that one on. */
struct slice hit_list_from(const struct hit_list *list, uint64_t number);
void hit_list_keep_last(struct hit_list *list, size_t count);
void hit_list_free(struct hit_list *list);

static inline uint64_t hit_list_end(const struct hit_list *list)
{
    return list->first + list->starts.count;
}
