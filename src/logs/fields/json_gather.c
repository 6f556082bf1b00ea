#include "logs/fields/json_gather.h"

#include "base/ascii.h"
#include "logs/fields/json.h"

#include <stdio.h>

struct gatherer {
    byte_vec *list; /* an opening bracket, and then each value as JSON, with a comma after it */
    bool is_list;
};

static void gather(struct gatherer *gatherer, struct slice container, struct slice path);

static void go_into(struct gatherer *gatherer, const struct field *member, struct slice path)
{
    if (member->kind != FIELD_STRING) {
        gather(gatherer, member->value, path);
        return;
    }
    uint8_t *text = memory_resize(NULL, member->value.size + 1, 1);
    size_t size = field_unescape(member->value, ESCAPES_JSON, text, member->value.size);
    gather(gatherer, slice_trimmed((struct slice){text, size}, ASCII_SPACES, ""), path);
    free(text);
}

/* Gathers from the member, if its key is the path or a prefix of it. */
static void follow_key(struct gatherer *gatherer, const struct field *member, struct slice key,
                       struct slice path)
{
    if (key.size > path.size || memcmp(key.bytes, path.bytes, key.size) != 0 ||
        (key.size < path.size && path.bytes[key.size] != '.'))
        return;
    size_t quotes = member->kind == FIELD_STRING;
    if (key.size < path.size) {
        go_into(gatherer, member, slice_between(path.bytes + key.size + 1, path.bytes + path.size));
    } else {
        bytes_append(gatherer->list, member->value.bytes - quotes, member->value.size + 2 * quotes);
        vec_push(gatherer->list, ',');
    }
}

static bool starts_with_an_index(struct slice path)
{
    size_t digits = path.size - slice_trimmed(path, "0123456789", "").size;
    return digits && (digits == path.size || path.bytes[digits] == '.');
}

static void gather(struct gatherer *gatherer, struct slice container, struct slice path)
{
    enum { LONGEST_ESCAPED_KEY = 256 };
    struct json_scanner scanner = json_scan(container);
    bool takes_each = scanner.is_array && !starts_with_an_index(path);
    size_t count = gatherer->list->count;
    size_t index = 0;
    for (struct field member; (takes_each || gatherer->list->count == count) && json_next(&scanner, &member);
         index++) {
        uint8_t spelling[LONGEST_ESCAPED_KEY];
        struct slice key = member.key;
        if (scanner.is_array && !takes_each)
            key = (struct slice){spelling, (size_t)snprintf((char *)spelling, sizeof spelling, "%zu", index)};
        else if (member.key_has_escapes)
            key = (struct slice){spelling, field_unescape(key, ESCAPES_JSON, spelling, sizeof spelling)};
        if (!takes_each)
            follow_key(gatherer, &member, key, path);
        else if (member.kind >= FIELD_OBJECT)
            gather(gatherer, member.value, path);
    }
    gatherer->is_list |= takes_each && gatherer->list->count > count;
}

bool json_gather(struct slice container, struct slice path, byte_vec *room, struct field *field)
{
    struct gatherer gatherer = {room};
    if (container.size == 0)
        return false;
    room->count = 0;
    vec_push(room, '[');
    gather(&gatherer, container, path);
    if (room->count == 1)
        return false;
    vec_last(room) = ']';
    vec_reserve(room, TEXT_PADDING);
    struct json_scanner scanner = json_scan(bytes_slice(room));
    *field = (struct field){path, bytes_slice(room), FIELD_ARRAY};
    return gatherer.is_list || json_next(&scanner, field);
}
