#include "simd/simd.h"

/* Whether the members are exactly the bytes b for which b | fold lies in one range. Records that range in
 * `class`. */
static bool is_folded_range(struct byte_class *class, uint8_t fold)
{
    unsigned first = 255;
    unsigned last = 0;
    for (unsigned byte = byteset_next(&class->members, 0); byte < 256;
         byte = byteset_next(&class->members, byte + 1)) {
        first = (unsigned)size_min(first, byte | fold);
        last = (unsigned)size_max(last, byte | fold);
    }
    for (unsigned byte = 0; byte < 256; byte++)
        if (byteset_has(&class->members, (uint8_t)byte) != ((byte | fold) >= first && (byte | fold) <= last))
            return false;
    class->first = (uint8_t)first;
    class->span = (uint8_t)(last - first);
    class->fold = fold;
    return first <= last;
}

struct byte_class byte_class_of(const struct byteset *members)
{
    struct byte_class class = {.members = *members};
    for (unsigned byte = byteset_next(members, 0); byte < 256; byte = byteset_next(members, byte + 1))
        (byte < 128 ? class.low_half : class.high_half)[byte & 15] |= (uint8_t)(1U << (byte >> 4 & 7));
    if (is_folded_range(&class, 0) || is_folded_range(&class, 0x20))
        class.form = class.span || class.fold ? CLASS_RANGE : CLASS_ONE;
    else
        class.form = byteset_next(members, 128) == 256 ? CLASS_ASCII : CLASS_ANY;
    return class;
}
