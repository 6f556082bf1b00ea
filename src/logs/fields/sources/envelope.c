#include "logs/fields/sources/envelope.h"

#include "base/ascii.h"

struct envelope_state {
    struct field_reader inner;
    byte_vec text; /* with TEXT_PADDING on either side */
};

/* journalctl writes a message that has control characters, such as colour codes, as [27, 91, …]. */
static size_t decode_bytes(struct slice array, uint8_t *out)
{
    size_t size = 0;
    struct json_scanner scanner = json_scan(array);
    for (struct field element; json_next(&scanner, &element); size++) {
        out[size] = 0;
        for (size_t i = 0; i < element.value.size; i++) {
            if (element.kind != FIELD_BARE || !ascii_is_digit(element.value.bytes[i]))
                return 0;
            out[size] = (uint8_t)(10 * out[size] + element.value.bytes[i] - '0');
        }
    }
    return size;
}

static bool find_contents(struct field_reader *reader, struct field *field)
{
    const struct field_set *set = reader->set;
    if (field_reader_is_on_row(reader))
        return header_get_cell(reader->context.header, reader->line, reader->context.header->message, field);
    if (reader->depth == LIMIT_ENVELOPE_DEPTH ||
        (reader->shape && !(reader->shape->note & NOTE_MAY_BE_ENVELOPE)))
        return false;
    return (field_reader_find_in_json(reader, set->dockers_log, field) && field->kind == FIELD_STRING) ||
           (field_reader_find_in_json(reader, set->journals_message, field) &&
            (field->kind == FIELD_STRING || field->kind == FIELD_ARRAY));
}

/* A message of several lines is read as one line. */
static void enter_contents(struct envelope_state *state, const struct field *field)
{
    vec_reserve(&state->text, field->value.size + 1 + 2 * TEXT_PADDING);
    uint8_t *text = state->text.items + TEXT_PADDING;
    size_t size = field->kind == FIELD_ARRAY     ? decode_bytes(field->value, text)
                  : field->style == ESCAPES_JSON ? field_unescape_padded(field->value, text)
                                                 : field_copy_value(field, text);
    text[-1] = '\n';
    size -= size > 0 && text[size - 1] == '\n';
    text[size] = '\n';
    if (field_reader_take(&state->inner, (struct slice){text, size + 1}) <= size)
        field_reader_enter(&state->inner, (struct slice){text, size});
}

struct field_reader *envelope_open(struct field_reader *reader)
{
    struct field field;
    if (!find_contents(reader, &field))
        return NULL;
    bool is_first;
    struct envelope_state *state = field_reader_state(reader, &source_envelope, &is_first);
    if (!state->inner.set) {
        field_reader_init(&state->inner, reader->set, (struct line_ending){'\n', true});
        state->inner.depth = reader->depth + 1;
    }
    if (is_first)
        enter_contents(state, &field);
    return &state->inner;
}

/* The level and the message have rules of their own for when to look inside. */
static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    return slice_equals(name, slice_of("level")) || slice_equals(name, slice_of("message")) ? NOT_ITS_FIELD
                                                                                            : 0;
}

static bool read_inside(struct field_reader *reader, const struct field_request *request,
                        struct field_value *value)
{
    struct field_reader *inner = envelope_open(reader);
    return inner && field_reader_get(inner, request->number, value);
}

static void list(struct field_reader *reader, struct intern *names)
{
    struct field_reader *inner = envelope_open(reader);
    if (inner)
        field_reader_list(inner, names);
}

/* The other sources' signs already allow for a line that is escaped. */
static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    bytes_append_string(&cover->escapes, ENVELOPE_ESCAPES);
    return true;
}

static void free_state(void *state)
{
    field_reader_free(&((struct envelope_state *)state)->inner);
    vec_free(&((struct envelope_state *)state)->text);
}

const struct field_source source_envelope = {
    code_of, read_inside, list, add_cover, sizeof(struct envelope_state), free_state, .is_stored = true};
