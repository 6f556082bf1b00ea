#include "logs/fields/sources/source.h"

#include "base/ascii.h"

const struct field_source *const field_sources[] = {
    &source_groups,     &source_formatted, &source_json,        &source_words,  &source_columns,
    &source_access_log, &source_pairs,     &source_envelope,    &source_labels, &source_time,
    &source_level,      &source_message,   &source_syslog_head, &source_route};

void cover_add_literal(byte_vec *patterns, struct slice text)
{
    for (size_t i = 0; i < text.size; i++)
        if (ascii_is_word(text.bytes[i]) || text.bytes[i] >= 0x80)
            vec_push(patterns, text.bytes[i]);
        else
            bytes_printf(patterns, "\\x%02x", text.bytes[i]);
    vec_push(patterns, '|');
}

struct slice cover_plain_part(struct slice text)
{
    struct slice longest = {text.bytes, 0};
    for (size_t start = 0, end = 0; end <= text.size; end++) {
        if (end < text.size && text.bytes[end] >= ' ' && !ascii_among(text.bytes[end], "\"'\\/"))
            continue;
        if (end - start > longest.size)
            longest = (struct slice){text.bytes + start, end - start};
        start = end + 1;
    }
    return longest;
}

/* Of a path, only the last key that could not be an index in an array is sure to be in the line. */
void cover_add_key(struct field_cover *cover, struct slice name)
{
    name = slice_trimmed(name, "", "0123456789.");
    size_t start = line_start(name.bytes, 0, name.size, '.');
    struct slice key = cover_plain_part(slice_after(name, start));
    if (key.size)
        cover_add_literal(&cover->signs, key);
    else
        cover->lacks_signs = true;
}
