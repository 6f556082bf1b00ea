#include "report/row.h"

#include "logs/fields/sources/groups.h"
#include "logs/fields/sources/line_time.h"

void row_format_free(struct row_format *format)
{
    field_set_free(&format->fields);
    vec_free(&format->columns);
}

void row_maker_start(struct row_maker *maker, const struct row_format *format, const struct excerpt *excerpt)
{
    if (!maker->format)
        field_reader_init(&maker->reader, &format->fields, excerpt->query->ending);
    maker->format = format;
    maker->saved = excerpt->saved;
    field_reader_set_context(&maker->reader, excerpt_line_context(excerpt));
}

void row_maker_free(struct row_maker *maker)
{
    field_reader_free(&maker->reader);
    vec_free(&maker->row);
}

void row_maker_next_record(struct row_maker *maker, struct excerpt *excerpt, struct shown_run *run,
                           struct shown_unit *unit)
{
    excerpt_next_unit(excerpt, run, unit);
    maker->record = unit->text;
    maker->has_records = excerpt->query->records;
    if (field_reader_take(&maker->reader, unit->text) == unit->text.size &&
        !query_crosses_lines(excerpt->query))
        maker->record.size = 0;
}

bool row_maker_get_in_record(struct row_maker *maker, size_t field, struct field_value *value)
{
    const struct field_set *fields = &maker->format->fields;
    if (fields->from_groups >> field & 1 && matcher_crossing(fields->rules.matcher)->crosses &&
        groups_get_across(&maker->reader, maker->record, field, value))
        return true;
    for (struct slice rest = maker->record; field_reader_next_in_record(&maker->reader, &rest);) {
        if (field_reader_get(&maker->reader, field, value))
            return true;
        rest.size *= !(maker->has_records && field_set_is_of_first_line(fields, field));
    }
    return false;
}

struct instant row_maker_time(struct row_maker *maker)
{
    if (maker->record.size)
        field_reader_take(&maker->reader, maker->record);
    return line_time_of(&maker->reader);
}

struct row_types row_types_of(struct row_maker *maker)
{
    struct row_types types = {0};
    for (size_t i = 0; i < maker->format->columns.count; i++) {
        size_t field = maker->format->columns.items[i];
        struct field_value value;
        if (!row_maker_get(maker, field, &value))
            continue;
        *(value.is_json ? &types.json : &types.text) |= UINT64_C(1) << field;
        types.level = field == maker->format->fields.level ? value.level : types.level;
    }
    return types;
}

/* `out` has room for twice the text. Returns the end of the copy. */
static inline uint8_t *copy_escaped(uint8_t *out, struct slice text)
{
    for (size_t at = 0; at < text.size; at++) {
        uint8_t byte = text.bytes[at];
        if (byte == '\t' || byte == '\n' || byte == '\\') {
            *out++ = '\\';
            byte = byte == '\t' ? 't' : byte == '\n' ? 'n' : byte;
        }
        *out++ = byte;
    }
    return out;
}

void row_escape(byte_vec *out, struct slice value)
{
    vec_reserve(out, 2 * value.size + 1);
    out->count = (size_t)(copy_escaped(out->items + out->count, value) - out->items);
}

void row_unescape(byte_vec *out, struct slice escaped)
{
    vec_reserve(out, escaped.size);
    for (size_t at = 0; at < escaped.size; at++) {
        uint8_t byte = escaped.bytes[at];
        if (byte == '\\') {
            byte = escaped.bytes[++at];
            byte = byte == 't' ? '\t' : byte == 'n' ? '\n' : byte;
        }
        out->items[out->count++] = byte;
    }
}

/* Copies the value up to the first byte that needs an escape, and returns how many bytes that is. `out` and
 * `value` both have TEXT_PADDING. */
static inline size_t copy_plain_start(uint8_t *out, struct slice value)
{
    size_t at = 0;
    for (unsigned marks; at < value.size; at += 16) {
        memcpy(out + at, value.bytes + at, 16);
        if ((marks =
                 field_bits_of(value.bytes + at, '\t', '\n') | field_bits_of(value.bytes + at, '\\', '\\')))
            return size_min(at + (size_t)__builtin_ctz(marks), value.size);
    }
    return value.size;
}

struct slice row_join(struct row_maker *maker)
{
    const size_vec *columns = &maker->format->columns;
    byte_vec *row = &maker->row;
    row->count = 0;
    for (size_t i = 0; i < columns->count; i++) {
        struct field_value found;
        struct slice value = row_maker_get(maker, columns->items[i], &found) ? found.text : slice_of("");
        vec_reserve(row, 1 + 2 * value.size + TEXT_PADDING);
        uint8_t *out = row->items + row->count;
        if (i > 0)
            *out++ = '\t';
        size_t plain = copy_plain_start(out, value);
        out = copy_escaped(out + plain, slice_after(value, plain));
        row->count = (size_t)(out - row->items);
    }
    return bytes_slice(row);
}
