#include "run/drivers/indexing.h"

#include "index/builder.h"
#include "input/codec/decompress.h"
#include "input/codec/unpack.h"
#include "run/cursor/file_search.h"
#include "run/drivers/each_file.h"

#include <errno.h>

/* The spacing of seek points. On average a search unpacks half a segment before it reaches a block, and each
 * point takes a few kilobytes. */
enum { BLOCKS_OF_A_SEGMENT = 2 };

/* One attempt at one file. */
struct indexer {
    struct outlet outlet;
    const struct running_search *search;
    const struct file_visit *visit;
    struct file_source *file;
    struct index_builder builder;
    struct point_finder finder;
};

static void put(struct delivery *delivery, struct page *page)
{
    struct indexer *indexer = (struct indexer *)delivery->outlet;
    index_builder_add(&indexer->builder, (const struct chunk_summary *)(const void *)page->bytes.items);
    page_clear(page);
}

static void end(struct delivery *delivery, struct file_result *result)
{
    (void)delivery, (void)result;
}

enum outcome { INDEXED, NOT_INDEXED, TRY_ANOTHER_WAY };

/* `old` is NULL, or the index that the builder has copied. */
static enum outcome read_text(struct indexer *indexer, const struct stored_index *old, bool finds_points)
{
    struct file_source *file = indexer->file;
    struct index_head *head = &indexer->builder.index.head;
    struct source *unpacked =
        finds_points ? unpack_finding_points(file, indexer->search->options->threads, &indexer->finder)
                     : NULL;
    struct cursor cursor;
    head->bom_size =
        unpacked && slice_starts_with(source_peek(unpacked, BOM_BYTES), BYTE_ORDER_MARK) ? BOM_BYTES : 0;
    cursor_open(&cursor, indexer->search, indexer->visit->output,
                &(struct named_source){target_name(indexer->search->options, indexer->visit->target), true,
                                       unpacked ? unpacked : &file->source, file});
    cursor_divert(&cursor, &indexer->outlet);
    if (old)
        index_use_for_rest(&cursor.stages.intake.index, old, index_builder_has_times(&indexer->builder));
    cursor_advance(&cursor, indexer->visit->searcher, CURSOR_ALL_PIECES);
    const struct text *text = cursor_text(&cursor);
    bool is_text = !text->binary && !text_has_narrow_lines(text);
    head->is_stored = text->stored;
    if (text->source != unpacked)
        indexer->builder.index.points.all.count = 0;
    struct cursor_result result = cursor_close(&cursor);
    totals_add(&indexer->visit->searcher->totals, &result.totals);
    if (unpacked)
        source_close_decoders(unpacked, &file->source);
    if (result.has_failed || !is_text || search_is_over(indexer->search))
        return NOT_INDEXED;
    return indexer->finder.has_failed ? TRY_ANOTHER_WAY : INDEXED;
}

static void tell_of_fault(const struct indexer *indexer)
{
    struct error words;
    error_format(&words, "its index cannot be written in %s: %s", indexer->search->indexes->path,
                 strerror(errno));
    ordered_output_say(indexer->visit->output, indexer->visit->target->path, words.message);
    indexer->search->status->troubled = true;
}

/* A file that has changed meanwhile, other than by growing, is left for the next time. */
static enum outcome publish(struct indexer *indexer, struct file_identity identity)
{
    struct stored_index *index = &indexer->builder.index;
    int descriptor = indexer->file->descriptor;
    struct stat status;
    if (!index_builder_end_text(&indexer->builder, index->head.is_stored) ||
        !identity_complete(&identity, descriptor,
                           index->head.is_stored ? index->head.text_size : identity.size) ||
        !(index->path = realpath(indexer->visit->target->path, NULL)) || fstat(descriptor, &status) != 0 ||
        identity_check(&identity, index->path, descriptor, &status) == FILE_CHANGED)
        return NOT_INDEXED;
    index->head.identity = identity;
    index->head.rules = index_rules(&indexer->search->options->reading.rules);
    index->head.zone = index_zone();
    if (!index_builder_publish(&indexer->builder, indexer->search->indexes))
        tell_of_fault(indexer);
    return INDEXED;
}

