/* The targets for columns, JSON documents and --log-format. */
#include "fuzz.h"
#include "logs/fields/columns/file_columns.h"
#include "logs/fields/columns/find_header.h"
#include "logs/fields/field_reader.h"
#include "logs/fields/json_document.h"
#include "logs/time/file_clock.h"

/* The reader must part the rows just where the chunk's long rows say, and can read any field of each. */
static void read_rows(const struct chunk_columns *columns, const struct chunk *chunk)
{
    static const char *const names[] = {"level", "message", "time", "status", "a", "a.b", "route", "$1"};
    struct field_set *set = memory_zeroed(1, sizeof *set);
    struct log_clock clock = {.header = columns->header, .reference = 1714557600};
    struct calendar calendar = {0};
    struct field_reader reader;
    struct intern listed = {0};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        field_set_add(set, slice_of(names[i]), &(size_t){0}, &(struct error){""});
    field_set_bind(set, (struct field_rules){.hides_colours = true});
    field_reader_init(&reader, set, HEADER_LINE_ENDING);
    struct timeline timeline =
        chunk_timeline(&(struct chunk_times){.inherited = NO_TIME}, chunk, columns->long_rows, &calendar);
    timeline.clock = &clock;
    field_reader_set_context(&reader,
                             (struct line_context){timeline, columns->header, columns->long_rows != NULL});
    size_t long_rows = 0;
    for (size_t at = chunk_columns_first_row(columns, chunk), size; at < chunk->size; at += size) {
        size = field_reader_take(&reader, (struct slice){chunk->text + at, chunk->size - at});
        if (memchr(chunk->text + at, '\n', size - 1)) {
            require(columns->long_rows && long_rows < columns->long_rows->count);
            struct span row = columns->long_rows->items[long_rows++];
            require(row.start == at && row.end == at + size);
        }
        for (size_t i = 0; i < COUNT_OF(names); i++)
            field_reader_get(&reader, i, &(struct field_value){0});
        field_reader_list(&reader, &listed);
    }
    require(long_rows == (columns->long_rows ? columns->long_rows->count : 0));
    intern_free(&listed);
    field_reader_free(&reader);
    field_set_free(set);
    free(set);
}

/* Where the first half of the text says that rows end, the whole text must say so too. */
void fuzz_columns(struct slice data)
{
    struct found_header found;
    if (header_find_in(data, false, &found) != HEADER_FOUND)
        return;
    byte_vec copy = {0};
    span_vec long_rows = {0};
    struct header_store store = NO_HEADERS;
    struct file_columns file = {&store, {header_store_add(&store, &found.line), found.rows_from}};
    struct chunk whole = {padded_copy(&copy, data).bytes, data.size, .terminator = '\n'};
    struct chunk half = {whole.text,
                         line_start(whole.text, 0, size_max(data.size / 2, found.rows_from), '\n'),
                         .terminator = '\n'};
    struct chunk_columns columns = file_columns_for_chunk(&file, &whole, &long_rows);
    size_t cut = file_columns_limit(&file, &half).size;
    require(cut <= half.size && (cut == 0 || whole.text[cut - 1] == '\n'));
    for (size_t i = 0; i < long_rows.count; i++)
        require(long_rows.items[i].start >= cut || long_rows.items[i].end <= cut);
    require(!columns.long_rows || !chunk_columns_are_plain(&columns, &whole));
    read_rows(&columns, &whole);
    file_columns_free(&file);
    header_store_free(&store);
    vec_free(&long_rows);
    vec_free(&copy);
}

struct trickle {
    struct source source;
    struct slice rest;
    size_t step;
};

static ssize_t drip(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct trickle *trickle = (struct trickle *)source;
    size_t size = size_min(size_min(trickle->step, capacity), trickle->rest.size);
    memcpy(bytes, trickle->rest.bytes, size);
    trickle->rest = (struct slice){trickle->rest.bytes + size, trickle->rest.size - size};
    return (ssize_t)size;
}

/* Each line must have an origin. */
static bool decode_records(struct slice text, const char *key, size_t step, byte_vec *lines,
                           line_number_vec *origins)
{
    struct error error;
    struct trickle trickle = {{.fetch = drip, .error = &error}, text, step};
    struct source *records = json_records_open(&trickle.source, key);
    bool good = source_read_all(records, lines);
    size_t count = 0;
    for (struct slice rest = bytes_slice(lines), line; slice_next_line(&rest, &line);)
        count++;
    json_records_take_origins(records, count, origins);
    require(!good || lines->count == 0 || vec_last(lines) == '\n');
    source_close(records);
    return good;
}

/* The records do not depend on how the text comes, and each is JSON that decodes to itself. */
void fuzz_documents(struct slice data)
{
    const char *key = data.size % 3 ? NULL : "a.b";
    byte_vec lines[3] = {0};
    line_number_vec origins[3] = {0};
    struct slice named;
    json_layout_of(data, &named);
    bool good = decode_records(data, key, SIZE_MAX, &lines[0], &origins[0]);
    require(decode_records(data, key, 1 + data.size % 4, &lines[1], &origins[1]) == good);
    require(slice_equals(bytes_slice(&lines[0]), bytes_slice(&lines[1])));
    for (size_t i = 0; i < origins[0].count; i++)
        require(origins[0].items[i] == origins[1].items[i] &&
                (i == 0 || origins[0].items[i - 1] <= origins[0].items[i]));
    struct slice first = bytes_slice(&lines[0]);
    first.size = line_after(first.bytes, 0, first.size, '\n');
    if (good && slice_starts_with(first, "{"))
        require(decode_records(first, NULL, SIZE_MAX, &lines[2], &origins[2]) &&
                slice_equals(bytes_slice(&lines[2]), first));
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        vec_free(&lines[i]);
        vec_free(&origins[i]);
    }
}

/* The first line is a format. If the rest fits it, that has each of its variables. */
void fuzz_log_formats(struct slice data)
{
    struct log_formats formats = {0};
    struct syntax_error error;
    struct slice text;
    slice_next_line(&data, &text);
    const struct log_format *format =
        log_formats_add(&formats, text, &error) ? log_formats_choose(&formats, data) : NULL;
    for (size_t i = 1; format && i < format->parts.count; i++) {
        struct field field;
        require(log_format_find(format, data, format->parts.items[i].name, &field) &&
                is_within(field.value, data));
    }
    log_formats_free(&formats);
}
