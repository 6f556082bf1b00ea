#include "logs/fields/field_reader.h"

#include "input/colour_codes.h"
#include "logs/fields/level.h"
#include "logs/fields/logfmt.h"

static const char *const level_keys[] = {"level", "lvl", "severity", "levelname"};

_Static_assert(LIMIT_FIELDS + COUNT_OF(level_keys) <= MOST_JSON_PATHS, "each field has a bit");

static size_t add_name(struct field_set *set, struct slice name)
{
    for (size_t i = 0; i < set->paths.count; i++)
        if (slice_equals(set->paths.names[i], name))
            return i;
    size_t number = set->paths.count;
    json_paths_add(&set->paths, (struct slice){arena_copy(&set->arena, name.bytes, name.size), name.size});
    for (size_t column = 0; column < ACCESS_FIELD_COUNT; column++) {
        if (slice_equals(name, slice_of(access_field_names[column]))) {
            set->from_access_log |= UINT64_C(1) << number;
            set->access_columns[number] = (uint8_t)column;
        }
    }
    return number;
}

bool field_set_add(struct field_set *set, struct slice name, size_t *number, struct error *error)
{
    *number = add_name(set, name);
    set->named |= UINT64_C(1) << *number;
    if (slice_equals(name, slice_of(level_keys[0]))) {
        set->level = UINT64_C(1) << *number;
        for (size_t i = 0; i < COUNT_OF(level_keys); i++)
            set->level_keys[i] = (uint8_t)add_name(set, slice_of(level_keys[i]));
    }
    return __builtin_popcountll(set->named) <= LIMIT_FIELDS ||
           error_set(error, "over %d different fields, which is the limit", LIMIT_FIELDS);
}

/* The bit of the field with this name, among those that `within` has; or 0. */
static uint64_t bit_of(const struct field_set *set, uint64_t within, struct slice name)
{
    for (within &= name.size ? set->paths.by_first_byte[name.bytes[0]] : 0; within; within &= within - 1)
        if (slice_equals(set->paths.names[__builtin_ctzll(within)], name))
            return within & -within;
    return 0;
}

void field_set_bind(struct field_set *set, const struct matcher *matcher, bool hides_colours,
                    const struct simd *simd)
{
    size_t count;
    const struct group *groups = matcher_groups(matcher, &count);
    for (size_t i = 0; i < count; i++)
        set->from_groups |= bit_of(set, UINT64_MAX, groups[i].name);
    set->matcher = matcher;
    set->simd = set->from_groups ? NULL : simd;
    set->hides_colours = hides_colours;
}

void field_set_free(struct field_set *set)
{
    arena_free(&set->arena);
}

void field_reader_init(struct field_reader *reader, const struct field_set *set, struct line_ending ending)
{
    *reader = (struct field_reader){
        set, ending, .matching = set->from_groups ? match_scratch_new(set->matcher, ending) : NULL};
}

void field_reader_free(struct field_reader *reader)
{
    match_scratch_free(reader->matching);
    matches_free(&reader->matches);
    vec_free(&reader->shapes.steps);
    vec_free(&reader->visible);
    vec_free(&reader->unescaped);
}

void field_reader_enter(struct field_reader *reader, struct slice line)
{
    reader->line = reader->set->hides_colours ? colour_codes_strip(line, &reader->visible) : line;
    reader->stage = NOTHING_READ;
    reader->json.found = 0;
}

static void keep(struct field_reader *reader, uint64_t bit, struct field field)
{
    if (bit & ~reader->json.found)
        json_search_keep(&reader->json, bit, &field);
}

/* A group's value is from the first match in which it took part. */
static void keep_groups(struct field_reader *reader)
{
    const struct field_set *set = reader->set;
    const span_vec *spans = &reader->matches.spans;
    size_t count;
    const struct group *groups = matcher_groups(set->matcher, &count);
    reader->gave_up |= reader->matches.gave_up;
    for (size_t match = 0; match < spans->count && reader->json.found != set->from_groups;
         match += 1 + count) {
        for (size_t i = 0; i < count; i++) {
            struct span span = spans->items[match + 1 + i];
            if (span.start != GROUP_UNSET)
                keep(reader, bit_of(set, set->from_groups, groups[i].name),
                     (struct field){.value = {reader->line.bytes + span.start, span.end - span.start}});
        }
    }
}

