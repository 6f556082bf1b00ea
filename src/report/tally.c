/* The report of --tally: each distinct text, and how often it was selected. */
#include "report/counting.h"
#include "report/reports.h"

static bool list_rows(struct table_report *base, struct table *table, struct error *error)
{
    struct counting_report *report = (struct counting_report *)base;
    if (!counting_list(report, error))
        return false;
    tally_table_sort(&report->listed);
    table->row_count = report->listed.count;
    return true;
}

struct report *report_tally(const struct report_options *options)
{
    static const struct table_source source = {list_rows, counting_get_row, .close = counting_close};
    struct counting_report *report = counting_report_new(sizeof *report, &source, options, "--tally");
    report->table.columns.text_name = options->rows ? NULL : "text";
    return &report->table.report;
}
