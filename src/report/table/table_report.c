#include "report/table/table_report.h"

#include "report/table/draw.h"

/* Only a table with figures has a header. The times of a plain histogram are lines, whatever -z says. */
static void write_plain(const struct table *table, uint8_t terminator, struct page *page)
{
    if (table->columns->figure_names) {
        table_join_names(table->columns, &page->bytes);
        vec_push(&page->bytes, terminator);
    } else if (table->columns->has_time && !table_field_count(table->columns)) {
        terminator = '\n';
    }
    for (size_t i = 0; i < table->row_count; i++) {
        struct table_row row = table_get(table, i);
        table_join_row(table->columns, &row, &page->bytes);
        vec_push(&page->bytes, terminator);
        page_spill_if_full(page);
    }
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    struct table_report *report = (struct table_report *)base;
    struct table table = {&report->columns, .get_row = report->source->get_row, .source = report};
    if (!report->source->list_rows(report, &table, error))
        return false;
    if (report->style->terminal_width)
        table_draw(&table, report->style, page);
    else
        write_plain(&table, report->style->terminator, page);
    if (report->source->warn)
        report->source->warn(report, totals, page);
    return true;
}

static void close_report(struct report *base)
{
    struct table_report *report = (struct table_report *)base;
    report->source->close(report);
}

struct table_report *table_report_new(size_t size, struct report_kind kind, const struct table_source *source,
                                      const struct report_options *options)
{
    struct table_report *report = memory_zeroed(1, size);
    *report = (struct table_report){
        .report = {&report->kind, {0, WAIVES_THE_UNSELECTED}},
        .kind = {kind.part_size, kind.take, kind.merge, .finish = finish, .close = close_report},
        .source = source,
        .style = options->style,
        .rows = options->rows,
        .columns.fields = options->rows,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    return report;
}
