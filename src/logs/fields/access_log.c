#include "logs/fields/access_log.h"

#include "base/ascii.h"

const char *const access_field_names[ACCESS_FIELD_COUNT] = {"ip",     "user",  "method",  "path", "protocol",
                                                            "status", "bytes", "referer", "agent"};

enum { LONGEST_TIME = 48 };

static struct field bare(const uint8_t *start, const uint8_t *end)
{
    return (struct field){.value = {start, (size_t)(end - start)}};
}

/* Takes a space, and the word before it, off the end of the text. */
static bool take_last_word(struct slice *text, struct field *field)
{
    if (text->size < 2 || text->bytes[text->size - 1] != ' ')
        return false;
    const uint8_t *end = text->bytes + --text->size;
    while (text->size && text->bytes[text->size - 1] != ' ')
        text->size--;
    *field = bare(text->bytes + text->size, end);
    return field->value.size > 0;
}

/* Each of these takes a space and then a value at `*at`, and moves on only if it is there. */
static bool take_quoted(const uint8_t **at, const uint8_t *end, struct field *field)
{
    bool has_escapes = false;
    bool opens = end - *at > 2 && (*at)[0] == ' ' && (*at)[1] == '"';
    const uint8_t *quote = opens ? field_string_end(*at + 2, end, &has_escapes) : NULL;
    if (!quote)
        return false;
    *field = bare(*at + 2, quote);
    field->value_has_escapes = has_escapes;
    *at = quote + 1;
    return true;
}

static bool take_count(const uint8_t **at, const uint8_t *end, struct field *field)
{
    if (end - *at < 2 || **at != ' ')
        return false;
    const uint8_t *start = *at + 1;
    const uint8_t *after = start + (*start == '-');
    while (*start != '-' && after < end && ascii_is_digit(*after))
        after++;
    if (after == start || (after<end && * after> ' '))
        return false;
    *field = bare(start, after);
    *at = after;
    return true;
}

/* A client may send anything, so any of the three may be missing, and the path may have spaces. */
static unsigned split_request(struct field request, struct field *fields)
{
    const uint8_t *start = request.value.bytes;
    const uint8_t *end = start + request.value.size;
    const uint8_t *first_space = memchr(start, ' ', request.value.size);
    if (!first_space)
        return 0;
    const uint8_t *last_space = end - 1;
    while (*last_space != ' ')
        last_space--;
    bool has_protocol = last_space > first_space;
    fields[ACCESS_METHOD] = bare(start, first_space);
    fields[ACCESS_PATH] = bare(first_space + 1, has_protocol ? last_space : end);
    fields[ACCESS_PROTOCOL] = bare(last_space + 1, end);
    for (size_t i = ACCESS_METHOD; i <= ACCESS_PROTOCOL; i++)
        fields[i].value_has_escapes = request.value_has_escapes;
    return 1U << ACCESS_METHOD | 1U << ACCESS_PATH | (unsigned)has_protocol << ACCESS_PROTOCOL;
}

/* `bracket` ends the time. */
static unsigned read_around(struct slice line, const uint8_t *bracket, struct field *fields)
{
    const uint8_t *end = line.bytes + line.size;
    const uint8_t *at = bracket + 1;
    struct field request;
    struct field identity;
    if (!take_quoted(&at, end, &request) || !take_count(&at, end, &fields[ACCESS_STATUS]) ||
        !take_count(&at, end, &fields[ACCESS_BYTES]))
        return 0;
    size_t reach = size_min((size_t)(bracket - line.bytes), LONGEST_TIME);
    const uint8_t *opener = memrchr(bracket - reach, '[', reach);
    struct slice before = {line.bytes, opener ? (size_t)(opener - line.bytes) : 0};
    if (!take_last_word(&before, &fields[ACCESS_USER]) || !take_last_word(&before, &identity) ||
        !take_last_word(&before, &fields[ACCESS_IP]))
        return 0;
    unsigned found = 1U << ACCESS_IP | 1U << ACCESS_USER | 1U << ACCESS_STATUS | 1U << ACCESS_BYTES |
                     split_request(request, fields);
    for (unsigned i = ACCESS_REFERER; i <= ACCESS_AGENT && take_quoted(&at, end, &fields[i]); i++)
        found |= 1U << i;
    return found;
}

unsigned access_log_read(struct slice line, struct field fields[ACCESS_FIELD_COUNT])
{
    const uint8_t *end = line.bytes + line.size;
    unsigned found = 0;
    for (const uint8_t *at = line.bytes; !found && (at = memchr(at, ']', (size_t)(end - at))); at++)
        found = read_around(line, at, fields);
    return found;
}
