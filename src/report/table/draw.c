#include "report/table/draw.h"

#include "output/aligned.h"
#include "output/bar.h"
#include "output/terminal.h"

struct drawing {
    const struct table *table;
    const struct line_style *style;
    struct page *page;
};

static void end_line(struct drawing *drawing, uint8_t terminator)
{
    vec_push(&drawing->page->bytes, terminator);
    page_spill_if_full(drawing->page);
}

static uint64_t largest_count(const struct table *table)
{
    uint64_t most = 0;
    for (size_t i = 0; i < table->row_count; i++) {
        uint64_t count = table_get(table, i).count;
        most = count > most ? count : most;
    }
    return most;
}

static void draw_counts(struct drawing *drawing)
{
    enum { LONGEST_BAR = 20, SHARE_OF_THE_WIDTH = 8 };
    const struct line_style *style = drawing->style;
    byte_vec *out = &drawing->page->bytes;
    size_t room = size_max(size_min(style->terminal_width / SHARE_OF_THE_WIDTH, LONGEST_BAR), 1);
    uint64_t most = largest_count(drawing->table);
    for (size_t i = 0; i < drawing->table->row_count; i++) {
        struct table_row row = table_get(drawing->table, i);
        bytes_append_number(out, row.count, number_width(most));
        vec_push(out, ' ');
        size_t taken = bar_append(out, (double)room * (double)row.count / (double)most, style->utf8);
        bytes_append_repeated(out, ' ', room - size_min(taken, room) + 1);
        if (style->guards_terminal)
            terminal_append(out, row.group, TERMINAL_LINE);
        else
            bytes_append(out, row.group.bytes, row.group.size);
        end_line(drawing, style->terminator);
    }
}

/* Line 0 is the header. */
static struct slice join_line(const struct table *table, size_t line, byte_vec *text)
{
    text->count = 0;
    if (line == 0) {
        table_join_names(table->columns, text);
    } else {
        struct table_row row = table_get(table, line - 1);
        table_join_row(table->columns, &row, text);
    }
    return bytes_slice(text);
}

static void draw_columns(struct drawing *drawing)
{
    const struct table *table = drawing->table;
    const struct line_style *style = drawing->style;
    struct alignment alignment = {table->columns->has_time + table_field_count(table->columns),
                                  style->terminal_width, style->utf8};
    byte_vec text = {0};
    for (size_t line = 0; line <= table->row_count; line++)
        alignment_measure(&alignment, join_line(table, line, &text));
    for (size_t line = 0; line <= table->row_count; line++) {
        alignment_append(&alignment, join_line(table, line, &text), &drawing->page->bytes);
        end_line(drawing, style->terminator);
    }
    alignment_free(&alignment);
    vec_free(&text);
}

/* Appends the time and the count, and returns the columns that are left for a bar. */
static size_t append_axis(struct drawing *drawing, int64_t seconds, uint64_t count, uint64_t most)
{
    enum { ROOM_FOR_A_DATE = 48, ROOM_FOR_A_DAY = 32 };
    byte_vec *out = &drawing->page->bytes;
    struct date_time time = date_time_of(seconds);
    size_t start = out->count;
    size_t width = drawing->style->terminal_width;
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

static void draw_times(struct drawing *drawing)
{
    uint64_t most = largest_count(drawing->table);
    for (size_t i = 0; i < drawing->table->row_count; i++) {
        struct table_row row = table_get(drawing->table, i);
        size_t room = append_axis(drawing, row.time, row.count, most);
        if (room)
            bar_append(&drawing->page->bytes, (double)room * (double)row.count / (double)most,
                       drawing->style->utf8);
        end_line(drawing, '\n');
    }
}

void table_draw(const struct table *table, const struct line_style *style, struct page *page)
{
    struct drawing drawing = {table, style, page};
    if (table->columns->figure_names)
        draw_columns(&drawing);
    else if (table->columns->has_time)
        draw_times(&drawing);
    else
        draw_counts(&drawing);
}
