/* The cells of a row, as RFC 4180 quotes them, and where a row of several lines ends. */
#pragma once

#include "logs/fields/field.h"

/* How a file writes its rows. */
struct row_syntax {
    uint8_t delimiter;
    bool is_padded;       /* spaces before a cell are not part of it */
    bool has_backslashes; /* it writes \x09, as Zeek does, and a quote is only text */
};

struct cell_scanner {
    const uint8_t *at, *end; /* `at` is NULL after the last cell */
    struct row_syntax syntax;
};

/* The row must be without its ending. */
static inline struct cell_scanner cells_scan(struct slice row, struct row_syntax syntax)
{
    return (struct cell_scanner){row.bytes, row.bytes + row.size, syntax};
}

/* The slow path of cells_next. Reads the cell that opens with a quote at `at`, and returns its end; or NULL,
 * with no change, if it does not close as a cell must. */
const uint8_t *cells_read_quoted(const uint8_t *at, const uint8_t *end, uint8_t delimiter,
                                 struct field *cell);

/* Reads the next cell, and leaves its key empty. A cell that is badly quoted is taken as it is written. */
static inline bool cells_next(struct cell_scanner *scanner, struct field *cell)
{
    const uint8_t *at = scanner->at;
    char delimiter = (char)scanner->syntax.delimiter;
    if (!at)
        return false;
    while (scanner->syntax.is_padded && at < scanner->end && *at == ' ')
        at++;
    const uint8_t *end = at < scanner->end && *at == '"' && !scanner->syntax.has_backslashes
                             ? cells_read_quoted(at, scanner->end, scanner->syntax.delimiter, cell)
                             : NULL;
    if (!end) {
        end = field_find_either(at, scanner->end, delimiter, delimiter);
        *cell = (struct field){.value = slice_between(at, end), .style = ESCAPES_GO};
        cell->value_has_escapes = scanner->syntax.has_backslashes && memchr(at, '\\', cell->value.size);
    }
    scanner->at = end < scanner->end ? end + 1 : NULL;
    return true;
}

/* The start of the first line from `at` on that has an odd number of quotes, or the text's size. Only such a
 * line can start a row of several lines. */
size_t cells_find_odd_line(struct slice lines, size_t at);

#define ROW_UNFINISHED ((size_t)0)

/* The size, with its ending, of the row that starts these whole lines.
 *
 * A row has several lines only if its quotes all follow RFC 4180, it has at most `most_cells`, and it is
 * within LIMIT_ROW_BYTES. So a stray quote does not swallow the rows after it. If `may_go_on`, and only later
 * lines could tell, the result is ROW_UNFINISHED. */
size_t cells_row_size(struct slice lines, struct row_syntax syntax, size_t most_cells, bool may_go_on);
