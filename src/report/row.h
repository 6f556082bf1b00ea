/* What --fields and --summary take from a unit. In a record, the first line with a field gives it. */
#pragma once

#include "logs/fields/field_reader.h"
#include "select/excerpt.h"

/* A zeroed one has no columns. It is constant once its fields are bound. */
struct row_format {
    struct field_set fields;
    size_vec columns; /* those of --fields */
    size_t measure;   /* that of --summary, --distinct or --related */
};

/* What a row's text does not tell. A field that has no bit in either of the first two is missing. */
struct row_types {
    uint64_t text, json; /* a bit for each field; the second is for values of JSON other than strings */
    enum level level;    /* of the field `level` */
};

/* One thread's. A zeroed one may be freed. */
struct row_maker {
    const struct row_format *format;
    struct field_reader reader;
    const struct unit_state *saved; /* the excerpt's, when the reader was given its context */
    struct slice record;            /* empty if the unit is one line, which the reader has entered */
    bool has_records;               /* and not only lines that matches have joined */
    byte_vec row;
    uint64_t found, reported; /* a bit for each field that some unit has had, and that a receipt has named */
};

/* A pattern that gives up on its groups must do so while lines are selected, where that can be reported. */
static inline unsigned row_format_asks(const struct row_format *format)
{
    return (field_set_may_give_up(&format->fields) ? ASKS_GROUPS : 0) |
           (format->fields.time != NO_FIELD ? ASKS_ANY_TIMES : 0);
}

void row_format_free(struct row_format *format);

/* Before the first run of each excerpt. The format must always be the same. */
void row_maker_start(struct row_maker *maker, const struct row_format *format, const struct excerpt *excerpt);
void row_maker_free(struct row_maker *maker);

/* Slow paths of row_maker_next, row_maker_get and row_make. */
void row_maker_next_record(struct row_maker *maker, struct excerpt *excerpt, struct shown_run *run,
                           struct shown_unit *unit);
bool row_maker_get_in_record(struct row_maker *maker, size_t field, struct field_value *value);
struct slice row_join(struct row_maker *maker);

/* As excerpt_next_unit, and it enters that unit. */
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

/* Of the columns. */
struct row_types row_types_of(struct row_maker *maker);

/* Append a value with the escapes of row_make, and without them. */
void row_escape(byte_vec *out, struct slice value);
void row_unescape(byte_vec *out, struct slice escaped);

/* After an excerpt, for the report's receipt. */
static inline uint64_t row_maker_new_fields(struct row_maker *maker)
{
    uint64_t fields = maker->found & ~maker->reported;
    maker->reported = maker->found;
    return fields;
}

/* The columns, joined by tabs, with \t, \n and \\ for those characters. Unless it is empty it has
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
