#include "report/table/cells.h"

/* The text appended since `start`. Room in `texts` is reserved beforehand, so earlier cells do not move. */
static struct slice made_since(const struct cells *cells, size_t start)
{
    return (struct slice){cells->texts.items + start, cells->texts.count - start};
}

static void add_count(struct cells *cells, uint64_t count)
{
    size_t start = cells->texts.count;
    bytes_append_number(&cells->texts, count, 0);
    vec_push(&cells->all, (struct cell){{made_since(cells, start), .is_json = true}});
}

static void add_time(struct cells *cells, int64_t seconds)
{
    size_t start = cells->texts.count;
    struct date_time time = date_time_of(seconds);
    date_time_append(&cells->texts, &time);
    vec_push(&cells->all, (struct cell){{made_since(cells, start), FIELD_STRING}});
}

static struct slice take_to_tab(struct slice *text)
{
    return slice_take_line(text, (struct line_ending){'\t'});
}

static void add_fields(struct cells *cells, const struct row_format *format, const struct table_row *row)
{
    struct slice rest = row->group;
    for (size_t i = 0; i < format->columns.count; i++) {
        size_t start = cells->texts.count;
        size_t field = format->columns.items[i];
        row_unescape(&cells->texts, take_to_tab(&rest));
        struct slice text = made_since(cells, start);
        bool is_json = (row->types.json & ~row->types.text) >> field & 1;
        enum field_kind kind = !is_json                       ? FIELD_STRING
                               : slice_starts_with(text, "[") ? FIELD_ARRAY
                                                              : FIELD_BARE;
        struct field_value value = {text, kind, field == format->fields.level ? row->types.level : LEVEL_NONE,
                                    is_json};
        vec_push(&cells->all, (struct cell){value, !text.size && !(row->types.text >> field & 1)});
    }
}

void cells_of_row(struct cells *cells, const struct table_columns *columns, const struct table_row *row)
{
    cells->all.count = cells->texts.count = 0;
    vec_reserve(&cells->texts, row->group.size + 2 * TEXT_PADDING);
    if (columns->count == COUNT_FIRST)
        add_count(cells, row->count);
    if (columns->has_time)
        add_time(cells, row->time);
    if (columns->fields)
        add_fields(cells, columns->fields, row);
    if (columns->text_name)
        vec_push(&cells->all, (struct cell){{row->group, FIELD_STRING}});
    if (columns->count == COUNT_AFTER_GROUP)
        add_count(cells, row->count);
    for (struct slice rest = row->figures; rest.size;)
        vec_push(&cells->all, (struct cell){{take_to_tab(&rest), .is_json = true}, .is_figure = true});
}

void cells_free(struct cells *cells)
{
    vec_free(&cells->all);
    vec_free(&cells->texts);
}
