/* The report of --tally: each distinct line, or with -o match, and how often it was selected. */
#include "base/limits.h"
#include "output/terminal.h"
#include "report/reports.h"
#include "report/tally_table.h"

#include <pthread.h>

/* A thread counts by itself until it holds this much, and then adds that to the whole. So memory, and whether
 * the limit is passed, hardly depend on the threads: the limit is on the whole alone. */
#define LARGEST_PART (4 * MIB)

struct tally_report {
    struct report report;
    const struct line_style *style;
    pthread_mutex_t lock; /* over the rest */
    struct tally_table whole;
    bool is_full;
};

struct tally_part {
    struct report_part part;
    struct tally_table table;
    struct shown_line shown;
    bool is_full;
};

static void hand_in(struct tally_part *part)
{
    struct tally_report *report = (struct tally_report *)part->part.report;
    pthread_mutex_lock(&report->lock);
    if (!report->is_full)
        tally_table_merge(&report->whole, &part->table);
    part->is_full = report->is_full |= part->is_full || report->whole.held > LIMIT_TALLY_BYTES;
    pthread_mutex_unlock(&report->lock);
    tally_table_free(&part->table);
}

static inline void add(struct tally_part *part, struct slice text)
{
    part->is_full |= text.size > LIMIT_TALLY_BYTES;
    if (!part->is_full)
        tally_table_add(&part->table, text, 1);
    if (part->table.held > LARGEST_PART)
        hand_in(part);
}

static void add_line(struct tally_part *part, const struct line_style *style, const struct line *line)
{
    const struct shown_line *shown = &part->shown;
    shown_line_make(&part->shown, line, style->replacement);
    if (!style->only_matching)
        add(part, shown->text);
    for (size_t i = 0; style->only_matching && i < shown->highlights.count; i++) {
        struct highlight match = shown->highlights.items[i];
        if (match.found.start < match.found.end)
            add(part, shown_line_match(&part->shown, line, match));
    }
}

static struct report_receipt take(struct report_part *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    const struct line_style *style = ((const struct tally_report *)base->report)->style;
    struct tally_part *part = (struct tally_part *)base;
    bool skips_lines = style->only_matching && excerpt_has_plain_matches(excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct slice match; skips_lines && excerpt_next_match(excerpt, &run, &match);)
            add(part, match);
        for (struct line line; !skips_lines && excerpt_next_line(excerpt, &run, &line);)
            add_line(part, style, &line);
    }
    return (struct report_receipt){.is_full = part->is_full};
}

static void merge(struct report_part *base)
{
    struct tally_part *part = (struct tally_part *)base;
    hand_in(part);
    shown_line_free(&part->shown);
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals;
    struct tally_report *report = (struct tally_report *)base;
    if (report->is_full)
        return error_set(error, "--tally: over %zu MiB of distinct text, which is the limit",
                         LIMIT_TALLY_BYTES / MIB);
    tally_table_sort(&report->whole);
    for (size_t i = 0; i < report->whole.count; i++) {
        enum { AHEAD = 8 };
        const struct tally_entry *entry = report->whole.entries[i];
        __builtin_prefetch(report->whole.entries[size_min(i + AHEAD, report->whole.count - 1)]);
        bytes_append_number(&page->bytes, entry->count, 0);
        vec_push(&page->bytes, '\t');
        if (report->style->guards_terminal)
            terminal_append(&page->bytes, (struct slice){entry->text, entry->size}, TERMINAL_LINE);
        else
            bytes_append(&page->bytes, entry->text, entry->size);
        vec_push(&page->bytes, report->style->terminator);
        page_spill_if_full(page);
    }
    return true;
}

static void close_report(struct report *report)
{
    tally_table_free(&((struct tally_report *)report)->whole);
}

struct report *report_tally(const struct report_options *options)
{
    static const struct report_kind kind = {sizeof(struct tally_part), take, merge, .finish = finish,
                                            .close = close_report};
    struct tally_report *report = memory_zeroed(1, sizeof *report);
    *report = (struct tally_report){
        {&kind, report_needs_for_text(options->style)}, options->style, PTHREAD_MUTEX_INITIALIZER};
    return &report->report;
}