static void read_groups(struct field_reader *reader)
{
    matches_clear(&reader->matches);
    if (reader->line.size && !matcher_crossing(reader->set->matcher)->crosses)
        matcher_find(reader->matching, reader->line.bytes, (struct span){0, reader->line.size}, MATCH_GROUPS,
                     &reader->matches);
    keep_groups(reader);
}

bool field_reader_get_group(struct field_reader *reader, struct slice lines, size_t number,
                            struct slice *value)
{
    byte_vec *copy = &reader->unescaped;
    copy->count = 0;
    bytes_append_repeated(copy, 0, TEXT_PADDING);
    vec_reserve(copy, lines.size + TEXT_PADDING);
    while (lines.size) {
        struct slice line = slice_take_line(&lines, reader->ending);
        bytes_append(copy, line.bytes, line.size);
        bytes_append(copy, "\n", lines.bytes[-1] == '\n');
    }
    field_reader_enter(reader, (struct slice){copy->items + TEXT_PADDING, copy->count - TEXT_PADDING});
    matches_clear(&reader->matches);
    if (reader->line.size)
        matcher_find_across(reader->matching, &(struct passage){reader->line, 0, reader->line.size},
                            MATCH_GROUPS, &reader->matches);
    keep_groups(reader);
    *value = reader->json.values[number];
    return reader->json.found >> number & 1;
}

static void read_access_log(struct field_reader *reader, struct slice text)
{
    struct field columns[ACCESS_FIELD_COUNT];
    unsigned found = access_log_read(text, columns);
    for (uint64_t rest = reader->set->from_access_log; rest; rest &= rest - 1) {
        unsigned column = reader->set->access_columns[__builtin_ctzll(rest)];
        if (found >> column & 1)
            keep(reader, rest & -rest, columns[column]);
    }
}

/* Goes on to the next stage, or until the field that is `wanted` is found. */
static inline void read_on(struct field_reader *reader, uint64_t wanted)
{
    const struct field_set *set = reader->set;
    struct field pair;
    switch (reader->stage) {
    case NOTHING_READ:
        if (set->from_groups) {
            read_groups(reader);
            reader->stage = GROUPS_READ;
            return;
        }
        __attribute__((fallthrough));
    case GROUPS_READ: {
        struct slice object = json_in_line(reader->line);
        reader->before = (struct slice){reader->line.bytes, (size_t)(object.bytes - reader->line.bytes)};
        reader->stage = json_is_too_deep(object) ? ALL_READ : READING_JSON;
        if (reader->stage == ALL_READ)
            return;
        json_search_start(&reader->json, &set->paths, object);
        __attribute__((fallthrough));
    }
    case READING_JSON:
        if (json_search_until(&reader->json, wanted))
            return;
        reader->after = json_search_rest(&reader->json);
        if (set->from_access_log & ~reader->json.found)
            read_access_log(reader, reader->before);
        reader->stage = READING_PAIRS;
        return;
    default:
        if (logfmt_next(&reader->before, &pair) || logfmt_next(&reader->after, &pair))
            keep(reader, bit_of(set, ~reader->json.found, pair.key), pair);
        else
            reader->stage = ALL_READ;
    }
}

static bool get_by_key(struct field_reader *reader, size_t number, struct slice *value)
{
    uint64_t wanted = UINT64_C(1) << number;
    while (!(reader->json.found & wanted)) {
        if (reader->stage >= ALL_READ)
            return false;
        read_on(reader, wanted);
    }
    *value = reader->json.values[number];
    if (reader->json.escaped & wanted) {
        vec_reserve(&reader->unescaped, value->size + TEXT_PADDING);
        *value = (struct slice){reader->unescaped.items,
                                field_unescape(*value, reader->unescaped.items, value->size)};
    }
    return true;
}

static void learn_shape(struct field_reader *reader, struct slice line)
{
    const struct field_set *set = reader->set;
    json_search_start(&reader->json, &set->paths, reader->line);
    for (uint64_t rest = reader->shaped_fields; rest && json_search_until(&reader->json, rest & -rest);)
        rest &= rest - 1;
    json_shapes_learn(&reader->shapes, line, &reader->json, reader->shaped_fields);
    reader->json.found = 0;
}

