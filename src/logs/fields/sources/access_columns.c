/* The field source for the lines of access logs. */
#include "logs/fields/access_log.h"
#include "logs/fields/field_reader.h"

struct access_state {
    unsigned wanted; /* the fields that have been asked for, on this line or an earlier one */
    struct access_line line;
};

static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    for (int column = 0; column < ACCESS_FIELD_COUNT; column++)
        if (slice_equals(name, slice_of(access_field_names[column])))
            return column;
    return NOT_ITS_FIELD;
}

static bool read_column(struct field_reader *reader, const struct field_request *request,
                        struct field_value *value)
{
    struct access_state *state = request->state;
    bool is_new = !(state->wanted >> request->code & 1);
    state->wanted |= 1U << request->code;
    if (request->is_first || is_new)
        access_log_read(field_reader_prefix(reader), state->wanted, &state->line);
    if (!(state->line.found >> request->code & 1))
        return false;
    field_reader_give(reader, &state->line.fields[request->code], value);
    return true;
}

static void list(struct field_reader *reader, struct intern *names)
{
    struct access_line line;
    access_log_read(field_reader_prefix(reader), ~0U, &line);
    for (unsigned found = line.found; found; found &= found - 1)
        names_add(names, access_field_names[__builtin_ctz(found)]);
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    bytes_append_string(&cover->signs, ACCESS_LOG_SIGNS);
    bytes_append_string(&cover->escapes, GO_NUMERIC_ESCAPES);
    return true;
}

const struct field_source source_access_log = {
    code_of,           read_column,        list, add_cover, sizeof(struct access_state),
    .is_stored = true, .has_columns = true};
