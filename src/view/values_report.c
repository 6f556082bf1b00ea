#include "view/values_report.h"

#include "base/hash.h"
#include "base/limits.h"
#include "logs/fields/json.h"

#include <pthread.h>

enum {
    NAMING_UNITS = 1000,
    EXACT_UNITS = 200000, /* after this many, an ever smaller sample of the rest is counted */
    MOST_VALUES = 8192,   /* of one field; then all but the commonest are forgotten, as in lossy counting */
    LONGEST_VALUE = 300,
    SHOWN_VALUES = 5,
};

struct value_tally {
    struct intern values;
    VEC(uint64_t) counts; /* by the value's number */
    uint64_t total;
    bool has_forgotten;
};

/* Threads take turns under the lock, since there is little to do besides counting. */
struct values_report {
    struct report report;
    const struct row_format *rows;
    struct intern *names; /* or NULL, if it counts values */
    pthread_mutex_t lock;
    uint64_t unit_count;
    struct value_tally tallies[LIMIT_FIELDS];
    byte_vec element;
};

struct values_scratch {
    struct report_scratch scratch;
    struct row_maker rows;
};

struct ranked_value {
    struct slice text;
    uint64_t count;
};

typedef VEC(struct ranked_value) ranked_vec;

static int compare_ranked(const void *a, const void *b)
{
    const struct ranked_value *left = a;
    const struct ranked_value *right = b;
    return left->count != right->count ? (left->count > right->count ? -1 : 1)
                                       : slice_compare(left->text, right->text);
}

static ranked_vec rank_values(const struct value_tally *tally)
{
    ranked_vec ranked = {0};
    for (size_t i = 0; i < tally->counts.count; i++)
        vec_push(&ranked, (struct ranked_value){tally->values.keys.items[i], tally->counts.items[i]});
    vec_sort(&ranked, compare_ranked);
    return ranked;
}

static void forget_rare_values(struct value_tally *tally)
{
    enum { KEPT = MOST_VALUES / 8 };
    ranked_vec ranked = rank_values(tally);
    struct intern kept = {0};
    tally->counts.count = 0;
    for (size_t i = 0; i < KEPT && i < ranked.count; i++) {
        intern_add(&kept, ranked.items[i].text.bytes, ranked.items[i].text.size);
        vec_push(&tally->counts, ranked.items[i].count);
    }
    intern_free(&tally->values);
    tally->values = kept;
    tally->has_forgotten = true;
    vec_free(&ranked);
}

/* A test applies to the elements of an array, so those are what is counted. */
static void count_value(struct values_report *report, struct value_tally *tally,
                        const struct field_value *value, uint64_t weight)
{
    struct json_scanner scanner = json_scan(value->text);
    for (struct field_value element;
         value->kind == FIELD_ARRAY && json_next_element(&scanner, &report->element, &element);)
        count_value(report, tally, &element, weight);
    if (value->kind >= FIELD_OBJECT || value->text.size > LONGEST_VALUE)
        return;
    uint32_t number = intern_add(&tally->values, value->text.bytes, value->text.size);
    if (number == tally->counts.count)
        vec_push(&tally->counts, 0);
    tally->counts.items[number] += weight;
    if (tally->counts.count == MOST_VALUES)
        forget_rare_values(tally);
}

static void count_unit(struct values_report *report, struct row_maker *rows, uint64_t weight)
{
    for (size_t i = 0; i < report->rows->columns.count; i++) {
        struct field_value value;
        if (!row_maker_get(rows, report->rows->columns.items[i], &value))
            continue;
        report->tallies[i].total += weight;
        count_value(report, &report->tallies[i], &value, weight);
    }
}

static struct report_receipt take(struct report_scratch *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    struct values_report *report = (struct values_report *)base->report;
    struct row_maker *rows = &((struct values_scratch *)base)->rows;
    row_maker_start(rows, report->rows, excerpt);
    pthread_mutex_lock(&report->lock);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct shown_unit unit; run.lines.start < run.lines.end; report->unit_count++) {
            uint64_t weight = 1 + report->unit_count / EXACT_UNITS;
            bool is_sampled = report->names
                                  ? report->unit_count < NAMING_UNITS
                                  : weight == 1 || hash_mix(hash_seed, report->unit_count) % weight == 0;
            if (!is_sampled)
                excerpt_next_unit(excerpt, &run, &unit);
            else if (row_maker_next(rows, excerpt, &run, &unit) && report->names)
                field_reader_list(&rows->reader, report->names);
            else
                count_unit(report, rows, weight);
        }
    }
    bool has_enough = report->names && report->unit_count >= NAMING_UNITS;
    pthread_mutex_unlock(&report->lock);
    return (struct report_receipt){.is_full = has_enough};
}

static void merge(struct report_scratch *base)
{
    row_maker_free(&((struct values_scratch *)base)->rows);
}

static void append_start(byte_vec *out, struct slice name, bool is_estimate, uint64_t count)
{
    row_escape(out, name);
    bytes_printf(out, "\t%s%ju", is_estimate ? "~" : "", (uintmax_t)count);
}

/* Once values have been forgotten, one that is no commoner than those might have been is not shown. */
static void append_field(const struct values_report *report, size_t column, byte_vec *out)
{
    const struct value_tally *tally = &report->tallies[column];
    struct slice name = report->rows->fields.paths.names[report->rows->columns.items[column]];
    bool is_sampled = report->unit_count > EXACT_UNITS;
    ranked_vec ranked = rank_values(tally);
    append_start(out, name, is_sampled, tally->total);
    vec_push(out, '\n');
    for (size_t i = 0; i < SHOWN_VALUES && i < ranked.count; i++) {
        if (tally->has_forgotten && ranked.items[i].count < tally->total / MOST_VALUES + 2)
            break;
        append_start(out, name, is_sampled || tally->has_forgotten, ranked.items[i].count);
        vec_push(out, '\t');
        row_escape(out, ranked.items[i].text);
        vec_push(out, '\n');
    }
    vec_free(&ranked);
}

/* The fields with few values tell most, so they come first. */
static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals, (void)error;
    enum { FEW_VALUES = 50 };
    const struct values_report *report = (const struct values_report *)base;
    for (size_t has_many = 0; has_many < 2 && !report->names; has_many++) {
        for (size_t i = 0; i < report->rows->columns.count; i++) {
            const struct value_tally *tally = &report->tallies[i];
            if (tally->total &&
                (tally->counts.count > FEW_VALUES || tally->counts.count == tally->total) == has_many)
                append_field(report, i, &page->bytes);
        }
    }
    return true;
}

static void close_report(struct report *base)
{
    struct values_report *report = (struct values_report *)base;
    for (size_t i = 0; i < COUNT_OF(report->tallies); i++) {
        intern_free(&report->tallies[i].values);
        vec_free(&report->tallies[i].counts);
    }
    vec_free(&report->element);
}

struct report *report_field_names(const struct row_format *rows, struct intern *names)
{
    static const struct report_kind kind = {sizeof(struct values_scratch), take, merge, .finish = finish,
                                            .close = close_report};
    struct values_report *report = memory_zeroed(1, sizeof *report);
    *report = (struct values_report){
        {&kind, {row_format_asks(rows), WAIVES_THE_UNSELECTED}, .abandons_input = true},
        rows,
        names,
        PTHREAD_MUTEX_INITIALIZER};
    return &report->report;
}

struct report *report_field_values(const struct row_format *rows)
{
    return report_field_names(rows, NULL);
}
