#include "report/counting.h"

#include "base/limits.h"
#include "input/colour_codes.h"
#include "logs/templates/templates.h"
#include "output/bar.h"
#include "output/terminal.h"

struct counting_part {
    struct report_part part;
    struct tally_table table;
    bool is_full;

    struct slice (*mask)(struct slice text, byte_vec *buffer); /* or NULL */
    bool hides_colours;
    byte_vec visible, masked;
    struct shown_line shown;
    struct row_maker rows;
};

static void hand_in(struct counting_part *part)
{
    struct counting_report *report = (struct counting_report *)part->part.report;
    pthread_mutex_lock(&report->lock);
    if (!report->is_full)
        tally_table_merge(&report->whole, &part->table);
    part->is_full = report->is_full |= part->is_full || report->whole.held > LIMIT_HELD_BYTES;
    pthread_mutex_unlock(&report->lock);
    tally_table_free(&part->table);
}

static inline void add(struct counting_part *part, struct slice text)
{
    if (part->mask)
        text =
            part->mask(part->hides_colours ? colour_codes_strip(text, &part->visible) : text, &part->masked);
    part->is_full |= text.size > LIMIT_HELD_BYTES;
    if (!part->is_full)
        tally_table_add(&part->table, text, 1);
    if (part->table.held > REPORT_LARGEST_PART)
        hand_in(part);
}

static void add_line(struct counting_part *part, const struct line_style *style, const struct line *line)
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

static void add_texts(struct counting_part *part, const struct line_style *style, struct excerpt *excerpt)
{
    bool skips_lines = style->only_matching && excerpt_has_plain_matches(excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct slice match; skips_lines && excerpt_next_match(excerpt, &run, &match);)
            add(part, match);
        for (struct line line; !skips_lines && excerpt_next_line(excerpt, &run, &line);)
            add_line(part, style, &line);
    }
}

static void add_rows(struct counting_part *part, const struct row_format *rows, struct excerpt *excerpt)
{
    row_maker_start(&part->rows, rows, excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct shown_unit unit; row_maker_next(&part->rows, excerpt, &run, &unit);)
            add(part, row_make(&part->rows));
    }
}

static struct report_receipt take(struct report_part *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    const struct counting_report *report = (const struct counting_report *)base->report;
    struct counting_part *part = (struct counting_part *)base;
    part->mask = !report->masks ? NULL : report->rows ? template_mask_row : template_mask;
    part->hides_colours = excerpt->query->hides_colours;
    if (report->rows)
        add_rows(part, report->rows, excerpt);
    else
        add_texts(part, report->style, excerpt);
    return (struct report_receipt){.new_fields = row_maker_new_fields(&part->rows), .is_full = part->is_full};
}

static void merge(struct report_part *base)
{
    struct counting_part *part = (struct counting_part *)base;
    hand_in(part);
    vec_free(&part->visible);
    vec_free(&part->masked);
    shown_line_free(&part->shown);
    row_maker_free(&part->rows);
}

static void close_report(struct report *report)
{
    tally_table_free(&((struct counting_report *)report)->whole);
}

struct counting_report *counting_report_new(size_t size, const struct report_options *options,
                                            const char *option)
{
    struct counting_report *report = memory_zeroed(1, size);
    *report = (struct counting_report){
        .report = {&report->kind, report_needs_for_text(options->style)},
        .kind = {sizeof(struct counting_part), take, merge, .close = close_report},
        .option = option,
        .style = options->style,
        .rows = options->rows,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    return report;
}

bool counting_conclude(struct counting_report *report, struct error *error)
{
    if (report->is_full)
        return error_set(error, "%s: over %zu MiB of distinct text, which is the limit", report->option,
                         LIMIT_HELD_BYTES / MIB);
    tally_table_sort(&report->whole);
    return true;
}

static void append_drawn_count(byte_vec *out, uint64_t count, uint64_t most, const struct line_style *style)
{
    enum { LONGEST_BAR = 20, SHARE_OF_THE_WIDTH = 8 };
    size_t room = size_max(size_min(style->terminal_width / SHARE_OF_THE_WIDTH, LONGEST_BAR), 1);
    bytes_append_number(out, count, number_width(most));
    vec_push(out, ' ');
    size_t taken = bar_append(out, (double)room * (double)count / (double)most, style->utf8);
    bytes_append_repeated(out, ' ', room - size_min(taken, room) + 1);
}

void counts_print(const struct tally_table *table, const struct line_style *style, struct page *page)
{
    for (size_t i = 0; i < table->count; i++) {
        enum { AHEAD = 8 };
        const struct tally_entry *entry = table->entries[i];
        __builtin_prefetch(table->entries[size_min(i + AHEAD, table->count - 1)]);
        if (style->terminal_width) {
            append_drawn_count(&page->bytes, entry->count, table->entries[0]->count, style);
        } else {
            bytes_append_number(&page->bytes, entry->count, 0);
            vec_push(&page->bytes, '\t');
        }
        if (style->guards_terminal)
            terminal_append(&page->bytes, (struct slice){entry->text, entry->size}, TERMINAL_LINE);
        else
            bytes_append(&page->bytes, entry->text, entry->size);
        vec_push(&page->bytes, style->terminator);
        page_spill_if_full(page);
    }
}
