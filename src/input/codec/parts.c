#include "input/codec/parts.h"

#include "base/limits.h"
#include "base/system.h"
#include "input/codec/decompress.h"

#include <stdatomic.h>

/* A part is unpacked ahead as far as its likely size, within these bounds. The reader unpacks any more
 * itself. */
enum { LIKELY_EXPANSION = 24, MOST_PARTS = 2 * LIMIT_UNPACKING_THREADS + 1 };
#define LEAST_AHEAD (4 * MIB)
#define STEP_BYTES (256 * KIB)

/* A part's text is its decoder's `ahead`. */
struct part {
    struct split_place place;
    uint64_t member_start, end;
    bool opens_member;
    bool is_ready; /* no thread is unpacking it ahead */
    size_t allowance;
    struct error error;
    struct source packed;
    struct source *text; /* NULL if there is no such part */
};

struct parts {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_bool is_closing;
    VEC(pthread_t) helpers;
    size_t first, next; /* the numbers of the part that is being read, and of the next to be cut */
    size_t allowed;     /* the allowances of those between */
    bool is_cutting, is_all_cut;
    bool has_first; /* the reader has taken it; this is the reader's alone */
    VEC(byte_vec) spare_texts;

    bool is_checked_late; /* a wrong cut gives wrong text before it fails, so only whole parts are given */
    struct split split;   /* for the thread that is cutting */

    struct part ring[MOST_PARTS];
};

static struct part *part_numbered(struct parts *parts, size_t number)
{
    return &parts->ring[number % MOST_PARTS];
}

static bool may_cut(const struct parts *parts)
{
    size_t threads = parts->helpers.count + 1;
    return !parts->is_cutting && !parts->is_all_cut && parts->next - parts->first <= 2 * threads &&
           parts->allowed <= threads * LIMIT_UNPACKED_AHEAD_BYTES;
}

static void cut(struct split *split, struct part *part)
{
    byte_vec packed = {0};
    uint64_t start = split->position;
    part->place = split_place_of(split);
    bool is_cut = split->cut(split, &packed);
    bool is_block = is_cut && split->is_in_member;
    part->member_start = is_cut && !is_block ? start : split->member_start;
    part->opens_member = is_block ? split->opens_member : !split->is_in_member;
    part->end = split->position;
    part->allowance = size_min(split->unpacked_size ? size_add(split->unpacked_size, 1)
                                                    : size_max(LIKELY_EXPANSION * packed.count, LEAST_AHEAD),
                               LIMIT_UNPACKED_AHEAD_BYTES);
    error_clear(&part->error);
    part->packed = (struct source){.error = &part->error, .ahead = packed, .state = SOURCE_END, .over = true};
    part->text = is_cut ? decompress_open(&part->packed) : NULL;
    if (!part->text || part->text == &part->packed) {
        source_close(&part->packed);
        part->text = NULL;
    }
}

static void unpack_ahead(struct parts *parts, struct part *part)
{
    struct source *text = part->text;
    size_t most = parts->is_checked_late ? LIMIT_UNPACKED_AHEAD_BYTES : part->allowance;
    vec_reserve(&text->ahead, part->allowance + 2 * STEP_BYTES);
    while (!parts->is_closing && source_ahead(text).size < most && source_extend(text, STEP_BYTES) > 0)
        continue;
    if (text->over ? text->state == SOURCE_FAILED : parts->is_checked_late)
        source_fail(text);
}

/* With the lock, which it lets go of meanwhile. The reader does not unpack ahead the part that it is waiting
 * for. */
static void take_on_next_part(struct parts *parts, bool is_reader)
{
    struct part *part = part_numbered(parts, parts->next);
    bool runs_ahead = !is_reader || parts->next > parts->first || parts->is_checked_late;
    parts->is_cutting = true;
    pthread_mutex_unlock(&parts->lock);
    cut(&parts->split, part);
    pthread_mutex_lock(&parts->lock);
    parts->is_cutting = false;
    parts->is_all_cut = !part->text;
    parts->allowed += part->allowance;
    parts->next++;
    part->is_ready = !part->text || !runs_ahead;
    pthread_cond_broadcast(&parts->changed);
    if (part->is_ready)
        return;
    if (parts->spare_texts.count)
        part->text->ahead = vec_pop(&parts->spare_texts);
    pthread_mutex_unlock(&parts->lock);
    unpack_ahead(parts, part);
    pthread_mutex_lock(&parts->lock);
    part->is_ready = true;
    pthread_cond_broadcast(&parts->changed);
}

