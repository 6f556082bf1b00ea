/* The report of the first pass of --related: it prints nothing, and gathers the values of one field. */
#include "base/limits.h"
#include "report/reports.h"

#include <pthread.h>

struct related_report {
    struct report report;
    const struct row_format *rows;
    pthread_mutex_t lock; /* over the values */
    struct related_values *values;
};

struct related_part {
    struct report_part part;
    struct row_maker rows;
    struct intern values;
    byte_vec element;
};

/* Returns whether the whole has passed its limit. */
static bool hand_in(struct related_part *part)
{
    enum { USUAL_BYTES_BESIDE_A_VALUE = 48 };
    struct related_report *report = (struct related_report *)part->part.report;
    struct intern *all = &report->values->all;
    pthread_mutex_lock(&report->lock);
    for (size_t i = 0; i < part->values.keys.count && !report->values->are_too_many; i++)
        intern_add(all, part->values.keys.items[i].bytes, part->values.keys.items[i].size);
    bool is_full = report->values->are_too_many =
        all->key_bytes + all->keys.count * USUAL_BYTES_BESIDE_A_VALUE > LIMIT_HELD_BYTES;
    pthread_mutex_unlock(&report->lock);
    intern_free(&part->values);
    return is_full;
}

/* A value that says "nothing" relates no lines. */
static void add_value(struct related_part *part, const struct field_value *value)
{
    if (value->kind != FIELD_ARRAY) {
        if (!field_value_is_nothing(value->text))
            intern_add(&part->values, value->text.bytes, value->text.size);
        return;
    }
    struct json_scanner scanner = json_scan(value->text);
    for (struct field_value element; json_next_element(&scanner, &part->element, &element);)
        add_value(part, &element);
}

static struct report_receipt take(struct report_part *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    struct related_part *part = (struct related_part *)base;
    struct row_maker *rows = &part->rows;
    row_maker_start(rows, ((const struct related_report *)base->report)->rows, excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct shown_unit unit; row_maker_next(rows, excerpt, &run, &unit);) {
            struct field_value value;
            size_t field = rows->format->measure;
            if (!row_maker_get(rows, field, &value))
                continue;
            add_value(part, &value);
            for (struct slice rest = rows->record; field_reader_next_in_record(&rows->reader, &rest);)
                if (field_reader_get(&rows->reader, field, &value))
                    add_value(part, &value);
        }
    }
    return (struct report_receipt){.new_fields = row_maker_new_fields(rows),
                                   .is_full = part->values.key_bytes > REPORT_LARGEST_PART && hand_in(part)};
}

static void merge(struct report_part *base)
{
    struct related_part *part = (struct related_part *)base;
    hand_in(part);
    row_maker_free(&part->rows);
    vec_free(&part->element);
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
    static const struct report_kind kind = {sizeof(struct related_part), take, merge, .finish = finish};
    struct related_report *report = memory_zeroed(1, sizeof *report);
    *report = (struct related_report){
        {&kind, {row_format_asks(rows), WAIVES_THE_UNSELECTED}, .abandons_input = true},
        rows,
        PTHREAD_MUTEX_INITIALIZER,
        values};
    return &report->report;
}
