#include "logs/fields/split_line.h"

#include "logs/fields/field.h"
#include "logs/fields/prefix.h"

#define DOCKERS_OPENING "{\"log\":\""
#define DOCKERS_STREAM "\",\"stream\":\""

struct fragment {
    struct slice text, stream;
    bool goes_on;
};

/* Docker keeps the line end in the text, so a fragment that lacks one is not the last. */
static bool read_fragment(struct slice line, struct fragment *fragment)
{
    struct cri_line cri;
    if (prefix_read_cri(line, &cri)) {
        *fragment = (struct fragment){cri.text, cri.stream, cri.is_partial};
        return true;
    }
    const uint8_t *end = line.bytes + line.size;
    const uint8_t *text = line.bytes + strlen(DOCKERS_OPENING);
    const uint8_t *quote =
        slice_starts_with(line, DOCKERS_OPENING) ? field_string_end(text, end, &(bool){false}) : NULL;
    if (!quote || !slice_starts_with(slice_between(quote, end), DOCKERS_STREAM))
        return false;
    fragment->text = slice_between(text, quote);
    fragment->stream =
        (struct slice){quote, size_min((size_t)(end - quote), strlen(DOCKERS_STREAM "stdout"))};
    struct slice before_n = {text, fragment->text.size - (quote[-1] == 'n')};
    fragment->goes_on = quote[-1] != 'n' || (before_n.size - slice_trimmed(before_n, "", "\\").size) % 2 == 0;
    return true;
}

bool split_line_goes_on(struct slice line)
{
    struct fragment fragment;
    return read_fragment(line, &fragment) && fragment.goes_on;
}

struct slice split_line_join(struct slice *lines, struct line_ending ending, byte_vec *room)
{
    struct slice rest = *lines;
    struct slice line = slice_take_line(&rest, ending);
    struct fragment first;
    if (!rest.size || !read_fragment(line, &first) || !first.goes_on)
        return (struct slice){line.bytes, 0};
    const uint8_t *text_end = first.text.bytes + first.text.size;
    room->count = 0;
    bytes_append_repeated(room, 0, TEXT_PADDING);
    bytes_append(room, line.bytes, (size_t)(text_end - line.bytes));
    *lines = rest;
    for (struct fragment fragment = first;
         fragment.goes_on && rest.size && read_fragment(slice_take_line(&rest, ending), &fragment) &&
         slice_equals(fragment.stream, first.stream);
         *lines = rest)
        bytes_append(room, fragment.text.bytes, fragment.text.size);
    bytes_append(room, text_end, (size_t)(line.bytes + line.size - text_end));
    vec_reserve(room, TEXT_PADDING);
    return (struct slice){room->items + TEXT_PADDING, room->count - TEXT_PADDING};
}