/* With the lock. */
static void work_or_wait(struct parts *parts, bool is_reader)
{
    if (may_cut(parts))
        take_on_next_part(parts, is_reader);
    else
        pthread_cond_wait(&parts->changed, &parts->lock);
}

static void *help(void *argument)
{
    struct parts *parts = argument;
    pthread_mutex_lock(&parts->lock);
    while (!parts->is_closing && !parts->is_all_cut)
        work_or_wait(parts, false);
    pthread_mutex_unlock(&parts->lock);
    return NULL;
}

struct parts *parts_open(struct split split)
{
    struct parts *parts = memory_zeroed(1, sizeof *parts);
    parts->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    parts->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    parts->is_checked_late = split.cut == split_bzip2;
    parts->split = split;
    parts->split.member_start = split.position;
    return parts;
}

bool parts_add_helper(struct parts *parts)
{
    pthread_t thread;
    pthread_mutex_lock(&parts->lock);
    bool has_started = !parts->is_all_cut && parts->helpers.count + 1 < LIMIT_UNPACKING_THREADS &&
                       thread_start(&thread, help, parts);
    if (has_started)
        vec_push(&parts->helpers, thread);
    pthread_mutex_unlock(&parts->lock);
    return has_started;
}

uint64_t parts_close(struct parts *parts)
{
    pthread_mutex_lock(&parts->lock);
    parts->is_closing = true;
    pthread_cond_broadcast(&parts->changed);
    pthread_mutex_unlock(&parts->lock);
    for (size_t i = 0; i < parts->helpers.count; i++)
        pthread_join(parts->helpers.items[i], NULL);
    for (size_t number = parts->first; number < parts->next; number++)
        source_close(part_numbered(parts, number)->text);
    while (parts->spare_texts.count)
        free(vec_pop(&parts->spare_texts).items);
    uint64_t position = parts->split.position;
    vec_free(&parts->spare_texts);
    vec_free(&parts->helpers);
    split_free(&parts->split);
    pthread_mutex_destroy(&parts->lock);
    pthread_cond_destroy(&parts->changed);
    free(parts);
    return position;
}

/* While a helper has it, the reader works on a later one. */
static struct part *await_first(struct parts *parts)
{
    struct part *part = part_numbered(parts, parts->first);
    pthread_mutex_lock(&parts->lock);
    while (parts->next == parts->first || !part->is_ready)
        work_or_wait(parts, true);
    pthread_mutex_unlock(&parts->lock);
    return part;
}

static void drop_first(struct parts *parts)
{
    struct part *part = part_numbered(parts, parts->first);
    byte_vec spare = {part->text->ahead.items, 0, part->text->ahead.capacity};
    part->text->ahead = (byte_vec){0};
    source_close(part->text);
    pthread_mutex_lock(&parts->lock);
    if (spare.items)
        vec_push(&parts->spare_texts, spare);
    parts->allowed -= part->allowance;
    parts->first++;
    pthread_cond_broadcast(&parts->changed);
    pthread_mutex_unlock(&parts->lock);
    parts->has_first = false;
}

size_t parts_read(struct parts *parts, uint8_t *bytes, size_t capacity, struct parts_progress *progress)
{
    for (;; drop_first(parts)) {
        struct part *part = parts->has_first ? part_numbered(parts, parts->first) : await_first(parts);
        if (!parts->has_first)
            *progress = (struct parts_progress){part->end, part->member_start,
                                                part->opens_member ? 0 : progress->given, part->place};
        parts->has_first = true;
        ssize_t count = part->text ? source_read(part->text, bytes, capacity) : SOURCE_FAILED;
        progress->given += count > 0 ? (uint64_t)count : 0;
        if (count != SOURCE_END)
            return count > 0 ? (size_t)count : 0;
    }
}
