#include "logs/fields/json.h"

#include "base/ascii.h"
#include "base/limits.h"
#include "simd/simd.h"

#include <stdio.h>

enum { LONGEST_ESCAPED_KEY = 1024, UTF8_LONGEST = 4 };

static inline const uint8_t *skip_spaces(const uint8_t *at, const uint8_t *end)
{
    while (at < end && *at <= ' ' && ascii_is_space(*at))
        at++;
    return at;
}

/* Each of these returns what follows the thing at `at`, or NULL if that is broken. */
static inline const uint8_t *skip_punctuation(const uint8_t *at, const uint8_t *end, uint8_t mark)
{
    if (__builtin_expect(at < end && *at == mark, 1))
        return at + 1;
    at = skip_spaces(at, end);
    return at < end && *at == mark ? at + 1 : NULL;
}

static inline const uint8_t *read_string(const uint8_t *at, const uint8_t *end, struct slice *text,
                                         bool *has_escapes)
{
    const uint8_t *quote = field_string_end(at, end, has_escapes);
    if (!quote)
        return NULL;
    *text = (struct slice){at, (size_t)(quote - at)};
    return quote + 1;
}

static const uint8_t *skip_container(const uint8_t *at, const uint8_t *end, size_t deepest, bool *is_too_deep)
{
    bool has_escapes = false;
    for (size_t depth = 0; at < end; at++) {
        if (*at == '"' && !(at = field_string_end(at + 1, end, &has_escapes)))
            return NULL;
        if ((*at == '{' || *at == '[') && (*is_too_deep = ++depth > deepest))
            return NULL;
        if ((*at == '}' || *at == ']') && --depth == 0)
            return at + 1;
    }
    return NULL;
}

/* Skips a number or a word. Something must follow it, since at the end of the text it may have been cut
 * short. */
static inline const uint8_t *skip_bare(const uint8_t *at, const uint8_t *end)
{
    const uint8_t *start = at;
    while (at < end && !shape_ends_bare_value(*at))
        at++;
    return at > start && at < end && (*at == ',' || *at == '}' || *at == ']' || ascii_is_space(*at)) ? at
                                                                                                     : NULL;
}

static inline const uint8_t *read_scalar(const uint8_t *at, const uint8_t *end, struct field *field)
{
    field->kind = at < end && *at == '"' ? FIELD_STRING : FIELD_BARE;
    if (field->kind == FIELD_STRING)
        return read_string(at + 1, end, &field->value, &field->value_has_escapes);
    const uint8_t *after = skip_bare(at, end);
    field->value = (struct slice){at, after ? (size_t)(after - at) : 0};
    return after;
}

static inline const uint8_t *read_value(const uint8_t *at, const uint8_t *end, struct field *field)
{
    if ((at = skip_spaces(at, end)) == end || (*at != '{' && *at != '['))
        return read_scalar(at, end, field);
    /* The scanner's own container is one level. */
    const uint8_t *after = skip_container(at, end, LIMIT_JSON_DEPTH - 1, &(bool){false});
    field->kind = *at == '{' ? FIELD_OBJECT : FIELD_ARRAY;
    field->value = (struct slice){at, after ? (size_t)(after - at) : 0};
    return after;
}

bool json_next(struct json_scanner *scanner, struct field *field)
{
    const uint8_t *end = scanner->end;
    const uint8_t *at = skip_punctuation(scanner->at, end, scanner->expected);
    *field = (struct field){.key = {end, 0}};
    if (at && !scanner->is_array && (at = skip_punctuation(at, end, '"')) &&
        (at = read_string(at, end, &field->key, &field->key_has_escapes)))
        at = skip_punctuation(at, end, ':');
    at = at ? read_value(at, end, field) : NULL;
    scanner->at = at ? at : scanner->at;
    scanner->expected = at ? ',' : scanner->expected;
    return at != NULL;
}

struct slice json_after_end(const struct json_scanner *scanner)
{
    const uint8_t *after = skip_punctuation(scanner->at, scanner->end, '}');
    return slice_between(after ? after : scanner->end, scanner->end);
}

bool json_is_at_end(const struct json_scanner *scanner)
{
    const uint8_t *after = skip_punctuation(scanner->at, scanner->end, '}');
    return after && skip_spaces(after, scanner->end) == scanner->end;
}

