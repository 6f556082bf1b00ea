#include "regex/collation.h"

#include <locale.h>
#include <wchar.h>

/* No locale gives a character past the ideographs a letter's weight. */
enum { LAST_COLLATED = 0x1ffff, LONGEST_KEY = 64 };

/* A sort key lists the weights of each level in turn, with a 1 after each level. The first level is the
 * letter, without its accents or case. Leaves that level alone in `key`, which is empty if there is none. */
static void find_letter_weights(struct charmap map, uint32_t symbol, wchar_t *key)
{
    wint_t wide = map.utf8 ? symbol : btowc((int)symbol);
    size_t length = wide == WEOF ? 0 : wcsxfrm(key, (wchar_t[]){(wchar_t)wide, 0}, LONGEST_KEY);
    wchar_t *level_end = length < LONGEST_KEY ? wmemchr(key, 1, length) : NULL;
    *(level_end ? level_end : key) = 0;
}

void collation_add_equivalents(struct charmap map, range_vec *ranges, uint32_t symbol)
{
    ranges_add(ranges, symbol, symbol);
    if (symbol > LAST_COLLATED || !setlocale(LC_COLLATE, ""))
        return;
    wchar_t wanted[LONGEST_KEY] = {0};
    wchar_t found[LONGEST_KEY] = {0};
    find_letter_weights(map, symbol, wanted);
    for (uint32_t other = 1; *wanted && other <= (map.utf8 ? LAST_COLLATED : 255); other++) {
        find_letter_weights(map, other, found);
        if (wcscmp(found, wanted) == 0)
            ranges_add(ranges, other, other);
    }
    setlocale(LC_COLLATE, "C");
}
