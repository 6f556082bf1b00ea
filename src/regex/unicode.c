#include "regex/unicode.h"

#include "regex/symbol.h"

#include <strings.h>

struct named_set {
    char name[24]; /* a POSIX class starts with a colon */
    uint32_t first, count;
};

struct case_pair {
    uint32_t key, value;
};

struct accented {
    uint32_t letter, base, mark;
};

#include "regex/unicode_tables.inc"

static bool is_named(const char *candidate, struct slice name)
{
    return strlen(candidate) == name.size && strncasecmp(candidate, (const char *)name.bytes, name.size) == 0;
}

static bool is_category(const char *candidate, struct slice name)
{
    if (strlen(candidate) != 2 || candidate[1] < 'a' || !strchr("LMNPSZC", candidate[0]))
        return false;
    if (is_named("L&", name))
        return candidate[0] == 'L' && strchr("ult", candidate[1]);
    return name.size == 1 && (name.bytes[0] & ~0x20) == candidate[0];
}

bool unicode_add_property(range_vec *ranges, struct slice name)
{
    size_t before = ranges->count;
    if (is_named("Any", name))
        ranges_add(ranges, 0, SYMBOL_LAST_CODE_POINT);
    for (const struct named_set *set = named_sets; set < named_sets + COUNT_OF(named_sets); set++)
        if (set->name[0] != ':' && (is_named(set->name, name) || is_category(set->name, name)))
            ranges_add_all(ranges, set_ranges + set->first, set->count);
    return ranges->count > before;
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
