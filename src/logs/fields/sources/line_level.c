#include "logs/fields/sources/line_level.h"

#include "logs/fields/level.h"
#include "logs/fields/logfmt.h"

static const char *const keys[] = {"level", "lvl", "severity", "levelname"};

static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    return slice_equals(name, slice_of("level")) ? 0 : NOT_ITS_FIELD;
}

static bool read_level(struct field_reader *reader, const struct field_request *request,
                       struct field_value *value)
{
    struct field field;
    bool found = field_reader_find_in_json(reader, request->number, &field);
    for (size_t i = 0; i < COUNT_OF(keys) && !found; i++)
        found = json_find(field_reader_object(reader), slice_of(keys[i]), &field) ||
                logfmt_find(field_reader_text(reader), slice_of(keys[i]), &field);
    *value = found ? field_reader_value_of(reader, &field) : (struct field_value){0};
    return found || level_find(reader->line, &value->text);
}

static void list(struct field_reader *reader, struct intern *names)
{
    if (level_find(reader->line, &(struct slice){0}))
        names_add(names, "level");
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    cover->lacks_signs = cover->may_end_in_a_word = true;
    bytes_append_string(&cover->disguises, "\\\\u|");
    return true;
}

/* Under a key it may also be a letter or a number. JSON with such a key is let through, since its shape is as
 * quick to read. */
void line_level_cover(unsigned levels, struct field_cover *cover)
{
    for (enum level level = LEVEL_TRACE; level <= LEVEL_FATAL; level++)
        if (levels >> level & 1)
            level_append_spellings(&cover->signs, level);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        bytes_printf(&cover->signs, "%s(\"|=\"?([0-9]+|[A-Z])\\b)|", keys[i]);
}

const struct field_source source_level = {code_of, read_level, list, add_cover};
