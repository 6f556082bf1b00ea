#include "logs/fields/field_set.h"

#include "base/limits.h"
#include "logs/fields/sources/source.h"

enum { MOST_UNNAMED_FIELDS = 3 };

_Static_assert(LIMIT_FIELDS + MOST_UNNAMED_FIELDS < MOST_JSON_PATHS,
               "each field has a bit, and one is spare");

size_t field_set_find(const struct field_set *set, struct slice name)
{
    for (uint64_t rest = name.size ? set->paths.by_first_byte[name.bytes[0]] : 0; rest; rest &= rest - 1)
        if (slice_equals(set->paths.names[__builtin_ctzll(rest)], name))
            return (size_t)__builtin_ctzll(rest);
    return NO_FIELD;
}

static size_t add_name(struct field_set *set, struct slice name)
{
    size_t number = field_set_find(set, name);
    if (number != NO_FIELD)
        return number;
    json_paths_add(&set->paths, (struct slice){arena_copy(&set->arena, name.bytes, name.size), name.size});
    return set->paths.count - 1;
}

bool field_set_add(struct field_set *set, struct slice name, size_t *number, struct error *error)
{
    *number = add_name(set, name);
    set->named |= UINT64_C(1) << *number;
    return __builtin_popcountll(set->named) <= LIMIT_FIELDS ||
           error_set(error, "over %d different fields, which is the limit", LIMIT_FIELDS);
}

static void choose_sources(struct field_set *set, size_t number)
{
    uint64_t bit = UINT64_C(1) << number;
    set->only_stored |= bit;
    for (size_t i = 0; i < FIELD_SOURCE_COUNT; i++) {
        const struct field_source *source = field_sources[i];
        int code = source->code_of        ? source->code_of(set, set->paths.names[number])
                   : number == set->level ? NOT_ITS_FIELD
                                          : 0;
        if (code == NOT_ITS_FIELD)
            continue;
        set->codes[number][i] = code;
        set->sources[number] |= (uint16_t)(1U << i);
        set->from_groups |= source == &source_groups ? bit : 0;
        set->from_formats |= source == &source_formatted ? bit : 0;
        set->only_stored &= source->is_stored ? UINT64_MAX : ~bit;
    }
}

void field_set_bind(struct field_set *set, struct field_rules rules)
{
    set->rules = rules;
    set->level = field_set_find(set, slice_of("level"));
    set->time = field_set_find(set, slice_of("time"));
    set->dockers_log = add_name(set, slice_of("log"));
    set->journals_message = add_name(set, slice_of("MESSAGE"));
    if (field_set_find(set, slice_of("route")) != NO_FIELD)
        add_name(set, slice_of("path"));
    for (size_t number = 0; number < set->paths.count; number++)
        choose_sources(set, number);
    for (size_t i = 0; i < FIELD_SOURCE_COUNT; i++) {
        set->json_sources |=
            (unsigned)(field_sources[i] == &source_json || field_sources[i] == &source_envelope) << i;
        set->column_sources |= (unsigned)(field_sources[i] == &source_columns) << i;
    }
    /* A shape answers only for the JSON, so it cannot be used if another source comes first. */
    if (set->from_groups || set->from_formats)
        set->rules.simd = NULL;
}

void field_set_free(struct field_set *set)
{
    arena_free(&set->arena);
}
