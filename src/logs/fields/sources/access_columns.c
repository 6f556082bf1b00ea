/* The source of fields that is an access log's line. */
#include "logs/fields/access_log.h"
#include "logs/fields/field_reader.h"

struct access_state {
    unsigned found;
    struct field columns[ACCESS_FIELD_COUNT];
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
    if (request->is_first)
        state->found = access_log_read(field_reader_prefix(reader), state->columns);
    if (!(state->found >> request->code & 1))
        return false;
    *value = field_reader_value_of(reader, &state->columns[request->code]);
    return true;
}

static void list(struct field_reader *reader, struct intern *names)
{
    struct field columns[ACCESS_FIELD_COUNT];
    for (unsigned found = access_log_read(field_reader_prefix(reader), columns); found; found &= found - 1)
        names_add(names, access_field_names[__builtin_ctz(found)]);
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    cover_add_literal(&cover->signs, slice_of(ACCESS_LOG_SIGN));
    return true;
}

const struct field_source source_access_log = {
    code_of, read_column, list, add_cover, sizeof(struct access_state), .is_stored = true};
