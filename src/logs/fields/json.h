/* The members of a JSON object, or the elements of an array, one at a time. It reads only as far as it is
 * asked to, and passes over a nested value by its quotes and brackets alone. Broken JSON has no members from
 * the fault on. */
#pragma once

#include "logs/fields/field.h"

struct json_scanner {
    const uint8_t *at, *end;
    uint8_t expected; /* before the next member: the opening bracket, and then a comma */
    bool is_array;
};

/* `text` starts with the object or array, and may go on after it. */
static inline struct json_scanner json_scan(struct slice text)
{
    bool is_array = text.size && text.bytes[0] == '[';
    return (struct json_scanner){text.bytes, text.bytes + text.size, is_array ? '[' : '{', is_array};
}

bool json_next(struct json_scanner *scanner, struct field *field);

/* `a.b` is the key "a.b", or "b" within "a"; `a.0` is an element. Of several, the first counts. */
bool json_find(struct slice container, struct slice path, struct field *field);

/* The line from where its object starts: one that is the line, or ends it after a prefix. Empty if it has
 * none. */
struct slice json_in_line(struct slice line);
