#include "input/hole.h"

struct span hole_find(const uint8_t *bytes, size_t from, size_t size)
{
    while (from < size) {
        const uint8_t *nul = memchr(bytes + from, 0, size - from);
        if (!nul)
            break;
        struct span run = {(size_t)(nul - bytes), (size_t)(nul - bytes)};
        while (size - run.end >= 8 && !load_u64(bytes + run.end))
            run.end += 8;
        while (run.end < size && !bytes[run.end])
            run.end++;
        if (run.end - run.start >= SHORTEST_HOLE)
            return run;
        from = size_max(run.end, run.start + 1);
    }
    return (struct span){size, size};
}
