/* The ordinary decompressor pauses at the start of a member, and the sections give the text from there. When
 * they can give no more, it starts again at the member that they were in, and what it repeats is dropped. So
 * only the ordinary decompressor ever meets the end of the file, or reports a fault. */
#include "input/codec/unpack.h"

#include "base/cpus.h"
#include "base/limits.h"
#include "input/codec/decompress.h"
#include "input/codec/sections.h"

#include <stdatomic.h>

/* With less than this left, threads would not pay. */
#define LEAST_SHARED_BYTES (128 * KIB)

/* How many threads in the whole process are unpacking large files. */
static atomic_size_t busy_threads;

struct unpacker {
    struct source source; /* its `inner` is the ordinary decompressor */
    struct file_source *file;
    size_t threads, helpers;
    struct sections *sections; /* or NULL */
    uint64_t last_member;      /* where the last member started in the file */
    struct sections_progress progress;
    struct point_finder *finder; /* or NULL */
    uint64_t offset;             /* in the text, of the next byte */
    struct seek_point last_point;
    uint64_t next_try; /* after a failure, sections are not tried again before this position */
};

static void add_helpers(struct unpacker *unpacker)
{
    for (size_t busy = busy_threads; busy < unpacker->threads; busy = busy_threads) {
        if (!atomic_compare_exchange_strong(&busy_threads, &busy, busy + 1))
            continue;
        if (!sections_add_helper(unpacker->sections)) {
            busy_threads--;
            return;
        }
        unpacker->helpers++;
    }
}

static void close_sections(struct unpacker *unpacker)
{
    if (unpacker->sections)
        unpacker->next_try = sections_close(unpacker->sections);
    busy_threads -= unpacker->helpers;
    unpacker->helpers = 0;
    unpacker->sections = NULL;
}

/* Records a seek point if enough text has passed. A block is unpacked alone, so whatever follows one always
 * needs a point. */
static void note_point(struct unpacker *unpacker, const struct split_place *place)
{
    struct point_finder *finder = unpacker->finder;
    struct seek_point point = {unpacker->offset, place->position, place->bit,
                               place->is_in_member ? SEEK_BLOCK : SEEK_MEMBER};
    if (finder && point.offset > unpacker->last_point.offset &&
        (unpacker->last_point.kind == SEEK_BLOCK ||
         point.offset - unpacker->last_point.offset >= finder->spacing))
        finder->add(finder->context, unpacker->last_point = point,
                    (struct slice){place->head, place->is_in_member ? sizeof place->head : 0});
}

/* Touching memory for the first time can cost as much as unpacking gzip into it. So members are shared among
 * threads only if, judging by the size of the last one, there are enough to reuse that memory. */
static bool may_begin_member(void *context, const struct packing *packing)
{
    enum { FEWEST_SHARED_MEMBERS = 6 };
    struct unpacker *unpacker = context;
    struct file_source *file = unpacker->file;
    uint64_t position = file->position - source_ahead(&file->source).size;
    uint64_t left = (uint64_t)file->status.st_size > position ? (uint64_t)file->status.st_size - position : 0;
    uint64_t last_size = position - unpacker->last_member;
    bool has_members = last_size && last_size < LARGEST_SECTION_BYTES &&
                       left / FEWEST_SHARED_MEMBERS >= last_size && busy_threads < unpacker->threads;
    unpacker->last_member = position;
    if (!unpacker->progress.given)
        note_point(unpacker, &(struct split_place){position});
    if (!packing->cut || !(packing->has_blocks || has_members) || left < LEAST_SHARED_BYTES ||
        position < unpacker->next_try || unpacker->progress.given)
        return true;
    memory_expect_bulk();
    unpacker->sections = sections_open((struct split){packing->cut, file->descriptor, position});
    return false;
}

static size_t read_sections(struct unpacker *unpacker, uint8_t *bytes, size_t capacity)
{
    add_helpers(unpacker);
    uint64_t last_section = unpacker->progress.section.position;
    size_t count = sections_read(unpacker->sections, bytes, capacity, &unpacker->progress);
    unpacker->file->position = unpacker->progress.position;
    /* The first block of a later member was cut together with the end of the member before, which cannot be
     * repeated. So its point is the member's start. */
    struct split_place member = {unpacker->progress.member_start};
    if (count && unpacker->progress.section.position != last_section)
        note_point(unpacker, unpacker->progress.given == count ? &member : &unpacker->progress.section);
    if (count)
        return count;
    close_sections(unpacker);
    unpacker->next_try++;
    unpacker->last_member = unpacker->progress.member_start;
    file_source_seek(unpacker->file, unpacker->progress.member_start);
    return 0;
}

static ssize_t read_text(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct unpacker *unpacker = (struct unpacker *)source;
    uint64_t *repeated = &unpacker->progress.given;
    for (;;) {
        size_t given = unpacker->sections ? read_sections(unpacker, bytes, capacity) : 0;
        if (given)
            return (ssize_t)given;
        ssize_t count =
            source_read(source->inner, bytes, *repeated ? size_within(*repeated, capacity) : capacity);
        if (count > 0 && *repeated)
            *repeated -= (uint64_t)count;
        else if (!unpacker->sections)
            return count;
    }
}

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    ssize_t count = read_text(source, bytes, capacity);
    ((struct unpacker *)source)->offset += count > 0 ? (uint64_t)count : 0;
    return count;
}

static void close_unpacker(struct source *source)
{
    close_sections((struct unpacker *)source);
    busy_threads--;
}

static struct source *new_unpacker(struct source *decompressor, struct file_source *file, size_t threads,
                                   struct point_finder *finder)
{
    struct unpacker *unpacker = source_new_decoder(decompressor, sizeof *unpacker, fetch);
    unpacker->source.close = close_unpacker;
    unpacker->file = file;
    unpacker->threads = threads;
    unpacker->last_member = file->origin;
    unpacker->finder = finder;
    busy_threads++;
    decompress_ask_before_members(decompressor, may_begin_member, unpacker);
    return &unpacker->source;
}

struct source *unpack_finding_points(struct file_source *file, size_t threads, struct point_finder *finder)
{
    struct source *text = find_gzip_points(file, finder);
    if (text || !is_compressed(source_peek(&file->source, KIB)))
        return text;
    finder->add(finder->context, (struct seek_point){0}, slice_of(""));
    return new_unpacker(decompress_open(&file->source), file, threads ? threads : cpus_available(), finder);
}

struct source *unpack_open(struct source *inner, struct file_source *file, size_t threads)
{
    struct source *decompressor = decompress_open(inner);
    if (decompressor == inner || inner != &file->source || file->live || file->following ||
        (uint64_t)file->status.st_size < LEAST_SHARED_BYTES || !memory_is_plentiful() ||
        (threads = threads ? threads : cpus_available()) == 1)
        return decompressor;
    return new_unpacker(decompressor, file, threads, NULL);
}
