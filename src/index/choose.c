/* Every line of a selected unit, of its context, and of whatever gives those their times, lies in a chosen
 * block. Other lines may be read too, some without their times or the starts of their records. Those cannot
 * be selected: if they met every requirement, their blocks would have been chosen with full margins. */
#include "index/choose.h"

#include "index/signature_group.h"

/* No two zones differ by more. */
enum { WIDEST_ZONE_DIFFERENCE = 27 * HOUR };

/* Each set has a flag for each block, and one more for the rest of the file, of which nothing is known. */
struct chooser {
    const struct stored_index *index;
    const struct index_question *question;
    size_t count;
    bool *wanted, *found, *spare;
    struct block_cache cache;
    bool is_damaged;
};

static struct block block_at(struct chooser *chooser, size_t number)
{
    const struct stored_index *index = chooser->index;
    struct block block = {index->head.text_size, index->head.next_line};
    if (number < chooser->count && !chooser->is_damaged)
        chooser->is_damaged = !stored_index_get_block(index, &chooser->cache, number, &block);
    return block;
}

/* For each block in the set, adds the blocks on one side of it until `units` units are sure to have started
 * in them. */
static void widen(struct chooser *chooser, bool *set, uint64_t units, bool forwards)
{
    uint64_t missing = 0;
    for (size_t step = 0; step <= chooser->count; step++) {
        size_t i = forwards ? step : chooser->count - step;
        struct block block = missing ? block_at(chooser, i) : (struct block){0};
        uint64_t own = chooser->question->has_records ? block.records : block.rows;
        bool is_source = set[i];
        set[i] |= missing > 0;
        missing = is_source ? units : missing - (own < missing ? own : missing);
    }
}

/* Intersects `wanted` with `found`. A record's lines may meet different requirements in different blocks, so
 * for records `found` is first widened on both sides. */
static void keep_found(struct chooser *chooser)
{
    chooser->found[chooser->count] = chooser->question->has_rest;
    if (chooser->question->has_records) {
        memcpy(chooser->spare, chooser->found, chooser->count + 1);
        widen(chooser, chooser->found, 1, false);
        widen(chooser, chooser->spare, 1, true);
    }
    for (size_t i = 0; i <= chooser->count; i++)
        chooser->wanted[i] &= chooser->found[i] || (chooser->question->has_records && chooser->spare[i]);
}

static bool find_strings(struct chooser *chooser, const struct requirement *strings)
{
    for (size_t first = 0; first < chooser->count; first += GROUP_BLOCKS) {
        size_t count = size_min(chooser->count - first, GROUP_BLOCKS);
        struct block_set blocks = {0};
        for (size_t i = 0; i < count; i++)
            blocks.words[i / 64] |= (uint64_t)(chooser->wanted[first + i] || chooser->question->has_records)
                                    << i % 64;
        if (!signature_group_narrow(&chooser->index->file, chooser->index->groups.items[first / GROUP_BLOCKS],
                                    count, strings, &blocks))
            return false;
        for (size_t i = 0; i < count; i++)
            chooser->found[first + i] = blocks.words[i / 64] >> i % 64 & 1;
    }
    return true;
}

/* Finds the blocks whose times may be in the range. A time with no year is given the latest year that fits
 * the file's last write, so its stored value may be out of date, and then the block is read. */
static void find_times(struct chooser *chooser)
{
    const struct index_question *question = chooser->question;
    const struct index_head *head = &chooser->index->head;
    bool is_same_zone = head->zone == index_zone();
    int64_t slack = is_same_zone ? 0 : WIDEST_ZONE_DIFFERENCE;
    bool lacks_years = false;
    for (size_t i = 0; i < chooser->count; i++) {
        struct block block = block_at(chooser, i);
        lacks_years |= block.flags & BLOCK_LACKS_YEARS;
        bool may_have_moved =
            lacks_years &&
            (!is_same_zone || question->reference < (int64_t)head->identity.written / 1000000000 ||
             block.earliest < question->reference - (int64_t)360 * DAY);
        chooser->found[i] =
            may_have_moved ||
            ((block.latest > INT64_MAX - slack || block.latest + slack >= question->range.since.seconds) &&
             (block.earliest < INT64_MIN + slack || block.earliest - slack <= question->range.until.seconds));
    }
}

