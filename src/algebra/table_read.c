#include "algebra/table_read.h"

#include "base/ascii.h"
#include "syntax/parse.h"

#define SHOWN(slice) (int)size_min((slice).size, 60), (slice).bytes

enum lambda_reading { LAMBDA_ABSENT, LAMBDA_EMPTY, LAMBDA_LETTER };

struct reader {
    struct state_table *table;
    struct syntax *syntax;
    struct error *error;
    struct slice rest; /* of the line */
    bool has_start;
    bool has_epsilon;
    size_t lambda_count; /* how many headings are λ, Λ or ϵ */
    bool lambda_is_empty;
};

static struct slice take(struct reader *reader, size_t size)
{
    struct slice taken = {reader->rest.bytes, size};
    reader->rest = (struct slice){taken.bytes + size, reader->rest.size - size};
    return taken;
}

static bool takes(struct reader *reader, const char *text)
{
    bool found = slice_starts_with(reader->rest, text);
    take(reader, found ? strlen(text) : 0);
    return found;
}

/* Skips white space, and tells whether anything but a comment is left on the line. */
static bool has_more(struct reader *reader)
{
    while (takes(reader, " ") || takes(reader, "\t") || takes(reader, "\xc2\xa0"))
        continue;
    return reader->rest.size > 0 && reader->rest.bytes[0] != '#';
}

static struct slice take_word(struct reader *reader, size_t from, const char *enders)
{
    struct slice rest = reader->rest;
    while (from < rest.size && !ascii_among(rest.bytes[from], enders) &&
           !slice_starts_with(slice_after(rest, from), "\xc2\xa0"))
        from++;
    return take(reader, from);
}

static struct slice take_name(struct reader *reader)
{
    return take_word(reader, 0, " \t#{},");
}

/* A bracket class may hold a space or a #. */
static struct slice take_heading(struct reader *reader)
{
    struct slice rest = reader->rest;
    size_t at = 1;
    while (rest.bytes[0] == '[' && at < rest.size && rest.bytes[at] != ']')
        at += rest.bytes[at] == '\\' ? 2 : 1;
    return take_word(reader, at < rest.size ? at : 1, " \t");
}

/* Symbols and names are printed again, so they must be fit for a terminal and for Graphviz. */
static bool check_printable(struct reader *reader, struct slice word)
{
    for (size_t at = 0; at < word.size;) {
        uint32_t symbol;
        at += utf8_decode(word.bytes + at, word.size - at, &symbol);
        if (symbol < ' ' || (symbol >= 0x7f && symbol < 0xa0) || symbol_is_stray(symbol))
            return error_set(reader->error, "a control character, or a byte that is not UTF-8");
    }
    return true;
}

static bool has_lambda(struct slice text)
{
    const char *signs = "λ Λ ϵ";
    for (struct slice sign; text.size && words_next(&signs, &sign);)
        if (memmem(text.bytes, text.size, sign.bytes, sign.size))
            return true;
    return false;
}

static bool read_heading(struct reader *reader, struct slice heading)
{
    if (!check_printable(reader, heading))
        return false;
    charset_id column = COLUMN_EPSILON;
    bool single = symbol_count(true, heading) == 1;
    bool is_lambda = single && has_lambda(heading);
    bool is_epsilon = slice_equals(heading, slice_of("ε")) || slice_equals(heading, slice_of("eps"));
    reader->lambda_count += is_lambda;
    reader->has_epsilon |= is_epsilon;
    if (is_lambda ? !reader->lambda_is_empty : !is_epsilon) {
        struct syntax_error fault = {0};
        const struct ast *set = NULL;
        if (single || ascii_among(heading.bytes[0], "[\\"))
            set = parse_pattern(reader->syntax,
                                &(struct parse_options){single ? DIALECT_FIXED : DIALECT_NATIVE}, heading,
                                &fault);
        if (!set || set->kind != AST_SET)
            return error_set(reader->error,
                             "the symbol '%.*s' is not one character, a bracket class or ε%s%s",
                             SHOWN(heading), error_is_set(&fault.error) ? ": " : "", fault.error.message);
        column = set->value;
    }
    for (size_t i = 0; i < reader->table->columns.count; i++)
        if (reader->table->columns.items[i] == column)
            return error_set(reader->error, "the symbol '%.*s' has two columns", SHOWN(heading));
    vec_push(&reader->table->columns, column);
    return true;
}

static bool read_headings(struct reader *reader)
{
    while (has_more(reader))
        if (!read_heading(reader, take_heading(reader)))
            return false;
    return true;
}

static struct slice take_marks_and_name(struct reader *reader, bool *starts, bool *accepts)
{
    for (*starts = *accepts = false; has_more(reader);) {
        if (takes(reader, "->") || takes(reader, "→"))
            *starts = true;
        else if (takes(reader, "*"))
            *accepts = true;
        else
            break;
    }
    return take_name(reader);
}

