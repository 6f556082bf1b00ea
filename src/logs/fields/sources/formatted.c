/* The field source for the names in --log-format. */
#include "logs/fields/field_reader.h"
#include "logs/fields/prefix.h"

struct formatted_state {
    const struct log_format *format; /* the format that fits the line, or NULL */
    struct slice line;
};

static int code_of(const struct field_set *set, struct slice name)
{
    return set->rules.formats && log_formats_find_name(set->rules.formats, name) ? 0 : NOT_ITS_FIELD;
}

/* Whether a format that fits the whole line really describes its prefix. It does not if syslog's head would
 * all be in its first value. It describes a container's prefix only if it has compose's bar. */
static bool describes_prefix(const struct log_format *format, struct slice line, struct slice inner)
{
    struct field first;
    struct slice text = format->parts.items[1].text;
    if (prefix_without_container(line).size < line.size || prefix_read_cri(line, &(struct cri_line){0}))
        return memchr(text.bytes, '|', text.size);
    return log_format_find(format, line, format->parts.items[1].name, &first) &&
           first.value.bytes + first.value.size < inner.bytes;
}

/* A format may describe the whole line, or only what follows the prefix of a container or of syslog. */
static struct formatted_state choose(struct field_reader *reader)
{
    const struct log_formats *formats = reader->set->rules.formats;
    struct slice line = field_reader_line(reader);
    struct slice inner = prefix_without_any(line);
    const struct log_format *format = log_formats_choose(formats, line);
    if (inner.size == line.size || (format && describes_prefix(format, line, inner)))
        return (struct formatted_state){format, line};
    const struct log_format *inner_format = log_formats_choose(formats, inner);
    return inner_format ? (struct formatted_state){inner_format, inner}
                        : (struct formatted_state){format, line};
}

static bool read_variable(struct field_reader *reader, const struct field_request *request,
                          struct field_value *value)
{
    struct formatted_state *state = request->state;
    struct field field;
    if (request->is_first)
        *state = choose(reader);
    if (!state->format ||
        !log_format_find(state->format, state->line, reader->set->paths.names[request->number], &field))
        return false;
    field_reader_give(reader, &field, value);
    return true;
}

static void list(struct field_reader *reader, struct intern *names)
{
    const struct log_format *format = reader->set->rules.formats ? choose(reader).format : NULL;
    for (size_t i = 1; format && i < format->parts.count; i++)
        intern_add(names, format->parts.items[i].name.bytes, format->parts.items[i].name.size);
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    cover->lacks_signs = cover->may_end_in_a_word = true;
    bytes_append_string(&cover->escapes, GO_NUMERIC_ESCAPES);
    return true;
}

const struct field_source source_formatted = {
    code_of, read_variable, list, add_cover, sizeof(struct formatted_state), .has_columns = true};
