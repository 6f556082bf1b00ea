/* The report of --sort-by and --top on lines. Each thread prints a unit as the report of lines would, after
 * the unit's sort key. The report receives those pages in the order of the output, so the sort is stable
 * whatever decided that order. */
#include "base/limits.h"
#include "output/terminal.h"
#include "report/lines.h"
#include "report/reports.h"
#include "report/table/ranking.h"
#include "report/table/sort_key.h"

#include <pthread.h>
#include <unistd.h>

/* What precedes a unit's key and text in a page. */
struct keyed_unit {
    size_t key_size, text_size;
};

struct sorted_report {
    struct lines_report lines;
    pthread_mutex_t lock; /* guards `ranking` */
    struct ranking ranking;
    _Atomic uint64_t cuts; /* a copy of the ranking's, to be read without the lock */
    atomic_bool is_full;

    /* For --top with no --sort-by: the first units are passed on as they come. */
    uint64_t passed_count;
    byte_vec passed;
};

struct sorted_scratch {
    struct lines_scratch lines;
    struct page unit;
    byte_vec key;
    byte_vec cutoff; /* a copy of the ranking's, as it was after `cuts` cuts */
    uint64_t cuts;
};

static void update_cutoff(struct sorted_scratch *scratch, struct sorted_report *report)
{
    if (scratch->cuts == report->cuts)
        return;
    pthread_mutex_lock(&report->lock);
    scratch->cutoff.count = 0;
    bytes_append(&scratch->cutoff, report->ranking.cutoff.items, report->ranking.cutoff.count);
    scratch->cuts = report->ranking.cuts;
    pthread_mutex_unlock(&report->lock);
}

/* Takes the first unit off the run, and makes its key. */
static bool next_unit(struct sorted_scratch *scratch, const struct table_options *options,
                      struct excerpt *excerpt, struct shown_run *run)
{
    struct row_maker *rows = &scratch->lines.rows;
    struct shown_unit unit;
    scratch->key.count = 0;
    if (!(options->sort_by.count ? row_maker_next(rows, excerpt, run, &unit)
                                 : excerpt_next_unit(excerpt, run, &unit)))
        return false;
    for (size_t i = 0; i < options->sort_by.count; i++) {
        const struct sort_column *column = &options->sort_by.items[i];
        struct instant time = column->is_time ? row_maker_time(rows) : NO_TIME;
        struct field_value value;
        sort_key_append(&scratch->key, column, row_maker_get(rows, column->field, &value) ? &value : NULL,
                        time);
    }
    return true;
}

static struct report_receipt take(struct report_scratch *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    struct sorted_report *report = (struct sorted_report *)base->report;
    struct sorted_scratch *scratch = (struct sorted_scratch *)base;
    update_cutoff(scratch, report);
    lines_start(&scratch->lines, file, excerpt, &scratch->unit);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (size_t start = run.lines.start; next_unit(scratch, &report->lines.options->table, excerpt, &run);
             start = run.lines.start) {
            if (scratch->cuts &&
                slice_compare(bytes_slice(&scratch->key), bytes_slice(&scratch->cutoff)) >= 0)
                continue;
            lines_print_run(&scratch->lines, excerpt,
                            &(struct shown_run){run.text, {start, run.lines.start}, true});
            struct keyed_unit unit = {scratch->key.count, scratch->unit.bytes.count};
            if (unit.text_size == 0)
                continue;
            bytes_append(&page->bytes, &unit, sizeof unit);
            bytes_append(&page->bytes, scratch->key.items, unit.key_size);
            bytes_append(&page->bytes, scratch->unit.bytes.items, unit.text_size);
            page_clear(&scratch->unit);
            page_spill_if_full(page);
        }
    }
    struct report_receipt receipt = lines_receipt(&scratch->lines);
    receipt.is_full = report->is_full;
    return receipt;
}

static void merge(struct report_scratch *base)
{
    struct sorted_scratch *scratch = (struct sorted_scratch *)base;
    lines_merge(base);
    page_free(&scratch->unit);
    vec_free(&scratch->key);
    vec_free(&scratch->cutoff);
}

