#include "input/reader/stretches.h"

struct stretch stretches_from(const struct stretches *stretches, uint64_t offset)
{
    if (!stretches)
        return (struct stretch){offset, UINT64_MAX};
    size_t low = 0;
    for (size_t high = stretches->all.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (stretches->all.items[middle].end <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == stretches->all.count)
        return (struct stretch){UINT64_MAX, UINT64_MAX};
    struct stretch found = stretches->all.items[low];
    return found.start > offset ? found : (struct stretch){offset, found.end};
}

uint64_t stretches_size(const struct stretches *stretches, uint64_t text_size)
{
    uint64_t size = 0;
    for (size_t i = 0; i < stretches->all.count; i++) {
        const struct stretch *at = &stretches->all.items[i];
        size += at->start < text_size ? (at->end < text_size ? at->end : text_size) - at->start : 0;
    }
    return size;
}
