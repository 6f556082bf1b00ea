#include "report/counting.h"

#include "base/limits.h"
#include "input/colour_codes.h"
#include "logs/templates/templates.h"

struct counting_part {
    struct report_part part;
    struct tally_table table;
    bool is_full;

    struct slice (*mask)(struct slice text, byte_vec *buffer); /* or NULL */
    bool hides_colours;
    byte_vec visible, masked, pair;
    struct shown_line shown;
    struct grouper grouper;
};

static void hand_in(struct counting_part *part)
{
    struct counting_report *report = (struct counting_report *)part->part.report;
    pthread_mutex_lock(&report->table.lock);
    if (!report->is_full) {
        tally_table_merge(&report->whole, &part->table);
        group_notes_merge(&report->table.notes, &part->grouper.notes);
    }
    size_t held = report->whole.held + group_notes_held(&report->table.notes);
    part->is_full = report->is_full |= part->is_full || held > LIMIT_HELD_BYTES;
    pthread_mutex_unlock(&report->table.lock);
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

/* The key is made first, since the value lasts only until another field is read. */
static void add_pair(struct counting_part *part, struct slice key)
{
    struct row_maker *rows = &part->grouper.rows;
    struct field_value value;
    part->pair.count = 0;
    bytes_append(&part->pair, key.bytes, key.size);
    if (!row_maker_get(rows, rows->format->measure, &value))
        return;
    bytes_append(&part->pair, value.text.bytes, value.text.size);
    bytes_append_u32(&part->pair, (uint32_t)key.size);
    add(part, bytes_slice(&part->pair));
}

static void add_groups(struct counting_part *part, const struct counting_report *report,
                       struct excerpt *excerpt)
{
    table_report_start_grouper(&report->table, &part->grouper, excerpt);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (struct shown_unit unit; row_maker_next(&part->grouper.rows, excerpt, &run, &unit);) {
            struct slice key;
            if (!grouper_key(&part->grouper, &key))
                continue;
            if (report->pairs_with_values)
                add_pair(part, key);
            else
                add(part, key);
        }
    }
}

static struct report_receipt take(struct report_part *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    const struct counting_report *report = (const struct counting_report *)base->report;
    struct counting_part *part = (struct counting_part *)base;
    part->mask = !report->masks ? NULL : report->table.rows ? template_mask_row : template_mask;
    part->hides_colours = excerpt->query->hides_colours;
    if (report->table.rows)
        add_groups(part, report, excerpt);
    else
        add_texts(part, report->table.style, excerpt);
    return (struct report_receipt){.new_fields = row_maker_new_fields(&part->grouper.rows),
                                   .is_full = part->is_full};
}

static void merge(struct report_part *base)
{
    struct counting_part *part = (struct counting_part *)base;
    hand_in(part);
    vec_free(&part->visible);
    vec_free(&part->masked);
    shown_line_free(&part->shown);
    vec_free(&part->pair);
    grouper_free(&part->grouper);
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
        size, (struct report_kind){sizeof(struct counting_part), take, merge}, source, options);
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
