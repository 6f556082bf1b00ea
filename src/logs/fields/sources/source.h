/* A source is one way in which a line has fields. Each is a file in this folder, and the first in
 * `field_sources` to have a name gives its value. */
#pragma once

#include "base/intern.h"
#include "logs/fields/field.h"

struct field_reader;
struct field_set;

enum { NOT_ITS_FIELD = -1 };

struct field_request {
    size_t number; /* of the field, in the reader's set */
    int code;      /* what `code_of` said of it */
    void *state;   /* the source's own, for this reader; zeroed at first */
    bool is_first; /* for this line, so `state` is about an earlier one */
};

/* What the text of a line must have for a field to be found in it. Both lists are native patterns, each with
 * a bar after it. */
struct field_cover {
    byte_vec signs;     /* a line that has the field matches one of these… */
    bool lacks_signs;   /* …unless this is set */
    byte_vec disguises; /* a line that matches none has the field's value, and its key, as they are read */
    bool may_end_in_a_word; /* a letter or a digit may follow the value */
};

struct field_source {
    /* Its own number for the name, or NOT_ITS_FIELD. If NULL, it may have any name but `level`. */
    int (*code_of)(const struct field_set *set, struct slice name);

    /* False if the reader's line has no such field here. */
    bool (*read)(struct field_reader *reader, const struct field_request *request, struct field_value *value);

    /* Adds the names that the reader's line has here. May be NULL. */
    void (*list)(struct field_reader *reader, struct intern *names);

    /* Adds to the cover. If NULL, or false, nothing is known of the line's text. */
    bool (*cover)(const struct field_set *set, size_t number, struct field_cover *cover);

    size_t state_size;
    void (*free_state)(void *state); /* what it points to; may be NULL */

    bool has_columns; /* so a value of - only fills a place, and yields to a later source's */
    bool is_stored;   /* a line that is one JSON object has nothing here but what its members hold */
};

extern const struct field_source source_groups, source_formatted, source_json, source_columns,
    source_access_log, source_pairs, source_envelope, source_time, source_level, source_message,
    source_syslog_head, source_route, source_words, source_labels;

enum { FIELD_SOURCE_COUNT = 14 };

extern const struct field_source *const field_sources[FIELD_SOURCE_COUNT];

/* Those of ESCAPES_GO. They take in JSON's. */
#define GO_DISGUISES "\\\\[uUx]|"

/* Appends a native pattern for just this text, and a bar. */
void cover_add_literal(byte_vec *patterns, struct slice text);

/* The longest part of a text that only a disguise could spell in another way. */
struct slice cover_plain_part(struct slice text);

/* For a source that has the field's name in the line. */
void cover_add_key(struct field_cover *cover, struct slice name);

static inline void names_add(struct intern *names, const char *name)
{
    intern_add(names, name, strlen(name));
}
