/* The source of fields that is the pairs, key=value, outside the line's JSON. */
#include "logs/fields/field_reader.h"
#include "logs/fields/logfmt.h"

struct pairs_state {
    struct slice before, after; /* what is yet to be read on either side of the JSON */
    uint64_t found;
    struct field pairs[MOST_JSON_PATHS];
};

static bool read_pair(struct field_reader *reader, const struct field_request *request,
                      struct field_value *value)
{
    struct pairs_state *state = request->state;
    if (request->is_first) {
        state->before = field_reader_prefix(reader);
        state->after = field_reader_suffix(reader);
        state->found = 0;
    }
    for (struct field pair; !(state->found >> request->number & 1);) {
        if (!logfmt_next(&state->before, &pair) && !logfmt_next(&state->after, &pair))
            return false;
        size_t number = field_set_find(reader->set, pair.key);
        if (number != NO_FIELD && !(state->found >> number & 1)) {
            state->found |= UINT64_C(1) << number;
            state->pairs[number] = pair;
        }
    }
    *value = field_reader_value_of(reader, &state->pairs[request->number]);
    return true;
}

static void list(struct field_reader *reader, struct intern *names)
{
    struct slice before = field_reader_prefix(reader);
    struct slice after = field_reader_suffix(reader);
    for (struct field pair; logfmt_next(&before, &pair) || logfmt_next(&after, &pair);)
        intern_add(names, pair.key.bytes, pair.key.size);
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    cover_add_key(cover, set->paths.names[number]);
    return true;
}

const struct field_source source_pairs = {
    NULL, read_pair, list, add_cover, sizeof(struct pairs_state), .is_stored = true};
