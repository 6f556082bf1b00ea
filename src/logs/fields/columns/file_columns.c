#include "logs/fields/columns/file_columns.h"

#include "base/clock.h"
#include "base/limits.h"
#include "logs/fields/columns/find_header.h"

#define WAIT_FOR_ROWS (100 * MILLISECOND)

static void judge(struct file_columns *columns, struct slice lines, bool may_go_on)
{
    struct found_header found;
    enum header_verdict verdict =
        header_find_in(lines, may_go_on && lines.size < 2 * LIMIT_ROW_BYTES, &found);
    columns->is_unsure = verdict == HEADER_UNSURE;
    if (verdict == HEADER_FOUND)
        columns->next = (struct chunk_columns){header_store_add(columns->store, &found.line),
                                               columns->start_offset + found.rows_from};
}

void file_columns_open(struct file_columns *columns, struct header_store *store, const struct text *text,
                       const struct text_rules *rules)
{
    *columns = (struct file_columns){store, .start_offset = text->skipped};
    int64_t deadline = text->file->live ? clock_nanoseconds() + WAIT_FOR_ROWS : 0;
    for (bool has_more = true; rules->terminator == '\n' && !text->json_records;) {
        struct slice ahead = source_ahead(text->source);
        bool may_go_on = !text->source->over;
        judge(columns,
              (struct slice){ahead.bytes,
                             may_go_on ? line_start(ahead.bytes, 0, ahead.size, '\n') : ahead.size},
              may_go_on);
        if (!columns->is_unsure || !has_more || ahead.size > LIMIT_ROW_BYTES)
            return;
        int64_t left = deadline ? deadline - clock_nanoseconds() : 0;
        has_more = file_source_extend(text->file, text->source, size_max(64 * KIB, ahead.size),
                                      left > 0 ? (int)(left / MILLISECOND) : 0) > 0;
    }
}

void file_columns_free(struct file_columns *columns)
{
    vec_free(&columns->start);
    vec_free(&columns->long_rows);
}

/* Looks for the header again, with more lines. Lines after a gap are not under the header of those before
 * it. */
static void judge_again(struct file_columns *columns, const struct chunk *lines)
{
    uint64_t known = columns->start_offset + columns->start.count;
    if (lines->offset <= known && known < lines->offset + lines->size)
        bytes_append(&columns->start, lines->text + (known - lines->offset),
                     (size_t)(lines->offset + lines->size - known));
    judge(columns, bytes_slice(&columns->start), lines->offset <= known && !lines->is_last);
}

/* Whether a line may start after this byte. If the reader has not looked for gaps, one may end here. */
static bool may_end_a_line(const struct chunk *chunk, uint8_t byte)
{
    return byte == '\n' || (chunk->unapplied.holes && byte == 0) ||
           (chunk->unapplied.boms && byte == (uint8_t)BYTE_ORDER_MARK[BOM_BYTES - 1]);
}

/* The start of the first header from `at` on that differs from this one, or the chunk's size. */
static size_t find_other_header(const struct header *header, const struct chunk *chunk, size_t at,
                                struct header_line *other)
{
    for (const uint8_t *mark; (mark = memchr(chunk->text + at, '#', chunk->size - at));) {
        size_t start = (size_t)(mark - chunk->text);
        struct slice rest = {mark, chunk->size - start};
        struct slice line = slice_take_line(&rest, HEADER_LINE_ENDING);
        if ((start == 0 || may_end_a_line(chunk, mark[-1])) && header_read_directive(line, other) &&
            !slice_equals(other->text, header->line.text))
            return start;
        at = chunk->size - rest.size;
    }
    return chunk->size;
}

size_t chunk_columns_first_row(const struct chunk_columns *columns, const struct chunk *chunk)
{
    return columns->rows_from > chunk->offset ? size_within(columns->rows_from - chunk->offset, chunk->size)
                                              : 0;
}

/* Lists the rows of several lines. Returns the size of the rows that are finished. */
static size_t find_long_rows(const struct chunk_columns *columns, const struct chunk *chunk, bool may_go_on,
                             span_vec *long_rows)
{
    struct slice lines = {chunk->text, chunk->size};
    size_t at = chunk_columns_first_row(columns, chunk);
    long_rows->count = 0;
    for (size_t size; (at = cells_find_odd_line(lines, at)) < lines.size; at += size) {
        size = header_row_size(columns->header, slice_after(lines, at), may_go_on);
        if (size == ROW_UNFINISHED)
            break;
        if (memchr(lines.bytes + at, '\n', size - 1))
            vec_push(long_rows, (struct span){at, at + size});
    }
    return at;
}

struct row_limit file_columns_limit(struct file_columns *columns, const struct chunk *lines)
{
    struct chunk_columns *next = &columns->next;
    struct header_line other;
    if (columns->is_unsure && !lines->binary)
        judge_again(columns, lines);
    next->long_rows = NULL;
    if (!next->header || lines->binary)
        return (struct row_limit){lines->size};
    if (header_has_long_rows(next->header)) {
        size_t size = find_long_rows(next, lines, true, &columns->long_rows);
        next->long_rows = columns->long_rows.count ? &columns->long_rows : NULL;
        return (struct row_limit){size};
    }
    size_t size = find_other_header(next->header, lines, chunk_columns_first_row(next, lines), &other);
    if (size == 0 && lines->size) {
        other.is_utc = next->header->line.is_utc;
        next->header = header_store_add(columns->store, &other);
        size = find_other_header(next->header, lines, 0, &other);
    }
    return (struct row_limit){size, size < lines->size};
}

struct chunk_columns file_columns_for_chunk(struct file_columns *columns, const struct chunk *chunk,
                                            span_vec *long_rows)
{
    struct chunk_columns own = {chunk->binary ? NULL : columns->next.header, columns->next.rows_from};
    if (header_has_long_rows(own.header)) {
        find_long_rows(&own, chunk, false, long_rows);
        own.long_rows = long_rows->count ? long_rows : NULL;
    }
    return own;
}

bool chunk_columns_are_plain(const struct chunk_columns *columns, const struct chunk *chunk)
{
    size_t first = chunk_columns_first_row(columns, chunk);
    return chunk->size == (header_has_long_rows(columns->header)
                               ? cells_find_odd_line((struct slice){chunk->text, chunk->size}, first)
                               : find_other_header(columns->header, chunk, first, &(struct header_line){0}));
}
