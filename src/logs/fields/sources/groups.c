#include "logs/fields/sources/groups.h"

struct groups_state {
    struct match_scratch *matching;
    struct matches matches;
};

static int code_of(const struct field_set *set, struct slice name)
{
    size_t count = 0;
    const struct group *groups = set->rules.matcher ? matcher_groups(set->rules.matcher, &count) : NULL;
    for (size_t i = 0; i < count; i++)
        if (slice_equals(groups[i].name, name))
            return 0;
    return NOT_ITS_FIELD;
}

static void start_matching(struct groups_state *state, const struct field_reader *reader)
{
    if (!state->matching)
        state->matching = match_scratch_new(reader->set->rules.matcher, reader->ending);
    matches_clear(&state->matches);
}

/* A group's value is from the first match in which it took part. */
static bool find_group(struct field_reader *reader, const struct matches *matches, size_t number,
                       struct field_value *value)
{
    size_t count;
    const struct group *groups = matcher_groups(reader->set->rules.matcher, &count);
    reader->gave_up |= matches->gave_up;
    for (size_t match = 0; match < matches->spans.count; match += 1 + count) {
        for (size_t i = 0; i < count; i++) {
            struct span span = matches->spans.items[match + 1 + i];
            if (span.start != GROUP_UNSET && slice_equals(groups[i].name, reader->set->paths.names[number])) {
                *value = (struct field_value){{reader->line.bytes + span.start, span.end - span.start}};
                return true;
            }
        }
    }
    return false;
}

static bool read_group(struct field_reader *reader, const struct field_request *request,
                       struct field_value *value)
{
    struct groups_state *state = request->state;
    if (reader->depth)
        return false;
    if (request->is_first) {
        start_matching(state, reader);
        if (reader->line.size && !matcher_crossing(reader->set->rules.matcher)->crosses)
            matcher_find(state->matching, reader->line.bytes, (struct span){0, reader->line.size},
                         MATCH_GROUPS, &state->matches);
    }
    return find_group(reader, &state->matches, request->number, value);
}

bool groups_get_across(struct field_reader *reader, struct slice lines, size_t number,
                       struct field_value *value)
{
    struct groups_state *state = field_reader_state(reader, &source_groups, &(bool){false});
    byte_vec *copy = &reader->made;
    copy->count = 0;
    bytes_append_repeated(copy, 0, TEXT_PADDING);
    vec_reserve(copy, lines.size + TEXT_PADDING);
    while (lines.size) {
        struct slice line = slice_take_line(&lines, reader->ending);
        bytes_append(copy, line.bytes, line.size);
        bytes_append(copy, "\n", lines.bytes[-1] == '\n');
    }
    field_reader_enter(reader, (struct slice){copy->items + TEXT_PADDING, copy->count - TEXT_PADDING});
    start_matching(state, reader);
    if (reader->line.size)
        matcher_find_across(state->matching, &(struct passage){reader->line, 0, reader->line.size},
                            MATCH_GROUPS, &state->matches);
    return find_group(reader, &state->matches, number, value);
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    cover->lacks_signs = cover->may_end_in_a_word = true;
    return true;
}

static void free_state(void *state)
{
    match_scratch_free(((struct groups_state *)state)->matching);
    matches_free(&((struct groups_state *)state)->matches);
}

const struct field_source source_groups = {code_of, read_group, .cover = add_cover,
                                           .state_size = sizeof(struct groups_state),
                                           .free_state = free_state};
