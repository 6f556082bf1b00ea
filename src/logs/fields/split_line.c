#include "logs/fields/split_line.h"

#include "logs/fields/field.h"
#include "logs/fields/prefix.h"

#define DOCKERS_OPENING "{\"log\":\""
#define DOCKERS_STREAM "\",\"stream\":\""

struct part {
    struct slice text, stream;
    bool goes_on;
};

/* Docker keeps the line end in the text, so a part that lacks one is not the last. */
static bool read_part(struct slice line, struct part *part)
{
    struct cri_line cri;
    if (prefix_read_cri(line, &cri)) {
        *part = (struct part){cri.text, cri.stream, cri.is_partial};
        return true;
    }
    const uint8_t *end = line.bytes + line.size;
    const uint8_t *text = line.bytes + strlen(DOCKERS_OPENING);
    const uint8_t *quote =
        slice_starts_with(line, DOCKERS_OPENING) ? field_string_end(text, end, &(bool){false}) : NULL;
    if (!quote || !slice_starts_with(slice_between(quote, end), DOCKERS_STREAM))
        return false;
    part->text = slice_between(text, quote);
    part->stream = (struct slice){quote, size_min((size_t)(end - quote), strlen(DOCKERS_STREAM "stdout"))};
    struct slice before_n = {text, part->text.size - (quote[-1] == 'n')};
    part->goes_on = quote[-1] != 'n' || (before_n.size - slice_trimmed(before_n, "", "\\").size) % 2 == 0;
    return true;
}

bool split_line_goes_on(struct slice line)
{
    struct part part;
    return read_part(line, &part) && part.goes_on;
}

struct slice split_line_join(struct slice *lines, struct line_ending ending, byte_vec *room)
{
    struct slice rest = *lines;
    struct slice line = slice_take_line(&rest, ending);
    struct part first;
    if (!rest.size || !read_part(line, &first) || !first.goes_on)
        return (struct slice){line.bytes, 0};
    const uint8_t *text_end = first.text.bytes + first.text.size;
    room->count = 0;
    bytes_append_repeated(room, 0, TEXT_PADDING);
    bytes_append(room, line.bytes, (size_t)(text_end - line.bytes));
    *lines = rest;
    for (struct part part = first;
         part.goes_on && rest.size && read_part(slice_take_line(&rest, ending), &part) &&
         slice_equals(part.stream, first.stream);
         *lines = rest)
        bytes_append(room, part.text.bytes, part.text.size);
    bytes_append(room, text_end, (size_t)(line.bytes + line.size - text_end));
    vec_reserve(room, TEXT_PADDING);
    return (struct slice){room->items + TEXT_PADDING, room->count - TEXT_PADDING};
}
