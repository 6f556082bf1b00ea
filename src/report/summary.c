/* The report of --summary: the distribution of a number or a duration, over all that is selected or for each
 * group of --fields. */
#include "base/limits.h"
#include "report/reports.h"
#include "report/summary_table.h"
#include "report/table/table_report.h"
#include "report/value_counts.h"

/* The values that could not be counted. */
struct left_out {
    uint64_t not_numbers, too_large;
};

struct summary_report {
    struct table_report table;

    /* Set when the rows are listed. */
    struct summary_table listed;
    listed_group_vec order;
    byte_vec figures;

    /* What the threads have flushed so far, under the table's lock. */
    struct summary_table whole;
    struct left_out left_out;
    bool is_full;
};

struct summary_scratch {
    struct report_scratch scratch;
    struct grouper grouper;
    struct summary_table table;
    struct left_out left_out;
    struct value_counts unparsed;
    byte_vec long_value;
};

/* Moves the thread's groups to the report. Returns whether that has passed its limit. */
static bool flush_to_report(struct summary_scratch *scratch)
{
    struct summary_report *report = (struct summary_report *)scratch->scratch.report;
    pthread_mutex_lock(&report->table.lock);
    if (!report->is_full) {
        summary_table_add_all(&report->whole, &scratch->table, (struct time_rows){0});
        group_notes_merge(&report->table.notes, &scratch->grouper.notes);
    }
    size_t notes = group_notes_held(&report->table.notes);
    if (summary_table_held(&report->whole) + notes > LIMIT_HELD_BYTES)
        summary_table_compact(&report->whole);
    bool is_full = report->is_full = summary_table_held(&report->whole) + notes > LIMIT_HELD_BYTES;
    pthread_mutex_unlock(&report->table.lock);
    summary_table_free(&scratch->table);
    return is_full;
}

static void add_value(struct summary_scratch *scratch, struct slice group, struct slice value, uint32_t count)
{
    struct decimal number;
    struct amount amount;
    bool is_number = decimal_read(value, &number);
    if (is_number ? amount_of_decimal(&number, &amount) : amount_of_duration(value, &amount))
        summary_table_add(&scratch->table, group, &amount, count);
    else if (is_number)
        scratch->left_out.too_large += count;
    else if (!field_value_is_nothing(value))
        scratch->left_out.not_numbers += count;
}

static void parse_counted_values(struct summary_scratch *scratch)
{
    struct value_counts *unparsed = &scratch->unparsed;
    value_counts_flush(unparsed);
    for (size_t i = 0; i < unparsed->used.count; i++) {
        struct value_count value = unparsed->slots[unparsed->used.items[i]];
        uint8_t text[sizeof value.text];
        add_value(scratch, unparsed->groups.keys.items[value.group], text_unpacked(value.text, text),
                  value.count);
    }
    value_counts_empty(unparsed);
}

/* The value is copied or packed first, since making the key reads other fields and may overwrite it. */
static inline void add_unit(struct summary_scratch *scratch)
{
    struct field_value measure;
    struct slice key;
    if (!row_maker_get(&scratch->grouper.rows, scratch->grouper.rows.format->measure, &measure))
        return;
    struct slice value = measure.text;
    if (value.size > LONGEST_PACKED_TEXT) {
        scratch->long_value.count = 0;
        bytes_append(&scratch->long_value, value.bytes, value.size);
        if (grouper_key(&scratch->grouper, &key))
            add_value(scratch, key, bytes_slice(&scratch->long_value), 1);
        return;
    }
    uint64_t text = text_packed(value);
    if (grouper_key(&scratch->grouper, &key) && !value_counts_add(&scratch->unparsed, key, text))
        parse_counted_values(scratch);
}

static struct report_receipt take(struct report_scratch *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    struct summary_scratch *scratch = (struct summary_scratch *)base;
    table_report_start_grouper((const struct table_report *)base->report, &scratch->grouper, excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct shown_unit unit; row_maker_next(&scratch->grouper.rows, excerpt, &run, &unit);)
            add_unit(scratch);
    }
    if (scratch->unparsed.groups.key_bytes > REPORT_LARGEST_SCRATCH)
        parse_counted_values(scratch);
    return (struct report_receipt){.new_fields = row_maker_new_fields(&scratch->grouper.rows),
                                   .is_full = summary_table_held(&scratch->table) > REPORT_LARGEST_SCRATCH &&
                                              flush_to_report(scratch)};
}

