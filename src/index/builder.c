#include "index/builder.h"

#include "index/signature_group.h"

#include <unistd.h>

bool index_builder_open(struct index_builder *builder, struct index_folder *folder, size_t block_bytes)
{
    *builder = (struct index_builder){.block_bytes = block_bytes, .lock = PTHREAD_MUTEX_INITIALIZER};
    builder->index.file = sector_file_begin(index_folder_begin_draft(folder, &builder->draft));
    builder->draft.count *= builder->index.file.descriptor >= 0;
    return builder->draft.count;
}

static void write_group(struct index_builder *builder)
{
    pthread_mutex_lock(&builder->lock);
    vec_push(&builder->index.groups, signature_group_write(&builder->index.file, builder->signatures.items,
                                                           builder->signatures.count));
    pthread_mutex_unlock(&builder->lock);
    builder->signatures.count = 0;
}

void index_builder_add_point(void *context, struct seek_point point, struct slice note)
{
    struct index_builder *builder = context;
    pthread_mutex_lock(&builder->lock);
    point.note_at = sector_file_append(&builder->index.file, note);
    point.note_size = note.size;
    vec_push(&builder->index.points.all, point);
    pthread_mutex_unlock(&builder->lock);
}

bool index_builder_copy_old(struct index_builder *builder, const struct stored_index *old)
{
    struct stored_index *index = &builder->index;
    byte_vec bytes = {0};
    bool good = true;
    for (size_t i = 0; good && i < old->points.all.count; i++) {
        struct seek_point point = old->points.all.items[i];
        if ((good = sector_file_read(&old->file, point.note_at, point.note_size, &bytes)))
            index_builder_add_point(builder, point, bytes_slice(&bytes));
    }
    for (size_t i = 0; good && i + 1 < old->groups.count; i++)
        if ((good = sector_file_read(&old->file, old->groups.items[i], signature_group_size(GROUP_BLOCKS),
                                     &bytes)))
            vec_push(&index->groups, sector_file_append(&index->file, bytes_slice(&bytes)));
    vec_free(&bytes);
    size_t in_last_group = (size_t)(old->head.block_count - 1) % GROUP_BLOCKS + 1;
    struct block_cache cache = {0};
    vec_reserve(&builder->signatures, in_last_group);
    builder->signatures.count = in_last_group;
    for (struct block block; good && index->blocks.count < old->head.block_count &&
                             (good = stored_index_get_block(old, &cache, index->blocks.count, &block));)
        vec_push(&index->blocks, block);
    vec_free(&cache.bytes);
    index->head = old->head;
    builder->ends_line = true;
    return good &&
           signature_group_read(&old->file, vec_last(&old->groups), builder->signatures.items, in_last_group);
}

bool index_builder_has_times(const struct index_builder *builder)
{
    for (size_t i = 0; i < builder->index.blocks.count; i++)
        if (builder->index.blocks.items[i].flags & BLOCK_HAS_TIME)
            return true;
    return false;
}

/* A chunk that overlaps the block, as the first new one may, adds nothing to its counts. */
static void add_to_last_block(struct index_builder *builder, const struct chunk_summary *summary,
                              uint64_t flags, bool overlaps)
{
    struct block *block = &vec_last(&builder->index.blocks);
    block->rows += overlaps ? 0 : summary->block.rows;
    block->records += overlaps ? 0 : summary->block.records;
    block->earliest = summary->block.earliest < block->earliest ? summary->block.earliest : block->earliest;
    block->latest = summary->block.latest > block->latest ? summary->block.latest : block->latest;
    block->flags |= flags & ~(uint64_t)BLOCK_OPENS_WITH_TIME;
    for (size_t i = 0; i < SIGNATURE_WORDS; i++)
        vec_last(&builder->signatures).words[i] |= summary->signature.words[i];
}

/* A block starts only just after a line end, and never at a gap, so reading can start there. */
void index_builder_add(struct index_builder *builder, const struct chunk_summary *summary)
{
    struct stored_index *index = &builder->index;
    uint64_t offset = summary->block.offset;
    uint64_t flags = summary->block.flags | (summary->header != builder->header ? BLOCK_HAS_HEADER : 0);
    builder->header = summary->header;
    if (offset + summary->size <= index->head.text_size)
        return;
    if (index->blocks.count &&
        (!builder->ends_line || offset != index->head.text_size ||
         offset - vec_last(&index->blocks).offset < builder->block_bytes - builder->block_bytes / 4)) {
        add_to_last_block(builder, summary, flags, offset < index->head.text_size);
    } else {
        if (builder->signatures.count == GROUP_BLOCKS)
            write_group(builder);
        vec_push(&index->blocks, summary->block);
        vec_last(&index->blocks).offset = index->blocks.count > 1 ? offset : 0;
        vec_last(&index->blocks).flags = flags;
        vec_push(&builder->signatures, summary->signature);
    }
    index->head.text_size = offset + summary->size;
    index->head.next_line = summary->next_line;
    uint64_t size = index->head.text_size - vec_last(&index->blocks).offset;
    index->head.longest_block = size > index->head.longest_block ? size : index->head.longest_block;
    builder->ends_line = summary->ends_line;
}

bool index_builder_end_text(struct index_builder *builder, bool may_grow)
{
    struct stored_index *index = &builder->index;
    if (index->blocks.count && may_grow && !builder->ends_line) {
        struct block last = vec_pop(&index->blocks);
        builder->signatures.count--;
        index->head.text_size = last.offset;
        index->head.next_line = last.first_line;
    }
    /* A gap may end the text before the last points. */
    while (index->points.all.count && vec_last(&index->points.all).offset > index->head.text_size)
        index->points.all.count--;
    return index->blocks.count;
}

bool index_builder_publish(struct index_builder *builder, struct index_folder *folder)
{
    if (builder->signatures.count)
        write_group(builder);
    if (!stored_index_write(&builder->index) ||
        !index_folder_publish(folder, &builder->index.head.identity, bytes_string(&builder->draft)))
        return false;
    builder->draft.count = 0;
    return true;
}

void index_builder_free(struct index_builder *builder)
{
    if (builder->draft.count)
        unlink(bytes_string(&builder->draft));
    stored_index_free(&builder->index);
    vec_free(&builder->draft);
    vec_free(&builder->signatures);
    pthread_mutex_destroy(&builder->lock);
}
