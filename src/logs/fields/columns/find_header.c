/* A header, and any lines above it, are not rows. So taking a log for a table would hide lines, and the tests
 * here go well beyond "the rows have as many cells". */
#include "logs/fields/columns/find_header.h"

#include "logs/fields/access_log.h"
#include "logs/fields/decimal.h"
#include "logs/fields/level_text.h"
#include "logs/fields/logfmt.h"
#include "logs/time/stamp.h"

enum { MOST_TITLE_LINES = 30, ROWS_JUDGED = 20, LONGEST_BARE_NAME = 100 };

/* How a row looks, under one syntax. */
struct row_look {
    size_t cells, filled;
    bool ends_empty;
    bool is_padded; /* a space follows each delimiter */
};

static struct row_look look_at(struct slice row, struct row_syntax syntax)
{
    struct row_look look = {.is_padded = syntax.delimiter != '\t'};
    struct cell_scanner scanner = cells_scan(row, syntax);
    for (struct field cell; cells_next(&scanner, &cell); look.cells++) {
        look.ends_empty = cell.value.size == 0;
        look.filled += !look.ends_empty;
        look.is_padded &= !scanner.at || scanner.at == scanner.end || *scanner.at == ' ';
    }
    return look;
}

static bool is_number_or_date(struct slice text)
{
    struct scanner scanner = scanner_of(text);
    return decimal_read(text, &(struct decimal){0}) || stamp_has_clock(text) ||
           (stamp_scan_date(&scanner, &(struct stamp){0}) && scanner.at == scanner.end) ||
           slice_trimmed(text, "0123456789./-:,", "").size == 0;
}

/* Whether a cell could be a column's name. With spaces after its commas, a line of longer names is likelier
 * to be a sentence. */
static bool may_be_name(const struct field *cell, size_t most_spaces)
{
    struct slice name = slice_trimmed(cell->value, " ", " ");
    size_t spaces = 0;
    for (size_t at = 0; cell->kind == FIELD_BARE && at < name.size; at++) {
        if (name.bytes[at] < ' ' || ascii_among(name.bytes[at], "={") || at == LONGEST_BARE_NAME)
            return false;
        spaces += name.bytes[at] == ' ';
    }
    return name.size == 0 || (spaces <= most_spaces && !is_number_or_date(name));
}

static bool has_distinct_names(const struct header_line *line, struct row_look look)
{
    size_t most_spaces = !look.is_padded ? SIZE_MAX : look.cells > 2 ? 2 : 0;
    struct intern names = {0};
    struct cell_scanner scanner = cells_scan(line->text, line->syntax);
    for (struct field cell; cells_next(&scanner, &cell) && may_be_name(&cell, most_spaces);)
        if (cell.value.size)
            intern_add(&names, cell.value.bytes, cell.value.size);
    bool are_distinct = names.keys.count == look.filled;
    intern_free(&names);
    return are_distinct;
}

/* Takes a row off the lines, without its ending. False if it is unfinished. */
static bool take_row(struct slice *lines, struct row_syntax syntax, size_t most_cells, bool may_go_on,
                     struct slice *row)
{
    size_t size = lines->size ? cells_row_size(*lines, syntax, most_cells, may_go_on) : ROW_UNFINISHED;
    *row = (struct slice){lines->bytes, line_content_end(lines->bytes, 0, size, HEADER_LINE_ENDING)};
    *lines = slice_after(*lines, size);
    return size != ROW_UNFINISHED;
}

/* Whether the rows have as many cells as the header. Two thirds are enough, since an export may have notes,
 * totals, or a last row that was cut off. */
static bool rows_agree(struct slice lines, const struct header_line *header, size_t cells, bool may_go_on)
{
    size_t judged = 0;
    size_t agreeing = 0;
    cells += header_lacks_last_name(header);
    for (struct slice row;
         judged < ROWS_JUDGED && take_row(&lines, header->syntax, cells + 1, may_go_on, &row);) {
        if (header_read_directive(row, &(struct header_line){0}))
            return false;
        struct row_look look = look_at(row, header->syntax);
        bool agrees = (look.cells == cells || (look.cells == cells + 1 && look.ends_empty)) &&
                      (look.is_padded || !header->syntax.is_padded || judged > 0);
        agreeing += agrees;
        judged += agrees || (row.size && (lines.size || judged == 0));
    }
    return agreeing && 3 * agreeing >= 2 * judged;
}