static void merge(struct report_scratch *base)
{
    struct summary_scratch *scratch = (struct summary_scratch *)base;
    struct summary_report *report = (struct summary_report *)base->report;
    parse_counted_values(scratch);
    flush_to_report(scratch);
    value_counts_free(&scratch->unparsed);
    vec_free(&scratch->long_value);
    report->left_out.not_numbers += scratch->left_out.not_numbers;
    report->left_out.too_large += scratch->left_out.too_large;
    grouper_free(&scratch->grouper);
}

/* A percentile is rounded, which may take it outside the least and the greatest. It is then printed as that
 * bound. */
static void append_percentile(byte_vec *out, int32_t code, struct slice least, struct slice greatest)
{
    size_t start = out->count;
    struct decimal own;
    struct decimal low;
    struct decimal high;
    amount_append_rounded(out, code);
    if (!decimal_read((struct slice){out->items + start, out->count - start}, &own) ||
        !decimal_read(least, &low) || !decimal_read(greatest, &high))
        return;
    const struct slice *bound = decimal_compare(&own, &low) < 0    ? &least
                                : decimal_compare(&own, &high) > 0 ? &greatest
                                                                   : NULL;
    if (bound) {
        out->count = start;
        bytes_append(out, bound->bytes, bound->size);
    }
}

static void append_figures(byte_vec *out, const struct summary_table *table, uint32_t number)
{
    static const unsigned percents[] = {50, 90, 99};
    const struct summary_group *group = &table->groups.items[number];
    byte_vec least = {0};
    byte_vec greatest = {0};
    amount_append(&least, &group->least, 1);
    amount_append(&greatest, &group->greatest, 1);
    bytes_append(out, least.items, least.count);
    for (size_t i = 0; i < COUNT_OF(percents); i++) {
        vec_push(out, '\t');
        append_percentile(out, summary_table_percentile(table, number, percents[i]), bytes_slice(&least),
                          bytes_slice(&greatest));
    }
    bytes_printf(out, "\t%s\t", bytes_string(&greatest));
    vec_free(&least);
    vec_free(&greatest);
    amount_append(out, &group->sum, group->count);
    vec_push(out, '\t');
    amount_append(out, &group->sum, 1);
}

static void get_row(void *source, size_t index, struct table_row *row)
{
    struct summary_report *report = source;
    const struct listed_group *group = &report->order.items[index];
    report->figures.count = 0;
    append_figures(&report->figures, &report->listed, group->number);
    table_report_read_key(source, group->key, row);
    row->count = group->count;
    row->figures = bytes_slice(&report->figures);
}

static bool list_rows(struct table_report *base, struct table *table, struct error *error)
{
    struct summary_report *report = (struct summary_report *)base;
    struct slice name = base->rows->fields.paths.names[base->rows->measure];
    if (report->is_full)
        return error_set(error, "--summary: over %zu MiB of groups, which is the limit",
                         LIMIT_HELD_BYTES / MIB);
    if (report->left_out.too_large)
        return error_set(error, "--summary: %.*s has a number of over %d digits, which is the limit",
                         (int)name.size, name.bytes, LIMIT_SUMMARY_DIGITS);
    struct time_rows rows;
    summary_table_free(&report->listed);
    if (table_report_lists_a_copy(base, &rows)) {
        summary_table_add_all(&report->listed, &report->whole, rows);
    } else {
        report->listed = report->whole;
        report->whole = (struct summary_table){0};
    }
    report->order.count = 0;
    summary_table_list(&report->listed, &report->order);
    groups_sort(&report->order, base->columns.has_time);
    table->row_count = report->order.count;
    return true;
}

static void warn(const struct table_report *base, const struct totals *totals, struct page *page)
{
    const struct summary_report *report = (const struct summary_report *)base;
    struct slice name = base->rows->fields.paths.names[base->rows->measure];
    if (report->left_out.not_numbers)
        page_message(
            page, "warning: --summary: values of %.*s that are not numbers or durations were left out: %ju",
            (int)name.size, name.bytes, (uintmax_t)report->left_out.not_numbers);
    else if (!report->order.count)
        report_warn_of_no_values("--summary", base->rows, totals, page);
}

static void close_report(struct table_report *base)
{
    struct summary_report *report = (struct summary_report *)base;
    summary_table_free(&report->whole);
    summary_table_free(&report->listed);
    vec_free(&report->order);
    vec_free(&report->figures);
}

struct report *report_summary(const struct report_options *options)
{
    static const struct table_source source = {list_rows, get_row, warn, close_report};
    struct table_report *report =
        table_report_new(sizeof(struct summary_report),
                         (struct report_kind){sizeof(struct summary_scratch), take, merge}, &source, options);
    report->columns.count = COUNT_AFTER_GROUP;
    report->columns.figure_names = "min p50 p90 p99 max mean sum";
    return &report->report;
}
