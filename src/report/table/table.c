#include "report/table/table.h"

void table_list_names(const struct table_columns *columns, slice_vec *names)
{
    if (columns->count == COUNT_FIRST)
        vec_push(names, slice_of("count"));
    if (columns->has_time)
        vec_push(names, slice_of("time"));
    for (size_t i = 0; i < table_field_count(columns); i++)
        vec_push(names, table_field_name(columns, i));
    if (columns->text_name)
        vec_push(names, slice_of(columns->text_name));
    if (columns->count == COUNT_AFTER_GROUP)
        vec_push(names, slice_of("count"));
    struct slice name;
    for (const char *rest = columns->figure_names; words_next(&rest, &name);)
        vec_push(names, name);
}

void table_join_names(const struct table_columns *columns, byte_vec *out)
{
    slice_vec names = {0};
    table_list_names(columns, &names);
    for (size_t i = 0; i < names.count; i++)
        bytes_printf(out, "%s%.*s", i ? "\t" : "", (int)names.items[i].size, names.items[i].bytes);
    vec_free(&names);
}

void table_join_row(const struct table_columns *columns, const struct table_row *row, byte_vec *out)
{
    if (columns->count == COUNT_FIRST) {
        bytes_append_number(out, row->count, 0);
        vec_push(out, '\t');
    }
    if (columns->has_time) {
        struct date_time time = date_time_of(row->time);
        date_time_append(out, &time);
        vec_push(out, '\t');
    }
    bytes_append(out, row->group.bytes, row->group.size);
    if (columns->count != COUNT_AFTER_GROUP)
        return;
    if (table_field_count(columns))
        vec_push(out, '\t');
    bytes_append_number(out, row->count, 0);
    if (row->figures.size)
        vec_push(out, '\t');
    bytes_append(out, row->figures.bytes, row->figures.size);
}
