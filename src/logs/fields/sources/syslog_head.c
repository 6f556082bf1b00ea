/* The source of the fields `host`, `program` and `pid`: syslog's head, or the journal's keys for the same. */
#include "logs/fields/field_reader.h"
#include "logs/fields/prefix.h"

static const struct {
    const char *name, *journals_key;
    size_t offset;
} parts[] = {{"host", "_HOSTNAME", offsetof(struct syslog_head, host)},
             {"program", "SYSLOG_IDENTIFIER", offsetof(struct syslog_head, program)},
             {"pid", "_PID", offsetof(struct syslog_head, pid)}};

static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (slice_equals(name, slice_of(parts[i].name)))
            return (int)i;
    return NOT_ITS_FIELD;
}

static bool read_part(struct field_reader *reader, const struct field_request *request,
                      struct field_value *value)
{
    struct syslog_head head;
    struct field field;
    if (prefix_read_syslog(prefix_without_container(field_reader_prefix(reader)), &head)) {
        *value =
            (struct field_value){*(const struct slice *)((const char *)&head + parts[request->code].offset)};
        return value->text.size > 0;
    }
    if (!json_find(reader->object, slice_of(parts[request->code].journals_key), &field))
        return false;
    field_reader_give(reader, &field, value);
    return true;
}

static void list(struct field_reader *reader, struct intern *names)
{
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (read_part(reader, &(struct field_request){.code = (int)i}, &(struct field_value){0}))
            names_add(names, parts[i].name);
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    cover->lacks_signs = true;
    return true;
}

const struct field_source source_syslog_head = {code_of, read_part, list, add_cover};