bool json_next_element(struct json_scanner *scanner, byte_vec *room, struct field_value *value)
{
    struct field element;
    if (!json_next(scanner, &element))
        return false;
    *value = (struct field_value){element.value, element.kind, .is_json = element.kind != FIELD_STRING};
    if (element.value_has_escapes) {
        vec_reserve(room, element.value.size);
        value->text = (struct slice){room->items, field_copy_value(&element, room->items)};
    }
    return true;
}

void json_paths_add(struct json_paths *paths, struct slice name)
{
    for (size_t at = 0; at < name.size; at++)
        if (at == 0 || name.bytes[at - 1] == '.')
            paths->by_first_byte[name.bytes[at]] |= UINT64_C(1) << paths->count;
    paths->names[paths->count++] = name;
}

/* A container that the search has entered: the paths that lead into it, and how many bytes of each that
 * took. */
struct entry {
    uint64_t paths;
    size_t taken, depth;
};

/* The paths that a key ends, and those that go on through it. */
struct key_paths {
    uint64_t ended, passing;
};

static inline struct key_paths paths_of_key(struct json_search *search, uint64_t paths, size_t taken,
                                            struct slice key)
{
    struct key_paths result = {0};
    for (size_t end = taken + key.size; paths; paths &= paths - 1) {
        size_t path = (size_t)__builtin_ctzll(paths);
        struct slice name = search->names[path];
        uint64_t bit = paths & -paths;
        if (name.size < end || (name.size > end && name.bytes[end] != '.') ||
            !bytes_are_equal(name.bytes + taken, key.bytes, key.size))
            continue;
        if (name.size == end) {
            result.ended |= bit;
            continue;
        }
        uint64_t ends = search->entered & bit ? search->entered_ends[path] : 0;
        uint64_t this_end = end < 64 ? UINT64_C(1) << end : 0;
        result.passing |= ends & this_end ? 0 : bit;
        search->entered_ends[path] = ends | this_end;
        search->entered |= bit;
    }
    return result;
}

/* paths_of_key for a key with escapes, or, if `escaped` is NULL, for the element `index` of an array. It
 * moves `taken` past the key. */
__attribute__((noinline)) static struct key_paths paths_of_unusual_key(struct json_search *search,
                                                                       uint64_t paths, size_t *taken,
                                                                       const struct slice *escaped,
                                                                       size_t index)
{
    uint8_t spelling[LONGEST_ESCAPED_KEY];
    size_t size = escaped ? field_unescape(*escaped, ESCAPES_JSON, spelling, sizeof spelling)
                          : (size_t)snprintf((char *)spelling, sizeof spelling, "%zu", index);
    *taken += size;
    return size + UTF8_LONGEST > sizeof spelling
               ? (struct key_paths){0}
               : paths_of_key(search, paths, *taken - size, (struct slice){spelling, size});
}

static const uint8_t *search_container(struct json_search *search, const uint8_t *at, struct entry entry);

/* Searches one member of an object, or with `index` one element of an array. */
__attribute__((always_inline)) static inline const uint8_t *
search_member(struct json_search *search, const uint8_t *at, struct entry entry, const size_t *index)
{
    const uint8_t *end = search->scanner.end;
    uint64_t paths = entry.paths & ~search->found;
    struct key_paths wanted = {0};
    struct slice key;
    bool has_escapes = false;
    if (!index &&
        (!(at = skip_punctuation(at, end, '"')) || !(at = read_string(at, end, &key, &has_escapes)) ||
         !(at = skip_punctuation(at, end, ':'))))
        return NULL;
    if (__builtin_expect(index || has_escapes, 0)) {
        if (paths)
            wanted =
                paths_of_unusual_key(search, paths, &entry.taken, index ? NULL : &key, index ? *index : 0);
    } else if ((paths &= search->by_first_byte && key.size ? search->by_first_byte[key.bytes[0]] : paths)) {
        wanted = paths_of_key(search, paths, entry.taken, key);
        entry.taken += key.size;
    }
    struct field field = {0};
    if ((at = skip_spaces(at, end)) < end && (*at | 0x20) == '{') {
        const uint8_t *start = at;
        at = search_container(search, at, (struct entry){wanted.passing, entry.taken + 1, entry.depth + 1});
        field = (struct field){.value = {start, at ? (size_t)(at - start) : 0},
                               .kind = *start == '{' ? FIELD_OBJECT : FIELD_ARRAY};
    } else {
        at = read_scalar(at, end, &field);
    }
    if (wanted.passing && (field.kind == FIELD_STRING || field.kind == FIELD_ARRAY))
        search->indirect |= wanted.passing;
    /* No two paths have the same name, so at most one has ended. */
    if (wanted.ended && at) {
        search->values[__builtin_ctzll(wanted.ended)] = field.value;
        search->found |= wanted.ended;
        search->escaped |= field.value_has_escapes ? wanted.ended : 0;
        search->containers |= field.kind >= FIELD_OBJECT ? wanted.ended : 0;
    }
    return at;
}

