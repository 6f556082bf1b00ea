#include "logs/fields/field_reader.h"

#include "input/colour_codes.h"
#include "logs/fields/split_line.h"

/* No set has this many fields. Asking a shape for it therefore makes the shape cover the whole line. */
#define NO_SUCH_PATH (UINT64_C(1) << (MOST_JSON_PATHS - 1))

static const uint8_t padded_dash[1 + TEXT_PADDING] = "-";

void field_reader_init(struct field_reader *reader, const struct field_set *set, struct line_ending ending)
{
    *reader = (struct field_reader){set, ending, .context.timeline.inherited = NO_TIME};
}

void field_reader_free(struct field_reader *reader)
{
    for (size_t i = 0; i < FIELD_SOURCE_COUNT; i++) {
        if (reader->states[i] && field_sources[i]->free_state)
            field_sources[i]->free_state(reader->states[i]);
        free(reader->states[i]);
    }
    vec_free(&reader->shapes.steps);
    vec_free(&reader->visible);
    vec_free(&reader->joined);
    vec_free(&reader->made);
}

/* Shapes are not used under a header: a row may start with JSON, and its shape would not know of the other
 * cells. */
void field_reader_set_context(struct field_reader *reader, struct line_context context)
{
    reader->context = context;
    if (context.header)
        reader->shapes.steps.count = 0;
}

void field_reader_enter(struct field_reader *reader, struct slice line)
{
    reader->line = reader->set->rules.hides_colours ? colour_codes_strip(line, &reader->visible) : line;
    reader->shape = NULL;
    reader->ready = reader->begun = 0;
}

static void *state_of(struct field_reader *reader, size_t source)
{
    if (!reader->states[source] && field_sources[source]->state_size)
        reader->states[source] = memory_zeroed(1, field_sources[source]->state_size);
    return reader->states[source];
}

void *field_reader_state(struct field_reader *reader, const struct field_source *source, bool *is_first)
{
    size_t index = 0;
    while (field_sources[index] != source)
        index++;
    *is_first = !(reader->begun >> index & 1);
    reader->begun |= 1U << index;
    return state_of(reader, index);
}

struct slice field_reader_unescape(struct field_reader *reader, struct slice string, enum escape_style style)
{
    reader->made.count = 0;
    vec_reserve(&reader->made, string.size + TEXT_PADDING);
    return (struct slice){reader->made.items, field_unescape(string, style, reader->made.items, string.size)};
}

/* Goes back to parsing the line. It is entered afresh, since a shape that stops short has not looked for
 * colour codes in the rest of it. */
static void leave_shape(struct field_reader *reader)
{
    struct slice line = reader->taken;
    field_reader_enter(reader, slice_take_line(&line, reader->ending));
}

struct slice field_reader_object(struct field_reader *reader)
{
    if (reader->begun & FOUND_OBJECT)
        return reader->object;
    if (reader->shape && !reader->shape->absent)
        leave_shape(reader);
    else if (reader->shape)
        reader->line =
            (struct slice){reader->taken.bytes,
                           line_content_end(reader->taken.bytes, 0, reader->taken.size, reader->ending)};
    reader->begun |= FOUND_OBJECT;
    reader->object = json_may_be_in_line(reader->line)
                         ? json_in_line(reader->line)
                         : (struct slice){reader->line.bytes + reader->line.size, 0};
    if (reader->object.size > LIMIT_JSON_DEPTH && json_is_too_deep(reader->object))
        reader->object = reader->line = (struct slice){reader->line.bytes, 0};
    return reader->object;
}

struct slice field_reader_line(struct field_reader *reader)
{
    field_reader_object(reader);
    return reader->line;
}

struct slice field_reader_prefix(struct field_reader *reader)
{
    struct slice object = field_reader_object(reader);
    return (struct slice){reader->line.bytes, (size_t)(object.bytes - reader->line.bytes)};
}

static bool search_json(struct field_reader *reader, uint64_t wanted)
{
    if (!(reader->begun & SEARCHING_JSON)) {
        json_search_start(&reader->json, &reader->set->paths, field_reader_object(reader));
        reader->begun |= SEARCHING_JSON;
    }
    return json_search_until(&reader->json, wanted);
}

struct slice field_reader_suffix(struct field_reader *reader)
{
    struct slice object = field_reader_object(reader);
    if (reader->shape || object.size == 0)
        return (struct slice){object.bytes + object.size, 0};
    search_json(reader, 0);
    return json_after_end(&reader->json.scanner);
}

struct slice field_reader_text(struct field_reader *reader)
{
    struct slice prefix = field_reader_prefix(reader);
    bool is_json = reader->object.size && slice_trimmed(prefix, ASCII_SPACES, "").size == 0;
    return is_json ? field_reader_suffix(reader) : reader->line;
}

/* Parses a line whose shape lacks a wanted field. If that happens to many lines, the shapes are learnt again
 * with the field. */
static void parse_after_all(struct field_reader *reader, uint64_t wanted)
{
    enum { LINES_JUDGED = 64, RARE_SHARE = 4 };
    leave_shape(reader);
    if (++reader->lines_parsed_after_all < LINES_JUDGED)
        return;
    if (reader->shaped_lines < RARE_SHARE * LINES_JUDGED && wanted & ~reader->shaped_fields) {
        reader->shaped_fields |= wanted;
        reader->shapes.steps.count = reader->shapes.failures = 0;
    }
    reader->shaped_lines = reader->lines_parsed_after_all = 0;
}

bool field_reader_find_in_json(struct field_reader *reader, size_t number, struct field *field)
{
    uint64_t wanted = UINT64_C(1) << number;
    if (reader->shape && reader->shape->absent & wanted)
        return false;
    if (reader->shape && !(reader->shape->found & wanted))
        parse_after_all(reader, wanted);
    if (!reader->shape && !search_json(reader, wanted))
        return false;
    *field = json_search_field(&reader->json, number);
    return true;
}