static bool is_no_state(struct slice name)
{
    return slice_equals(name, slice_of("-")) || slice_equals(name, slice_of("∅"));
}

static bool read_state(struct reader *reader)
{
    struct state_table *table = reader->table;
    bool starts;
    bool accepts;
    struct slice name = take_marks_and_name(reader, &starts, &accepts);
    if (!check_printable(reader, name))
        return false;
    if (name.size == 0 || is_no_state(name))
        return error_set(reader->error, "a row must start with its state's name");
    if (intern_add(&table->names, name.bytes, name.size) < state_table_rows(table))
        return error_set(reader->error, "the state '%.*s' has two rows", SHOWN(name));
    if (starts && reader->has_start)
        return error_set(reader->error, "a second start state; only one row may be marked ->");
    if (starts)
        table->start = (uint32_t)state_table_rows(table);
    reader->has_start |= starts;
    vec_push(&table->accepting, accepts);
    return true;
}

static bool read_target(struct reader *reader)
{
    struct slice name = take_name(reader);
    uint32_t state = intern_find(&reader->table->names, name.bytes, name.size);
    if (state != INTERN_ABSENT)
        vec_push(&reader->table->targets, state);
    else if (name.size == 0)
        return error_set(reader->error, "a cell is a state, a set like {p,q}, or -");
    else if (!is_no_state(name))
        return error_set(reader->error, "unknown state '%.*s': it has no row", SHOWN(name));
    return true;
}

static bool read_cell(struct reader *reader)
{
    if (!takes(reader, "{"))
        return read_target(reader);
    while (has_more(reader)) {
        if (takes(reader, "}"))
            return true;
        if (!takes(reader, ",") && !read_target(reader))
            return false;
    }
    return error_set(reader->error, "a set of states lacks its }");
}

static bool read_cells(struct reader *reader)
{
    struct state_table *table = reader->table;
    bool mark;
    struct slice name = take_marks_and_name(reader, &mark, &mark);
    size_t cells = 0;
    for (; has_more(reader); cells++) {
        if (!read_cell(reader))
            return false;
        vec_push(&table->cell_ends, table->targets.count);
    }
    return cells == table->columns.count ||
           error_set(reader->error, "the row of '%.*s' has %zu cell%s, and the first row names %zu symbol%s",
                     SHOWN(name), cells, cells == 1 ? "" : "s", table->columns.count,
                     table->columns.count == 1 ? "" : "s");
}

static bool read_rows(struct reader *reader, struct slice text, size_t *line,
                      bool (*read_row)(struct reader *))
{
    bool past_headings = false;
    for (*line = 1; slice_next_line(&text, &reader->rest); ++*line) {
        if (!has_more(reader))
            continue;
        if (past_headings ? !read_row(reader) : read_row == read_state && !read_headings(reader))
            return false;
        past_headings = true;
    }
    *line = size_max(*line - 1, 1);
    return true;
}

static bool read_all(struct reader *reader, struct slice text, size_t *line)
{
    /* A cell may name a state whose row comes later, so the states are read first. */
    *reader->table = (struct state_table){0};
    return read_rows(reader, text, line, read_state) && read_rows(reader, text, line, read_cells);
}

static bool is_complete_dfa(const struct state_table *table)
{
    for (size_t cell = 0; cell < table->cell_ends.count; cell++)
        if (table->cell_ends.items[cell] != cell + 1)
            return false;
    return true;
}

/* Whether a column headed λ holds the empty moves or a letter. In a table that kleene wrote it is a letter,
 * and such a table either has a column for ε too or is a complete DFA. */
static enum lambda_reading read_lambda(struct slice text, bool is_textbook)
{
    struct syntax scratch = {.charmap.utf8 = true};
    struct state_table table;
    struct error ignored;
    size_t line;
    struct reader reader = {&table, &scratch, &ignored};
    bool is_good = read_all(&reader, text, &line);
    bool is_empty = is_good && reader.lambda_count == 1 && !reader.has_epsilon &&
                    (is_textbook || !is_complete_dfa(&table));
    state_table_free(&table);
    syntax_free(&scratch);
    return reader.lambda_count == 0 ? LAMBDA_ABSENT : is_empty ? LAMBDA_EMPTY : LAMBDA_LETTER;
}

bool state_table_read(struct state_table *table, struct syntax *syntax, struct slice text,
                      struct state_table_reading *reading, struct error *error)
{
    enum lambda_reading lambda = has_lambda(text) ? read_lambda(text, reading->is_textbook) : LAMBDA_ABSENT;
    struct reader reader = {table, syntax, error, .lambda_is_empty = lambda == LAMBDA_EMPTY};
    reading->took_sign_for_letter = lambda == LAMBDA_LETTER;
    if (!read_all(&reader, text, &reading->line))
        return false;
    if (state_table_rows(table) == 0)
        return error_set(error, "the table has no states");
    return reader.has_start || error_set(error, "no start state; mark one row with ->");
}
