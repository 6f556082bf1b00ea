/* A line's fields by name. The first of these to have a name gives its value:
 *
 *   1. a named group of the pattern;
 *   2. a JSON object that is the line, or ends it;
 *   3. an access log's columns;
 *   4. a pair key=value, outside that object.
 *
 * `level` also goes by other keys, and by the line's words. A line is read only as far as it must be. */
#pragma once

#include "base/intern.h"
#include "base/limits.h"
#include "logs/fields/access_log.h"
#include "logs/fields/json_shapes.h"
#include "match/matcher.h"

/* The fields that will be asked for, by number. A zeroed one is empty; once it is bound, it is constant. */
struct field_set {
    struct json_paths paths; /* the names */
    struct arena arena;

    /* A bit for each field. Those that are not `named` are the other keys for a level. */
    uint64_t named, level, from_groups, from_access_log;
    uint8_t level_keys[4], access_columns[MOST_JSON_PATHS];
    const struct matcher *matcher;
    bool hides_colours;
    const struct simd *simd; /* NULL to learn no shapes */
};

/* The name is copied. False, with the error, if there are too many. */
bool field_set_add(struct field_set *set, struct slice name, size_t *number, struct error *error);

/* After the last name. It borrows the pattern, which needs MATCH_GROUPS if it names a field. */
void field_set_bind(struct field_set *set, const struct matcher *matcher, bool hides_colours,
                    const struct simd *simd);
void field_set_free(struct field_set *set);

/* Whether finding its groups may backtrack too much, as one inside a look-around can. */
static inline bool field_set_may_give_up(const struct field_set *set)
{
    return set->from_groups &&
           (matcher_traits(set->matcher)->backtracks || matcher_traits(set->matcher)->looks_around);
}

/* One thread's means of reading lines. Set it up with field_reader_init. */
struct field_reader {
    const struct field_set *set;
    struct line_ending ending;
    struct slice line;
    enum { NOTHING_READ, GROUPS_READ, READING_JSON, READING_PAIRS, ALL_READ, SHAPED } stage;
    struct json_search json;    /* it has what has been found, by every means */
    struct slice before, after; /* what is yet to be read on either side of the JSON */

    /* Shapes go only as far as the fields that most lines are asked for. For another, the line is parsed
     * after all. */
    struct json_shapes shapes;
    uint64_t shaped_fields;
    size_t shaped_lines, lines_parsed_after_all; /* lately */

    struct match_scratch *matching;
    struct matches matches;
    bool gave_up; /* the pattern did, on some line, so its groups are not known */
    byte_vec visible, unescaped;
};

void field_reader_init(struct field_reader *reader, const struct field_set *set, struct line_ending ending);
void field_reader_free(struct field_reader *reader);

/* With no use of shapes. The line is without its ending, and has TEXT_PADDING. */
void field_reader_enter(struct field_reader *reader, struct slice line);

/* The rare halves of the next two. */
size_t field_reader_take_unshaped(struct field_reader *reader, struct slice lines);
bool field_reader_look_for(struct field_reader *reader, size_t number, struct slice *value);

/* Enters the first of these lines, which have TEXT_PADDING, and returns its size with its ending. */
static inline size_t field_reader_take(struct field_reader *reader, struct slice lines)
{
    uint8_t terminator = reader->ending.terminator;
    struct shaped_line line = {reader->json.values};
    const struct shape_step *last =
        reader->shapes.steps.count && lines.bytes[lines.size - 1] == terminator
            ? reader->set->simd->follow_shape(reader->shapes.steps.items, lines, terminator, &line)
            : NULL;
    size_t size = last ? (size_t)(line.after - lines.bytes) : 0;
    if (!last || (size > LIMIT_JSON_DEPTH && json_is_too_deep((struct slice){lines.bytes, size})))
        return field_reader_take_unshaped(reader, lines);
    /* Only a level's word is still looked for in the line, and its ending does that no harm. */
    reader->line = (struct slice){lines.bytes, size};
    reader->stage = SHAPED;
    reader->shaped_lines++;
    reader->json.found = last->found;
    reader->json.escaped = line.escaped;
    return size;
}

/* False if the line has no such field. A string is unescaped. The value has TEXT_PADDING after it, and is
 * valid until the next call. */
static inline bool field_reader_get(struct field_reader *reader, size_t number, struct slice *value)
{
    if ((reader->json.found & ~reader->json.escaped) >> number & 1) {
        *value = reader->json.values[number];
        return true;
    }
    struct slice found = {0};
    bool is_there = field_reader_look_for(reader, number, &found);
    *value = found;
    return is_there;
}

/* Whether the field's value is known to have no backslash and no control byte. */
static inline bool field_reader_knows_plain(const struct field_reader *reader, size_t number)
{
    return reader->stage == SHAPED && (reader->json.found & ~reader->json.escaped) >> number & 1 &&
           reader->json.values[number].bytes[-1] == '"';
}

/* Adds the names of a line's fields, but for groups and the elements of arrays. */
void field_names_in_line(struct slice line, bool hides_colours, struct intern *names);

/* Appends the first of them, with commas, and how many more there are. */
void field_names_append(byte_vec *out, const struct intern *names);

/* For a pattern that crosses lines, whose groups are not fields of a single line: the value that a group has
 * in these. No line is entered afterwards. */
bool field_reader_get_group(struct field_reader *reader, struct slice lines, size_t number,
                            struct slice *value);
