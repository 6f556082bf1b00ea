/* The field source for the cells of a row, under its file's header. */
#include "logs/fields/json_gather.h"
#include "logs/fields/sources/envelope.h"

/* Where a field is under one header. */
struct field_place {
    size_t column;
    struct slice path; /* a path into the JSON that the cell holds; or empty */
};

struct columns_state {
    const struct header *header;
    uint64_t placed; /* a bit for each field whose place under that header is known */
    struct field_place places[MOST_JSON_PATHS];

    struct row_syntax syntax; /* of the current row */
    VEC(const uint8_t *)
    starts; /* where the row's cells start, as far as they have been found; the last may be NULL */
    byte_vec gathered;
};

static struct field_place place_of(const struct header *header, struct slice name)
{
    size_t size = name.size;
    size_t column;
    while ((column = header_find(header, (struct slice){name.bytes, size})) == NO_COLUMN &&
           (size = line_start(name.bytes, 0, size, '.')) > 0)
        size--;
    size += size < name.size;
    return (struct field_place){column, {name.bytes + size, name.size - size}};
}

static void start_row(struct field_reader *reader, struct columns_state *state)
{
    const struct header *header = reader->context.header;
    if (state->header != header) {
        state->header = header;
        state->placed = state->starts.count = 0;
        vec_reserve(&state->starts, header->count);
    }
    state->syntax = header_scan_row(header, reader->line).syntax;
    state->starts.items[0] = reader->line.bytes;
    state->starts.count = 1;
}

/* The start of a column's cell, or NULL if the row is too short. Up to the next quote every delimiter starts
 * a cell, so 64 bytes are taken at once. */
static const uint8_t *find_start(struct columns_state *state, struct cell_scanner scanner, size_t column)
{
    const uint8_t **starts = state->starts.items;
    size_t count = state->starts.count;
    char delimiter = (char)scanner.syntax.delimiter;
    while (count <= column && (scanner.at = starts[count - 1])) {
        size_t left = (size_t)(scanner.end - scanner.at);
        uint64_t stops = field_wide_bits_of(scanner.at, '"', '"') | (left < 64 ? UINT64_C(1) << left : 0);
        uint64_t marks = field_wide_bits_of(scanner.at, delimiter, delimiter) & (stops - 1) & ~stops;
        /* Where spaces are the delimiters, two in a row count as one. */
        marks = delimiter == ' ' && (marks & (marks << 1 | 1)) ? 0 : marks;
        if (marks == 0) {
            cells_next(&scanner, &(struct field){0});
            starts[count++] = scanner.at;
        }
        for (; marks && count <= column; marks &= marks - 1)
            starts[count++] = scanner.at + 1 + __builtin_ctzll(marks);
    }
    state->starts.count = count;
    return count > column ? starts[column] : NULL;
}

static bool read_in_json(struct field_reader *reader, struct columns_state *state, struct slice path,
                         struct field_value *value)
{
    struct field field;
    if (!(slice_starts_with(value->text, "{") || slice_starts_with(value->text, "[")) ||
        json_is_too_deep(value->text) || !json_gather(value->text, path, &state->gathered, &field))
        return false;
    field_reader_give(reader, &field, value);
    return true;
}

/* A name that is not a column's is looked for in the row's message, before later sources see the row as one
 * text. */
static bool read_cell(struct field_reader *reader, const struct field_request *request,
                      struct field_value *value)
{
    struct columns_state *state = request->state;
    struct field_place *place = &state->places[request->number];
    if (!field_reader_is_on_row(reader))
        return false;
    if (request->is_first)
        start_row(reader, state);
    if (!(state->placed >> request->number & 1))
        *place = place_of(state->header, reader->set->paths.names[request->number]);
    state->placed |= UINT64_C(1) << request->number;
    if (place->column == NO_COLUMN) {
        struct field_reader *inner = envelope_open(reader);
        return inner && field_reader_get(inner, request->number, value);
    }
    struct cell_scanner scanner = cells_scan(slice_by_members(&reader->line), state->syntax);
    struct field cell;
    scanner.at = find_start(state, scanner, place->column);
    if (!cells_next(&scanner, &cell))
        return false;
    field_reader_give(reader, &cell, value);
    return place->path.size == 0 || read_in_json(reader, state, place->path, value);
}

static void list(struct field_reader *reader, struct intern *names)
{
    const struct header *header = reader->context.header;
    if (!field_reader_is_on_row(reader))
        return;
    for (size_t i = 0; i < header->count; i++)
        if (header->names[i].size)
            intern_add(names, header->names[i].bytes, header->names[i].size);
}

/* A column's name is not in the line, so this adds no signs; see COVER_BY_NAMES. */
static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    bytes_append_string(&cover->escapes, GO_NUMERIC_ESCAPES);
    return true;
}

static void free_state(void *state)
{
    vec_free(&((struct columns_state *)state)->starts);
    vec_free(&((struct columns_state *)state)->gathered);
}

const struct field_source source_columns = {NULL,
                                            read_cell,
                                            list,
                                            add_cover,
                                            sizeof(struct columns_state),
                                            free_state,
                                            .has_columns = true,
                                            .is_stored = true};
