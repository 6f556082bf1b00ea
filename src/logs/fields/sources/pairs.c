/* The field source for the pairs, key=value, outside the line's JSON. */
#include "logs/fields/field_reader.h"
#include "logs/fields/logfmt.h"

enum { LONGEST_ESCAPED_KEY = 1024 };

struct pairs_state {
    struct pair_scanner scanner;
    uint64_t found;
    uint64_t nested; /* those that were inside another pair's value; they yield to a later one that is not */
    struct field pairs[MOST_JSON_PATHS];
};

static struct slice key_of(const struct field *pair, uint8_t room[static LONGEST_ESCAPED_KEY])
{
    return pair->key_has_escapes
               ? (struct slice){room, field_unescape(pair->key, ESCAPES_GO, room, LONGEST_ESCAPED_KEY)}
               : pair->key;
}

static bool read_pair(struct field_reader *reader, const struct field_request *request,
                      struct field_value *value)
{
    struct pairs_state *state = request->state;
    uint64_t wanted = UINT64_C(1) << request->number;
    if (request->is_first) {
        state->scanner = logfmt_scan(field_reader_text(reader));
        state->found = state->nested = 0;
    }
    for (struct field pair;
         !(state->found & ~state->nested & wanted) && logfmt_next(&state->scanner, &pair);) {
        uint8_t room[LONGEST_ESCAPED_KEY];
        size_t number = field_set_find(reader->set, key_of(&pair, room));
        uint64_t bit = number == NO_FIELD ? 0 : UINT64_C(1) << number;
        if (bit & (state->scanner.is_nested ? ~state->found : ~state->found | state->nested)) {
            state->found |= bit;
            state->nested = state->scanner.is_nested ? state->nested | bit : state->nested & ~bit;
            state->pairs[number] = pair;
        }
    }
    if (state->found & wanted)
        field_reader_give(reader, &state->pairs[request->number], value);
    return state->found & wanted;
}

static void list(struct field_reader *reader, struct intern *names)
{
    struct pair_scanner scanner = logfmt_scan(field_reader_text(reader));
    for (struct field pair; logfmt_next(&scanner, &pair);) {
        uint8_t room[LONGEST_ESCAPED_KEY];
        struct slice key = key_of(&pair, room);
        /* What comes before a URL's query counts as a key too, but nobody looks for it. */
        if (!memchr(key.bytes, '?', key.size))
            intern_add(names, key.bytes, key.size);
    }
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    cover_add_key(cover, set->paths.names[number]);
    bytes_append_string(&cover->escapes, GO_NUMERIC_ESCAPES);
    return true;
}

const struct field_source source_pairs = {
    NULL, read_pair, list, add_cover, sizeof(struct pairs_state), .is_stored = true};
