/* The fields that a search will ask for, by number, and which sources may give each. */
#pragma once

#include "base/arena.h"
#include "logs/fields/json.h"
#include "logs/fields/log_format.h"
#include "match/matcher.h"

enum { MOST_FIELD_SOURCES = 16, NO_FIELD = MOST_JSON_PATHS };

/* How a search reads fields. */
struct field_rules {
    const struct matcher *matcher; /* the main patterns, or NULL; it needs MATCH_GROUPS if it names a field */
    bool hides_colours;
    const struct simd *simd;           /* NULL to learn no shapes */
    const struct log_formats *formats; /* or NULL */
};

/* A zeroed one is empty; once it is bound, it is constant. */
struct field_set {
    struct json_paths paths; /* the names */
    struct arena arena;
    uint64_t named; /* a bit for each field that was added. Sources add others for their own use. */

    struct field_rules rules;
    size_t level, time;                   /* the fields of those names, or NO_FIELD */
    size_t dockers_log, journals_message; /* the keys of envelopes */
    uint64_t from_groups, from_formats;
    uint64_t only_stored; /* the fields that a JSON line has only if it has their keys, or is an envelope */

    unsigned json_sources,
        column_sources; /* a bit for each source that has nothing in a line without those */

    /* By field: a bit for each source that may give it, and what each of those calls it. */
    uint16_t sources[MOST_JSON_PATHS];
    int codes[MOST_JSON_PATHS][MOST_FIELD_SOURCES];
};

/* The name is copied. False, with the error, if there are too many. */
bool field_set_add(struct field_set *set, struct slice name, size_t *number, struct error *error);

/* After the last name. It borrows what the rules point to. */
void field_set_bind(struct field_set *set, struct field_rules rules);
void field_set_free(struct field_set *set);

/* The field with this name, or NO_FIELD. */
size_t field_set_find(const struct field_set *set, struct slice name);

static inline bool field_set_names(const struct field_set *set, size_t number, const char *name)
{
    return slice_equals(set->paths.names[number], slice_of(name));
}

/* Whether a record has the field only if its first line does. */
static inline bool field_set_is_of_first_line(const struct field_set *set, size_t number)
{
    return number == set->level || number == set->time;
}

/* Whether finding its groups may backtrack too much, as one inside a look-around can. */
static inline bool field_set_may_give_up(const struct field_set *set)
{
    return set->from_groups && (matcher_traits(set->rules.matcher)->backtracks ||
                                matcher_traits(set->rules.matcher)->looks_around);
}
