#include "report/table/chart.h"

#include "base/limits.h"
#include "output/bar.h"
#include "output/terminal.h"
#include "output/width.h"
#include "report/table/drawing.h"
#include "report/table/grouping.h"

/* The commonest groups each have a series in the chart, and the rest share the last. */
enum { MOST_SERIES = 7 };

struct legend {
    struct intern groups;
    uint8_t *series_of; /* by the group's number */
    struct series {
        struct slice name;
        enum level level;
        const char *colour;
    } series[MOST_SERIES];
    size_t count;
};

/* Appends the time and the count, and returns the columns that are left for a bar. */
static size_t append_axis(struct drawing *drawing, int64_t seconds, uint64_t count, uint64_t most)
{
    enum { ROOM_FOR_A_DATE = 48, ROOM_FOR_A_DAY = 32 };
    byte_vec *out = &drawing->page->bytes;
    struct date_time time = date_time_of(seconds);
    size_t start = out->count;
    size_t width = drawing->style->terminal.width;
    bool has_clock = drawing->table->span % DAY != 0;
    if (width >= ROOM_FOR_A_DATE || !has_clock)
        bytes_printf(out, "%04d-", time.year);
    if (width >= ROOM_FOR_A_DAY || !has_clock)
        bytes_printf(out, "%02d-%02d ", time.month, time.day);
    if (has_clock)
        bytes_printf(out, drawing->table->span % MINUTE ? "%02d:%02d:%02d " : "%02d:%02d ", time.hour,
                     time.minute, time.second);
    bytes_append_number(out, count, number_width(most));
    size_t used = out->count - start + 2;
    if (!count || used >= width)
        return 0;
    vec_push(out, ' ');
    return width - used;
}

static void draw_bars(struct drawing *drawing)
{
    uint64_t most = table_largest_count(drawing->table);
    for (size_t i = 0; i < drawing->table->row_count && !drawing_stops_before(drawing, i); i++) {
        struct table_row row = table_get(drawing->table, i);
        size_t start = drawing->page->bytes.count;
        size_t room = append_axis(drawing, row.time, row.count, most);
        if (room)
            bar_append(&drawing->page->bytes, (double)room * (double)row.count / (double)most,
                       drawing->style->utf8);
        drawing_end_line(drawing, start);
    }
}

/* Levels get their usual colours, unless two series would then look the same. */
static void choose_colours(struct legend *legend)
{
    static const char *const in_turn[MOST_SERIES] = {"34", "33", "32", "35", "36", "31", "90"};
    static const char *const by_level[] = {"90", "90", "34", "32", "36", "33", "31", "35"};
    unsigned levels = 0;
    for (size_t i = 0; i < legend->count; i++)
        levels |= 1U << (legend->series[i].level ? legend->series[i].level : LEVEL_TRACE);
    bool are_levels = levels > 1U << LEVEL_TRACE && (size_t)__builtin_popcount(levels) == legend->count;
    for (size_t i = 0; i < legend->count; i++)
        legend->series[i].colour = are_levels ? by_level[legend->series[i].level] : in_turn[i];
}

static void make_legend(struct legend *legend, const struct table *table)
{
    listed_group_vec groups = {0};
    vec_reserve(&groups, MOST_SERIES);
    for (size_t i = 0; i < table->row_count; i++) {
        struct table_row row = table_get(table, i);
        uint32_t number = intern_add(&legend->groups, row.group.bytes, row.group.size);
        if (number == groups.count)
            vec_push(&groups, (struct listed_group){legend->groups.keys.items[number], 0, number});
        groups.items[number].count += row.count;
    }
    groups_sort(&groups, false);
    bool is_by_level = level_key_is_known(table_field_name(table->columns, 0));
    legend->count = size_min(groups.count, MOST_SERIES);
    legend->series_of = memory_zeroed(groups.count + 1, 1);
    for (size_t i = 0; i < groups.count; i++) {
        struct slice name = i < MOST_SERIES ? groups.items[i].key : slice_of("(others)");
        legend->series_of[groups.items[i].number] = (uint8_t)size_min(i, MOST_SERIES - 1);
        legend->series[size_min(i, MOST_SERIES - 1)] =
            (struct series){name.size ? name : slice_of("(none)"), is_by_level ? level_of(name) : LEVEL_NONE};
    }
    choose_colours(legend);
    vec_free(&groups);
}

