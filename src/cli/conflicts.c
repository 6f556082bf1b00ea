#include "cli/conflicts.h"

#include "cli/option_table.h"

static bool is_given(const struct command *command, const struct option_entry *entry)
{
    for (size_t i = 0; i < command->given.count; i++)
        if (command->given.items[i] == entry)
            return true;
    return false;
}

/* The first option in the list that is given, with its spelling there; or NULL. */
static const struct option_entry *first_given(const struct command *command, const char *list,
                                              struct slice *spelling)
{
    while (words_next(&list, spelling))
        if (is_given(command, option_find(*spelling)))
            return option_find(*spelling);
    return NULL;
}

static bool check_conflicts(const struct command *command, const struct option_entry *entry,
                            struct error *error)
{
    struct slice name;
    const struct option_entry *other = first_given(command, entry->conflicts, &name);
    if (!other)
        return true;
    name = other->known_as ? slice_of(other->known_as) : name;
    return error_set(error, "--%s cannot be used with %.*s", entry->name, (int)name.size, name.bytes);
}

/* Appends the list as "a, b or c". */
static const char *list_choices(byte_vec *choices, const char *list)
{
    for (struct slice name; words_next(&list, &name);) {
        bytes_append_string(choices, choices->count == 0 ? "" : *list ? ", " : " or ");
        bytes_append(choices, name.bytes, name.size);
    }
    return bytes_string(choices);
}

static bool check_allowed(const struct command *command, const struct option_entry *entry,
                          struct error *error)
{
    for (size_t i = 0; i < command->given.count; i++) {
        const struct option_entry *other = command->given.items[i];
        if (other != entry && !option_is_among(other, entry->allows))
            return error_set(error, "--%s cannot be used with -%s%s", entry->name, other->name ? "-" : "",
                             other->name ? other->name : (char[]){other->letter, 0});
    }
    return true;
}

static bool check_needs(const struct command *command, const struct option_entry *entry, struct error *error)
{
    struct slice name;
    if (first_given(command, entry->needs, &name))
        return true;
    byte_vec choices = {0};
    error_format(error, "--%s needs %s", entry->name, list_choices(&choices, entry->needs));
    vec_free(&choices);
    return false;
}

bool command_check_conflicts(const struct command *command, struct error *error)
{
    const struct option_entry *end = option_table + option_count;
    for (const struct option_entry *entry = option_table; entry < end; entry++)
        if ((entry->conflicts && is_given(command, entry) && !check_conflicts(command, entry, error)) ||
            (entry->allows && is_given(command, entry) && !check_allowed(command, entry, error)))
            return false;
    for (const struct option_entry *entry = option_table; entry < end; entry++)
        if (entry->needs && !command->explains && is_given(command, entry) &&
            !check_needs(command, entry, error))
            return false;
    return true;
}

static bool has_a_pattern(const struct command *command)
{
    return !command->has_no_pattern || command->patterns.count > 1 || command->record_start;
}

/* Appends why the option has no effect, if it has none. */
static void find_why_idle(const struct command *command, const struct option_entry *entry, byte_vec *why)
{
    struct slice name;
    for (size_t i = 0; i < command->given.count; i++) {
        const struct option_entry *other = command->given.items[i];
        if (other != entry && other->heeds && !option_is_among(entry, other->heeds)) {
            bytes_printf(why, "with --%s", other->name);
            return;
        }
    }
    if (first_given(command, entry->idle_unless, &name))
        return;
    if (first_given(command, entry->idle_with, &name)) {
        bytes_printf(why, "with %.*s", (int)name.size, name.bytes);
    } else if (entry->idle_unless && !entry->idle_with) {
        byte_vec choices = {0};
        bytes_printf(why, "without %s", list_choices(&choices, entry->idle_unless));
        vec_free(&choices);
    } else if (entry->is_about_patterns && !has_a_pattern(command)) {
        bytes_append_string(why, "without a pattern; -e gives one");
    }
}

void command_warn_of_idle_options(const struct command *command, struct sink *sink)
{
    byte_vec why = {0};
    for (const struct option_entry *entry = option_table; entry < option_table + option_count; entry++) {
        why.count = 0;
        if (is_given(command, entry))
            find_why_idle(command, entry, &why);
        if (why.count && entry->letter)
            sink_message(sink, "warning: -%c has no effect %s", entry->letter, bytes_string(&why));
        else if (why.count)
            sink_message(sink, "warning: --%s has no effect %s", entry->name, bytes_string(&why));
    }
    vec_free(&why);
}
