#include "logs/fields/json_document.h"

#include "base/ascii.h"
#include "logs/fields/field.h"

/* Takes one punctuation mark off the text, with any spaces before it. */
static bool take_punctuation(struct slice *text, const char *mark)
{
    *text = slice_trimmed(*text, ASCII_SPACES, "");
    bool is_there = slice_starts_with(*text, mark);
    *text = slice_after(*text, is_there);
    return is_there;
}

/* The first top-level key that holds a list of objects. The object may be cut off. */
static struct slice key_of_a_list(struct slice object)
{
    const uint8_t *end = object.bytes + object.size;
    size_t depth = 0;
    for (const uint8_t *at = object.bytes; at < end && (depth || at == object.bytes); at++) {
        depth += ascii_among(*at, "{[") - ascii_among(*at, "}]");
        if (*at != '"')
            continue;
        const uint8_t *start = at + 1;
        if (!(at = field_string_end(start, end, &(bool){false})))
            break;
        struct slice rest = slice_between(at + 1, end);
        if (depth == 1 && take_punctuation(&rest, ":") && take_punctuation(&rest, "[") &&
            take_punctuation(&rest, "{"))
            return slice_between(start, at);
    }
    return slice_of("");
}

enum json_layout json_layout_of(struct slice lines, struct slice *key)
{
    struct slice text = lines = slice_trimmed(lines, ASCII_SPACES, "");
    struct slice rest = lines;
    struct slice line;
    *key = slice_of("");
    if (!slice_next_line(&rest, &line))
        return JSON_IN_LINES;
    line = slice_trimmed(line, "", ASCII_SPACES);
    if (take_punctuation(&text, "["))
        return line.size == 1 ||
                       (take_punctuation(&text, "{") && (take_punctuation(&text, "\"") || !text.size))
                   ? JSON_DOCUMENT
                   : JSON_IN_LINES;
    if (!take_punctuation(&text, "{") || !(take_punctuation(&text, "\"") || line.size == 1))
        return JSON_IN_LINES;
    uint8_t last = line.bytes[line.size - 1];
    bool is_spread =
        last == '{' || last == '[' || (last == ',' && rest.size && ascii_among(rest.bytes[0], " \t\""));
    if (!is_spread && slice_trimmed(rest, ASCII_SPACES, "").size)
        return JSON_IN_LINES;
    *key = key_of_a_list(lines);
    return is_spread ? JSON_DOCUMENT : key->size ? JSON_LONE_OBJECT : JSON_IN_LINES;
}
