/* The line that names a file's columns: the first row of a CSV file, W3C's #Fields: or Zeek's #fields. */
#pragma once

#include "base/intern.h"
#include "logs/fields/columns/cells.h"

#include <pthread.h>

enum header_kind { HEADER_CSV, HEADER_W3C, HEADER_ZEEK };

/* A header as it is found in a file. */
struct header_line {
    enum header_kind kind;
    struct slice text; /* the names, without the directive before them or the line's ending */
    struct row_syntax syntax;
    bool is_utc; /* a time with no zone is in UTC */
};

#define NO_COLUMN SIZE_MAX
#define HEADER_LINE_ENDING ((struct line_ending){'\n', true})

/* A header, which is constant, and belongs to a store. */
struct header {
    struct header_line line;
    size_t count;
    struct slice *names;
    size_t message; /* the column that holds the line which a program wrote, or NO_COLUMN */
};

/* One copy of each distinct header of a search. They outlive their files, since lines may be held back after
 * a file has closed. Any thread may use it. */
struct header_store {
    pthread_mutex_t lock;
    struct intern keys;
    VEC(struct header *) headers;
    struct arena arena;
};

#define NO_HEADERS ((struct header_store){PTHREAD_MUTEX_INITIALIZER})

const struct header *header_store_add(struct header_store *store, const struct header_line *line);
void header_store_free(struct header_store *store);

/* Reads W3C's or Zeek's header, if the line is one. The line must be without its ending. */
bool header_read_directive(struct slice line, struct header_line *header);

/* The column with this name, or with its writer's name for that field of an access log; or NO_COLUMN. */
size_t header_find(const struct header *header, struct slice name);

/* Whether the line, without its ending, is a row. An empty line is not, nor a comment of W3C or Zeek, nor the
 * header itself, which joined files repeat. */
static inline bool header_is_over_row(const struct header *header, struct slice line)
{
    return line.size && (line.bytes[0] != '#' || header->line.kind == HEADER_CSV) &&
           !slice_equals(line, header->line.text);
}

/* CloudFront has spaces between the names, and tabs between the cells. */
static inline struct cell_scanner header_scan_row(const struct header *header, struct slice row)
{
    bool has_tabs = header->line.syntax.delimiter == ' ' && memchr(row.bytes, '\t', row.size);
    return cells_scan(row, has_tabs ? (struct row_syntax){'\t'} : header->line.syntax);
}

/* Reads the cell of the column `*column`, with that column's name as its key, and moves on to the next
 * column. */
static inline bool header_next_cell(const struct header *header, struct cell_scanner *scanner, size_t *column,
                                    struct field *cell)
{
    if (*column == header->count || !cells_next(scanner, cell))
        return false;
    cell->key = header->names[(*column)++];
    return true;
}

/* False if the row is too short, or the column is NO_COLUMN. */
bool header_get_cell(const struct header *header, struct slice row, size_t column, struct field *cell);

/* Whether a row under this header, which may be NULL, can have several lines. */
static inline bool header_has_long_rows(const struct header *header)
{
    return header && header->line.kind == HEADER_CSV;
}

/* cells_row_size under this header. A row may end in a delimiter. */
static inline size_t header_row_size(const struct header *header, struct slice lines, bool may_go_on)
{
    return cells_row_size(lines, header->line.syntax, header->count + 1, may_go_on);
}

/* Windows' Event Viewer gives no name to its last column, which has the message. */
static inline bool header_lacks_last_name(const struct header_line *line)
{
    static const char names[] = ",Date and Time,Source,Event ID,Task Category";
    return line->text.size >= strlen(names) &&
           memcmp(line->text.bytes + line->text.size - strlen(names), names, strlen(names)) == 0;
}
