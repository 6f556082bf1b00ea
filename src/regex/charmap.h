/* What the locale says: how bytes make symbols, which symbols are letters, and which differ by case. */
#pragma once

#include "regex/symbol.h"
#include "regex/unicode.h"

/* A zeroed charmap is the C locale. */
struct charmap {
    bool utf8;
    bool turkic;       /* i pairs with İ, and ı with I */
    bool from_libc;    /* a single-byte locale, whose classes come from <ctype.h> */
    bool perl_classes; /* as PCRE2 has them: ASCII classes in UTF-8, and simple case folding */
    bool ucp;          /* with `perl_classes`, after (*UCP): the classes come from Unicode's categories */
};

/* The charmap that LC_ALL, LC_CTYPE or LANG asks for. With `follow_libc`, a locale that is not installed
 * counts as the C locale. Without it, the result is UTF-8 unless C, POSIX or a single-byte locale is
 * named. */
struct charmap charmap_from_environment(bool follow_libc);

/* The last symbol that `.` and a negated class can take. */
static inline uint32_t charmap_last_symbol(struct charmap map, bool with_strays)
{
    return !map.utf8 ? 255 : with_strays ? SYMBOL_LAST : SYMBOL_LAST_CODE_POINT;
}

/* Removes the symbols that this charmap does not have, and normalizes the rest. */
void charmap_clip(struct charmap map, range_vec *ranges);

/* Adds a POSIX class. False if there is none of that name. */
bool charmap_add_class(struct charmap map, range_vec *ranges, struct slice name);
charset_id charmap_word_set(struct charmap map, struct charset_pool *pool);
void charmap_add_word(struct charmap map, range_vec *ranges);

/* The one symbol that stands for all the cases of a letter: two symbols differ only by case exactly when
 * their leaders are equal. */
uint32_t charmap_case_leader(struct charmap map, uint32_t symbol);
void charmap_add_other_cases(struct charmap map, range_vec *ranges);
