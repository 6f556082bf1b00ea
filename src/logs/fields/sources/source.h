/* A "field source" is one way in which a line has fields. Each is a file in this folder. The first in
 * `field_sources` to have a name gives its value. */
#pragma once

#include "base/intern.h"
#include "logs/fields/field.h"

struct field_reader;
struct field_set;

enum { NOT_ITS_FIELD = -1 };

struct field_request {
    size_t number; /* of the field, in the reader's set */
    int code;      /* what `code_of` returned for its name */
    void *state;   /* the source's own, for this reader; zeroed at first */
    bool is_first; /* this is the source's first request for this line, so `state` is about an earlier one */
};

/* What a line's raw text must contain for a field to be found in it. Both lists are native patterns, each
 * with a bar after it. */
struct field_cover {
    byte_vec signs;   /* a line that has the field matches one of these */
    bool lacks_signs; /* some source has no such signs, so they cannot be relied on */
    /* a line that matches none of these has the field's key and value spelt just as they are read */
    byte_vec escapes;
    bool may_end_in_a_word; /* a letter or a digit may follow the value */
};

struct field_source {
    /* The source's own number for the name, or NOT_ITS_FIELD. If this is NULL, the source may have any name
     * but `level`. */
    int (*code_of)(const struct field_set *set, struct slice name);

    /* Reads a field of the current line. False if this source does not have it. */
    bool (*read)(struct field_reader *reader, const struct field_request *request, struct field_value *value);

    /* Adds the names that the current line has in this source. May be NULL. */
    void (*list)(struct field_reader *reader, struct intern *names);

    /* Adds to the cover. If this is NULL, or returns false, nothing is known of the line's text. */
    bool (*cover)(const struct field_set *set, size_t number, struct field_cover *cover);

    size_t state_size;
    void (*free_state)(void *state); /* frees what the state points to; may be NULL */

    bool has_columns; /* a value of - only fills a column, and so yields to a later source's value */
    /* in a line that is one JSON object, this source finds only what the object's members hold */
    bool is_stored;
};

extern const struct field_source source_groups, source_formatted, source_json, source_columns,
    source_access_log, source_pairs, source_envelope, source_time, source_level, source_message,
    source_syslog_head, source_route, source_words, source_labels;

enum { FIELD_SOURCE_COUNT = 14 };

extern const struct field_source *const field_sources[FIELD_SOURCE_COUNT];

/* The escapes of ESCAPES_GO that can spell any character. They include JSON's. */
#define GO_NUMERIC_ESCAPES "\\\\[uUx]|"

/* Appends a native pattern for exactly this text, and a bar. */
void cover_add_literal(byte_vec *patterns, struct slice text);

/* The longest part of a text that only a numeric escape could spell in another way. */
struct slice cover_plain_part(struct slice text);

/* Adds a sign for a source that has the field's name in the line. */
void cover_add_key(struct field_cover *cover, struct slice name);

static inline void names_add(struct intern *names, const char *name)
{
    intern_add(names, name, strlen(name));
}
