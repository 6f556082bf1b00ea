/* The field source for a JSON object that is the line, or ends it. */
#include "logs/fields/field_reader.h"
#include "logs/fields/json_gather.h"

/* Monolog writes two objects: a line's context, and then its extra. */
static struct slice second_object(struct field_reader *reader)
{
    struct slice suffix = field_reader_suffix(reader);
    return slice_starts_with(suffix, " {") ? json_in_line(suffix) : (struct slice){suffix.bytes, 0};
}

static bool read_member(struct field_reader *reader, const struct field_request *request,
                        struct field_value *value)
{
    struct field field;
    struct slice path = reader->set->paths.names[request->number];
    if (!field_reader_find_in_json(reader, request->number, &field) &&
        !(!reader->shape && reader->json.indirect >> request->number & 1 &&
          json_gather(reader->object, path, request->state, &field)) &&
        !json_gather(second_object(reader), path, request->state, &field))
        return false;
    field_reader_give(reader, &field, value);
    value->is_json = field.kind != FIELD_STRING;
    return true;
}

/* Adds the names of an object's members. `path` is that of the object, with a dot after it. */
static void add_members(struct slice object, byte_vec *path, size_t depth, struct intern *names)
{
    enum { DEEPEST_LISTED = 4, LONGEST_KEY = 128 };
    size_t length = path->count;
    struct json_scanner scanner = json_scan(object);
    for (struct field field; json_next(&scanner, &field); path->count = length) {
        uint8_t key[LONGEST_KEY];
        bytes_append(path, key, field_unescape(field.key, ESCAPES_JSON, key, sizeof key));
        if (field.kind == FIELD_OBJECT && depth < DEEPEST_LISTED) {
            vec_push(path, '.');
            add_members(field.value, path, depth + 1, names);
        } else {
            intern_add(names, bytes_slice(path).bytes, path->count);
        }
    }
}

static void list(struct field_reader *reader, struct intern *names)
{
    byte_vec path = {0};
    add_members(field_reader_object(reader), &path, 1, names);
    add_members(second_object(reader), &path, 1, names);
    vec_free(&path);
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    cover_add_key(cover, set->paths.names[number]);
    bytes_append_string(&cover->escapes, "\\\\u|");
    return true;
}

static void free_state(void *state)
{
    vec_free((byte_vec *)state);
}

const struct field_source source_json = {NULL,       read_member,      list, add_cover, sizeof(byte_vec),
                                         free_state, .is_stored = true};
