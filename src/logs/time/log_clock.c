#include "logs/time/log_clock.h"

#include "input/colour_codes.h"
#include "logs/fields/json.h"
#include "logs/fields/logfmt.h"
#include "logs/fields/prefix.h"
#include "logs/time/custom.h"
#include "logs/time/known_layout.h"
#include "logs/time/time_key.h"

size_t line_opening_length(struct slice line)
{
    struct scanner scanner = scanner_of(line);
    scan_text(&scanner, BYTE_ORDER_MARK);
    /* <34> is a priority, and in RFC 5424 a version follows it. */
    struct scanner priority = scanner;
    size_t digits = scan_byte(&priority, '<') ? scan_count_digits(&priority, 3) : 0;
    priority.at += digits;
    if (digits && scan_byte(&priority, '>')) {
        (void)(scan_text(&priority, "1 ") || scan_byte(&priority, ' '));
        scanner = priority;
    }
    while (ascii_among(scan_peek(&scanner, 0), "[(<{")) {
        scanner.at++;
        scan_spaces(&scanner);
    }
    return (size_t)(scanner.at - line.bytes);
}

static bool find_by_format(const struct log_clock *clock, struct slice line, struct line_stamp *found)
{
    if (!clock->format_starts_lines)
        return custom_stamp_find(clock->format, line, &found->stamp, &found->position);
    /* The format may include the line's bracket, so both places are tried. An indented line is refused, since
     * strptime would skip the indent. */
    size_t opening = line_opening_length(line);
    return !line_is_indented_text(line) &&
           (custom_stamp_scan(clock->format, line, &found->stamp) ||
            (opening &&
             custom_stamp_scan(clock->format, slice_after(line, found->position = opening), &found->stamp)));
}

static bool find_in_layouts(const struct log_clock *clock, struct slice line, struct line_stamp *found)
{
    size_t best = clock->layout_count;
    uint32_t most_tokens = 0;
    for (size_t i = 0; i < clock->layout_count; i++)
        most_tokens = clock->layouts[i].tokens > most_tokens ? clock->layouts[i].tokens : most_tokens;
    struct outline_walk walk;
    outline_walk_start(&walk, line);
    while (best > 0 && outline_walk_next(&walk) && walk.tokens <= most_tokens) {
        size_t rank = 0;
        while (rank < best && clock->layouts[rank].outline != walk.outline)
            rank++;
        struct line_stamp here;
        here.key = slice_of("");
        if (rank == best || !outline_walk_read(&walk, &here.stamp, &here.key))
            continue;
        while (rank < best &&
               (clock->layouts[rank].outline != walk.outline || clock->layouts[rank].form != here.stamp.form))
            rank++;
        if (rank < best) {
            here.position = walk.at;
            *found = here;
            best = rank;
        }
    }
    return best < clock->layout_count;
}

static bool find_in_field(const struct log_clock *clock, struct slice line, struct stamp *stamp)
{
    struct slice name = slice_of(clock->field);
    struct slice row = {line.bytes, line_content_end(line.bytes, 0, line.size, HEADER_LINE_ENDING)};
    const struct log_format *format = clock->log_formats ? log_formats_choose(clock->log_formats, row) : NULL;
    struct field field;
    return ((format && log_format_find(format, row, name, &field)) ||
            json_find(json_in_line(line), name, &field) ||
            (clock->header &&
             header_get_cell(clock->header, row, header_find(clock->header, name), &field)) ||
            logfmt_find(line, name, &field)) &&
           time_in_field(&field, clock->format, stamp);
}

/* The first cell is read alone, since a comma and the digits of the next would pass for a fraction. */
static enum time_rule find_in_row(const struct header *header, struct slice row, struct line_stamp *found)
{
    struct field first;
    enum time_rule rule = header_get_cell(header, row, 0, &first) && stamp_scan(first.value, &found->stamp)
                              ? RULE_START
                          : time_key_in_row(header, row, &found->stamp, &found->key) ? RULE_KEY
                                                                                     : RULE_NONE;
    if (rule != RULE_NONE && header->line.is_utc && !found->stamp.zone_name_size)
        found->stamp.time.has_zone = true;
    return rule;
}