/* The level is not one path, but the best of several keys. This puts that key's value into the search as if
 * it were the path's, and returns its level_form. If a later key could be better, the shape must cover the
 * whole line. */
static unsigned choose_level(struct field_reader *reader, uint64_t *needed)
{
    uint64_t bit = UINT64_C(1) << reader->set->level;
    struct level_choice choice = {0};
    level_key_in_json(reader->object, &choice);
    unsigned form = *needed & bit ? level_choice_form(&choice, true) : LEVEL_FORM_UNKNOWN;
    if (*needed & bit && !level_choice_is_final(&choice)) {
        search_json(reader, 0);
        *needed |= NO_SUCH_PATH;
    }
    reader->json.found = form >= LEVEL_FORM_NAME ? reader->json.found | bit : reader->json.found & ~bit;
    reader->json.containers &= ~bit;
    reader->json.values[reader->set->level] = choice.field.value;
    return form;
}

/* Whether the line may be an envelope. Call it after searching the whole object. ECS has an object under
 * Docker's key, and that is not one. */
static bool is_an_envelope(const struct field_reader *reader)
{
    uint64_t log = UINT64_C(1) << reader->set->dockers_log;
    return reader->json.found &
           ((log & ~reader->json.containers) | UINT64_C(1) << reader->set->journals_message);
}

static void learn_shape(struct field_reader *reader, struct slice line)
{
    uint64_t needed = reader->shaped_fields;
    for (uint64_t rest = needed; rest && search_json(reader, rest & -rest);)
        rest &= rest - 1;
    unsigned note = reader->set->level == NO_FIELD ? 0 : choose_level(reader, &needed);
    if (needed & ~reader->json.found && is_an_envelope(reader))
        note |= NOTE_MAY_BE_ENVELOPE;
    json_shapes_learn(&reader->shapes, line, &reader->json, needed, (uint8_t)note);
    reader->begun &= ~(unsigned)SEARCHING_JSON;
}

static size_t take_row(struct field_reader *reader, struct slice lines)
{
    const struct header *header = reader->context.header;
    size_t size = reader->context.has_long_rows ? header_row_size(header, lines, false)
                                                : line_after(lines.bytes, 0, lines.size, '\n');
    reader->taken = (struct slice){lines.bytes, size};
    field_reader_enter(reader,
                       (struct slice){lines.bytes, line_content_end(lines.bytes, 0, size, reader->ending)});
    reader->begun = header_is_over_row(header, reader->line) ? ENTERED_ROW : 0;
    return size;
}

size_t field_reader_take_unshaped(struct field_reader *reader, struct slice lines)
{
    if (reader->context.header)
        return take_row(reader, lines);
    struct slice rest = lines;
    field_reader_enter(reader, slice_take_line(&rest, reader->ending));
    struct slice line = reader->taken = (struct slice){lines.bytes, lines.size - rest.size};
    json_shapes_note_miss(&reader->shapes);
    if (line.bytes[0] == '{' && reader->set->rules.simd && reader->shaped_fields &&
        reader->line.bytes == line.bytes && line.bytes[line.size - 1] == reader->ending.terminator &&
        json_shapes_should_learn(&reader->shapes) && field_reader_object(reader).size == reader->line.size &&
        reader->line.size)
        learn_shape(reader, line);
    return line.size;
}

bool field_reader_next_in_record(struct field_reader *reader, struct slice *record)
{
    if (record->size == 0)
        return false;
    const uint8_t *start = record->bytes;
    const uint8_t *end = start + record->size;
    struct slice joined = split_line_join(record, reader->ending, &reader->joined);
    if (joined.size) {
        field_reader_enter(reader, joined);
        reader->taken =
            (struct slice){start, line_after(start, 0, (size_t)(end - start), reader->ending.terminator)};
    } else {
        *record = slice_between(start + field_reader_take(reader, *record), end);
    }
    return true;
}

bool field_reader_look_for(struct field_reader *reader, size_t number, struct field_value *value)
{
    const struct field_set *set = reader->set;
    uint64_t wanted = UINT64_C(1) << number;
    if (reader->shape && reader->shape->absent & set->only_stored & wanted &&
        !(reader->shape->note & NOTE_MAY_BE_ENVELOPE))
        return false;
    reader->shaped_fields |= reader->shaped_fields ? 0 : wanted;
    if (reader->shape && number == set->level && !(reader->shape->note & NOTE_LEVEL_FORM))
        parse_after_all(reader, wanted);
    struct field_value dash = {0};
    unsigned idle = (field_reader_is_on_row(reader) ? 0 : set->column_sources) |
                    (reader->shape || json_may_be_in_line(reader->line) ? 0 : set->json_sources);
    for (unsigned rest = set->sources[number] & ~idle; rest; rest &= rest - 1) {
        size_t source = (size_t)__builtin_ctz(rest);
        struct field_request request = {number, set->codes[number][source], state_of(reader, source),
                                        !(reader->begun >> source & 1)};
        bool found = field_sources[source]->read(reader, &request, value);
        reader->begun |=
            1U << source; /* not earlier: the source may have left the shape, which clears `begun` */
        if (found && field_sources[source]->has_columns && slice_equals(value->text, slice_of("-")))
            dash = (struct field_value){{padded_dash, 1}, value->kind};
        else if (found)
            return true;
    }
    *value = dash;
    return dash.text.size > 0;
}

void field_reader_list(struct field_reader *reader, struct intern *names)
{
    for (size_t i = 0; i < FIELD_SOURCE_COUNT; i++)
        if (field_sources[i]->list)
            field_sources[i]->list(reader, names);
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
