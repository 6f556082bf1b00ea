#include "report/counting.h"

#include "base/limits.h"
#include "input/colour_codes.h"
#include "logs/templates/templates.h"

struct counting_scratch {
    struct report_scratch scratch;
    struct tally_table table;
    bool is_full;

    struct slice (*mask)(struct slice text, byte_vec *buffer); /* or NULL */
    bool hides_colours;
    byte_vec visible, masked, pair;
    struct shown_line shown;
    struct grouper grouper;
};

static void flush_to_report(struct counting_scratch *scratch)
{
    struct counting_report *report = (struct counting_report *)scratch->scratch.report;
    pthread_mutex_lock(&report->table.lock);
    if (!report->is_full) {
        tally_table_merge(&report->whole, &scratch->table);
        group_notes_merge(&report->table.notes, &scratch->grouper.notes);
    }
    size_t held = report->whole.held + group_notes_held(&report->table.notes);
    scratch->is_full = report->is_full |= scratch->is_full || held > LIMIT_HELD_BYTES;
    pthread_mutex_unlock(&report->table.lock);
    tally_table_free(&scratch->table);
}

static inline void add(struct counting_scratch *scratch, struct slice text)
{
    if (scratch->mask)
        text = scratch->mask(scratch->hides_colours ? colour_codes_strip(text, &scratch->visible) : text,
                             &scratch->masked);
    scratch->is_full |= text.size > LIMIT_HELD_BYTES;
    if (!scratch->is_full)
        tally_table_add(&scratch->table, text, 1);
    if (scratch->table.held > REPORT_LARGEST_SCRATCH)
        flush_to_report(scratch);
}

static void add_line(struct counting_scratch *scratch, const struct line_style *style,
                     const struct line *line)
{
    const struct shown_line *shown = &scratch->shown;
    shown_line_make(&scratch->shown, line, style->replacement);
    if (!style->only_matching)
        add(scratch, shown->text);
    for (size_t i = 0; style->only_matching && i < shown->highlights.count; i++) {
        struct highlight match = shown->highlights.items[i];
        if (match.found.start < match.found.end)
            add(scratch, shown_line_match(&scratch->shown, line, match));
    }
}

static void add_texts(struct counting_scratch *scratch, const struct line_style *style,
                      struct excerpt *excerpt)
{
    bool skips_lines = style->only_matching && excerpt_has_plain_matches(excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct slice match; skips_lines && excerpt_next_match(excerpt, &run, &match);)
            add(scratch, match);
        for (struct line line; !skips_lines && excerpt_next_line(excerpt, &run, &line);)
            add_line(scratch, style, &line);
    }
}

/* The key is copied before the value is read, since a value lasts only until another field is read. */
static void add_pair(struct counting_scratch *scratch, struct slice key)
{
    struct row_maker *rows = &scratch->grouper.rows;
    struct field_value value;
    scratch->pair.count = 0;
    bytes_append(&scratch->pair, key.bytes, key.size);
    if (!row_maker_get(rows, rows->format->measure, &value))
        return;
    bytes_append(&scratch->pair, value.text.bytes, value.text.size);
    bytes_append_u32(&scratch->pair, (uint32_t)key.size);
    add(scratch, bytes_slice(&scratch->pair));
}

static void add_groups(struct counting_scratch *scratch, const struct counting_report *report,
                       struct excerpt *excerpt)
{
    table_report_start_grouper(&report->table, &scratch->grouper, excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct shown_unit unit; row_maker_next(&scratch->grouper.rows, excerpt, &run, &unit);) {
            struct slice key;
            if (!grouper_key(&scratch->grouper, &key))
                continue;
            if (report->pairs_with_values)
                add_pair(scratch, key);
            else
                add(scratch, key);
        }
    }
}

static struct report_receipt take(struct report_scratch *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    const struct counting_report *report = (const struct counting_report *)base->report;
    struct counting_scratch *scratch = (struct counting_scratch *)base;
    scratch->mask = !report->masks ? NULL : report->table.rows ? template_mask_row : template_mask;
    scratch->hides_colours = excerpt->query->hides_colours;
    if (report->table.rows)
        add_groups(scratch, report, excerpt);
    else
        add_texts(scratch, report->table.style, excerpt);
    return (struct report_receipt){.new_fields = row_maker_new_fields(&scratch->grouper.rows),
                                   .is_full = scratch->is_full};
}

static void merge(struct report_scratch *base)
{
    struct counting_scratch *scratch = (struct counting_scratch *)base;
    flush_to_report(scratch);
    vec_free(&scratch->visible);
    vec_free(&scratch->masked);
    shown_line_free(&scratch->shown);
    vec_free(&scratch->pair);
    grouper_free(&scratch->grouper);
}

void counting_close(struct table_report *report)
{
    tally_table_free(&((struct counting_report *)report)->whole);
    tally_table_free(&((struct counting_report *)report)->listed);
}

struct counting_report *counting_report_new(size_t size, const struct table_source *source,
                                            const struct report_options *options, const char *option)
{
    struct counting_report *report = (struct counting_report *)table_report_new(
        size, (struct report_kind){sizeof(struct counting_scratch), take, merge}, source, options);
    struct needs for_text = report_needs_for_text(options->style);
    report->table.report.needs =
        (struct needs){report->table.report.needs.asks | for_text.asks, for_text.waives};
    report->table.columns.count = COUNT_FIRST;
    report->option = option;
    return report;
}

bool counting_list(struct counting_report *report, struct error *error)
{
    if (report->is_full)
        return error_set(error, "%s: over %zu MiB of distinct text, which is the limit", report->option,
                         LIMIT_HELD_BYTES / MIB);
    struct time_rows rows;
    tally_table_free(&report->listed);
    if (!table_report_lists_a_copy(&report->table, &rows)) {
        tally_table_merge(&report->listed, &report->whole);
        return true;
    }
    byte_vec room = {0};
    for (size_t slot = 0; slot < report->whole.slot_count; slot++) {
        const struct tally_entry *entry = tally_table_at(&report->whole, slot);
        if (entry)
            tally_table_add(&report->listed,
                            group_key_in_rows((struct slice){entry->text, entry->size}, rows, &room),
                            entry->count);
    }
    vec_free(&room);
    return true;
}

void counting_get_row(void *source, size_t index, struct table_row *row)
{
    enum { AHEAD = 8 };
    const struct tally_table *table = &((const struct counting_report *)source)->listed;
    const struct tally_entry *entry = table->entries[index];
    __builtin_prefetch(table->entries[size_min(index + AHEAD, table->count - 1)]);
    table_report_read_key(source, (struct slice){entry->text, entry->size}, row);
    row->count = entry->count;
}
