#include "run/follow/read_text.h"

#include "base/hash.h"
#include "base/limits.h"
#include "input/codec/decompress.h"

enum { MARKED_BYTES = 256 };

static bool hash_before(int descriptor, uint64_t offset, uint64_t *hash)
{
    uint8_t bytes[MARKED_BYTES];
    size_t size = size_within(offset, MARKED_BYTES);
    bool is_there = file_read_at(descriptor, bytes, size, offset - size) == (ssize_t)size;
    *hash = is_there ? hash_bytes(bytes, size) : 0;
    return is_there;
}

bool read_text_is_in(const struct read_text *text, int descriptor)
{
    if (text->mark_count == 0)
        return text->size == 0;
    const struct read_mark *mark = &text->marks[text->mark_count - 1];
    uint64_t hash;
    return mark->offset == text->size && hash_before(descriptor, mark->offset, &hash) && hash == mark->hash;
}

void read_text_extend(struct read_text *text, int descriptor, uint64_t size)
{
    struct read_mark mark = {size};
    size_t more_head = size_within(size, READ_HEAD_BYTES) - text->head_size;
    bool is_there = hash_before(descriptor, size, &mark.hash) &&
                    file_read_at(descriptor, text->head + text->head_size, more_head, text->head_size) ==
                        (ssize_t)more_head;
    /* If the file was emptied and has grown back, some of what was read may be of the new text. */
    if (is_there && !read_text_is_in(text, descriptor))
        return;
    text->size = size;
    if (!is_there)
        return;
    text->head_size += more_head;
    if (text->mark_count == READ_MARKS)
        memmove(text->marks, text->marks + 1, --text->mark_count * sizeof mark);
    text->marks[text->mark_count++] = mark;
}

bool read_text_is_packed(const struct read_text *text)
{
    return is_compressed((struct slice){text->head, text->head_size});
}

static enum likeness compare_all(const struct read_text *text, int original, struct source *other,
                                 uint64_t most)
{
    uint8_t bytes[16 * KIB];
    for (uint64_t at = 0; at < text->size;) {
        struct slice next = source_peek(other, 1);
        size_t size = size_within(text->size - at, size_min(next.size, sizeof bytes));
        if (size == 0 || at >= most)
            return size ? LIKENESS_START : LIKENESS_WITHIN;
        if (file_read_at(original, bytes, size, at) != (ssize_t)size || memcmp(bytes, next.bytes, size) != 0)
            return LIKENESS_NONE;
        source_skip(other, size);
        at += size;
    }
    return LIKENESS_WHOLE;
}

/* Different logs may start alike. So a shorter text counts as a copy only if all of it is in the head, or it
 * reaches a mark beyond the head. */
static enum likeness compare_marks(const struct read_text *text, struct source *other, uint64_t most)
{
    struct slice head = source_peek(other, READ_HEAD_BYTES + 1);
    if (text->head_size == 0 || memcmp(head.bytes, text->head, size_min(head.size, text->head_size)) != 0)
        return LIKENESS_NONE;
    bool is_proved = head.size <= text->head_size;
    uint64_t at = 0;
    for (const struct read_mark *mark = text->marks; mark < text->marks + text->mark_count; mark++) {
        size_t size = size_within(mark->offset, MARKED_BYTES);
        if (mark->offset > most)
            return LIKENESS_START;
        if (!source_pass(other, mark->offset - size - at) || source_peek(other, size).size < size)
            return is_proved ? LIKENESS_WITHIN : LIKENESS_NONE;
        at = mark->offset - size;
        if (hash_bytes(source_ahead(other).bytes, size) != mark->hash)
            return LIKENESS_NONE;
        is_proved |= mark->offset > text->head_size;
    }
    return source_pass(other, text->size - at) ? LIKENESS_WHOLE : is_proved ? LIKENESS_WITHIN : LIKENESS_NONE;
}

enum likeness read_text_compare(const struct read_text *text, int original, struct source *other,
                                uint64_t most)
{
    return source_peek(other, 1).size == 0 ? LIKENESS_EMPTY
           : text->size == 0               ? LIKENESS_NONE
           : original >= 0                 ? compare_all(text, original, other, most)
                                           : compare_marks(text, other, most);
}
