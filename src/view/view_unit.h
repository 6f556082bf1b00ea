/* A selected line or record as a search hands it to the screen: as it is stored, with its matches marked. */
#pragma once

#include "output/pretty/styled_text.h"

struct view_unit {
    struct slice name;
    struct styled_slice text; /* its lines are joined by \n */
    uint64_t line_number, offset;
    uint64_t size;     /* before it was cut */
    bool is_cut_ahead; /* its start was left out, so that a match is in sight */
    bool shows_name;
};

/* Appends the unit in the packed form that a list takes. */
void view_unit_pack(byte_vec *out, const struct view_unit *unit);

/* Takes the first unit off a run of packed ones. */
struct view_unit view_unit_unpack(struct slice *packed);

/* Units that follow one another among a search's results. A zeroed one is empty. */
struct unit_list {
    uint64_t first; /* the number of its first unit, from 0 */
    byte_vec packed;
    size_vec starts;
};

/* Appends packed units, the first of which has the number `first`. If they do not follow on from the list's
 * own, they replace those. */
void unit_list_add(struct unit_list *list, uint64_t first, struct slice packed);

/* False if the list lacks that number. The unit is valid until the list changes. */
bool unit_list_get(const struct unit_list *list, uint64_t number, struct view_unit *unit);

/* The packed units from that number on. */
struct slice unit_list_from(const struct unit_list *list, uint64_t number);
void unit_list_keep_last(struct unit_list *list, size_t count);
void unit_list_free(struct unit_list *list);

static inline uint64_t unit_list_end(const struct unit_list *list)
{
    return list->first + list->starts.count;
}
