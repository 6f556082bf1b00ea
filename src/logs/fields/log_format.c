#include "logs/fields/log_format.h"

#include "base/ascii.h"

static bool fail(struct syntax_error *error, size_t offset, const char *words)
{
    error->offset = offset;
    return error_set(&error->error, "%s", words);
}

static bool starts_a_variable(struct slice text, size_t at)
{
    return text.bytes[at] == '$' && at + 1 < text.size &&
           (ascii_is_word(text.bytes[at + 1]) || text.bytes[at + 1] == '{');
}

/* Takes the fixed text up to the next variable, and decodes the escapes of nginx's settings. */
static struct slice take_text(struct log_formats *formats, struct slice text, size_t *at)
{
    uint8_t *copy = arena_alloc(&formats->arena, text.size - *at + 1);
    size_t size = 0;
    for (; *at < text.size && !starts_a_variable(text, *at); ++*at) {
        bool is_escape =
            text.bytes[*at] == '\\' && *at + 1 < text.size && ascii_among(text.bytes[*at + 1], "t\"'\\");
        *at += is_escape;
        copy[size++] = is_escape && text.bytes[*at] == 't' ? '\t' : text.bytes[*at];
    }
    return (struct slice){copy, size};
}

static bool take_name(struct slice text, size_t *at, struct slice *name, struct syntax_error *error)
{
    size_t dollar = (*at)++;
    bool has_braces = text.bytes[*at] == '{';
    size_t start = *at += has_braces;
    while (*at < text.size && (has_braces ? text.bytes[*at] != '}' : ascii_is_word(text.bytes[*at])))
        ++*at;
    *name = (struct slice){text.bytes + start, *at - start};
    if (has_braces && (*at)++ == text.size)
        return fail(error, dollar, "this brace is not closed");
    return name->size || fail(error, dollar, "the name of a field is missing");
}

bool log_formats_add(struct log_formats *formats, struct slice text, struct syntax_error *error)
{
    vec_push(&formats->all, (struct log_format){0});
    struct log_format *format = &vec_last(&formats->all);
    size_t at = 0;
    vec_push(&format->parts, (struct format_item){slice_of(""), take_text(formats, text, &at)});
    for (bool follows_a_variable = false; at < text.size;) {
        struct format_item part;
        if (!take_name(text, &at, &part.name, error))
            return false;
        part.text = take_text(formats, text, &at);
        bool precedes_a_variable = part.text.size == 0 && at < text.size;
        part.is_glued = follows_a_variable || precedes_a_variable;
        follows_a_variable = precedes_a_variable;
        vec_push(&format->parts, part);
    }
    return format->parts.count > 1 ||
           fail(error, 0, "it has no $name; give one like '$ip [$time] \"$request\"'");
}

void log_formats_free(struct log_formats *formats)
{
    while (formats->all.count)
        free(vec_pop(&formats->all).parts.items);
    vec_free(&formats->all);
    arena_free(&formats->arena);
}

const struct format_item *log_formats_find_name(const struct log_formats *formats, struct slice name)
{
    for (size_t i = 0; i < formats->all.count; i++)
        for (size_t p = 1; p < formats->all.items[i].parts.count; p++)
            if (slice_equals(formats->all.items[i].parts.items[p].name, name))
                return &formats->all.items[i].parts.items[p];
    return NULL;
}

/* Where the fixed text after a value starts, or NULL. Some of nginx's values have spaces of their own:
 * $time_local before its zone, and a list such as $upstream_status after each comma and around each colon. */
static const uint8_t *value_end(const struct format_item *part, const uint8_t *value, const uint8_t *end)
{
    struct slice text = part->text;
    for (const uint8_t *at = value;; at++) {
        at = text.bytes[0] == '"' ? field_string_end(at, end, &(bool){false})
                                  : field_find_either(at, end, (char)text.bytes[0], (char)text.bytes[0]);
        if (!at || (size_t)(end - at) < text.size)
            return NULL;
        bool is_its_own =
            *at == ' ' && at > value &&
            (at[-1] == ',' || (end - at > 2 && at[1] == ':' && at[2] == ' ' && text.size == 1) ||
             (at - value > 2 && at[-1] == ':' && at[-2] == ' ') ||
             (end - at > 1 && ascii_among(at[1], "+-") && at - value == sizeof "01/May/2024:10:00:07" - 1 &&
              value[2] == '/'));
        if (!is_its_own && memcmp(at, text.bytes, text.size) == 0)
            return at;
    }
}

enum fit { FITS_NOT, FITS_THE_START, FITS_WHOLE };

/* Matches the line against the format. With a `name`, it stops at that variable, and sets `value`. */
static enum fit follow(const struct log_format *format, struct slice line, const struct slice *name,
                       struct slice *value)
{
    const struct format_item *parts = format->parts.items;
    const uint8_t *end = line.bytes + line.size;
    /* A variable at the start would swallow the opening of a JSON envelope, so that does not fit. */
    if (parts[0].text.size ? line.size < parts[0].text.size ||
                                 memcmp(line.bytes, parts[0].text.bytes, parts[0].text.size) != 0
                           : slice_starts_with(line, "{\""))
        return FITS_NOT;
    const uint8_t *at = line.bytes + parts[0].text.size;
    for (const struct format_item *part = parts + 1; part < parts + format->parts.count; part++) {
        bool is_last = part + 1 == parts + format->parts.count;
        const uint8_t *after = part->text.size ? value_end(part, at, end) : is_last ? end : at;
        if (!after)
            return FITS_NOT;
        if (name && slice_equals(part->name, *name)) {
            *value = slice_between(at, after);
            return FITS_WHOLE;
        }
        at = after + part->text.size;
    }
    return name ? FITS_NOT : at == end ? FITS_WHOLE : FITS_THE_START;
}

const struct log_format *log_formats_choose(const struct log_formats *formats, struct slice line)
{
    const struct log_format *partial = NULL;
    for (size_t i = 0; i < formats->all.count; i++) {
        enum fit fit = follow(&formats->all.items[i], line, NULL, NULL);
        if (fit == FITS_WHOLE)
            return &formats->all.items[i];
        partial = fit == FITS_THE_START && !partial ? &formats->all.items[i] : partial;
    }
    return partial;
}

/* Outside quotes a backslash is more likely part of a path, unless it starts nginx's \xHH. */
bool log_format_find(const struct log_format *format, struct slice line, struct slice name,
                     struct field *field)
{
    struct slice value;
    if (follow(format, line, &name, &value) == FITS_NOT)
        return false;
    bool is_quoted = value.bytes > line.bytes && value.bytes[-1] == '"';
    *field = (struct field){name, value, is_quoted ? FIELD_STRING : FIELD_BARE, .style = ESCAPES_GO,
                            .value_has_escapes =
                                memmem(value.bytes, value.size, "\\x", is_quoted ? 1 : 2) != NULL};
    return true;
}
