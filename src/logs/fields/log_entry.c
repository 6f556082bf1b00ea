#include "logs/fields/log_entry.h"

#include "logs/fields/logfmt.h"
#include "logs/fields/sources/message.h"
#include "logs/time/time_key.h"

static bool are_spaces(const uint8_t *start, const uint8_t *end)
{
    while (start < end && (*start == ' ' || *start == '\t'))
        start++;
    return start == end;
}

static bool read_json(struct log_entry *entry, struct slice line)
{
    struct json_scanner scanner = json_scan(line);
    for (struct field member; json_next(&scanner, &member);)
        vec_push(&entry->members, member);
    entry->object = line;
    return json_is_at_end(&scanner);
}

static bool read_pairs(struct log_entry *entry, struct slice line)
{
    struct pair_scanner scanner = logfmt_scan(line);
    const uint8_t *done = line.bytes;
    for (struct field pair; logfmt_next(&scanner, &pair);) {
        if (scanner.is_nested)
            continue;
        bool has_quoted_key = pair.key.bytes > done && pair.key.bytes[-1] == '"';
        if (pair.key.bytes < done || !are_spaces(done, pair.key.bytes - has_quoted_key))
            return false;
        vec_push(&entry->members, pair);
        done = scanner.outer_end;
    }
    return are_spaces(done, line.bytes + line.size);
}

bool log_entry_read(struct log_entry *entry, struct slice line)
{
    entry->members.count = 0;
    entry->object = slice_of("");
    if (line.size && line.bytes[0] != '{')
        line = slice_trimmed(line, " ", "");
    if (line.size && line.bytes[0] == '{')
        return read_json(entry, line) && entry->members.count;
    return logfmt_starts(line) && !memchr(line.bytes, ESCAPE_BYTE, line.size) && read_pairs(entry, line);
}

const struct field *log_entry_dockers_log(const struct log_entry *entry)
{
    const struct field *log = NULL;
    for (size_t i = 0; i < entry->members.count && entry->object.size; i++) {
        const struct field *member = &entry->members.items[i];
        if (!log && member->kind == FIELD_STRING && slice_equals(member->key, slice_of("log")))
            log = member;
        else if (!slice_equals(member->key, slice_of("stream")) &&
                 !slice_equals(member->key, slice_of("time")) &&
                 !slice_equals(member->key, slice_of("attrs")))
            return NULL;
    }
    return log;
}

/* Finds the time as --time-field and --time-format describe it. */
static void find_described_time(struct log_entry *entry, const struct time_options *times)
{
    struct field field;
    if (times->field && entry->object.size) {
        if (json_find(entry->object, slice_of(times->field), &field) &&
            time_in_field(&field, times->format, &entry->time))
            entry->time_value = field.value;
        return;
    }
    for (size_t i = 0; i < entry->members.count && !entry->time_value.bytes; i++) {
        field = entry->members.items[i];
        if ((!times->field || slice_equals(field.key, slice_of(times->field))) &&
            time_in_field(&field, times->format, &entry->time))
            entry->time_value = field.value;
    }
}

static void find_time(struct log_entry *entry, const struct time_options *times)
{
    entry->time_value = entry->clock_value = (struct slice){0};
    if (times->field || times->format)
        find_described_time(entry, times);
    else
        time_key_among(entry->members.items, entry->members.count, &entry->time, &entry->time_value,
                       &entry->clock_value);
    if (entry->time_value.bytes && !entry->time.time.year)
        entry->time_value = entry->clock_value = (struct slice){0};
}

static void find_level(struct log_entry *entry)
{
    struct level_choice choice = {0};
    level_key_in_json(entry->object, &choice);
    for (size_t i = 0; !entry->object.size && i < entry->members.count && !level_choice_is_final(&choice);
         i++)
        level_key_consider(&entry->members.items[i], &choice);
    unsigned form = level_choice_form(&choice, false);
    entry->level = form >= LEVEL_FORM_NUMBER ? level_of_number(choice.field.value, form - LEVEL_FORM_NUMBER)
                   : form == LEVEL_FORM_IMPLIED ? LEVEL_INFO
                                                : LEVEL_NONE;
    if (!entry->level && form >= LEVEL_FORM_NAME)
        entry->level = level_of(choice.field.value);
    entry->level_value = entry->level ? choice.field.value : (struct slice){0};
}

void log_entry_find_head(struct log_entry *entry, const struct time_options *times)
{
    find_time(entry, times);
    find_level(entry);
    if (!message_key_among(entry->members.items, entry->members.count, &entry->message))
        entry->message = (struct field){0};
}