struct candidate {
    struct found_header header;
    struct row_look look;
};

/* Whether the line above looks like a row of the same table. With no header, some row may happen to be all
 * words. */
static bool is_another_row(struct slice above, const struct candidate *candidate)
{
    struct row_look look = look_at(above, candidate->header.line.syntax);
    return look.cells == candidate->look.cells && !look.ends_empty && 2 * look.filled > look.cells &&
           look.is_padded == candidate->look.is_padded;
}

/* The header that starts at `at`, under the delimiter that gives the most columns. It has no cells if there
 * is none. */
static struct candidate best_at(struct slice lines, size_t at, struct slice above, bool may_go_on)
{
    struct candidate best = {0};
    for (const char *delimiter = "\t,;"; *delimiter; delimiter++) {
        struct slice rest = {lines.bytes + at, lines.size - at};
        struct candidate own = {.header.line = {HEADER_CSV, .syntax = {(uint8_t)*delimiter}}};
        struct header_line *line = &own.header.line;
        take_row(&rest, line->syntax, SIZE_MAX, false, &line->text);
        line->syntax.is_padded = look_at(line->text, line->syntax).is_padded;
        own.look = look_at(line->text, line->syntax);
        own.header.rows_from = lines.size - rest.size;
        if (own.look.filled >= 2 && own.look.cells > best.look.cells && has_distinct_names(line, own.look) &&
            !is_another_row(above, &own) && rows_agree(rest, line, own.look.cells, may_go_on))
            best = own;
    }
    return best;
}

/* Whether the line has a level as a log would write it. A title may well start with "Error", but not with
 * "ERROR" or "[error]". */
static bool has_marked_level(struct slice line)
{
    struct field_value level;
    if (level_in_text(line, false, &level) != LEVEL_FOUND)
        return false;
    return level.text.size == 1 || level.text.bytes[1] < 'a' ||
           (level.text.bytes > line.bytes && level.text.bytes[-1] == '[');
}

static bool is_from_a_log(struct slice line)
{
    struct slice opened = slice_trimmed(line, "[\"", "");
    if (slice_starts_with(line, "#"))
        return false;
    return slice_starts_with(line, "{") || stamp_scan(opened, &(struct stamp){0}) ||
           (logfmt_starts(line) && !slice_starts_with(line, "sep=")) ||
           access_log_read(line, 0, &(struct access_line){0}) || has_marked_level(line);
}

/* A spreadsheet pads its title with empty cells. So a header that ends in an empty cell yields to a later one
 * that does not. */
enum header_verdict header_find_in(struct slice lines, bool may_go_on, struct found_header *found)
{
    struct slice rest = lines;
    struct slice above = {lines.bytes, 0};
    size_t padded_cells = 0;
    bool is_local = false;
    for (size_t count = 0; count <= MOST_TITLE_LINES; count++) {
        if (rest.size == 0)
            return padded_cells ? HEADER_FOUND : may_go_on ? HEADER_UNSURE : HEADER_ABSENT;
        if (slice_starts_with(rest, BYTE_ORDER_MARK) && rest.size > BOM_BYTES)
            rest = slice_after(rest, BOM_BYTES);
        size_t at = lines.size - rest.size;
        struct slice line = slice_take_line(&rest, HEADER_LINE_ENDING);
        struct header_line directive;
        /* Windows' firewall writes local times, and says so. */
        is_local |= slice_starts_with(line, "#Time Format: Local");
        if (header_read_directive(line, &directive)) {
            directive.is_utc = !is_local;
            *found = (struct found_header){directive, lines.size - rest.size};
            return HEADER_FOUND;
        }
        if (is_from_a_log(line))
            break;
        struct candidate best = best_at(lines, at, above, may_go_on);
        if (best.look.cells &&
            (!padded_cells || (!best.look.ends_empty && best.look.cells == padded_cells))) {
            *found = best.header;
            padded_cells = best.look.cells;
            if (!best.look.ends_empty)
                break;
        }
        above = line;
    }
    return padded_cells ? HEADER_FOUND : HEADER_ABSENT;
}
