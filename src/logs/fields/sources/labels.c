/* The field source for names that end in a colon: the word or the quoted text after that label. */
#include "base/ascii.h"
#include "logs/fields/field_reader.h"
#include "logs/fields/logfmt.h"

static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    return name.size > 1 && name.bytes[name.size - 1] == ':' ? 0 : NOT_ITS_FIELD;
}

/* "time:" does not match the end of "Query_time:". And where a label has no value, as in MySQL's "Schema:
 * QC_hit: No", the next label is not taken for one. */
static bool read_labelled(struct field_reader *reader, const struct field_request *request,
                          struct field_value *value)
{
    struct slice label = reader->set->paths.names[request->number];
    struct slice line = field_reader_line(reader);
    const uint8_t *end = line.bytes + line.size;
    const uint8_t *at = line.bytes;
    while ((at = memmem(at, (size_t)(end - at), label.bytes, label.size)) && at > line.bytes &&
           ascii_is_word(label.bytes[0]) && (ascii_is_word(at[-1]) || at[-1] == '-' || at[-1] >= 0x80))
        at++;
    if (!at)
        return false;
    struct slice rest = slice_trimmed(slice_between(at + label.size, end), " \t", "");
    struct field field = logfmt_value_at(line, rest.bytes);
    if (field.kind == FIELD_BARE && rest.bytes - at > (ptrdiff_t)label.size + 1 && field.value.size &&
        field.value.bytes[field.value.size - 1] == ':')
        field.value.size = 0;
    field_reader_give(reader, &field, value);
    return true;
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    cover_add_literal(&cover->signs, cover_plain_part(set->paths.names[number]));
    bytes_append_string(&cover->escapes, GO_NUMERIC_ESCAPES);
    return true;
}

const struct field_source source_labels = {code_of, read_labelled, .cover = add_cover};
