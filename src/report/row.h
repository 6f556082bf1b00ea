/* What --fields and --summary take from a unit. In a record, each field is from the first line that has it.
 */
#pragma once

#include "logs/fields/field_reader.h"
#include "select/needs.h"

/* A zeroed one has no columns. It is constant once its fields are bound. */
struct row_format {
    struct field_set fields;
    size_vec columns; /* those of --fields */
    size_t measure;   /* that of --summary */
};

/* One thread's. A zeroed one may be freed. */
struct row_maker {
    const struct row_format *format;
    struct line_ending ending;
    struct field_reader reader;
    struct slice unit;
    bool is_one_line;
    byte_vec row;
};

/* A pattern that gives up on its groups must do so while lines are selected, where that can be reported. */
static inline unsigned row_format_asks(const struct row_format *format)
{
    return format && field_set_may_give_up(&format->fields) ? ASKS_GROUPS : 0;
}

void row_format_free(struct row_format *format);

/* It does nothing if it has been done. */
void row_maker_init(struct row_maker *maker, const struct row_format *format, struct line_ending ending);
void row_maker_free(struct row_maker *maker);

/* The unit has its last line's ending, and TEXT_PADDING. Only a record may have several lines. */
void row_maker_enter(struct row_maker *maker, struct slice unit, bool is_record);

/* As field_reader_get. */
bool row_maker_get(struct row_maker *maker, size_t field, struct slice *value);

/* The columns, joined by tabs, with \t, \n and \\ for those characters. It has TEXT_PADDING after it, and is
 * valid until the next call. */
struct slice row_make(struct row_maker *maker);
