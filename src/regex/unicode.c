#include "regex/unicode.h"

#include "base/ascii.h"
#include "regex/symbol.h"

struct named_set {
    char name[32]; /* ":alpha" for a POSIX class, "gc=lu" or "sc=greek" for a value, "emoji" for a flag */
    uint32_t first, count;
};

struct case_pair {
    uint32_t key, value;
};

struct accented {
    uint32_t letter, base, mark;
};

#include "regex/unicode_tables.inc"

/* Adds each set whose name is `prefix`, then `name`, then exactly `wild` more characters. False if there is
 * none. */
static bool add_named(range_vec *ranges, const char *prefix, const char *name, size_t wild)
{
    size_t before = ranges->count;
    size_t skip = strlen(prefix);
    size_t length = strlen(name);
    for (const struct named_set *set = named_sets; set < named_sets + COUNT_OF(named_sets); set++)
        if (strlen(set->name) == skip + length + wild && memcmp(set->name, prefix, skip) == 0 &&
            memcmp(set->name + skip, name, length) == 0)
            ranges_add_all(ranges, set_ranges + set->first, set->count);
    return ranges->count > before;
}

/* `name` is a category such as "lu", or the letter that a family of them starts with. */
static bool add_category(range_vec *ranges, const char *name)
{
    return add_named(ranges, "gc=", name, strlen(name) == 1);
}

/* The table's "scx=" sets have only what the extensions add to a script. */
static bool add_script(range_vec *ranges, const char *name, bool extended)
{
    if (extended)
        add_named(ranges, "scx=", name, 0);
    return add_named(ranges, "sc=", name, 0);
}

/* The properties that are unions of categories and ranges. Those with an X are PCRE2's own. */
static bool add_composite(range_vec *ranges, const char *name)
{
    static const struct {
        char name[6], categories[3][3];
        struct symbol_range ranges[4];
        size_t range_count;
    } composites[] = {
        {"any", {""}, {{0, SYMBOL_LAST_CODE_POINT}}, 1},
        {"ascii", {""}, {{0, 0x7f}}, 1},
        {"l&", {"lu", "ll", "lt"}},
        {"lc", {"lu", "ll", "lt"}},
        {"xan", {"l", "n"}},
        {"xwd", {"l", "n"}, {{'_', '_'}}, 1},
        {"xsp", {"z"}, {{9, 13}, {0x85, 0x85}, {0x180e, 0x180e}}, 3},
        {"xps", {"z"}, {{9, 13}, {0x85, 0x85}, {0x180e, 0x180e}}, 3},
        {"xuc", {""}, {{'$', '$'}, {'@', '@'}, {'`', '`'}, {0xa0, SYMBOL_LAST_CODE_POINT}}, 4},
    };
    for (size_t i = 0; i < COUNT_OF(composites); i++) {
        if (strcmp(composites[i].name, name) != 0)
            continue;
        for (size_t c = 0; c < COUNT_OF(composites[i].categories); c++)
            add_category(ranges, composites[i].categories[c]);
        ranges_add_all(ranges, composites[i].ranges, composites[i].range_count);
        return true;
    }
    return false;
}

static bool add_value(range_vec *ranges, const char *key, const char *value)
{
    if (strcmp(key, "sc") == 0 || strcmp(key, "script") == 0)
        return add_script(ranges, value, false);
    if (strcmp(key, "scx") == 0 || strcmp(key, "scriptextensions") == 0)
        return add_script(ranges, value, true);
    if (strcmp(key, "bc") == 0 || strcmp(key, "bidiclass") == 0)
        return add_named(ranges, "bc=", value, 0);
    return strcmp(key, "gcb") == 0 && add_named(ranges, "gcb=", value, 0);
}

