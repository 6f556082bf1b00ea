/* The report of --templates: each kind of line, and how often it was selected. For --unlike the templates are
 * kept, and not printed. */
#include "report/counting.h"
#include "report/reports.h"

struct templates_report {
    struct counting_report counting;
    struct templates *learnt;
};

static bool cluster(struct counting_report *report, struct templates *templates, struct error *error)
{
    if (!counting_list(report, error))
        return false;
    tally_table_sort(&report->listed);
    for (size_t i = 0; i < report->listed.count; i++) {
        const struct tally_entry *entry = report->listed.entries[i];
        templates_add(templates, (struct slice){entry->text, entry->size}, entry->count);
    }
    tally_table_free(&report->listed);
    templates_cluster(templates);
    return true;
}

static bool list_rows(struct table_report *base, struct table *table, struct error *error)
{
    struct counting_report *report = (struct counting_report *)base;
    struct templates templates = {0};
    byte_vec text = {0};
    if (!cluster(report, &templates, error))
        return false;
    for (size_t i = 0; i < templates.all.count; i++) {
        text.count = 0;
        template_append(&text, &templates.all.items[i]);
        tally_table_add(&report->listed, bytes_slice(&text), templates.all.items[i].count);
    }
    templates_free(&templates);
    vec_free(&text);
    tally_table_sort(&report->listed);
    table->row_count = report->listed.count;
    return true;
}

static bool keep(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals, (void)page;
    struct templates_report *report = (struct templates_report *)base;
    if (!cluster(&report->counting, report->learnt, error))
        return false;
    templates_index(report->learnt);
    return true;
}

static const struct table_source source = {list_rows, counting_get_row, .close = counting_close};

struct report *report_templates(const struct report_options *options)
{
    struct counting_report *report = counting_report_new(sizeof *report, &source, options, "--templates");
    report->masks = true;
    report->table.columns = (struct table_columns){.text_name = "template", .count = COUNT_FIRST};
    return &report->table.report;
}

struct report *report_learning(const struct report_options *options, struct templates *learnt)
{
    struct counting_report *report =
        counting_report_new(sizeof(struct templates_report), &source, options, "--unlike");
    report->masks = true;
    report->table.is_live = false;
    report->table.kind.finish = keep;
    ((struct templates_report *)report)->learnt = learnt;
    return &report->table.report;
}