static bool take_keyed_unit(struct slice *bytes, struct slice *key, struct slice *text)
{
    struct keyed_unit unit;
    if (bytes->size == 0)
        return false;
    memcpy(&unit, bytes->bytes, sizeof unit);
    *key = (struct slice){bytes->bytes + sizeof unit, unit.key_size};
    *text = (struct slice){key->bytes + key->size, unit.text_size};
    *bytes = slice_between(text->bytes + text->size, bytes->bytes + bytes->size);
    return true;
}

static struct slice pass_on_first(struct report *base, struct slice bytes)
{
    struct sorted_report *report = (struct sorted_report *)base;
    report->passed.count = 0;
    for (struct slice key, text;
         report->passed_count < report->ranking.keeps && take_keyed_unit(&bytes, &key, &text);
         report->passed_count++)
        bytes_append(&report->passed, text.bytes, text.size);
    base->is_satisfied = report->passed_count == report->ranking.keeps;
    return bytes_slice(&report->passed);
}

static struct slice rank(struct report *base, struct slice bytes)
{
    struct sorted_report *report = (struct sorted_report *)base;
    pthread_mutex_lock(&report->lock);
    for (struct slice key, text; !report->is_full && take_keyed_unit(&bytes, &key, &text);) {
        ranking_add(&report->ranking, key, text);
        if (report->ranking.held > LIMIT_HELD_BYTES)
            report->is_full = true;
    }
    report->cuts = report->ranking.cuts;
    pthread_mutex_unlock(&report->lock);
    return slice_of("");
}

static void preview(struct report *base, struct page *page)
{
    struct ranking *ranking = &((struct sorted_report *)base)->ranking;
    size_t room = size_max(terminal_size_of(STDOUT_FILENO).height, 2) - 1;
    ranking_sort(ranking);
    for (size_t i = 0; i < ranking->entries.count && room; i++) {
        for (struct slice rest = ranking_text(ranking, i), line; room && slice_next_line(&rest, &line);
             room--) {
            bytes_append(&page->bytes, line.bytes, line.size);
            vec_push(&page->bytes, '\n');
        }
    }
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals;
    struct sorted_report *report = (struct sorted_report *)base;
    if (report->is_full)
        return error_set(error, "--sort-by: over %zu MiB of lines, which is the limit; --top N holds only N",
                         LIMIT_HELD_BYTES / MIB);
    ranking_sort(&report->ranking);
    for (size_t i = 0, count = report->ranking.entries.count; i < count; i++) {
        enum { AHEAD = 8 };
        struct slice text = ranking_text(&report->ranking, i);
        __builtin_prefetch(report->ranking.entries.items[size_min(i + AHEAD, count - 1)].text);
        bytes_append(&page->bytes, text.bytes, text.size);
        page_spill_if_full(page);
    }
    return true;
}

static void close_report(struct report *report)
{
    ranking_free(&((struct sorted_report *)report)->ranking);
    vec_free(&((struct sorted_report *)report)->passed);
}

struct report *report_sorted_lines(const struct report_options *options)
{
    static const struct report_kind sorting = {sizeof(struct sorted_scratch),
                                               take,
                                               merge,
                                               .begin = lines_begin,
                                               .receive = rank,
                                               .preview = preview,
                                               .finish = finish,
                                               .close = close_report};
    static const struct report_kind cutting = {
        sizeof(struct sorted_scratch), take, merge, .begin = lines_begin, .receive = pass_on_first,
        .close = close_report};
    struct sorted_report *report = (struct sorted_report *)lines_report_new(
        sizeof *report, options->table.sort_by.count ? &sorting : &cutting, options);
    report->lines.report.needs.waives &= WAIVES_THE_UNSELECTED;
    report->ranking.keeps = table_rows_kept(&options->table);
    pthread_mutex_init(&report->lock, NULL);
    return &report->lines.report;
}
