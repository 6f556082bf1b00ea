#include "report/table/write.h"

#include "base/ascii.h"
#include "logs/fields/json_check.h"
#include "output/json_string.h"
#include "output/terminal.h"

bool table_check_format(const struct table_columns *columns, enum table_format format, struct error *error)
{
    slice_vec names = {0};
    struct intern seen = {0};
    bool good = true;
    table_list_names(columns, &names);
    for (size_t i = 0; good && format == FORMAT_JSON && i < names.count; i++)
        if (intern_add(&seen, names.items[i].bytes, names.items[i].size) < i)
            good = error_set(error, "--output-format=json: two columns are named '%.*s'",
                             (int)names.items[i].size, names.items[i].bytes);
    intern_free(&seen);
    vec_free(&names);
    return good;
}

/* Whether a spreadsheet would run the text. The characters are from OWASP's note on CSV injection. A number,
 * or a sign alone, is harmless. */
static bool is_a_formula(struct slice text)
{
    return text.size > 1 && ascii_among(text.bytes[0], "=+-@\t\r") &&
           !decimal_read(text, &(struct decimal){0});
}

/* As in RFC 4180. A row of one empty cell must not look like an empty line. */
static void append_csv(byte_vec *out, struct slice text, bool is_alone)
{
    bool is_quoted = is_alone && text.size == 0;
    for (size_t at = 0; at < text.size; at++)
        is_quoted |= text.bytes[at] <= ',' && ascii_among(text.bytes[at], ",\"\r\n");
    vec_reserve(out, 2 * text.size + sizeof "\"'\"");
    if (is_quoted)
        out->items[out->count++] = '"';
    if (is_a_formula(text))
        out->items[out->count++] = '\'';
    for (size_t at = 0; at < text.size; at++)
        if ((out->items[out->count++] = text.bytes[at]) == '"')
            out->items[out->count++] = '"';
    if (is_quoted)
        out->items[out->count++] = '"';
}

static void append_json(byte_vec *out, struct slice name, const struct cell *cell)
{
    json_string_append(out, name);
    vec_push(out, ':');
    if (cell->is_missing)
        bytes_append_string(out, "null");
    else if (cell->value.is_json && json_is_valid(cell->value.text))
        bytes_append(out, cell->value.text.bytes, cell->value.text.size);
    else
        json_string_append(out, cell->value.text);
}

static void write_cells(struct table_writer *writer, struct page *page)
{
    const struct line_style *style = writer->style;
    byte_vec *out = style->guards_terminal ? &writer->line : &page->bytes;
    size_t count = writer->cells.all.count;
    writer->line.count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct cell *cell = &writer->cells.all.items[i];
        if (i || writer->format == FORMAT_JSON)
            vec_push(out, !i ? '{' : writer->format == FORMAT_TSV ? '\t' : ',');
        if (writer->format == FORMAT_TSV)
            row_escape(out, cell->value.text);
        else if (writer->format == FORMAT_CSV)
            append_csv(out, cell->value.text, count == 1);
        else
            append_json(out, writer->names.items[i], cell);
    }
    if (writer->format == FORMAT_JSON)
        vec_push(out, '}');
    terminal_append(&page->bytes, bytes_slice(&writer->line), TERMINAL_MESSAGE);
    vec_push(&page->bytes, style->terminator);
}

static const slice_vec *names_of(struct table_writer *writer)
{
    if (writer->names.count == 0)
        table_list_names(writer->columns, &writer->names);
    return &writer->names;
}

void table_write_header(struct table_writer *writer, struct page *page)
{
    if (writer->format == FORMAT_PLAIN && writer->columns->figure_names) {
        table_join_names(writer->columns, &page->bytes);
        vec_push(&page->bytes, writer->style->terminator);
    } else if (writer->format == FORMAT_TSV || writer->format == FORMAT_CSV) {
        writer->cells.all.count = 0;
        for (size_t i = 0; i < names_of(writer)->count; i++)
            vec_push(&writer->cells.all, (struct cell){{writer->names.items[i], FIELD_STRING}});
        write_cells(writer, page);
    }
}

void table_write_row(struct table_writer *writer, const struct table_row *row, struct page *page)
{
    if (writer->format == FORMAT_PLAIN) {
        table_join_row(writer->columns, row, &page->bytes);
        /* A histogram with no groups has none of the input's text, so -z does not apply to it. */
        vec_push(&page->bytes, table_is_only_times(writer->columns) ? '\n' : writer->style->terminator);
    } else {
        names_of(writer);
        cells_of_row(&writer->cells, writer->columns, row);
        write_cells(writer, page);
    }
    page_spill_if_full(page);
}

void table_writer_free(struct table_writer *writer)
{
    cells_free(&writer->cells);
    vec_free(&writer->names);
    vec_free(&writer->line);
}