static enum outcome attempt(struct indexer indexer, const struct stored_index *old, bool finds_points)
{
    static const struct outlet_kind kind = {put, end};
    const struct search_options *options = indexer.search->options;
    struct file_source *file = indexer.file;
    struct file_identity identity = identity_take(file->descriptor, &file->status);
    enum outcome outcome = INDEXED;
    indexer.outlet = (struct outlet){&kind, options->report, KEEP_ALL};
    indexer.finder = (struct point_finder){BLOCKS_OF_A_SEGMENT * options->reading.chunk_bytes,
                                           index_builder_add_point, &indexer.builder};
    if (!index_builder_open(&indexer.builder, indexer.search->indexes, options->reading.chunk_bytes)) {
        tell_of_fault(&indexer);
        outcome = NOT_INDEXED;
    } else if (old && !index_builder_copy_old(&indexer.builder, old)) {
        outcome = TRY_ANOTHER_WAY;
    } else if (!old || identity.size > old->head.identity.size) {
        file_source_seek(file, 0);
        outcome = read_text(&indexer, old, finds_points);
    }
    outcome = outcome == INDEXED ? publish(&indexer, identity) : outcome;
    index_builder_free(&indexer.builder);
    return outcome;
}

static bool is_whole(const struct stored_index *index)
{
    enum { STEP_BYTES = 256 * SECTOR_DATA_BYTES };
    byte_vec bytes = {0};
    uint64_t at = 0;
    while (at < index->file.size &&
           sector_file_read(&index->file, at, size_within(index->file.size - at, STEP_BYTES), &bytes))
        at += bytes.count;
    vec_free(&bytes);
    return at == index->file.size;
}

/* An old index is kept or extended if it can be. Otherwise a new one is built: first with seek points, and if
 * finding those fails, without. */
static void index_file(const struct indexer *indexer)
{
    const struct running_search *search = indexer->search;
    struct stored_index old = {0};
    enum freshness freshness;
    enum outcome outcome = TRY_ANOTHER_WAY;
    if (index_folder_find(search->indexes, indexer->file, &search->options->reading.rules, &old,
                          &freshness) == INDEX_FOUND &&
        old.head.zone == index_zone() &&
        indexer->file->status.st_mtime >= (int64_t)old.head.identity.written / 1000000000)
        outcome = freshness == FILE_SAME && is_whole(&old) ? INDEXED : attempt(*indexer, &old, false);
    stored_index_free(&old);
    for (int way = 0; way < 2 && outcome == TRY_ANOTHER_WAY; way++)
        outcome = attempt(*indexer, NULL, way == 0);
    if (outcome != INDEXED)
        index_folder_forget(search->indexes, &indexer->file->status);
}

static bool index_target(void *context, const struct file_visit *visit)
{
    const struct running_search *search = context;
    struct file_search found;
    struct file_source *file = &found.contents.file;
    file_search_init(&found, search, visit->output, visit->target, visit->folder);
    if (!index_folder_owns(visit->target->path) && file_search_find_next(&found)) {
        if (file->live || visit->target->kind == TARGET_STDIN) {
            ordered_output_say(visit->output, found.contents.name,
                               "only a regular file can be indexed, by its name");
            search->status->troubled = true;
        } else if (index_suits(file, is_compressed(source_peek(&file->source, 1)),
                               search->options->reading.chunk_bytes)) {
            index_file(&(struct indexer){.search = search, visit, file});
        }
    }
    file_search_close(&found);
    return false;
}

void search_indexing(const struct running_search *search)
{
    struct error error;
    struct search_times *times = search->times;
    if (!index_folder_make(search->indexes, &error)) {
        sink_message(search->sink, "%s", error.message);
        search->status->troubled = true;
        return;
    }
    /* These warnings are about a search by time, so indexing does not give them. */
    times->has_told_of_unreadable = times->has_told_of_zone = true;
    visit_each_file(search, &(struct file_visitor){index_target, (void *)search});
    index_folder_tidy(search->indexes);
    search->status->selected = true;
}
