#include "report/table/drawing.h"

#include "output/terminal.h"
#include "output/width.h"

void drawing_end_line(struct drawing *drawing, size_t start)
{
    const struct line_style *style = drawing->style;
    byte_vec *out = &drawing->page->bytes;
    size_t width = text_width((struct slice){out->items + start, out->count - start}, style->utf8);
    drawing->lines += drawing->is_preview || width == 0 ? 1 : (width - 1) / style->terminal.width + 1;
    vec_push(out,
             drawing->is_preview || table_is_only_times(drawing->table->columns) ? '\n' : style->terminator);
    page_spill_if_full(drawing->page);
}

void drawing_remark(struct drawing *drawing, const char *text)
{
    size_t start = drawing->page->bytes.count;
    bytes_printf(&drawing->page->bytes, drawing->style->coloured ? "\033[2m%s\033[m" : "%s", text);
    drawing_end_line(drawing, start);
}

bool drawing_stops_before(struct drawing *drawing, size_t next)
{
    enum { LINES_KEPT_FREE = 3 }; /* for the remark, and for a row that takes two */
    size_t left = drawing->table->row_count - next;
    if (!drawing->is_preview || drawing->lines + LINES_KEPT_FREE < drawing->style->terminal.height)
        return false;
    byte_vec remark = {0};
    bytes_printf(&remark, "%zu more row%s; Ctrl-C prints them all", left, left == 1 ? "" : "s");
    drawing_remark(drawing, bytes_string(&remark));
    vec_free(&remark);
    return true;
}

void drawing_put_text(const struct drawing *drawing, struct slice text)
{
    if (drawing->style->guards_terminal)
        terminal_append(&drawing->page->bytes, text, TERMINAL_LINE);
    else
        bytes_append(&drawing->page->bytes, text.bytes, text.size);
}

uint64_t table_largest_count(const struct table *table)
{
    uint64_t most = 0;
    for (size_t i = 0; i < table->row_count; i++) {
        uint64_t count = table_get(table, i).count;
        most = count > most ? count : most;
    }
    return most;
}
