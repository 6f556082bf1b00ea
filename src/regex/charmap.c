#include "regex/charmap.h"

#include "base/ascii.h"

#include <ctype.h>
#include <langinfo.h>
#include <locale.h>
#include <wchar.h>
#include <wctype.h>

enum { CAPITAL_DOTTED_I = 0x130, SMALL_DOTLESS_I = 0x131 };

static const char *locale_name(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        if (value && *value)
            return value;
    }
    return "";
}

struct charmap charmap_from_environment(bool follow_libc)
{
    const char *name = locale_name();
    if (strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0 || (follow_libc && !*name))
        return (struct charmap){0};
    /* Loading a locale is a tenth of start-up, so it is not loaded if its name already says UTF-8. */
    bool turkic = strncmp(name, "tr_", 3) == 0 || strncmp(name, "az_", 3) == 0;
    if (!follow_libc && (!*name || strcasestr(name, "utf-8") || strcasestr(name, "utf8")))
        return (struct charmap){.utf8 = true, .turkic = turkic};
    if (!setlocale(LC_CTYPE, ""))
        return (struct charmap){.utf8 = !follow_libc && !strchr(name, '.')};
    if (strcmp(nl_langinfo(CODESET), "UTF-8") == 0)
        return (struct charmap){.utf8 = true, .turkic = towupper('i') == CAPITAL_DOTTED_I};
    return (struct charmap){.from_libc = MB_CUR_MAX == 1};
}

void charmap_clip(struct charmap map, range_vec *ranges)
{
    ranges_remove(ranges, &(struct symbol_range){charmap_last_symbol(map, false) + 1, SYMBOL_LAST}, 1);
}

/* Adds the Unicode properties in `names`, which has a space after each. */
static void add_properties(range_vec *ranges, const char *names)
{
    for (struct slice name; words_next(&names, &name);)
        unicode_add_property(ranges, name, false);
}

/* The POSIX classes as PCRE2 defines them under (*UCP). False for one that stays ASCII, or is unknown. */
static bool add_ucp_class(struct charmap map, range_vec *ranges, struct slice name)
{
    static const struct {
        char name[6], properties[20];
        struct symbol_range extra[2], unwanted[3];
        size_t extra_count, unwanted_count;
    } classes[] = {
        {"alnum", "Xan "},
        {"alpha", "L "},
        {"blank", "Zs ", {{'\t', '\t'}, {0x180e, 0x180e}}, .extra_count = 2},
        {"cntrl", "Cc "},
        {"digit", "Nd "},
        {"graph", "L M N P S Cf ", .unwanted = {{0x61c, 0x61c}, {0x180e, 0x180e}, {0x2066, 0x2069}}, 0, 3},
        {"lower", "Ll "},
        {"print", "L M N P S Cf Zs ", .unwanted = {{0x61c, 0x61c}, {0x2066, 0x2069}}, 0, 2},
        {"punct", "P "},
        {"space", "Xps "},
        {"upper", "Lu "},
    };
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        if (!slice_equals(name, slice_of(classes[i].name)))
            continue;
        range_vec members = {0};
        add_properties(&members, classes[i].properties);
        ranges_add_all(&members, classes[i].extra, classes[i].extra_count);
        if (slice_equals(name, slice_of("punct")))
            charmap_add_class((struct charmap){0}, &members, name);
        ranges_remove(&members, classes[i].unwanted, classes[i].unwanted_count);
        charmap_clip(map, &members);
        ranges_add_all(ranges, members.items, members.count);
        vec_free(&members);
        return true;
    }
    return false;
}

bool charmap_add_class(struct charmap map, range_vec *ranges, struct slice name)
{
    if (map.ucp && add_ucp_class(map, ranges, name))
        return true;
    if (map.utf8 && !map.perl_classes)
        return unicode_add_posix_class(ranges, name);

    range_vec whole = {0};
    bool known = unicode_add_posix_class(&whole, name);
    char terminated[8] = "";
    if (known)
        memcpy(terminated, name.bytes, name.size);
    for (uint32_t byte = 0; known && byte < 256; byte++)
        if (map.from_libc ? iswctype(btowc((int)byte), wctype(terminated))
                          : byte < 128 && ranges_contain(whole.items, whole.count, byte))
            ranges_add(ranges, byte, byte);
    vec_free(&whole);
    return known;
}

void charmap_add_word(struct charmap map, range_vec *ranges)
{
    size_t first = ranges->count;
    charmap_add_class(map, ranges, slice_of("alnum"));
    /* Keeping the ranges in order spares sorting the hundreds that Unicode has. */
    ranges_add(ranges, '_', '_');
    for (size_t i = ranges->count - 1; i > first && ranges->items[i - 1].first > '_'; i--) {
        ranges->items[i] = ranges->items[i - 1];
        ranges->items[i - 1] = (struct symbol_range){'_', '_'};
    }
}

charset_id charmap_word_set(struct charmap map, struct charset_pool *pool)
{
    range_vec ranges = {0};
    charmap_add_word(map, &ranges);
    return charset_from_ranges(pool, &ranges);
}

static enum case_rule case_rule(struct charmap map)
{
    return map.perl_classes ? CASE_BY_FOLDING : CASE_BY_UPPER;
}

uint32_t charmap_case_leader(struct charmap map, uint32_t symbol)
{
    if (map.from_libc)
        return (uint32_t)toupper((int)symbol);
    if (!map.utf8 && !map.ucp)
        return ascii_is_letter(symbol) ? symbol & ~0x20U : symbol;
    if (map.turkic && symbol == 'i')
        return CAPITAL_DOTTED_I;
    return unicode_case_leader(case_rule(map), symbol);
}

/* For each of `symbols` that is in `original`, adds its other cases among `symbols` to `ranges`. */
static void add_cases_among(struct charmap map, const range_vec *original, range_vec *ranges,
                            const uint32_t *symbols, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!ranges_contain(original->items, original->count, symbols[i]))
            continue;
        uint32_t leader = charmap_case_leader(map, symbols[i]);
        for (size_t j = 0; j < count; j++)
            if (charmap_case_leader(map, symbols[j]) == leader)
                ranges_add(ranges, symbols[j], symbols[j]);
    }
}

void charmap_add_other_cases(struct charmap map, range_vec *ranges)
{
    ranges_normalize(ranges);
    if (map.utf8 && !map.turkic) {
        unicode_add_other_cases(case_rule(map), ranges);
        return;
    }
    range_vec original = {0};
    ranges_add_all(&original, ranges->items, ranges->count);
    if (map.utf8) {
        /* The four letters i are taken out, so that Unicode's own pairing does not join them. */
        static const uint32_t letters[] = {'I', 'i', CAPITAL_DOTTED_I, SMALL_DOTLESS_I};
        ranges_negate(ranges, SYMBOL_LAST);
        for (size_t i = 0; i < COUNT_OF(letters); i++)
            ranges_add(ranges, letters[i], letters[i]);
        ranges_negate(ranges, SYMBOL_LAST);
        unicode_add_other_cases(case_rule(map), ranges);
        add_cases_among(map, &original, ranges, letters, COUNT_OF(letters));
    } else {
        uint32_t bytes[256];
        for (uint32_t byte = 0; byte < 256; byte++)
            bytes[byte] = byte;
        add_cases_among(map, &original, ranges, bytes, COUNT_OF(bytes));
    }
    ranges_normalize(ranges);
    vec_free(&original);
}
