#include "index/stored.h"

#include "base/hash.h"
#include "index/signature_group.h"

#include <unistd.h>

#define MAGIC "kgrep index\n\0\0\0"

enum { MAGIC_BYTES = sizeof MAGIC, POINT_WORDS = 6, LONGEST_PATH = 1 << 20 };

/* The head and the blocks are stored as they are declared, in little-endian words of 64 bits. */
static void append_words(byte_vec *out, const void *words, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, (const uint8_t *)words + at, sizeof word);
        bytes_append_u64(out, word);
    }
}

static void take_words(const uint8_t **bytes, void *words, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof(uint64_t), *bytes += sizeof(uint64_t)) {
        uint64_t word = load_u64(*bytes);
        memcpy((uint8_t *)words + at, &word, sizeof word);
    }
}

enum index_reading stored_index_open(struct stored_index *index, int descriptor)
{
    *index = (struct stored_index){{descriptor}};
    struct index_head *head = &index->head;
    struct stat status;
    uint8_t start[MAGIC_BYTES + sizeof(uint64_t)];
    if (fstat(descriptor, &status) != 0 || file_read_at(descriptor, start, sizeof start, 0) != sizeof start ||
        memcmp(start, MAGIC, MAGIC_BYTES) != 0)
        return INDEX_DAMAGED;
    if (load_u64(start + MAGIC_BYTES) != INDEX_VERSION)
        return INDEX_OF_ANOTHER_VERSION;
    byte_vec bytes = {0};
    index->file.size = (uint64_t)status.st_size / SECTOR_BYTES * SECTOR_DATA_BYTES;
    bool good = sector_file_read(&index->file, sizeof start, sizeof *head, &bytes);
    if (good)
        take_words(&(const uint8_t *){bytes.items}, head, sizeof *head);
    index->file.stamp = head->stamp;
    good = good && head->path_size < LONGEST_PATH &&
           sector_file_read(&index->file, head->tables_at, head->path_size, &bytes);
    index->path = good ? slice_string(bytes_slice(&bytes)) : NULL;
    vec_free(&bytes);
    return good ? INDEX_READ : INDEX_DAMAGED;
}

/* Reading all of a large table would take longer than the rest of a search, so it is read a few sectors at a
 * time. */
bool stored_index_get_block(const struct stored_index *index, struct block_cache *cache, size_t number,
                            struct block *block)
{
    enum { CACHED_BLOCKS = 128 };
    const struct index_head *head = &index->head;
    size_t first = number - number % CACHED_BLOCKS;
    if ((cache->first != first || cache->bytes.count == 0) &&
        !sector_file_read(&index->file, head->tables_at + head->path_size + first * sizeof *block,
                          size_within(head->block_count - first, CACHED_BLOCKS) * sizeof *block,
                          &cache->bytes))
        return (cache->bytes.count = 0);
    cache->first = first;
    take_words(&(const uint8_t *){cache->bytes.items + (number - first) * sizeof *block}, block,
               sizeof *block);
    return block->offset < head->text_size && block->first_line > 0 && (number == 0) == (block->offset == 0);
}

static bool take_points(struct stored_index *index, const uint8_t **bytes)
{
    struct seek_points *points = &index->points;
    points->size = index->head.text_size;
    points->bom_size = index->head.bom_size ? BOM_BYTES : 0;
    for (uint64_t i = 0, words[POINT_WORDS]; i < index->head.point_count; i++) {
        take_words(bytes, words, sizeof words);
        if ((i ? words[0] < vec_last(&points->all).offset : words[0] > 0) ||
            words[0] > points->size + points->bom_size || words[1] > index->head.identity.size ||
            words[2] > 7 || words[3] > SEEK_BLOCK)
            return false;
        vec_push(&points->all, (struct seek_point){words[0], words[1], (unsigned)words[2],
                                                   (enum seek_kind)words[3], words[4], (size_t)words[5]});
    }
    return true;
}

bool stored_index_read_tables(struct stored_index *index)
{
    const struct index_head *head = &index->head;
    uint64_t most = index->file.size / sizeof(uint64_t);
    uint64_t group_count = (head->block_count + GROUP_BLOCKS - 1) / GROUP_BLOCKS;
    byte_vec tables = {0};
    bool good = head->block_count > 0 && head->block_count < most && head->point_count < most &&
                head->text_size <= INT64_MAX &&
                sector_file_read(&index->file,
                                 head->tables_at + head->path_size + head->block_count * sizeof(struct block),
                                 (head->point_count * POINT_WORDS + group_count) * sizeof(uint64_t), &tables);
    const uint8_t *bytes = tables.items;
    good = good && take_points(index, &bytes);
    for (; good && index->groups.count < group_count; bytes += sizeof(uint64_t))
        vec_push(&index->groups, load_u64(bytes));
    vec_free(&tables);
    return good;
}

bool stored_index_write(struct stored_index *index)
{
    struct index_head *head = &index->head;
    byte_vec bytes = {0};
    head->block_count = index->blocks.count;
    head->point_count = index->points.all.count;
    head->path_size = strlen(index->path);
    head->stamp = index->file.stamp;
    bytes_append_string(&bytes, index->path);
    append_words(&bytes, index->blocks.items, index->blocks.count * sizeof(struct block));
    for (size_t i = 0; i < index->points.all.count; i++) {
        const struct seek_point *point = &index->points.all.items[i];
        uint64_t words[POINT_WORDS] = {point->offset, point->position, point->bit,
                                       point->kind,   point->note_at,  point->note_size};
        append_words(&bytes, words, sizeof words);
    }
    append_words(&bytes, index->groups.items, index->groups.count * sizeof(uint64_t));
    head->tables_at = sector_file_append(&index->file, bytes_slice(&bytes));
    bytes.count = 0;
    bytes_append(&bytes, MAGIC, MAGIC_BYTES);
    bytes_append_u64(&bytes, INDEX_VERSION);
    append_words(&bytes, head, sizeof *head);
    bool good = sector_file_finish(&index->file, bytes_slice(&bytes));
    vec_free(&bytes);
    return good;
}

void stored_index_free(struct stored_index *index)
{
    if (index->file.descriptor > 0)
        close(index->file.descriptor);
    vec_free(&index->file.unwritten);
    free(index->path);
    vec_free(&index->blocks);
    vec_free(&index->groups);
    vec_free(&index->points.all);
    *index = (struct stored_index){0};
}

uint64_t index_rules(const struct text_rules *rules)
{
    const bool flags[] = {rules->decodes,
                          rules->skips_bom,
                          rules->unmarked_utf16,
                          rules->crs,
                          rules->nuls == NULS_MAKE_HOLES,
                          rules->terminator == '\n',
                          rules->encoding != NULL,
                          rules->reads_json_records};
    uint64_t bits = 0;
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        bits |= (uint64_t)flags[i] << i;
    return bits;
}

uint64_t index_zone(void)
{
    const char *name = getenv("TZ");
    struct stat status = {0};
    if (!name || !*name || *name == ':')
        stat("/etc/localtime", &status);
    name = name ? name : "/";
    return hash_bytes_from(hash_mix(status.st_ino, (uint64_t)status.st_mtime), (const uint8_t *)name,
                           strlen(name));
}
