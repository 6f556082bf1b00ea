/* The report of the first pass of --related: it prints nothing, and gathers the values of one field. */
#include "base/limits.h"
#include "report/reports.h"

#include <pthread.h>

struct related_report {
    struct report report;
    const struct row_format *rows;
    pthread_mutex_t lock; /* guards `values` */
    struct related_values *values;
};

struct related_scratch {
    struct report_scratch scratch;
    struct row_maker rows;
    struct intern values;
    byte_vec element;
};

/* Moves the thread's values to the report. Returns whether that has passed its limit. */
static bool flush_to_report(struct related_scratch *scratch)
{
    enum { USUAL_BYTES_BESIDE_A_VALUE = 48 };
    struct related_report *report = (struct related_report *)scratch->scratch.report;
    struct intern *all = &report->values->all;
    pthread_mutex_lock(&report->lock);
    for (size_t i = 0; i < scratch->values.keys.count && !report->values->are_too_many; i++)
        intern_add(all, scratch->values.keys.items[i].bytes, scratch->values.keys.items[i].size);
    bool is_full = report->values->are_too_many =
        all->key_bytes + all->keys.count * USUAL_BYTES_BESIDE_A_VALUE > LIMIT_HELD_BYTES;
    pthread_mutex_unlock(&report->lock);
    intern_free(&scratch->values);
    return is_full;
}

/* A value such as "-" or null relates no lines. */
static void add_value(struct related_scratch *scratch, const struct field_value *value)
{
    if (value->kind != FIELD_ARRAY) {
        if (!field_value_is_nothing(value->text))
            intern_add(&scratch->values, value->text.bytes, value->text.size);
        return;
    }
    struct json_scanner scanner = json_scan(value->text);
    for (struct field_value element; json_next_element(&scanner, &scratch->element, &element);)
        add_value(scratch, &element);
}

static struct report_receipt take(struct report_scratch *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    struct related_scratch *scratch = (struct related_scratch *)base;
    struct row_maker *rows = &scratch->rows;
    row_maker_start(rows, ((const struct related_report *)base->report)->rows, excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct shown_unit unit; row_maker_next(rows, excerpt, &run, &unit);) {
            struct field_value value;
            size_t field = rows->format->measure;
            if (!row_maker_get(rows, field, &value))
                continue;
            add_value(scratch, &value);
            for (struct slice rest = rows->record; field_reader_next_in_record(&rows->reader, &rest);)
                if (field_reader_get(&rows->reader, field, &value))
                    add_value(scratch, &value);
        }
    }
    return (struct report_receipt){.new_fields = row_maker_new_fields(rows),
                                   .is_full = scratch->values.key_bytes > REPORT_LARGEST_SCRATCH &&
                                              flush_to_report(scratch)};
}

static void merge(struct report_scratch *base)
{
    struct related_scratch *scratch = (struct related_scratch *)base;
    flush_to_report(scratch);
    row_maker_free(&scratch->rows);
    vec_free(&scratch->element);
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    const struct related_report *report = (const struct related_report *)base;
    if (report->values->all.keys.count == 0)
        report_warn_of_no_values("--related", report->rows, totals, page);
    return !report->values->are_too_many ||
           error_set(error, "--related: over %zu MiB of values, which is the limit", LIMIT_HELD_BYTES / MIB);
}

struct report *report_related_values(const struct row_format *rows, struct related_values *values)
{
    static const struct report_kind kind = {sizeof(struct related_scratch), take, merge, .finish = finish};
    struct related_report *report = memory_zeroed(1, sizeof *report);
    *report = (struct related_report){
        {&kind, {row_format_asks(rows), WAIVES_THE_UNSELECTED}, .abandons_input = true},
        rows,
        PTHREAD_MUTEX_INITIALIZER,
        values};
    return &report->report;
}
