/* The source of the field `route`: the path with no query, and <*> for each segment that has a digit. */
#include "base/ascii.h"
#include "logs/fields/field_reader.h"

static int code_of(const struct field_set *set, struct slice name)
{
    return slice_equals(name, slice_of("route")) ? (int)field_set_find(set, slice_of("path")) : NOT_ITS_FIELD;
}

static bool read_route(struct field_reader *reader, const struct field_request *request,
                       struct field_value *value)
{
    byte_vec *route = request->state;
    if (!field_reader_get(reader, (size_t)request->code, value) || value->kind > FIELD_STRING)
        return false;
    const uint8_t *end = field_find_either(value->text.bytes, value->text.bytes + value->text.size, '?', '#');
    route->count = 0;
    for (const uint8_t *segment = value->text.bytes, *at = segment; segment < end; segment = at) {
        bool has_digit = false;
        for (; at < end && *at != '/'; at++)
            has_digit |= ascii_is_digit(*at);
        if (has_digit)
            bytes_append_string(route, "<*>");
        else
            bytes_append(route, segment, (size_t)(at - segment));
        if (at < end)
            vec_push(route, *at++);
    }
    vec_reserve(route, TEXT_PADDING);
    *value = (struct field_value){bytes_slice(route), FIELD_STRING};
    return true;
}

/* This relies on coming after the sources that may have a path. */
static void list(struct field_reader *reader, struct intern *names)
{
    (void)reader;
    if (intern_find(names, "path", strlen("path")) != INTERN_ABSENT)
        names_add(names, "route");
}

static void free_state(void *state)
{
    vec_free((byte_vec *)state);
}

const struct field_source source_route = {code_of, read_route, list, NULL, sizeof(byte_vec), free_state};
