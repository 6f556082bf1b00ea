#include "logs/fields/columns/cells.h"

#include "base/limits.h"

static bool ends_cell(const struct cell_scanner *scanner, const uint8_t *at)
{
    return at == scanner->end || *at == scanner->syntax.delimiter;
}

/* Some writers put a backslash before a quote, where RFC 4180 doubles it. */
static const uint8_t *read_backslashed(const struct cell_scanner *scanner, const uint8_t *at,
                                       struct field *cell)
{
    const uint8_t *quote = field_string_end(at + 1, scanner->end, &(bool){false});
    if (!quote || !ends_cell(scanner, quote + 1))
        return NULL;
    *cell = (struct field){.value = slice_between(at + 1, quote), FIELD_STRING, false, true, ESCAPES_GO};
    return quote + 1;
}

/* Some writers leave a quote inside a cell as it is, and that is accepted. But not with tabs, where a cell
 * that opens with a quote is often just text. */
const uint8_t *cells_read_quoted(const uint8_t *at, const uint8_t *end, uint8_t delimiter, struct field *cell)
{
    const struct cell_scanner *scanner = &(struct cell_scanner){at, end, {delimiter}};
    bool has_doubles = false;
    for (const uint8_t *quote = at + 1;
         (quote = field_find_either(quote, scanner->end, '"', '"')) < scanner->end; quote++) {
        if (ends_cell(scanner, quote + 1)) {
            *cell = (struct field){
                .value = slice_between(at + 1, quote), FIELD_STRING, false, has_doubles, ESCAPES_DOUBLED};
            return quote + 1;
        }
        if (quote[1] == '"') {
            has_doubles = true;
            quote++;
        } else if (quote[-1] == '\\') {
            return read_backslashed(scanner, at, cell);
        } else if (scanner->syntax.delimiter == '\t') {
            break;
        }
    }
    return NULL;
}

static bool has_odd_quotes(const uint8_t *at, const uint8_t *end)
{
    typedef uint8_t sixteen __attribute__((vector_size(16)));
    sixteen odd_places = {0};
    for (sixteen bytes; end - at >= 16; at += 16) {
        memcpy(&bytes, at, sizeof bytes);
        odd_places ^= (sixteen)(bytes == '"');
    }
    uint64_t ones = load_u64((const uint8_t *)&odd_places) ^ load_u64((const uint8_t *)&odd_places + 8);
    bool is_odd = __builtin_parityll(ones & UINT64_C(0x0101010101010101));
    for (; at < end; at++)
        is_odd ^= *at == '"';
    return is_odd;
}

size_t cells_find_odd_line(struct slice lines, size_t at)
{
    for (const uint8_t *quote; (quote = memchr(lines.bytes + at, '"', lines.size - at));) {
        size_t first = (size_t)(quote - lines.bytes);
        size_t after = line_after(lines.bytes, first, lines.size, '\n');
        if (has_odd_quotes(quote, lines.bytes + after))
            return line_start(lines.bytes, at, first, '\n');
        at = after;
    }
    return lines.size;
}

/* What follows the quote that closes the cell whose text starts at `at`, or NULL. */
static const uint8_t *after_quoted(const uint8_t *at, const uint8_t *end)
{
    while ((at = memchr(at, '"', (size_t)(end - at))) && ++at < end && *at == '"')
        at++;
    return at;
}

size_t cells_row_size(struct slice lines, struct row_syntax syntax, size_t most_cells, bool may_go_on)
{
    size_t first_line = line_after(lines.bytes, 0, lines.size, '\n');
    const uint8_t *end = lines.bytes + size_min(lines.size, LIMIT_ROW_BYTES);
    bool is_cut = lines.size > LIMIT_ROW_BYTES;
    if (!has_odd_quotes(lines.bytes, lines.bytes + first_line))
        return first_line;
    for (const uint8_t *at = lines.bytes; most_cells > 0; most_cells--, at++) {
        while (syntax.is_padded && at < end && *at == ' ')
            at++;
        at = at < end && *at == '"' ? after_quoted(at + 1, end)
                                    : field_find_either(at, end, (char)syntax.delimiter, '\n');
        if (!at)
            return may_go_on && !is_cut ? ROW_UNFINISHED : first_line;
        while (at < end && *at == '\r')
            at++;
        if (at == end)
            return is_cut ? first_line : lines.size;
        if (*at != syntax.delimiter)
            return *at == '\n' ? (size_t)(at + 1 - lines.bytes) : first_line;
    }
    return first_line;
}
