#include "input/source.h"

#include "base/limits.h"
#include "input/gap.h"

#define READ_AHEAD (64 * KIB)

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    if (source->over)
        return source->state;
    ssize_t result = source->fetch(source, bytes, capacity);
    if (result <= 0) {
        source->state = result;
        source->over = result != SOURCE_PAUSED;
    }
    return result;
}

struct slice source_ahead(const struct source *source)
{
    struct slice all = bytes_slice(&source->ahead);
    return slice_after(all, source->taken);
}

ssize_t source_copy_out(struct slice buffer, size_t *given, uint8_t *bytes, size_t capacity)
{
    size_t size = size_min(buffer.size - *given, capacity);
    memcpy(bytes, buffer.bytes + *given, size);
    *given += size;
    return (ssize_t)size;
}

ssize_t source_read(struct source *source, uint8_t *bytes, size_t capacity)
{
    if (source_ahead(source).size == 0)
        return fetch(source, bytes, capacity);
    return source_copy_out(bytes_slice(&source->ahead), &source->taken, bytes, capacity);
}

ssize_t source_extend(struct source *source, size_t most)
{
    /* Room is left on either side, so that a small text can be searched in place. */
    if (source->ahead.count == 0) {
        vec_reserve(&source->ahead, most + 2 * TEXT_PADDING);
        source->ahead.count = source->taken = TEXT_PADDING;
    }
    if (source->over) /* bytes that have been taken may still be in use, so they are not moved */
        return source->state;
    size_t kept = size_min(source->taken, TEXT_PADDING);
    if (source->taken > kept)
        bytes_drop(&source->ahead, source->taken - kept);
    source->taken = kept;
    vec_reserve(&source->ahead, most);
    ssize_t result = fetch(source, source->ahead.items + source->ahead.count, most);
    source->ahead.count += result > 0 ? (size_t)result : 0;
    return result;
}

struct slice source_peek(struct source *source, size_t size)
{
    while (source_ahead(source).size < size && source_extend(source, READ_AHEAD) > 0)
        continue;
    return source_ahead(source);
}

void source_skip(struct source *source, size_t size)
{
    source->taken += size;
}

struct slice source_skip_nuls(struct source *source)
{
    struct slice ahead;
    while ((ahead = source_peek(source, 1)).size && ahead.bytes[0] == 0)
        source_skip(source, end_of_nuls(ahead.bytes, 0, ahead.size));
    return ahead;
}

bool source_pass(struct source *source, uint64_t count)
{
    for (size_t size; count; count -= size) {
        if (source->skip_unread && !source->over && source_ahead(source).size == 0)
            count -= source->skip_unread(source, count);
        if (count && source_peek(source, 1).size == 0)
            return false;
        source_skip(source, size = size_within(count, source_ahead(source).size));
    }
    return true;
}

void source_fail(struct source *source)
{
    source->taken = source->ahead.count;
    source->state = SOURCE_FAILED;
    source->over = true;
}

void source_unread(struct source *source, const uint8_t *bytes, size_t size)
{
    if (size > source->taken) {
        size_t kept = source_ahead(source).size;
        vec_reserve(&source->ahead, size);
        memmove(source->ahead.items + size, source->ahead.items + source->taken, kept);
        source->ahead.count = size + kept;
        source->taken = size;
    }
    source->taken -= size;
    if (size)
        memcpy(source->ahead.items + source->taken, bytes, size);
}

void *source_new_decoder(struct source *inner, size_t size,
                         ssize_t (*decode)(struct source *, uint8_t *, size_t))
{
    struct source *source = memory_zeroed(1, size);
    *source = (struct source){.fetch = decode, .inner = inner, .error = inner->error, .is_allocated = true};
    return source;
}

void source_close_decoders(struct source *source, const struct source *kept)
{
    while (source != kept) {
        struct source *inner = source->inner;
        if (source->close)
            source->close(source);
        vec_free(&source->ahead);
        if (source->is_allocated)
            free(source);
        source = inner;
    }
}

void source_close(struct source *source)
{
    source_close_decoders(source, NULL);
}

struct source source_of_bytes(struct slice bytes, struct error *error)
{
    struct source source = {.error = error, .state = SOURCE_END, .over = true};
    bytes_append(&source.ahead, bytes.bytes, bytes.size);
    return source;
}

void source_drain(struct source *source)
{
    uint8_t dropped[16 * KIB];
    while (source_read(source, dropped, sizeof dropped) > 0)
        continue;
}

bool source_read_all(struct source *source, byte_vec *all)
{
    for (;;) {
        vec_reserve(all, READ_AHEAD);
        ssize_t result = source_read(source, all->items + all->count, all->capacity - all->count);
        if (result <= 0)
            return result == SOURCE_END;
        all->count += (size_t)result;
    }
}
