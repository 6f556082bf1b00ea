#include "report/row.h"

void row_format_free(struct row_format *format)
{
    field_set_free(&format->fields);
    vec_free(&format->columns);
}

void row_maker_init(struct row_maker *maker, const struct row_format *format, struct line_ending ending)
{
    if (maker->format)
        return;
    maker->format = format;
    maker->ending = ending;
    field_reader_init(&maker->reader, &format->fields, ending);
}

void row_maker_free(struct row_maker *maker)
{
    field_reader_free(&maker->reader);
    vec_free(&maker->row);
}

static void enter_line(struct row_maker *maker, size_t start, size_t after)
{
    const uint8_t *text = maker->unit.bytes;
    field_reader_enter(
        &maker->reader,
        (struct slice){text + start, line_content_end(text, start, after, maker->ending) - start});
}

void row_maker_enter(struct row_maker *maker, struct slice unit, bool is_record)
{
    maker->unit = unit;
    maker->is_one_line =
        !is_record || line_after(unit.bytes, 0, unit.size, maker->ending.terminator) == unit.size;
    if (maker->is_one_line)
        enter_line(maker, 0, unit.size);
}

bool row_maker_get(struct row_maker *maker, size_t field, struct slice *value)
{
    if (maker->is_one_line)
        return field_reader_get(&maker->reader, field, value);
    for (size_t at = 0, after; at < maker->unit.size; at = after) {
        after = line_after(maker->unit.bytes, at, maker->unit.size, maker->ending.terminator);
        enter_line(maker, at, after);
        if (field_reader_get(&maker->reader, field, value))
            return true;
    }
    return false;
}

struct slice row_make(struct row_maker *maker)
{
    const size_vec *columns = &maker->format->columns;
    byte_vec *row = &maker->row;
    row->count = 0;
    for (size_t i = 0; i < columns->count; i++) {
        struct slice value;
        if (!row_maker_get(maker, columns->items[i], &value))
            value.size = 0;
        vec_reserve(row, 1 + 2 * value.size + TEXT_PADDING);
        uint8_t *out = row->items + row->count;
        if (i > 0)
            *out++ = '\t';
        for (size_t at = 0; at < value.size; at++) {
            uint8_t byte = value.bytes[at];
            if (byte == '\t' || byte == '\n' || byte == '\\') {
                *out++ = '\\';
                byte = byte == '\t' ? 't' : byte == '\n' ? 'n' : byte;
            }
            *out++ = byte;
        }
        row->count = (size_t)(out - row->items);
    }
    return bytes_slice(row);
}