/* Finds a timestamp by the rules that need nothing learnt from the file. */
static inline enum time_rule find_by_fixed_rules(struct slice line, struct line_stamp *found)
{
    if (line.size == 0 || line.bytes[0] == ' ' || line.bytes[0] == '\t')
        return RULE_NONE;
    uint8_t first = line.bytes[0];
    bool is_json = first == '{' && line.size > 1 && (line.bytes[1] == '"' || line.bytes[1] == ' ');
    found->position = ascii_is_word(first) ? 0 : line_opening_length(line);
    if (!is_json && stamp_scan(slice_after(line, found->position), &found->stamp))
        return RULE_START;
    found->position = 0;
    if (is_json ? time_key_in_json(line, &found->stamp, &found->key)
                : logfmt_starts(line) && time_key_in_logfmt(line, &found->stamp, &found->key))
        return RULE_KEY;
    return !is_json && known_layout_find(line, &found->stamp, &found->position) ? RULE_LAYOUT : RULE_NONE;
}

static bool find_behind_container(struct slice line, struct line_stamp *found)
{
    struct slice own = prefix_without_container(line);
    enum time_rule rule = own.size < line.size ? find_by_fixed_rules(own, found) : RULE_NONE;
    found->position += rule == RULE_NONE ? 0 : line.size - own.size;
    if (rule == RULE_KEY) {
        found->stamp.form = FORM_KEYED;
        found->stamp.size = 0;
    }
    return rule != RULE_NONE;
}

enum time_rule log_clock_find(const struct log_clock *clock, struct slice line, struct line_stamp *found)
{
    found->position = 0;
    found->key = (struct slice){line.bytes, 0};
    if (line.size == 0)
        return RULE_NONE;
    if (clock->field)
        return find_in_field(clock, line, &found->stamp) ? RULE_FIELD : RULE_NONE;
    if (clock->format && find_by_format(clock, line, found))
        return RULE_FORMAT;
    if (clock->format_is_alone)
        return RULE_NONE;
    if (clock->header) {
        struct slice row = {line.bytes, line_content_end(line.bytes, 0, line.size, HEADER_LINE_ENDING)};
        enum time_rule rule =
            header_is_over_row(clock->header, row) ? find_in_row(clock->header, row, found) : RULE_NONE;
        if (rule != RULE_NONE)
            return rule;
    }
    enum time_rule rule = find_by_fixed_rules(line, found);
    if (rule != RULE_NONE)
        return rule;
    return find_behind_container(line, found) || (clock->layout_count && find_in_layouts(clock, line, found))
               ? RULE_LAYOUT
               : RULE_NONE;
}

bool log_clock_mentions(const struct log_clock *clock, struct calendar *calendar, struct slice line,
                        const struct time_range *range)
{
    struct visible_buffer buffer;
    struct outline_walk walk;
    struct stamp stamp;
    line = colour_codes_hide(line, &buffer);
    outline_walk_start(&walk, line);
    for (size_t after_last = 0; outline_walk_next(&walk);) {
        if (walk.at < after_last || !stamp_scan(slice_after(line, walk.at), &stamp))
            continue;
        after_last = walk.at + stamp.size;
        stamp_resolve_zone(&stamp, calendar);
        if (time_range_holds(range, calendar_resolve(calendar, &stamp.time, clock->reference)))
            return true;
    }
    return false;
}

struct instant log_clock_read(const struct log_clock *clock, struct calendar *calendar, struct slice line,
                              struct clock_notes *notes)
{
    struct visible_buffer buffer;
    struct line_stamp found;
    line = colour_codes_hide(line, &buffer);
    if (log_clock_find(clock, line, &found) == RULE_NONE) {
        if (notes && !clock->field && !notes->has_unreadable &&
            stamp_is_likely(slice_after(line, line_opening_length(line))))
            notes->has_unreadable = true;
        return NO_TIME;
    }
    if (stamp_resolve_zone(&found.stamp, calendar) == ZONE_AMBIGUOUS && notes && !notes->has_ambiguous_zone &&
        !atomic_exchange(&notes->has_ambiguous_zone, true))
        memcpy(notes->zone, found.stamp.zone_name, found.stamp.zone_name_size);
    return calendar_resolve(calendar, &found.stamp.time, clock->reference);
}
