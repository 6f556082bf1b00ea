/* The values that --fields and the summaries take from a unit. In a record, each comes from the first line
 * that has the field. */
#pragma once

#include "logs/fields/field_reader.h"
#include "select/excerpt.h"

/* A zeroed one has no columns. It is constant once its fields are bound. */
struct row_format {
    struct field_set fields;
    size_vec columns; /* the fields of --fields, in order */
    size_t measure;   /* the field of --summary, --distinct or --related */
};

/* The types of a row's values, which its text does not show. A field with a bit in neither `text` nor `json`
 * is missing. */
struct row_types {
    uint64_t text, json; /* a bit for each field; `json` is for JSON values other than strings */
    enum level level;    /* of the field `level` */
};

/* Makes rows, for one thread. A zeroed one may be freed. */
struct row_maker {
    const struct row_format *format;
    struct field_reader reader;
    const struct unit_state *saved; /* the excerpt's `saved` when the reader was last given its context */
    struct slice record; /* the unit if it has several lines; else empty, and the reader is on its line */
    bool has_records;    /* long units are records, and not lines that matches have joined */
    byte_vec row;
    /* a bit for each field that some unit has had, and for each that a receipt has named */
    uint64_t found, reported;
};

/* What rows ask of the search. If a pattern may give up while finding its groups, it must do so while lines
 * are selected, where that can be reported. */
static inline unsigned row_format_asks(const struct row_format *format)
{
    return (field_set_may_give_up(&format->fields) ? ASKS_GROUPS : 0) |
           (format->fields.time != NO_FIELD ? ASKS_ANY_TIMES : 0);
}

void row_format_free(struct row_format *format);

/* Call it before the first run of each excerpt, always with the same format. */
void row_maker_start(struct row_maker *maker, const struct row_format *format, const struct excerpt *excerpt);
void row_maker_free(struct row_maker *maker);

/* Slow paths of row_maker_next, row_maker_get and row_make. */
void row_maker_next_record(struct row_maker *maker, struct excerpt *excerpt, struct shown_run *run,
                           struct shown_unit *unit);
bool row_maker_get_in_record(struct row_maker *maker, size_t field, struct field_value *value);
struct slice row_join(struct row_maker *maker);

/* As excerpt_next_unit, and the maker's fields are then those of that unit. */
static inline bool row_maker_next(struct row_maker *maker, struct excerpt *excerpt, struct shown_run *run,
                                  struct shown_unit *unit)
{
    struct slice lines = {run->text + run->lines.start, run->lines.end - run->lines.start};
    if (excerpt->saved != maker->saved)
        row_maker_start(maker, maker->format, excerpt);
    if (lines.size && query_has_long_units(excerpt->query))
        row_maker_next_record(maker, excerpt, run, unit);
    else if (lines.size)
        *unit = excerpt_take_unit(excerpt, run, field_reader_take(&maker->reader, lines));
    return lines.size > 0;
}

/* As field_reader_get. */
static inline bool row_maker_get(struct row_maker *maker, size_t field, struct field_value *value)
{
    bool is_there = maker->record.size ? row_maker_get_in_record(maker, field, value)
                                       : field_reader_get(&maker->reader, field, value);
    maker->found |= (uint64_t)is_there << field;
    return is_there;
}

/* The time of the unit's first line, or NO_TIME. */
struct instant row_maker_time(struct row_maker *maker);

/* The types of the columns' values. */
struct row_types row_types_of(struct row_maker *maker);

/* Append a value with the escapes of row_make added, or with them removed. */
void row_escape(byte_vec *out, struct slice value);
void row_unescape(byte_vec *out, struct slice escaped);

/* The receipt's `new_fields`, after an excerpt. */
static inline uint64_t row_maker_new_fields(struct row_maker *maker)
{
    uint64_t fields = maker->found & ~maker->reported;
    maker->reported = maker->found;
    return fields;
}

/* The columns' values joined by tabs, with \t, \n and \\ for those characters. Unless it is empty it has
 * TEXT_PADDING after it. It is valid until the next call. */
static inline struct slice row_make(struct row_maker *maker)
{
    const size_vec *columns = &maker->format->columns;
    bool is_as_stored = columns->count == 1 && !maker->record.size &&
                        field_reader_knows_plain(&maker->reader, columns->items[0]);
    if (!is_as_stored)
        return row_join(maker);
    maker->found |= UINT64_C(1) << columns->items[0];
    return maker->reader.json.values[columns->items[0]];
}
