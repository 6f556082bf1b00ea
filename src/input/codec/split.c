#include "input/codec/split.h"

#include "input/file.h"

void split_free(struct split *split)
{
    vec_free(&split->window);
    vec_free(&split->records);
}

bool split_has(struct split *split, uint64_t size)
{
    byte_vec *window = &split->window;
    if (window->count < size && size <= LARGEST_SECTION_BYTES) {
        size_t more = size_max((size_t)size - window->count, LEAST_SECTION_BYTES / 2);
        vec_reserve(window, more + sizeof(uint64_t));
        ssize_t count = file_read_at(split->descriptor, window->items + window->count, more,
                                     split->position + window->count);
        window->count += count > 0 ? (size_t)count : 0;
    }
    return window->count >= size;
}

void split_advance(struct split *split, size_t size)
{
    bytes_drop(&split->window, size);
    split->position += size;
    split->member_start = split->is_in_member ? split->member_start : split->position;
}

/* These three return the end of the member that starts at `at` in the window, or 0. gzip's is guessed, as the
 * next thing that looks like a header. */

/* A block of xz can be cut out if its header has both of its sizes, as it does when several threads wrote the
 * file. */

/* A block of bzip2 may start at any bit, with a magic number and its checksum. The stream ends with another
 * magic number, and a checksum of the blocks' checksums. */

struct split_place split_place_of(const struct split *split)
{
    struct split_place place = {split->position, split->bit, split->is_in_member};
    memcpy(place.head, split->head, sizeof place.head);
    return place;
}

bool split_cut_again(int descriptor, const struct split_place *place, byte_vec *section)
{
    struct split split = {place->head[0] == 'B' ? split_bzip2 : split_xz, descriptor, place->position,
                          .is_in_member = true, .bit = place->bit};
    memcpy(split.head, place->head, sizeof split.head);
    bool is_cut = split.cut(&split, section);
    split_free(&split);
    return is_cut;
}
