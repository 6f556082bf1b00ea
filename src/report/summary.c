/* The report of --summary: the spread of a number or a duration, over all that is selected or by the values
 * of --fields. */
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
    id_vec order; /* of the groups, once the rows are listed */
    byte_vec figures;

    /* Under the table's lock. */
    struct summary_table whole;
    struct left_out left_out;
    bool is_full;
};

struct summary_part {
    struct report_part part;
    struct row_maker rows;
    struct summary_table table;
    struct left_out left_out;
    struct value_counts unread;
    byte_vec long_value;
};

/* Returns whether the whole has passed its limit. */
static bool hand_in(struct summary_part *part)
{
    struct summary_report *report = (struct summary_report *)part->part.report;
    pthread_mutex_lock(&report->table.lock);
    if (!report->is_full)
        summary_table_merge(&report->whole, &part->table);
    bool is_full = report->is_full = summary_table_held(&report->whole) > LIMIT_HELD_BYTES;
    pthread_mutex_unlock(&report->table.lock);
    summary_table_free(&part->table);
    return is_full;
}

static void add_value(struct summary_part *part, struct slice group, struct slice value, uint32_t count)
{
    struct decimal number;
    struct amount amount;
    bool is_number = decimal_read(value, &number);
    if (is_number ? amount_of_decimal(&number, &amount) : amount_of_duration(value, &amount))
        summary_table_add(&part->table, group, &amount, count);
    else if (is_number)
        part->left_out.too_large += count;
    else if (!field_value_is_nothing(value))
        part->left_out.not_numbers += count;
}

static void read_counted_values(struct summary_part *part)
{
    struct value_counts *unread = &part->unread;
    value_counts_flush(unread);
    for (size_t i = 0; i < unread->used.count; i++) {
        struct value_count value = unread->slots[unread->used.items[i]];
        uint8_t text[sizeof value.text];
        add_value(part, unread->groups.keys.items[value.group], text_unpacked(value.text, text), value.count);
    }
    value_counts_empty(unread);
}

/* The value lasts only until the row is made. */
static inline void add_unit(struct summary_part *part)
{
    struct field_value measure;
    if (!row_maker_get(&part->rows, part->rows.format->measure, &measure))
        return;
    struct slice value = measure.text;
    if (value.size > LONGEST_PACKED_TEXT) {
        part->long_value.count = 0;
        bytes_append(&part->long_value, value.bytes, value.size);
        add_value(part, row_make(&part->rows), bytes_slice(&part->long_value), 1);
        return;
    }
    uint64_t text = text_packed(value);
    if (!value_counts_add(&part->unread, row_make(&part->rows), text))
        read_counted_values(part);
}

static struct report_receipt take(struct report_part *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    struct summary_part *part = (struct summary_part *)base;
    row_maker_start(&part->rows, ((const struct table_report *)base->report)->rows, excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct shown_unit unit; row_maker_next(&part->rows, excerpt, &run, &unit);)
            add_unit(part);
    }
    if (part->unread.groups.key_bytes > REPORT_LARGEST_PART)
        read_counted_values(part);
    return (struct report_receipt){.new_fields = row_maker_new_fields(&part->rows),
                                   .is_full = summary_table_held(&part->table) > REPORT_LARGEST_PART &&
                                              hand_in(part)};
}

static void merge(struct report_part *base)
{
    struct summary_part *part = (struct summary_part *)base;
    struct summary_report *report = (struct summary_report *)base->report;
    read_counted_values(part);
    hand_in(part);
    value_counts_free(&part->unread);
    vec_free(&part->long_value);
    report->left_out.not_numbers += part->left_out.not_numbers;
    report->left_out.too_large += part->left_out.too_large;
    row_maker_free(&part->rows);
}

/* Rounding may have taken it past the least or the greatest, as those are printed. */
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
    uint32_t number = report->order.items[index];
    report->figures.count = 0;
    append_figures(&report->figures, &report->whole, number);
    row->group = report->whole.names.keys.items[number];
    row->count = report->whole.groups.items[number].count;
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
    summary_table_sort(&report->whole, &report->order);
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
    else if (totals->selected && !report->whole.groups.count && !totals->has_told_of_fields)
        page_message(
            page, "warning: --summary: no selected line has a value of %.*s; --explain lists a file's fields",
            (int)name.size, name.bytes);
}

static void close_report(struct table_report *base)
{
    struct summary_report *report = (struct summary_report *)base;
    summary_table_free(&report->whole);
    vec_free(&report->order);
    vec_free(&report->figures);
}

struct report *report_summary(const struct report_options *options)
{
    static const struct table_source source = {list_rows, get_row, warn, close_report};
    struct table_report *report =
        table_report_new(sizeof(struct summary_report),
                         (struct report_kind){sizeof(struct summary_part), take, merge}, &source, options);
    report->columns.count = COUNT_AFTER_GROUP;
    report->columns.figure_names = "min p50 p90 p99 max mean sum";
    return &report->report;
}
