/* The source of the fields $1, $2… and $NF, which are the line's words as in awk; and $0, the line. */
#include "base/ascii.h"
#include "logs/fields/field_reader.h"

enum { LAST_WORD = INT32_MAX, MOST_DIGITS = 9 };

static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    if (slice_equals(name, slice_of("$NF")))
        return LAST_WORD;
    if (name.size < 2 || name.size > 1 + MOST_DIGITS || name.bytes[0] != '$')
        return NOT_ITS_FIELD;
    int number = 0;
    for (size_t at = 1; at < name.size; at++) {
        if (!ascii_is_digit(name.bytes[at]))
            return NOT_ITS_FIELD;
        number = 10 * number + name.bytes[at] - '0';
    }
    return number;
}

static bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

static bool read_word(struct field_reader *reader, const struct field_request *request,
                      struct field_value *value)
{
    struct slice line = field_reader_line(reader);
    const uint8_t *start = line.bytes;
    const uint8_t *end = line.bytes + line.size;
    if (request->code == LAST_WORD) {
        while (end > line.bytes && is_blank(end[-1]))
            end--;
        for (start = end; start > line.bytes && !is_blank(start[-1]);)
            start--;
    } else if (request->code) {
        end = start;
        for (int left = request->code; left > 0 && start < line.bytes + line.size; left--) {
            for (start = end; start < line.bytes + line.size && is_blank(*start);)
                start++;
            end = field_find_either(start, line.bytes + line.size, ' ', '\t');
        }
    }
    *value = (struct field_value){slice_between(start, end)};
    return start < end && reader->depth == 0;
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    cover->lacks_signs = true;
    return true;
}

const struct field_source source_words = {code_of, read_word, .cover = add_cover};
