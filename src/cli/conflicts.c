#include "cli/conflicts.h"

#include "cli/option_table.h"
#include "cli/values.h"

static bool is_given(const struct command *command, const struct option_entry *entry)
{
    for (size_t i = 0; i < command->given.count; i++)
        if (command->given.items[i] == entry)
            return true;
    return false;
}

/* The first in the list that is given, with its spelling there; or NULL. */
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

static bool check_allowed(const struct command *command, const struct option_entry *entry,
                          struct error *error)
{
    for (size_t i = 0; i < command->given.count; i++) {
        const struct option_entry *other = command->given.items[i];
        bool is_allowed = other == entry;
        struct slice name;
        for (const char *rest = entry->allows; words_next(&rest, &name);)
            is_allowed |= option_find(name) == other;
        if (!is_allowed)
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
    for (const char *rest = entry->needs; words_next(&rest, &name);) {
        bytes_append_string(&choices, choices.count == 0 ? "" : *rest ? ", " : " or ");
        bytes_append(&choices, name.bytes, name.size);
    }
    error_format(error, "--%s needs %s", entry->name, bytes_string(&choices));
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
