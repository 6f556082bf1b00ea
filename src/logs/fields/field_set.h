/* The fields that a search will ask for, each with a number, and which sources may give each. */
#pragma once

#include "base/arena.h"
#include "logs/fields/json.h"
#include "logs/fields/log_format.h"
#include "match/matcher.h"

enum { MOST_FIELD_SOURCES = 16, NO_FIELD = MOST_JSON_PATHS };

/* How a search reads fields. */
struct field_rules {
    /* the main patterns, or NULL; if they name a field, they must be compiled for MATCH_GROUPS */
    const struct matcher *matcher;
    bool hides_colours;
    const struct simd *simd;           /* if NULL, no shapes are learnt */
    const struct log_formats *formats; /* or NULL */
};

/* A zeroed set is empty. Once it is bound, it is constant. */
struct field_set {
    struct json_paths paths; /* the names */
    struct arena arena;
    uint64_t named; /* a bit for each field that the user named; sources add others for their own use */

    struct field_rules rules;
    size_t level, time;                   /* the numbers of the fields with those names, or NO_FIELD */
    size_t dockers_log, journals_message; /* the fields for the keys of envelopes */
    uint64_t from_groups, from_formats;
    /* the fields that a JSON line can have only under their own keys, or inside an envelope */
    uint64_t only_stored;

    unsigned json_sources,
        column_sources; /* a bit for each source that needs the line to have JSON, or to be a row */

    /* For each field: a bit for each source that may give it, and each such source's code for it. */
    uint16_t sources[MOST_JSON_PATHS];
    int codes[MOST_JSON_PATHS][MOST_FIELD_SOURCES];
};

/* Adds a field, and copies its name. False, with the error, if there are too many. */
bool field_set_add(struct field_set *set, struct slice name, size_t *number, struct error *error);

/* Chooses the sources. Call it after adding the last name. The set borrows what the rules point to. */
void field_set_bind(struct field_set *set, struct field_rules rules);
void field_set_free(struct field_set *set);

/* The field with this name, or NO_FIELD. */
size_t field_set_find(const struct field_set *set, struct slice name);

static inline bool field_set_names(const struct field_set *set, size_t number, const char *name)
{
    return slice_equals(set->paths.names[number], slice_of(name));
}

/* Whether, in a record, only the first line can give the field. */
static inline bool field_set_is_of_first_line(const struct field_set *set, size_t number)
{
    return number == set->level || number == set->time;
}

/* Whether the backtracker may give up while finding the groups, as it can for one inside a look-around. */
static inline bool field_set_may_give_up(const struct field_set *set)
{
    return set->from_groups && (matcher_traits(set->rules.matcher)->backtracks ||
                                matcher_traits(set->rules.matcher)->looks_around);
}