/* With no colours, each series has a pattern of its own. */
static void append_blocks(const struct drawing *drawing, const struct legend *legend, size_t series,
                          size_t count)
{
    static const char *const patterns[MOST_SERIES] = {"█", "░", "▓", "▒", "▄", "▀", "·"};
    static const char *const ascii_patterns[MOST_SERIES] = {"#", "=", "+", "o", "*", "x", "."};
    const struct line_style *style = drawing->style;
    byte_vec *out = &drawing->page->bytes;
    if (style->coloured)
        bytes_printf(out, "\033[%sm", legend->series[series].colour);
    while (count--)
        bytes_append_string(out, (style->utf8 ? patterns : ascii_patterns)[style->coloured ? 0 : series]);
    bytes_append_string(out, style->coloured ? "\033[m" : "");
}

static void draw_legend(struct drawing *drawing, const struct legend *legend)
{
    byte_vec *out = &drawing->page->bytes;
    byte_vec name = {0};
    size_t start = out->count;
    for (size_t i = 0, column = 0; i < legend->count; i++) {
        name.count = 0;
        for (struct slice rest = legend->series[i].name; rest.size;) {
            vec_push(&name, ' ');
            terminal_append(&name, slice_take_line(&rest, (struct line_ending){'\t'}), TERMINAL_NAME);
        }
        size_t width = 1 + text_width(bytes_slice(&name), drawing->style->utf8);
        if (column && column + 2 + width > drawing->style->terminal.width) {
            drawing_end_line(drawing, start);
            start = out->count;
            column = 0;
        }
        bytes_append_string(out, column ? "  " : "");
        column += (column ? 2 : 0) + width;
        append_blocks(drawing, legend, i, 1);
        bytes_append(out, name.items, name.count);
    }
    if (legend->count)
        drawing_end_line(drawing, start);
    vec_free(&name);
}

struct stack {
    int64_t time;
    uint64_t total, counts[MOST_SERIES];
};

/* Takes the rows that have the time of the row `*next`. */
static struct stack take_stack(const struct table *table, const struct legend *legend, size_t *next)
{
    struct stack stack = {table_get(table, *next).time};
    for (struct table_row row; *next < table->row_count && (row = table_get(table, *next)).time == stack.time;
         ++*next) {
        stack.counts[legend->series_of[intern_find(&legend->groups, row.group.bytes, row.group.size)]] +=
            row.count;
        stack.total += row.count;
    }
    return stack;
}

/* However small a series is, it gets a column, since it may be the only error. */
static void draw_stack(struct drawing *drawing, const struct legend *legend, const struct stack *stack,
                       uint64_t most)
{
    size_t start = drawing->page->bytes.count;
    size_t room = append_axis(drawing, stack->time, stack->total, most);
    double scale = (double)(room - size_min(room, legend->count)) / (double)most;
    uint64_t so_far = 0;
    for (size_t i = 0, drawn = 0; i < legend->count && drawn < room; i++) {
        if (stack->counts[i] == 0)
            continue;
        /* A series' end is rounded, and not its length, so that equal totals make equal bars. */
        so_far += stack->counts[i];
        size_t end = size_max((size_t)(scale * (double)so_far + 0.5), drawn + 1);
        append_blocks(drawing, legend, i, end - drawn);
        drawn = end;
    }
    drawing_end_line(drawing, start);
}

static void draw_stacks(struct drawing *drawing)
{
    const struct table *table = drawing->table;
    struct legend legend = {0};
    uint64_t most = 0;
    make_legend(&legend, table);
    for (size_t next = 0; next < table->row_count;) {
        uint64_t total = take_stack(table, &legend, &next).total;
        most = total > most ? total : most;
    }
    /* A preview is cut at the bottom, and a whole chart scrolls off the top. The legend goes where it stays
     * visible. */
    if (drawing->is_preview)
        draw_legend(drawing, &legend);
    struct stack empty = {table->row_count ? table_get(table, 0).time : 0};
    bool shows_gaps =
        table->row_count && !drawing->options->having.count &&
        (table_get(table, table->row_count - 1).time - empty.time) / table->span < LIMIT_HISTOGRAM_ROWS;
    for (size_t next = 0; next < table->row_count && !drawing_stops_before(drawing, next);) {
        struct stack stack = shows_gaps && empty.time < table_get(table, next).time
                                 ? empty
                                 : take_stack(table, &legend, &next);
        draw_stack(drawing, &legend, &stack, most);
        empty.time = stack.time + table->span;
    }
    if (!drawing->is_preview)
        draw_legend(drawing, &legend);
    intern_free(&legend.groups);
    free(legend.series_of);
}

void chart_draw(struct drawing *drawing)
{
    (table_field_count(drawing->table->columns) ? draw_stacks : draw_bars)(drawing);
}