/* Searches an object or an array. In a search for one path, it also returns NULL once that has been found. */
static const uint8_t *search_container(struct json_search *search, const uint8_t *at, struct entry entry)
{
    const uint8_t *end = search->scanner.end;
    bool is_array = *at == '[';
    uint8_t closer = is_array ? ']' : '}';
    const uint8_t *after = skip_punctuation(++at, end, closer);
    if (entry.depth > LIMIT_JSON_DEPTH)
        return NULL;
    for (size_t index = 0; at && !after; index++) {
        at = is_array ? search_member(search, at, entry, &index) : search_member(search, at, entry, NULL);
        if (!at || (search->found == search->all && !search->by_first_byte))
            return NULL;
        const uint8_t *next = skip_punctuation(at, end, ',');
        after = next ? NULL : skip_punctuation(at, end, closer);
        at = next;
    }
    return after;
}

bool json_search_until(struct json_search *search, uint64_t wanted)
{
    struct json_scanner *scanner = &search->scanner;
    while (!(search->found & wanted)) {
        const uint8_t *at = skip_punctuation(scanner->at, scanner->end, scanner->expected);
        if (!at || !(at = search_member(search, at, (struct entry){search->all, 0, 1}, NULL)))
            return search->found & wanted;
        scanner->at = at;
        scanner->expected = ',';
    }
    return true;
}

bool json_find(struct slice container, struct slice path, struct field *field)
{
    struct json_search search;
    search.found = search.escaped = search.containers = search.indirect = search.entered = 0;
    search.names = &path;
    search.by_first_byte = NULL;
    search.all = 1;
    search.scanner = json_scan(container);
    if (container.size && (container.bytes[0] | 0x20) == '{')
        search_container(&search, container.bytes, (struct entry){1, 0, 1});
    if (!search.found)
        return false;
    *field = json_search_field(&search, 0);
    field->key = path;
    return true;
}

bool json_is_too_deep(struct slice object)
{
    const uint8_t *end = object.bytes + object.size;
    size_t openers = 0;
    if (object.size <= LIMIT_JSON_DEPTH)
        return false;
    for (const char *opener = "[{"; *opener; opener++)
        for (const uint8_t *at = object.bytes;
             openers <= LIMIT_JSON_DEPTH && (at = memchr(at, *opener, (size_t)(end - at))); at++)
            openers++;
    bool is_too_deep = false;
    if (openers > LIMIT_JSON_DEPTH)
        skip_container(object.bytes, end, LIMIT_JSON_DEPTH, &is_too_deep);
    return is_too_deep;
}

/* An object with no members has no fields, so it need not count as one. */
static bool opens_an_object(const uint8_t *at, const uint8_t *end)
{
    return at < end && *at == '{' && skip_punctuation(at + 1, end, '"');
}

struct slice json_in_line(struct slice line)
{
    enum { MOST_UNCLOSED = 8 };
    const uint8_t *end = line.bytes + line.size;
    const uint8_t *at = skip_spaces(line.bytes, end);
    if (opens_an_object(at, end))
        return (struct slice){at, (size_t)(end - at)};
    while (end > at && (ascii_is_space(end[-1]) || end[-1] == 0))
        end--;
    const uint8_t *line_end = end;
    end -= end - at > 3 && memcmp(end - 3, " []", 3) == 0 ? 3 : 0;
    struct slice previous = {end, 0};
    /* The prefix may have braces of its own. */
    for (size_t unclosed = 0; unclosed < MOST_UNCLOSED && at < end && end[-1] == '}' &&
                              (at = memchr(at, '{', (size_t)(end - at)));) {
        const uint8_t *after =
            opens_an_object(at, end) ? skip_container(at, end, LIMIT_JSON_DEPTH, &(bool){false}) : at + 1;
        if (after == end)
            return slice_between(previous.bytes + previous.size + 1 == at ? previous.bytes : at, line_end);
        previous = after && after > at + 1 ? slice_between(at, after) : previous;
        unclosed += !after;
        at = after ? after : at + 1;
    }
    return (struct slice){line_end, 0};
}
