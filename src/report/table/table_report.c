#include "report/table/table_report.h"

#include "report/table/choose.h"
#include "report/table/draw.h"
#include "report/table/write.h"

#include <unistd.h>

static bool begin(struct report *base, struct page *page, struct error *error)
{
    (void)page;
    struct table_report *report = (struct table_report *)base;
    report->notes_types = table_options_need_types(&report->columns, report->options);
    return table_check_names(&report->columns, report->options, error) &&
           table_check_format(&report->columns, report->options->format, error);
}

static void write_table(const struct table_report *report, const struct table *table, struct page *page)
{
    struct table_writer writer = {table->columns, report->options->format, report->style};
    table_write_header(&writer, page);
    for (size_t i = 0; i < table->row_count; i++) {
        struct table_row row = table_get(table, i);
        table_write_row(&writer, &row, page);
    }
    table_writer_free(&writer);
}

/* A preview has only the rows that fit the screen, and no warnings. */
static bool give_table(struct table_report *report, bool is_preview, struct page *page, struct error *error)
{
    struct table whole = {&report->columns, .get_row = report->source->get_row, .source = report};
    struct chosen_rows chosen = {0};
    bool good = report->source->list_rows(report, &whole, error);
    whole.span = report->columns.has_time ? time_bins_rows(&report->notes.times).span : 0;
    good = good && table_choose(&chosen, &whole, report->options, is_preview ? NULL : page, error);
    struct line_style style = *report->style;
    if (is_preview)
        style.terminal = terminal_size_of(STDOUT_FILENO);
    if (good && style.terminal.width && (is_preview || report->options->format == FORMAT_PLAIN))
        table_draw(&(struct drawing){&chosen.table, &whole, report->options, &style, page, is_preview});
    else if (good)
        write_table(report, &chosen.table, page);
    chosen_rows_free(&chosen);
    return good;
}

static void preview(struct report *base, struct page *page)
{
    give_table((struct table_report *)base, true, page, &(struct error){""});
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    struct table_report *report = (struct table_report *)base;
    report->is_live = false;
    if (!give_table(report, false, page, error))
        return false;
    if (report->source->warn)
        report->source->warn(report, totals, page);
    return true;
}

static void close_report(struct report *base)
{
    struct table_report *report = (struct table_report *)base;
    report->source->close(report);
    time_bins_free(&report->notes.times);
    group_notes_free(&report->notes);
}

struct table_report *table_report_new(size_t size, struct report_kind kind, const struct table_source *source,
                                      const struct report_options *options)
{
    struct table_report *report = memory_zeroed(1, size);
    *report = (struct table_report){
        .report = {&report->kind, {options->by_time ? ASKS_TIMES : 0, WAIVES_THE_UNSELECTED}},
        .kind = {kind.scratch_size, kind.take, kind.merge, .begin = begin, .preview = preview,
                 .finish = finish, .close = close_report},
        .source = source,
        .style = options->style,
        .rows = options->rows,
        .options = &options->table,
        .columns = {options->by_time, options->rows},
        .is_live = true,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .notes.times = time_bins_for(options->histogram_span),
    };
    return report;
}

void table_report_start_grouper(const struct table_report *report, struct grouper *grouper,
                                const struct excerpt *excerpt)
{
    grouper->by_time = report->columns.has_time;
    grouper->notes_types = report->notes_types;
    if (grouper->by_time && !grouper->notes.times.width)
        grouper->notes.times = time_bins_for(report->notes.times.span);
    row_maker_start(&grouper->rows, report->rows, excerpt);
}

bool table_report_lists_a_copy(const struct table_report *report, struct time_rows *rows)
{
    int64_t span = report->notes.times.span;
    bool bins_are_rows = !report->columns.has_time || (span && DAY % span == 0);
    *rows = bins_are_rows ? (struct time_rows){0} : time_bins_rows(&report->notes.times);
    return report->is_live || !bins_are_rows;
}

void table_report_read_key(const struct table_report *report, struct slice key, struct table_row *row)
{
    size_t skipped = report->columns.has_time ? GROUP_TIME_BYTES : 0;
    row->time = skipped ? group_key_time(key) : 0;
    row->group = slice_after(key, skipped);
    if (report->notes_types)
        row->types = group_notes_types(&report->notes, row->group);
}