size_t field_reader_take_unshaped(struct field_reader *reader, struct slice lines)
{
    struct slice rest = lines;
    field_reader_enter(reader, slice_take_line(&rest, reader->ending));
    struct slice line = {lines.bytes, lines.size - rest.size};
    if (line.bytes[0] == '{' && reader->set->simd && reader->shaped_fields &&
        reader->line.bytes == line.bytes && line.bytes[line.size - 1] == reader->ending.terminator &&
        json_shapes_want_lesson(&reader->shapes) && json_in_line(reader->line).bytes == line.bytes)
        learn_shape(reader, line);
    return line.size;
}

static void parse_after_all(struct field_reader *reader, uint64_t wanted)
{
    enum { LINES_JUDGED = 64, RARE_SHARE = 4 };
    field_reader_enter(reader, slice_take_line(&reader->line, reader->ending));
    if (++reader->lines_parsed_after_all < LINES_JUDGED)
        return;
    if (reader->shaped_lines < RARE_SHARE * LINES_JUDGED) {
        reader->shaped_fields |= wanted;
        reader->shapes.steps.count = reader->shapes.failures = 0;
    }
    reader->shaped_lines = reader->lines_parsed_after_all = 0;
}

bool field_reader_look_for(struct field_reader *reader, size_t number, struct slice *value)
{
    uint64_t wanted = UINT64_C(1) << number;
    reader->shaped_fields |= reader->shaped_fields ? 0 : wanted;
    if (reader->stage == SHAPED && !(wanted & (reader->shaped_fields | reader->json.found)))
        parse_after_all(reader, wanted);
    if (!(reader->set->level >> number & 1))
        return get_by_key(reader, number, value);
    for (size_t i = 0; i < COUNT_OF(level_keys) && (reader->stage < ALL_READ || reader->json.found); i++)
        if (get_by_key(reader, reader->set->level_keys[i], value))
            return true;
    return level_find(reader->line, value);
}

/* `path` is that of the object, with a dot after it. Returns where its members stop. */
static struct slice add_members(struct slice object, byte_vec *path, size_t depth, struct intern *names)
{
    enum { DEEPEST_LISTED = 4, LONGEST_KEY = 128 };
    size_t length = path->count;
    struct json_scanner scanner = json_scan(object);
    for (struct field field; json_next(&scanner, &field); path->count = length) {
        uint8_t key[LONGEST_KEY];
        bytes_append(path, key, field_unescape(field.key, key, sizeof key));
        if (field.kind == FIELD_OBJECT && depth < DEEPEST_LISTED) {
            vec_push(path, '.');
            add_members(field.value, path, depth + 1, names);
        } else {
            intern_add(names, bytes_slice(path).bytes, path->count);
        }
    }
    return (struct slice){scanner.at, (size_t)(scanner.end - scanner.at)};
}

void field_names_in_line(struct slice line, bool hides_colours, struct intern *names)
{
    byte_vec visible = {0};
    byte_vec path = {0};
    struct field columns[ACCESS_FIELD_COUNT];
    struct slice level;
    line = hides_colours ? colour_codes_strip(line, &visible) : line;
    struct slice object = json_in_line(line);
    struct slice before = {line.bytes, (size_t)(object.bytes - line.bytes)};
    struct slice after = add_members(object, &path, 1, names);
    for (unsigned found = access_log_read(before, columns); found; found &= found - 1) {
        const char *name = access_field_names[__builtin_ctz(found)];
        intern_add(names, name, strlen(name));
    }
    for (struct field pair; logfmt_next(&before, &pair) || logfmt_next(&after, &pair);)
        intern_add(names, pair.key.bytes, pair.key.size);
    if (level_find(line, &level))
        intern_add(names, level_keys[0], strlen(level_keys[0]));
    vec_free(&visible);
    vec_free(&path);
}

void field_names_append(byte_vec *out, const struct intern *names)
{
    enum { MOST_LISTED = 40, LONGEST_NAME = 40 };
    for (size_t i = 0; i < size_min(names->keys.count, MOST_LISTED); i++)
        bytes_printf(out, "%s%.*s", i ? ", " : "", (int)size_min(names->keys.items[i].size, LONGEST_NAME),
                     names->keys.items[i].bytes);
    if (names->keys.count > MOST_LISTED)
        bytes_printf(out, " and %zu more", names->keys.count - MOST_LISTED);
}
