#include "report/table/choose.h"

#include "logs/time/time_key.h"
#include "output/terminal.h"
#include "report/table/cells.h"
#include "report/table/ranking.h"
#include "report/table/sort_key.h"
#include "select/where/compare.h"

#define NO_COLUMN SIZE_MAX

static size_t find_column(const slice_vec *names, struct slice name)
{
    for (size_t i = 0; i < names->count; i++)
        if (slice_equals(names->items[i], name))
            return i;
    return NO_COLUMN;
}

/* Adds the column names that --having uses, and then those of --sort-by. Returns how many the first are. */
static size_t list_used_names(const struct table_options *options, slice_vec *used)
{
    for (size_t i = 0; i < options->having.count; i++) {
        const struct field_set *fields = &options->having.items[i]->fields;
        for (uint64_t rest = fields->named; rest; rest &= rest - 1)
            vec_push(used, fields->paths.names[__builtin_ctzll(rest)]);
    }
    size_t tested = used->count;
    for (size_t i = 0; i < options->sort_by.count; i++)
        vec_push(used, options->sort_by.items[i].name);
    return tested;
}

bool table_check_names(const struct table_columns *columns, const struct table_options *options,
                       struct error *error)
{
    slice_vec names = {0};
    slice_vec used = {0};
    size_t tested = list_used_names(options, &used);
    size_t at = 0;
    table_list_names(columns, &names);
    while (at < used.count && find_column(&names, used.items[at]) != NO_COLUMN)
        at++;
    bool good = at == used.count;
    if (!good) {
        byte_vec list = {0};
        for (size_t i = 0; i < names.count; i++)
            bytes_printf(&list, "%s%.*s", i ? ", " : "", (int)names.items[i].size, names.items[i].bytes);
        error_format(error, "%s: the table has no column '%.*s'; its columns are %s",
                     at < tested ? "--having" : "--sort-by", (int)used.items[at].size, used.items[at].bytes,
                     bytes_string(&list));
        vec_free(&list);
    }
    vec_free(&names);
    vec_free(&used);
    return good;
}

bool table_options_need_types(const struct table_columns *columns, const struct table_options *options)
{
    slice_vec used = {0};
    bool needs = options->format == FORMAT_JSON;
    list_used_names(options, &used);
    for (size_t i = 0; i < table_field_count(columns); i++)
        needs |= find_column(&used, table_field_name(columns, i)) != NO_COLUMN;
    vec_free(&used);
    return needs && table_field_count(columns);
}

struct chooser {
    const struct table_options *options;
    slice_vec names;
    struct cells cells; /* of the current row */
    struct calendar calendar;
    int64_t now;
    VEC(struct comparer) comparers; /* by test */
    struct comparer *current;       /* that of the test being evaluated */
    byte_vec incomparable;          /* the warning about the first value that could not be compared */
};

static const struct cell *cell_named(const struct chooser *chooser, struct slice name)
{
    return &chooser->cells.all.items[find_column(&chooser->names, name)];
}

static struct instant time_in(struct chooser *chooser, const struct cell *cell)
{
    struct stamp stamp;
    if (!time_in_field(&(struct field){.value = cell->value.text}, NULL, &stamp))
        return NO_TIME;
    stamp_resolve_zone(&stamp, &chooser->calendar);
    return calendar_resolve(&chooser->calendar, &stamp.time, chooser->now);
}

/* A figure computed from durations is in milliseconds, so it can be compared with a duration. */
static struct comparison compare_cell(struct chooser *chooser, struct comparer *comparer,
                                      const struct test *test, const struct cell *cell)
{
    struct decimal number;
    struct amount amount;
    struct instant time = test->is_time ? time_in(chooser, cell) : NO_TIME;
    if (instant_is_known(time))
        return compare_instant(comparer, test, time);
    if (cell->is_figure && test->is_duration && decimal_read(cell->value.text, &number) &&
        amount_of_decimal(&number, &amount))
        return (struct comparison){test->accepts & order_by_sign(amount_compare(&amount, &test->duration))};
    return compare_value(comparer, test, &cell->value);
}

