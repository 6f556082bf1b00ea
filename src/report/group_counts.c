/* The reports of --distinct, and of --histogram with --fields. Both count texts, and then add up the counts
 * that belong to one row. For --distinct a text is a pair of a group and a value, so a row's number of texts
 * is its number of distinct values. */
#include "report/counting.h"
#include "report/reports.h"

struct group_counts_report {
    struct counting_report counting;

    /* Set when the rows are listed. */
    struct intern keys;
    listed_group_vec groups;
    VEC(uint64_t) distinct; /* by the group's number */
    byte_vec figure;
};

static void forget_rows(struct group_counts_report *report)
{
    intern_free(&report->keys);
    vec_free(&report->groups);
    vec_free(&report->distinct);
}

static bool list_rows(struct table_report *base, struct table *table, struct error *error)
{
    struct group_counts_report *report = (struct group_counts_report *)base;
    const struct tally_table *counts = &report->counting.listed;
    forget_rows(report);
    if (!counting_list(&report->counting, error))
        return false;
    for (size_t slot = 0; slot < counts->slot_count; slot++) {
        const struct tally_entry *entry = tally_table_at(counts, slot);
        if (!entry)
            continue;
        struct slice text = {entry->text, entry->size};
        struct slice key = report->counting.pairs_with_values ? counting_group_of_pair(text) : text;
        uint32_t number = intern_add(&report->keys, key.bytes, key.size);
        if (number == report->groups.count) {
            vec_push(&report->groups, (struct listed_group){report->keys.keys.items[number], 0, number});
            vec_push(&report->distinct, 0);
        }
        report->groups.items[number].count += entry->count;
        report->distinct.items[number]++;
    }
    groups_sort(&report->groups, base->columns.has_time);
    table->row_count = report->groups.count;
    return true;
}

static void get_row(void *source, size_t index, struct table_row *row)
{
    struct group_counts_report *report = source;
    const struct listed_group *group = &report->groups.items[index];
    table_report_read_key(source, group->key, row);
    row->count = group->count;
    report->figure.count = 0;
    if (report->counting.pairs_with_values)
        bytes_append_number(&report->figure, report->distinct.items[group->number], 0);
    row->figures = bytes_slice(&report->figure);
}

static void warn(const struct table_report *base, const struct totals *totals, struct page *page)
{
    const struct group_counts_report *report = (const struct group_counts_report *)base;
    if (report->counting.pairs_with_values && !report->groups.count)
        report_warn_of_no_values("--distinct", base->rows, totals, page);
}

static void close_report(struct table_report *base)
{
    forget_rows((struct group_counts_report *)base);
    vec_free(&((struct group_counts_report *)base)->figure);
    counting_close(base);
}

static struct counting_report *new_report(const struct report_options *options, const char *option)
{
    static const struct table_source source = {list_rows, get_row, warn, close_report};
    struct counting_report *report =
        counting_report_new(sizeof(struct group_counts_report), &source, options, option);
    report->table.columns.count = COUNT_AFTER_GROUP;
    return report;
}

struct report *report_distinct(const struct report_options *options)
{
    struct counting_report *report = new_report(options, "--distinct");
    report->pairs_with_values = true;
    report->table.columns.figure_names = "distinct";
    return &report->table.report;
}

struct report *report_histogram_of_groups(const struct report_options *options)
{
    return &new_report(options, "--histogram")->table.report;
}
