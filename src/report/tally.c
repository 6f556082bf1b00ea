/* The report of --tally: each distinct line, or with -o match, and how often it was selected. */
#include "base/intern.h"
#include "base/limits.h"
#include "output/terminal.h"
#include "report/reports.h"

#include <stdatomic.h>

struct tally {
    struct intern texts;
    VEC(uint64_t) counts; /* by the number of the text */
};

struct tally_report {
    struct report report;
    const struct line_style *style;
    atomic_size_t text_bytes; /* in all parts */
    struct tally merged;
};

struct tally_part {
    struct report_part part;
    struct tally tally;
    struct shown_line shown;
};

static void tally_add(struct tally *tally, struct slice text, uint64_t count)
{
    uint32_t id = intern_add(&tally->texts, text.bytes, text.size);
    if (id == tally->counts.count)
        vec_push(&tally->counts, 0);
    tally->counts.items[id] += count;
}

static void tally_free(struct tally *tally)
{
    intern_free(&tally->texts);
    vec_free(&tally->counts);
}

static void add_line(struct tally_part *part, const struct line_style *style, const struct line *line)
{
    const struct shown_line *shown = &part->shown;
    shown_line_make(&part->shown, line, style->replacement);
    if (!style->only_matching)
        tally_add(&part->tally, shown->text, 1);
    for (size_t i = 0; style->only_matching && i < shown->highlights.count; i++) {
        struct highlight match = shown->highlights.items[i];
        if (match.found.start < match.found.end)
            tally_add(&part->tally, shown_line_match(&part->shown, line, match), 1);
    }
}

static struct report_receipt take(struct report_part *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    struct tally_report *report = (struct tally_report *)base->report;
    struct tally_part *part = (struct tally_part *)base;
    size_t bytes_before = part->tally.texts.key_bytes;
    bool skips_lines = report->style->only_matching && excerpt_has_plain_matches(excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct slice match; skips_lines && excerpt_next_match(excerpt, &run, &match);)
            tally_add(&part->tally, match, 1);
        for (struct line line; !skips_lines && excerpt_next_line(excerpt, &run, &line);)
            add_line(part, report->style, &line);
    }
    size_t added = part->tally.texts.key_bytes - bytes_before;
    return (struct report_receipt){.is_full = added && atomic_fetch_add(&report->text_bytes, added) + added >
                                                           LIMIT_TALLY_BYTES};
}

/* The smaller tally is added to the larger. */
static void merge(struct report_part *base)
{
    struct tally *merged = &((struct tally_report *)base->report)->merged;
    struct tally_part *part = (struct tally_part *)base;
    struct tally smaller = part->tally;
    if (merged->counts.count < smaller.counts.count) {
        smaller = *merged;
        *merged = part->tally;
    }
    for (size_t i = 0; i < smaller.counts.count; i++)
        tally_add(merged, smaller.texts.keys.items[i], smaller.counts.items[i]);
    tally_free(&smaller);
    shown_line_free(&part->shown);
}

struct row {
    uint64_t count;
    struct slice text;
};

/* Most frequent first, ties in byte order. */
static int compare_rows(const void *a, const void *b)
{
    const struct row *left = a;
    const struct row *right = b;
    if (left->count != right->count)
        return left->count > right->count ? -1 : 1;
    int order = memcmp(left->text.bytes, right->text.bytes, size_min(left->text.size, right->text.size));
    return order ? order : (left->text.size > right->text.size) - (left->text.size < right->text.size);
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals;
    const struct tally_report *report = (const struct tally_report *)base;
    const struct tally *tally = &report->merged;
    if (report->text_bytes > LIMIT_TALLY_BYTES)
        return error_set(error, "--tally: over %zu MiB of distinct text, which is the limit",
                         LIMIT_TALLY_BYTES / MIB);
    VEC(struct row) rows = {0};
    vec_reserve(&rows, tally->counts.count);
    for (size_t i = 0; i < tally->counts.count; i++)
        vec_push(&rows, (struct row){tally->counts.items[i], tally->texts.keys.items[i]});
    vec_sort(&rows, compare_rows);
    for (size_t i = 0; i < rows.count; i++) {
        bytes_append_number(&page->bytes, rows.items[i].count, 0);
        vec_push(&page->bytes, '\t');
        if (report->style->guards_terminal)
            terminal_append(&page->bytes, rows.items[i].text, TERMINAL_LINE);
        else
            bytes_append(&page->bytes, rows.items[i].text.bytes, rows.items[i].text.size);
        vec_push(&page->bytes, report->style->terminator);
        page_spill_if_full(page);
    }
    vec_free(&rows);
    return true;
}

static void close_report(struct report *report)
{
    tally_free(&((struct tally_report *)report)->merged);
}

struct report *report_tally(const struct report_options *options)
{
    static const struct report_kind kind = {sizeof(struct tally_part), take, merge, .finish = finish,
                                            .close = close_report};
    struct tally_report *report = memory_zeroed(1, sizeof *report);
    report->report = (struct report){&kind, report_needs_for_text(options->style)};
    report->style = options->style;
    return &report->report;
}
