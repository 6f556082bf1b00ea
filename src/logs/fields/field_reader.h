/* Reading a line's fields by name. A field comes from the first source that has it (see sources/source.h). A
 * line is parsed only as far as it must be. */
#pragma once

#include "base/limits.h"
#include "logs/fields/field_set.h"
#include "logs/fields/json_shapes.h"
#include "logs/fields/level_key.h"
#include "logs/fields/sources/source.h"
#include "logs/time/timeline.h"

/* The bits of a shape's `note`. The low ones are a level_form. If that form has a value, the value is in the
 * slot of the field `level`. */
enum { NOTE_LEVEL_FORM = 15, NOTE_MAY_BE_ENVELOPE = 16 };

/* What reading a line's fields needs to know of its file. */
struct line_context {
    struct timeline timeline;    /* of the text that the lines are in */
    const struct header *header; /* or NULL */
    bool has_long_rows;          /* a row may have several lines */
};

/* One thread's state for reading fields. Set it up with field_reader_init. */
struct field_reader {
    const struct field_set *set;
    struct line_ending ending;
    struct line_context context;
    bool gave_up; /* the backtracker gave up on some line, so that line's groups are not known */

    size_t depth; /* how many envelopes (see sources/envelope.h) its lines are inside */

    struct slice taken; /* the current line as it is stored, with its ending */
    /* the line without its ending or colour codes; for a line with a known shape, only set on demand */
    struct slice line;
    const struct shape_step *shape; /* the last step of the line's shape, or NULL */
    uint64_t ready; /* a bit for each field that the shape gave, and that needs no more work */
    /* a bit for each source that has been asked about this line, and the flags at the end of this file */
    unsigned begun;
    struct slice object;
    struct json_search json;

    /* Shapes go only as far as the fields that most lines are asked for. For any other field, the line is
     * parsed after all. */
    struct json_shapes shapes;
    uint64_t shaped_fields;
    size_t shaped_lines, lines_parsed_after_all; /* recent counts */

    void *states[FIELD_SOURCE_COUNT];
    byte_vec visible; /* the line without its colour codes */
    byte_vec joined;  /* the line, if a container runtime had split it */
    byte_vec made;    /* the last value, if it had to be decoded or built */
};

/* The set must be bound. */
void field_reader_init(struct field_reader *reader, const struct field_set *set, struct line_ending ending);
void field_reader_free(struct field_reader *reader);

/* Call this before taking lines from another text. */
void field_reader_set_context(struct field_reader *reader, struct line_context context);

/* Makes this the current line, without using shapes or columns. It must have no ending, and have
 * TEXT_PADDING. */
void field_reader_enter(struct field_reader *reader, struct slice line);

/* Slow paths of field_reader_take and field_reader_get, for what no known shape gives. */
size_t field_reader_take_unshaped(struct field_reader *reader, struct slice lines);
bool field_reader_look_for(struct field_reader *reader, size_t number, struct field_value *value);

/* Makes the first of these lines the current one, and returns its size with its ending. The lines must have
 * TEXT_PADDING. A row of several lines counts as one. */
static inline size_t field_reader_take(struct field_reader *reader, struct slice lines)
{
    uint8_t terminator = reader->ending.terminator;
    struct shaped_line line = {reader->json.values};
    const struct shape_step *last =
        json_shapes_are_worth_trying(&reader->shapes) && lines.bytes[lines.size - 1] == terminator
            ? reader->set->rules.simd->follow_shape(reader->shapes.steps.items, lines, terminator, &line)
            : NULL;
    size_t size = last ? (size_t)(line.after - lines.bytes) : 0;
    if (!last || (size > LIMIT_JSON_DEPTH && json_is_too_deep((struct slice){lines.bytes, size})))
        return field_reader_take_unshaped(reader, lines);
    reader->taken = (struct slice){lines.bytes, size};
    reader->shape = last;
    reader->ready = last->found & ~line.escaped;
    reader->begun = 0;
    reader->json.escaped = line.escaped;
    reader->shaped_lines++;
    reader->shapes.recent_hits++;
    return size;
}