static bool holds_in_row(void *context, const struct test *test)
{
    struct chooser *chooser = context;
    struct comparer *comparer = chooser->current;
    struct slice name = comparer->tree->fields.paths.names[test->field];
    const struct cell *cell = cell_named(chooser, name);
    if (cell->is_missing || test->kind == TEST_PRESENT)
        return !cell->is_missing;
    struct comparison result = compare_cell(chooser, comparer, test, cell);
    if (result.is_incomparable && chooser->incomparable.count == 0) {
        enum { LONGEST_EXAMPLE = 60 };
        bytes_printf(&chooser->incomparable, "%.*s cannot be compared with values of %.*s such as '",
                     (int)test->text.size, test->text.bytes, (int)name.size, name.bytes);
        terminal_append(
            &chooser->incomparable,
            (struct slice){cell->value.text.bytes, size_min(cell->value.text.size, LONGEST_EXAMPLE)},
            TERMINAL_NAME);
    }
    return result.holds;
}

static bool passes_all(struct chooser *chooser)
{
    for (size_t i = 0; i < chooser->comparers.count; i++) {
        chooser->current = &chooser->comparers.items[i];
        if (!test_evaluate(chooser->current->tree->root, holds_in_row, chooser))
            return false;
    }
    return true;
}

static struct slice make_key(struct chooser *chooser, byte_vec *key)
{
    key->count = 0;
    for (size_t i = 0; i < chooser->options->sort_by.count; i++) {
        const struct sort_column *column = &chooser->options->sort_by.items[i];
        const struct cell *cell = cell_named(chooser, column->name);
        sort_key_append(key, column, &cell->value, column->is_time ? time_in(chooser, cell) : NO_TIME);
    }
    return bytes_slice(key);
}

static void rank_rows(struct chooser *chooser, const struct table *whole, size_vec *indexes)
{
    struct ranking ranking = {table_rows_kept(chooser->options)};
    byte_vec key = {0};
    for (size_t i = 0; i < whole->row_count; i++) {
        struct table_row row = table_get(whole, i);
        cells_of_row(&chooser->cells, whole->columns, &row);
        if (passes_all(chooser))
            ranking_add(&ranking, make_key(chooser, &key), (struct slice){(const uint8_t *)&i, sizeof i});
    }
    ranking_sort(&ranking);
    vec_reserve(indexes, ranking.entries.count);
    for (size_t i = 0; i < ranking.entries.count; i++)
        memcpy(&indexes->items[indexes->count++], ranking_text(&ranking, i).bytes, sizeof(size_t));
    ranking_free(&ranking);
    vec_free(&key);
}

/* The times that the table covers. In --having, a time with no year gets the year that is nearest to them. */
static struct time_range span_of(const struct table *table)
{
    if (!table->columns->has_time || table->row_count == 0)
        return ALL_TIME;
    return (struct time_range){{table_get(table, 0).time}, {table_get(table, table->row_count - 1).time}};
}

static void get_chosen_row(void *source, size_t index, struct table_row *row)
{
    const struct chosen_rows *chosen = source;
    *row = table_get(chosen->whole, chosen->indexes.items[index]);
}

bool table_choose(struct chosen_rows *chosen, const struct table *whole, const struct table_options *options,
                  struct page *warnings, struct error *error)
{
    *chosen = (struct chosen_rows){*whole, whole};
    chosen->table.row_count = size_within(table_rows_kept(options), whole->row_count);
    if (options->having.count == 0 && options->sort_by.count == 0)
        return true;
    struct chooser chooser = {options, .now = instant_now().seconds};
    table_list_names(whole->columns, &chooser.names);
    for (size_t i = 0; i < options->having.count; i++) {
        vec_push(&chooser.comparers, (struct comparer){0});
        comparer_init(&vec_last(&chooser.comparers), options->having.items[i]);
        vec_last(&chooser.comparers).span = span_of(whole);
    }
    rank_rows(&chooser, whole, &chosen->indexes);
    chosen->table =
        (struct table){whole->columns, chosen->indexes.count, whole->span, get_chosen_row, chosen};
    if (warnings && chooser.incomparable.count)
        page_message(warnings, "warning: --having: %s'", bytes_string(&chooser.incomparable));
    bool gave_up = false;
    for (size_t i = 0; i < chooser.comparers.count; i++) {
        gave_up |= chooser.comparers.items[i].gave_up;
        comparer_free(&chooser.comparers.items[i], &(struct usage){0});
    }
    vec_free(&chooser.comparers);
    vec_free(&chooser.names);
    vec_free(&chooser.incomparable);
    cells_free(&chooser.cells);
    return !gave_up || error_set(error, "--having: a pattern takes too many steps of backtracking on a row");
}

void chosen_rows_free(struct chosen_rows *chosen)
{
    vec_free(&chosen->indexes);
}
