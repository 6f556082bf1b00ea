#include "input/gap.h"

size_t end_of_nuls(const uint8_t *bytes, size_t at, size_t size)
{
    while (size - at >= 8 && !load_u64(bytes + at))
        at += 8;
    while (at < size && !bytes[at])
        at++;
    return at;
}

struct span hole_find(const uint8_t *bytes, size_t from, size_t size)
{
    for (const uint8_t *nul; from < size && (nul = memchr(bytes + from, 0, size - from));) {
        struct span run = {(size_t)(nul - bytes), end_of_nuls(bytes, (size_t)(nul - bytes), size)};
        if (run.end - run.start >= SHORTEST_HOLE)
            return run;
        /* a mapped file may change meanwhile, so make sure of progress */
        from = size_max(run.end, run.start + 1);
    }
    return (struct span){size, size};
}

size_t gap_find(const struct gap_rules *rules, const uint8_t *text, struct span range)
{
    uint8_t mark = (uint8_t)BYTE_ORDER_MARK[0];
    if (!rules->holes && !rules->boms)
        return range.end;
    for (size_t at = range.start; (at = rules->simd->find_either(text, at, range.end, rules->holes ? 0 : mark,
                                                                 rules->boms ? mark : 0)) < range.end;) {
        size_t nuls = end_of_nuls(text, at, size_min(at + SHORTEST_HOLE, range.end)) - at;
        bool is_mark = range.end - at >= BOM_BYTES && memcmp(text + at, BYTE_ORDER_MARK, BOM_BYTES) == 0 &&
                       (at == 0 || text[at - 1] == rules->terminator);
        if (nuls == SHORTEST_HOLE || is_mark)
            return at;
        at += size_max(nuls, 1);
    }
    return range.end;
}