/* Takes the next line off a record, and makes it the current one. A line that a container runtime split is
 * joined again. */
bool field_reader_next_in_record(struct field_reader *reader, struct slice *record);

static inline bool field_reader_has_level_name(const struct field_reader *reader, struct slice level)
{
    return reader->shape && (reader->shape->note & NOTE_LEVEL_FORM) == LEVEL_FORM_NAME &&
           level_is_a_name(level);
}

/* Gets a field of the current line. False if it has none. The value's text has TEXT_PADDING after it, and is
 * valid until the next call. */
static inline bool field_reader_get(struct field_reader *reader, size_t number, struct field_value *value)
{
    struct slice text = reader->json.values[number];
    if (reader->ready >> number & 1 &&
        (number != reader->set->level || field_reader_has_level_name(reader, text))) {
        bool is_string = text.bytes[-1] == '"';
        *value = (struct field_value){text, is_string ? FIELD_STRING : FIELD_BARE, .is_json = !is_string};
        return true;
    }
    /* The slow path writes to a copy, so that the caller's value can stay in registers. */
    struct field_value found = {0};
    bool is_there = field_reader_look_for(reader, number, &found);
    *value = (struct field_value){slice_by_members(&found.text), found.kind, found.level, found.is_json};
    return is_there;
}

/* Whether the field's value is known to have no backslash and no control byte. */
static inline bool field_reader_knows_plain(const struct field_reader *reader, size_t number)
{
    return reader->ready >> number & 1 && reader->json.values[number].bytes[-1] == '"' &&
           number != reader->set->level;
}

/* Adds the names of the current line's fields, except for groups and the elements of arrays. */
void field_reader_list(struct field_reader *reader, struct intern *names);

/* Appends the first few such names, with commas, and how many more there are. */
void field_names_append(byte_vec *out, const struct intern *names);

/* The rest is for sources. */

/* A source's state and `is_first`, as a request would give them. This is for a source that another one
 * calls. */
void *field_reader_state(struct field_reader *reader, const struct field_source *source, bool *is_first);

/* The bits of `begun` above those of the sources. */
enum {
    FOUND_OBJECT = 1 << MOST_FIELD_SOURCES,
    SEARCHING_JSON = FOUND_OBJECT << 1,
    ENTERED_ROW = SEARCHING_JSON << 1
};

/* Whether `line` is a row under the context's header. */
static inline bool field_reader_is_on_row(const struct field_reader *reader)
{
    return reader->begun & ENTERED_ROW;
}

/* The current line, without its colour codes and its ending. */
struct slice field_reader_line(struct field_reader *reader);

/* These three give the line from where its JSON object starts, or an empty text; what comes before that; and
 * what comes after the object, unless that is broken. */
struct slice field_reader_object(struct field_reader *reader);
struct slice field_reader_prefix(struct field_reader *reader);
struct slice field_reader_suffix(struct field_reader *reader);

/* The line, without any object that starts it. An object that ends it stays, since it may be a pair's
 * value. */
struct slice field_reader_text(struct field_reader *reader);

/* Looks for the field's name as a path in the line's object. */
bool field_reader_find_in_json(struct field_reader *reader, size_t number, struct field *field);

/* Decodes a string's escapes into `made`. */
struct slice field_reader_unescape(struct field_reader *reader, struct slice string, enum escape_style style);

/* Sets the value from the field. */
static inline void field_reader_give(struct field_reader *reader, const struct field *field,
                                     struct field_value *value)
{
    struct slice text = slice_by_members(&field->value);
    if (field->value_has_escapes)
        text = field_reader_unescape(reader, text, field->style);
    value->text.bytes = text.bytes;
    value->text.size = text.size;
    value->kind = field->kind;
    value->level = LEVEL_NONE;
    value->is_json = false;
}
