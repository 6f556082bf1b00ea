#include "regex/class_names.h"

#include "regex/charmap.h"

/* Wider classes come first, so that one name is preferred to several. */
static const char names[][sizeof "[:alnum:]"] = {
    "\\S",    "[:print:]", "[:graph:]", "\\D",       "\\W",     "\\P{L}",  "\\w",    "[:alnum:]", "[:alpha:]",
    "\\p{L}", "[:punct:]", "[:upper:]", "[:lower:]", "\\p{Lu}", "\\p{Ll}", "\\p{N}", "\\s",       "\\d"};

static range_vec members_of(const char *name)
{
    const struct charmap map = {.utf8 = true};
    range_vec members = {0};
    char letter = (char)(name[1] | 0x20);
    if (name[0] == '[')
        charmap_add_class(map, &members, (struct slice){(const uint8_t *)name + 2, strlen(name) - 4});
    else if (letter == 'p')
        unicode_add_property(&members, (struct slice){(const uint8_t *)name + 3, strlen(name) - 4}, false);
    else if (letter == 'w')
        charmap_add_word(map, &members);
    else if (letter == 's')
        charmap_add_class(map, &members, slice_of("space"));
    else
        ranges_add(&members, '0', '9');
    ranges_normalize(&members);
    if (name[0] == '\\' && name[1] != letter)
        ranges_negate(&members, SYMBOL_LAST_CODE_POINT);
    return members;
}

static range_vec difference(const range_vec *set, const range_vec *unwanted)
{
    range_vec rest = {0};
    ranges_add_all(&rest, set->items, set->count);
    ranges_remove(&rest, unwanted->items, unwanted->count);
    return rest;
}

void class_names_take(range_vec *set, byte_vec *names_taken)
{
    enum { FEW_RANGES = 5 };
    range_vec whole = difference(set, &(range_vec){0});
    for (size_t i = whole.count > FEW_RANGES ? 0 : COUNT_OF(names) - 1; i < COUNT_OF(names) && set->count;
         i++) {
        range_vec members = members_of(names[i]);
        range_vec outside = difference(&members, &whole);
        range_vec rest = difference(set, &members);
        if (outside.count == 0 && (rest.count == 0 || rest.count + FEW_RANGES < set->count)) {
            bytes_append_string(names_taken, names[i]);
            set->count = 0;
            ranges_add_all(set, rest.items, rest.count);
        }
        vec_free(&members);
        vec_free(&outside);
        vec_free(&rest);
    }
    vec_free(&whole);
}