bool unicode_add_property(range_vec *ranges, struct slice name, bool extends_scripts)
{
    /* Unicode compares names without case, spaces, hyphens or underscores. */
    char loose[64] = "";
    size_t length = 0;
    for (size_t i = 0; i < name.size; i++) {
        uint8_t byte = name.bytes[i];
        if (length + 1 == sizeof loose || byte == 0)
            return false;
        if (!ascii_is_space(byte) && byte != '-' && byte != '_')
            loose[length++] = (char)(ascii_is_letter(byte) ? byte | 0x20 : byte);
    }
    char *value = strpbrk(loose, ":=");
    if (value) {
        *value++ = '\0';
        return add_value(ranges, loose, value);
    }
    return add_category(ranges, loose) || add_composite(ranges, loose) ||
           add_script(ranges, loose, extends_scripts) || add_named(ranges, "", loose, 0);
}

bool unicode_add_posix_class(range_vec *ranges, struct slice name)
{
    for (const struct named_set *set = named_sets; set->name[0] == ':'; set++) {
        if (slice_equals(slice_of(set->name + 1), name)) {
            ranges_add_all(ranges, set_ranges + set->first, set->count);
            return true;
        }
    }
    return false;
}

struct case_table {
    const struct case_pair *pairs;
    size_t count;
};

static struct case_table case_table(enum case_rule rule, bool by_leader)
{
    if (rule == CASE_BY_UPPER)
        return (struct case_table){by_leader ? upper_by_leader : upper_by_member, COUNT_OF(upper_by_member)};
    return (struct case_table){by_leader ? fold_by_leader : fold_by_member, COUNT_OF(fold_by_member)};
}

static size_t first_pair_from(struct case_table table, uint32_t key)
{
    size_t low = 0;
    for (size_t high = table.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (table.pairs[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t unicode_case_leader(enum case_rule rule, uint32_t point)
{
    struct case_table table = case_table(rule, false);
    size_t i = first_pair_from(table, point);
    return i < table.count && table.pairs[i].key == point ? table.pairs[i].value : point;
}

/* Adds what the table maps each member of the set to. */
static void add_images(struct case_table table, range_vec *ranges)
{
    size_t count = ranges->count;
    for (size_t r = 0; r < count; r++) {
        struct symbol_range range = ranges->items[r];
        for (size_t i = first_pair_from(table, range.first);
             i < table.count && table.pairs[i].key <= range.last; i++)
            if (!ranges_contain(ranges->items, count, table.pairs[i].value))
                ranges_add(ranges, table.pairs[i].value, table.pairs[i].value);
    }
    ranges_normalize(ranges);
}

void unicode_add_other_cases(enum case_rule rule, range_vec *ranges)
{
    add_images(case_table(rule, false), ranges);
    add_images(case_table(rule, true), ranges);
}

bool unicode_decompose(uint32_t point, uint32_t *base, uint32_t *mark)
{
    const struct accented *found =
        bsearch(&point, accented_letters, COUNT_OF(accented_letters), sizeof *found, compare_ids);
    if (found) {
        *base = found->base;
        *mark = found->mark;
    }
    return found != NULL;
}

uint32_t unicode_compose(uint32_t base, uint32_t mark)
{
    enum { FIRST_MARK = 0x300, FIRST_LETTER_AFTER_LATIN_MARKS = 0x370, NEXT_MARK = 0x5b0 };
    if (mark < FIRST_MARK || (mark >= FIRST_LETTER_AFTER_LATIN_MARKS && mark < NEXT_MARK))
        return 0;
    for (size_t i = 0; i < COUNT_OF(accented_letters); i++)
        if (accented_letters[i].mark == mark && accented_letters[i].base == base)
            return accented_letters[i].letter;
    return 0;
}

unsigned unicode_width(uint32_t point)
{
    return ranges_contain(zero_width_ranges, COUNT_OF(zero_width_ranges), point) ? 0
           : ranges_contain(wide_ranges, COUNT_OF(wide_ranges), point)           ? 2
                                                                                 : 1;
}
