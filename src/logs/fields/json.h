/* Reading JSON with no allocation, and only as far as is asked for. Broken JSON has no members after the
 * fault. */
#pragma once

#include "logs/fields/field.h"

/* Visits the members of an object, or the elements of an array. */
struct json_scanner {
    const uint8_t *at, *end;
    uint8_t expected; /* what must come before the next member: the opening bracket, and later a comma */
    bool is_array;
};

/* `text` starts with the object or array, and may go on after it. */
static inline struct json_scanner json_scan(struct slice text)
{
    bool is_array = text.size && text.bytes[0] == '[';
    return (struct json_scanner){text.bytes, text.bytes + text.size, is_array ? '[' : '{', is_array};
}

/* Reads the next member. A nested value is skipped by its quotes and brackets alone. */
bool json_next(struct json_scanner *scanner, struct field *field);

/* The text after the object, or none if the object is broken. Call it once there are no more members. */
struct slice json_after_end(const struct json_scanner *scanner);

/* Whether the object closed properly, with nothing but spaces after it. Call it once there are no more
 * members. */
bool json_is_at_end(const struct json_scanner *scanner);

/* json_next for an array, with the value's escapes decoded into `room`. */
bool json_next_element(struct json_scanner *scanner, byte_vec *room, struct field_value *value);

enum { MOST_JSON_PATHS = 64 };

/* A set of paths. `a.b` is the key "a.b", or "b" within "a"; `a.0` is an element. A zeroed set is empty. It
 * borrows its names. */
struct json_paths {
    size_t count;
    struct slice names[MOST_JSON_PATHS];
    uint64_t by_first_byte[256]; /* for each byte, a bit for each path that has a key which starts with it */
};

void json_paths_add(struct json_paths *paths, struct slice name);

/* One pass over an object for several paths. It stops at the path that is wanted, and can go on from there.
 * If a key is repeated, the first counts. */
struct json_search {
    /* Each has a bit for each path. The last two mean something only for the paths that are found. */
    uint64_t found, escaped, containers;
    uint64_t indirect; /* the paths that met a string or an array on their way; see json_gather.h */
    struct slice values[MOST_JSON_PATHS + 1]; /* as in struct field; the last is spare */

    const struct slice *names;
    const uint64_t *by_first_byte; /* or NULL */
    uint64_t all;
    struct json_scanner scanner;
    uint64_t entered; /* the paths that have led into a container */
    /* for each of those, a bit for the length of each prefix that has, so that a repeated key is ignored */
    uint64_t entered_ends[MOST_JSON_PATHS];
};

/* The value of a path that has been found. */
static inline struct field json_search_field(const struct json_search *search, size_t path)
{
    struct slice value = search->values[path];
    enum field_kind kind = value.bytes[-1] == '"'  ? FIELD_STRING
                           : value.bytes[0] == '{' ? FIELD_OBJECT
                           : value.bytes[0] == '[' ? FIELD_ARRAY
                                                   : FIELD_BARE;
    return (struct field){.value = value, .kind = kind, .value_has_escapes = search->escaped >> path & 1};
}

/* `object` must start with a JSON object, or be empty. */
static inline void json_search_start(struct json_search *search, const struct json_paths *paths,
                                     struct slice object)
{
    search->names = paths->names;
    search->by_first_byte = paths->by_first_byte;
    search->all = paths->count ? UINT64_MAX >> (MOST_JSON_PATHS - paths->count) : 0;
    search->scanner = json_scan(object);
    search->found = search->escaped = search->containers = search->indirect = search->entered = 0;
}

/* Searches on until one of the `wanted` paths is found. False if the object ends, or is broken, first. With
 * none wanted, it reads the whole object. */
bool json_search_until(struct json_search *search, uint64_t wanted);

/* The text from where the search has stopped. */
static inline struct slice json_search_rest(const struct json_search *search)
{
    return (struct slice){search->scanner.at, (size_t)(search->scanner.end - search->scanner.at)};
}

/* A search for one path. */
bool json_find(struct slice container, struct slice path, struct field *field);

/* Whether values are nested over LIMIT_JSON_DEPTH deep. It is quick for a short text. */
bool json_is_too_deep(struct slice object);

/* A quick test to make before json_in_line. If it is false, that would give an empty text at the line's
 * end. */
static inline bool json_may_be_in_line(struct slice line)
{
    if (line.size == 0)
        return false;
    uint8_t last = line.bytes[line.size - 1];
    return line.bytes[0] == '{' || line.bytes[0] <= ' ' || (last | 0x20) == '}' || last <= ' ';
}

/* The line from where its JSON object starts, or an empty text. The object must be the whole line, or end it
 * after a prefix. Monolog follows the object with [] or with a second object, which calling this again on the
 * rest finds. */
struct slice json_in_line(struct slice line);
