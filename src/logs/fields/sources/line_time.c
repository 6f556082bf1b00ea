#include "logs/fields/sources/line_time.h"

struct time_state {
    struct calendar calendar;
    byte_vec text;
};

struct instant line_time_of(struct field_reader *reader)
{
    struct timeline *timeline = &reader->context.timeline;
    if (!timeline->clock)
        return timeline->inherited;
    size_t start = (size_t)(reader->taken.bytes - timeline->text.bytes);
    return timeline_at(timeline, start, start + reader->taken.size);
}

static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    return slice_equals(name, slice_of("time")) ? 0 : NOT_ITS_FIELD;
}

static bool read_time(struct field_reader *reader, const struct field_request *request,
                      struct field_value *value)
{
    struct time_state *state = request->state;
    struct instant time = line_time_of(reader);
    if (!instant_is_known(time))
        return false;
    struct date_time local = date_time_of(calendar_wall_clock(&state->calendar, time.seconds));
    state->text.count = 0;
    date_time_append(&state->text, &local);
    bytes_append_string(&state->text, time.nanoseconds ? "." : "");
    for (int32_t rest = time.nanoseconds, unit = 100000000; rest; rest %= unit, unit /= 10)
        vec_push(&state->text, (uint8_t)('0' + rest / unit));
    vec_reserve(&state->text, TEXT_PADDING);
    *value = (struct field_value){bytes_slice(&state->text), FIELD_STRING};
    return true;
}

static void free_state(void *state)
{
    vec_free(&((struct time_state *)state)->text);
}

const struct field_source source_time = {code_of, read_time, .state_size = sizeof(struct time_state),
                                         .free_state = free_state};
