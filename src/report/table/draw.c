#include "report/table/draw.h"

#include "output/aligned.h"
#include "output/bar.h"
#include "report/table/chart.h"
#include "report/table/drawing.h"

/* How many rows can be drawn. No more need be measured. */
static size_t rows_in_sight(const struct drawing *drawing)
{
    return size_min(drawing->table->row_count,
                    drawing->is_preview ? drawing->style->terminal.height : SIZE_MAX);
}

/* A share is never rounded to 0% or 100%. */
static void append_share(byte_vec *out, uint64_t count, uint64_t total)
{
    unsigned tenths = (unsigned)(1000.0 * (double)count / (double)total + 0.5);
    if (count == total)
        bytes_append_string(out, "  100% ");
    else if (tenths == 0)
        bytes_append_string(out, " <0.1% ");
    else
        bytes_printf(out, " %2zu.%zu%% ", size_min(tenths, 999) / 10, size_min(tenths, 999) % 10);
}

static void draw_counts(struct drawing *drawing)
{
    enum { LONGEST_BAR = 20, SHARE_OF_THE_WIDTH = 8 };
    const struct table *table = drawing->table;
    const struct line_style *style = drawing->style;
    byte_vec *out = &drawing->page->bytes;
    size_t room = size_max(size_min(style->terminal.width / SHARE_OF_THE_WIDTH, LONGEST_BAR), 1);
    size_t field_count = table_field_count(table->columns);
    struct alignment alignment = {field_count, style->terminal.width, style->utf8};
    uint64_t most = table_largest_count(table);
    uint64_t total = 0;
    for (size_t i = 0; i < drawing->whole->row_count; i++)
        total += table_get(drawing->whole, i).count;
    for (size_t i = 0; field_count > 1 && i < rows_in_sight(drawing); i++)
        alignment_measure(&alignment, table_get(table, i).group);
    for (size_t i = 0; i < table->row_count && !drawing_stops_before(drawing, i); i++) {
        struct table_row row = table_get(table, i);
        size_t start = out->count;
        bytes_append_number(out, row.count, number_width(most));
        append_share(out, row.count, total);
        size_t taken = bar_append(out, (double)room * (double)row.count / (double)most, style->utf8);
        bytes_append_repeated(out, ' ', room - size_min(taken, room) + 1);
        if (field_count > 1)
            alignment_append(&alignment, row.group, out);
        else
            drawing_put_text(drawing, row.group);
        drawing_end_line(drawing, start);
    }
    alignment_free(&alignment);
}

/* Line 0 is the header. */
static struct slice join_line(const struct table *table, size_t line, byte_vec *text)
{
    text->count = 0;
    if (line == 0) {
        table_join_names(table->columns, text);
    } else {
        struct table_row row = table_get(table, line - 1);
        table_join_row(table->columns, &row, text);
    }
    return bytes_slice(text);
}

static void draw_columns(struct drawing *drawing)
{
    const struct table *table = drawing->table;
    const struct line_style *style = drawing->style;
    struct alignment alignment = {table->columns->has_time + table_field_count(table->columns),
                                  style->terminal.width, style->utf8};
    byte_vec *out = &drawing->page->bytes;
    byte_vec text = {0};
    for (size_t line = 0; line <= rows_in_sight(drawing); line++)
        alignment_measure(&alignment, join_line(table, line, &text));
    for (size_t line = 0; line <= table->row_count && !(line && drawing_stops_before(drawing, line - 1));
         line++) {
        size_t start = out->count;
        drawing->lines += alignment_append(&alignment, join_line(table, line, &text), out);
        drawing_end_line(drawing, start);
    }
    alignment_free(&alignment);
    vec_free(&text);
}

void table_draw(struct drawing *drawing)
{
    const struct table_columns *columns = drawing->table->columns;
    const struct table_options *options = drawing->options;
    /* Bars can be stacked only if the rows of each time are together and complete. */
    bool is_shuffled = table_field_count(columns) && (options->sort_by.count || options->has_top);
    if (columns->count == COUNT_FIRST)
        draw_counts(drawing);
    else if (columns->figure_names || is_shuffled)
        draw_columns(drawing);
    else
        chart_draw(drawing);
    if (drawing->is_preview || options->has_top || drawing->lines <= drawing->style->terminal.height)
        return;
    byte_vec hint = {0};
    bytes_printf(&hint, "%zu rows; --top %zu shows only the first", drawing->table->row_count,
                 size_max(drawing->style->terminal.height * 2 / 3 / 5 * 5, 5));
    drawing_remark(drawing, bytes_string(&hint));
    vec_free(&hint);
}