static void add_margins(struct chooser *chooser)
{
    const struct index_question *question = chooser->question;
    bool *wanted = chooser->wanted;
    memcpy(chooser->spare, wanted, chooser->count + 1);
    widen(chooser, wanted, question->before, false);
    widen(chooser, chooser->spare, question->after, true);
    bool lacks_time = false;
    for (size_t i = chooser->count + 1; i-- > 0;) {
        bool is_shown = wanted[i] || chooser->spare[i];
        wanted[i] = is_shown || lacks_time;
        uint64_t flags = wanted[i] && question->reads_times ? block_at(chooser, i).flags : 0;
        lacks_time = question->reads_times &&
                     (is_shown ? !(flags & BLOCK_OPENS_WITH_TIME) : lacks_time && !(flags & BLOCK_HAS_TIME));
    }
}

/* Adds the blocks that may hold a unit over the line limit, so that the search reports it just as it would
 * with no index. The blocks from one where a unit surely starts to the next such may all be one unit. */
static void add_long_units(struct chooser *chooser)
{
    bool has_records = chooser->question->has_records;
    uint64_t longest = has_records ? chooser->index->head.text_size : chooser->index->head.longest_block;
    for (size_t first = 0, last; longest > chooser->question->line_limit && first < chooser->count;
         first = last + !has_records) {
        for (last = first + has_records;
             has_records && last < chooser->count && block_at(chooser, last).records == 0;)
            last++;
        size_t end = size_min(last + 1, chooser->count);
        if (block_at(chooser, end).offset - block_at(chooser, first).offset > chooser->question->line_limit)
            memset(chooser->wanted + first, true, end - first);
    }
}

/* Adds the blocks that are read whatever is sought. One that teaches the clock brings the block before it,
 * since a ballot looks at the line before its first. */
static void add_special_blocks(struct chooser *chooser)
{
    const struct index_question *question = chooser->question;
    uint64_t rows = 0;
    for (size_t i = 0; i < chooser->count && (question->wanted_flags || rows < question->first_rows); i++) {
        struct block block = block_at(chooser, i);
        chooser->wanted[i] |= block.flags & question->wanted_flags || rows < question->first_rows;
        chooser->wanted[i - (i > 0)] |= block.flags & question->wanted_flags & BLOCK_TEACHES_CLOCK;
        rows += block.rows;
    }
    chooser->wanted[chooser->count] = question->has_rest;
}

static void list_stretches(struct chooser *chooser, struct stretches *stretches)
{
    for (size_t first = 0, end; first <= chooser->count; first = end + 1) {
        for (end = first; end <= chooser->count && chooser->wanted[end];)
            end++;
        if (end == first)
            continue;
        struct block block = block_at(chooser, first);
        struct stretch stretch = {block.offset,
                                  end <= chooser->count ? block_at(chooser, end).offset : UINT64_MAX,
                                  block.first_line};
        chooser->is_damaged |= stretch.start >= stretch.end ||
                               (stretches->all.count && stretch.start <= vec_last(&stretches->all).end);
        if (!chooser->is_damaged)
            vec_push(&stretches->all, stretch);
    }
}

bool index_choose(const struct stored_index *index, const struct index_question *question,
                  struct stretches *stretches)
{
    size_t count = (size_t)index->head.block_count;
    bool *flags = memory_zeroed(3, count + 1);
    struct chooser chooser = {index, question, count, flags, flags + count + 1, flags + 2 * (count + 1)};
    bool good = true;
    memset(chooser.wanted, true, count + 1);
    if (question->required->is_in_range) {
        find_times(&chooser);
        keep_found(&chooser);
    }
    for (size_t i = 0; good && i < question->required->lines.count; i++) {
        struct line_requirement line = question->required->lines.items[i];
        if (!(line.needs_names_in_lines && question->has_header) &&
            (good = find_strings(&chooser, line.strings)))
            keep_found(&chooser);
    }
    chooser.wanted[count] = question->has_rest;
    add_margins(&chooser);
    add_long_units(&chooser);
    add_special_blocks(&chooser);
    list_stretches(&chooser, stretches);
    free(flags);
    vec_free(&chooser.cache.bytes);
    return good && !chooser.is_damaged;
}
