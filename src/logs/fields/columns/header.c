#include "logs/fields/columns/header.h"

#include "base/ascii.h"

/* Other writers' names for a field, the best first. Case is ignored. */
static const struct {
    const char *field, *columns;
} aliases[] = {
    /* W3C's names, and then Zeek's. */
    {"ip", "c-ip id.orig_h"},
    {"user", "cs-username username"},
    {"method", "cs-method"},
    {"path", "cs-uri-stem cs-uri uri"},
    {"protocol", "cs-version cs-protocol-version"},
    {"status", "sc-status status_code"},
    {"bytes", "sc-bytes response_body_len"},
    {"referer", "cs(Referer) cs(Referrer) referrer"},
    {"agent", "cs(User-Agent) user_agent"},
    /* The last five are from the exports of CloudWatch, Splunk, Google Cloud, Datadog and Loki. */
    {"message", "message msg @message _raw textPayload Content Line"},
};

static size_t find_caseless(const struct header *header, struct slice name)
{
    for (size_t i = 0; i < header->count; i++)
        if (header->names[i].size == name.size &&
            strncasecmp((const char *)header->names[i].bytes, (const char *)name.bytes, name.size) == 0)
            return i;
    return NO_COLUMN;
}

size_t header_find(const struct header *header, struct slice name)
{
    for (size_t i = 0; i < header->count; i++)
        if (slice_equals(header->names[i], name))
            return i;
    size_t column = NO_COLUMN;
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        const char *rest = slice_equals(name, slice_of(aliases[i].field)) ? aliases[i].columns : NULL;
        for (struct slice alias; column == NO_COLUMN && words_next(&rest, &alias);)
            column = find_caseless(header, alias);
    }
    return column;
}

bool header_get_cell(const struct header *header, struct slice row, size_t column, struct field *cell)
{
    struct cell_scanner scanner = header_scan_row(header, row);
    for (size_t next = 0; column != NO_COLUMN && header_next_cell(header, &scanner, &next, cell);)
        if (next > column)
            return true;
    return false;
}

bool header_read_directive(struct slice line, struct header_line *header)
{
    const size_t length = strlen("#Fields");
    if (line.size <= length + 1 || !slice_equals_caseless((struct slice){line.bytes, length}, "#fields"))
        return false;
    uint8_t next = line.bytes[length];
    struct slice names = {line.bytes + length + 1, line.size - length - 1};
    if (next != ':') {
        *header = (struct header_line){HEADER_ZEEK, names, {next, .has_backslashes = true}, true};
        return line.bytes[1] == 'f' && ascii_among(next, "\t,|;");
    }
    /* Exchange has commas. */
    names = slice_trimmed(names, " \t", " \t");
    uint8_t delimiter = memchr(names.bytes, '\t', names.size)  ? '\t'
                        : memchr(names.bytes, ',', names.size) ? ','
                                                               : ' ';
    *header = (struct header_line){HEADER_W3C, names, {delimiter, delimiter != '\t'}, true};
    return names.size > 0;
}

/* A header may be written as a comment, as NumPy and sadf do. */
static struct slice name_of(const struct field *cell, bool is_first, struct arena *arena)
{
    uint8_t *copy = arena_alloc(arena, cell->value.size + 1);
    struct slice name = {copy, field_copy_value(cell, copy)};
    return slice_trimmed(name, is_first && slice_starts_with(name, "# ") ? "# " : " ", " ");
}

static struct header *make_header(const struct header_line *line, struct arena *arena)
{
    struct header *header = arena_copy(arena, &(struct header){*line}, sizeof *header);
    VEC(struct slice) names = {0};
    struct cell_scanner scanner = cells_scan(line->text, line->syntax);
    for (struct field cell; cells_next(&scanner, &cell);)
        vec_push(&names, name_of(&cell, names.count == 0, arena));
    if (header_lacks_last_name(line))
        vec_push(&names, slice_of("Message"));
    header->line.text.bytes = arena_copy(arena, line->text.bytes, line->text.size);
    header->count = names.count;
    header->names = arena_copy(arena, names.items, names.count * sizeof *names.items);
    header->message = header_find(header, slice_of("message"));
    vec_free(&names);
    return header;
}

const struct header *header_store_add(struct header_store *store, const struct header_line *line)
{
    byte_vec key = {0};
    bytes_printf(&key, "%d %d %d %d ", line->kind, line->syntax.delimiter, line->syntax.is_padded,
                 line->is_utc);
    bytes_append(&key, line->text.bytes, line->text.size);
    pthread_mutex_lock(&store->lock);
    uint32_t number = intern_add(&store->keys, key.items, key.count);
    if (number == store->headers.count)
        vec_push(&store->headers, make_header(line, &store->arena));
    const struct header *header = store->headers.items[number];
    pthread_mutex_unlock(&store->lock);
    vec_free(&key);
    return header;
}

void header_store_free(struct header_store *store)
{
    intern_free(&store->keys);
    vec_free(&store->headers);
    arena_free(&store->arena);
    pthread_mutex_destroy(&store->lock);
}
