#include "logs/fields/sources/line_level.h"

#include "base/ascii.h"
#include "input/colour_codes.h"
#include "logs/fields/level_text.h"
#include "logs/fields/prefix.h"
#include "logs/fields/sources/envelope.h"
#include "logs/fields/sources/message.h"

static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    return slice_equals(name, slice_of("level")) ? 0 : NOT_ITS_FIELD;
}

/* Sets the value by a level_form. `field` is not read for a form that has no key. winston colours the name
 * before it is made JSON, so codes are stripped. */
static bool read_by_form(struct field_reader *reader, unsigned form, const struct field *field,
                         struct field_value *value)
{
    static const uint8_t implied[sizeof "Information" + TEXT_PADDING] = "Information";
    if (form < LEVEL_FORM_NAME) {
        *value = (struct field_value){slice_of((const char *)implied), FIELD_STRING};
        return form == LEVEL_FORM_IMPLIED;
    }
    field_reader_give(reader, field, value);
    value->is_json =
        field->kind != FIELD_STRING && field->style == ESCAPES_JSON && !field_reader_is_on_row(reader);
    if (field->value_has_escapes && reader->made.items) {
        byte_vec plain = {0};
        struct slice text = colour_codes_strip(value->text, &plain);
        if (text.bytes && text.bytes != reader->made.items)
            value->text = (struct slice){memcpy(reader->made.items, text.bytes, text.size), text.size};
        vec_free(&plain);
    }
    if (form >= LEVEL_FORM_NUMBER)
        value->level = level_of_number(value->text, form - LEVEL_FORM_NUMBER);
    return true;
}

/* The level_form that the line's shape gives. It is LEVEL_FORM_UNKNOWN if the value is not of the sort, name
 * or number, that the shape was learnt with. */
static unsigned form_of_shape(const struct field_reader *reader, size_t number, struct field *field)
{
    unsigned form = reader->shape ? reader->shape->note & NOTE_LEVEL_FORM : LEVEL_FORM_UNKNOWN;
    if (form < LEVEL_FORM_NAME)
        return form;
    *field = json_search_field(&reader->json, number);
    bool fits =
        form == LEVEL_FORM_NAME ? level_is_a_name(field->value) : ascii_is_digit(field->value.bytes[0]);
    return fits ? form : LEVEL_FORM_UNKNOWN;
}

/* A key whose value is not a level, such as level=9, yields to a level's word after it. */
static bool read_from_line(struct field_reader *reader, struct field_value *value)
{
    struct level_choice choice = {0};
    struct slice text = field_reader_text(reader);
    struct slice words = text.bytes == reader->line.bytes ? field_reader_prefix(reader) : slice_of("");
    enum level_search search = level_in_text(words, true, value);
    if (search == LEVEL_FOUND)
        return true;
    level_key_in_json(reader->object, &choice);
    level_key_in_pairs(text, &choice);
    bool has_key = read_by_form(reader, level_choice_form(&choice, false), &choice.field, value);
    struct field_value word;
    if (search == LEVEL_NOT_FOUND || (has_key && field_value_level(value)) ||
        level_in_text(words, false, &word) != LEVEL_FOUND)
        return has_key;
    *value = word;
    return true;
}

static bool read_from_message(struct field_reader *reader, struct field_value *value)
{
    struct field_value message;
    if (!message_under_key(reader, &message))
        return false;
    message.text.size = line_after(message.text.bytes, 0, message.text.size, '\n');
    return level_in_text(message.text, false, value) == LEVEL_FOUND;
}

/* Reads syslog's <priority>. Its low three bits are the severity. */
static bool read_priority(struct field_reader *reader, struct field_value *value)
{
    enum { LAST_PRIORITY = 191 };
    struct slice digits = prefix_priority(prefix_without_runtime(field_reader_prefix(reader)));
    unsigned priority = 0;
    for (size_t i = 0; i < digits.size; i++)
        priority = 10 * priority + digits.bytes[i] - '0';
    uint8_t severity = (uint8_t)('0' + priority % 8);
    *value =
        (struct field_value){digits, .level = level_of_number((struct slice){&severity, 1}, SCALE_SYSLOG)};
    return digits.size && priority <= LAST_PRIORITY;
}

/* A column with a level key's name decides, even if its cell is empty. Otherwise a cell of a CSV file may be
 * a level's word. */
static bool read_from_cells(struct field_reader *reader, struct field_value *value)
{
    const struct header *header = reader->context.header;
    struct level_choice choice = {0};
    struct cell_scanner scanner = header_scan_row(header, reader->line);
    struct field cell;
    for (size_t column = 0;
         !level_choice_is_final(&choice) && header_next_cell(header, &scanner, &column, &cell);)
        level_key_consider(&cell, &choice);
    if (choice.score)
        return read_by_form(reader, level_choice_form(&choice, false), &choice.field, value);
    scanner = header_scan_row(header, reader->line);
    while (header->line.kind == HEADER_CSV && cells_next(&scanner, &cell)) {
        const struct level_word *word = level_word_find(cell.value);
        *value = (struct field_value){cell.value, cell.kind};
        if (word && word->reach <= REACH_ALONE && cell.value.bytes[0] < 'a')
            return true;
    }
    return false;
}

static bool read_from_row(struct field_reader *reader, size_t number, struct field_value *value)
{
    if (read_from_cells(reader, value))
        return true;
    if (reader->context.header->line.kind != HEADER_CSV)
        return false;
    struct field_reader *inner = envelope_open(reader);
    return inner ? field_reader_get(inner, number, value) : read_from_line(reader, value);
}

static bool read_level(struct field_reader *reader, const struct field_request *request,
                       struct field_value *value)
{
    struct field field;
    if (field_reader_is_on_row(reader))
        return read_from_row(reader, request->number, value);
    unsigned form = form_of_shape(reader, request->number, &field);
    if (form == LEVEL_FORM_UNKNOWN ? read_from_line(reader, value)
                                   : read_by_form(reader, form, &field, value))
        return true;
    struct field_reader *inner = envelope_open(reader);
    return (inner ? field_reader_get(inner, request->number, value) : read_from_message(reader, value)) ||
           read_priority(reader, value);
}

static void list(struct field_reader *reader, struct intern *names)
{
    struct field_value value;
    if (field_reader_is_on_row(reader)
            ? read_from_cells(reader, &value)
            : read_from_line(reader, &value) || read_from_message(reader, &value) ||
                  read_priority(reader, &value))
        names_add(names, "level");
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    cover->lacks_signs = cover->may_end_in_a_word = true;
    bytes_append_string(&cover->escapes, GO_NUMERIC_ESCAPES ENVELOPE_ESCAPES);
    return true;
}

void line_level_cover(unsigned levels, struct field_cover *cover)
{
    level_append_spellings(&cover->signs, levels);
    level_text_append_signs(&cover->signs, levels);
    bytes_append_string(&cover->signs, LEVEL_KEY_SIGNS "<[0-9]{1,3}>|");
    bytes_append_string(&cover->signs, levels >> LEVEL_INFO & 1 ? LEVEL_IMPLIED_SIGN : "");
}

const struct field_source source_level = {code_of, read_level, list, add_cover};
