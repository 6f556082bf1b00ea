#include "input/codec/sections.h"

#include "base/limits.h"
#include "base/system.h"
#include "input/codec/decompress.h"

#include <stdatomic.h>

/* A section is unpacked ahead as far as its likely size, within these bounds. The reading thread unpacks any
 * more itself. */
enum { LIKELY_EXPANSION = 24, MOST_SECTIONS = 2 * LIMIT_UNPACKING_THREADS + 1 };
#define LEAST_AHEAD (4 * MIB)
#define STEP_BYTES (256 * KIB)

/* What has been unpacked ahead is in the `ahead` of `text`. */
struct section {
    struct split_place place;
    uint64_t member_start, end;
    bool opens_member;
    bool is_ready; /* no thread is unpacking it ahead */
    size_t allowance;
    struct error error;
    struct source packed;
    struct source *text; /* NULL if there is no such section */
};

struct sections {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_bool is_closing;
    VEC(pthread_t) helpers;
    size_t first, next; /* the numbers of the section that is being read, and of the next to be cut */
    size_t allowed;     /* the sum of the allowances of those sections */
    bool is_cutting, is_all_cut;
    bool has_first; /* the reading thread has begun the first section; only that thread uses this */
    VEC(byte_vec) spare_texts;

    /* a wrong cut gives wrong text before it fails, so a section is given only once it is whole */
    bool is_checked_late;
    struct split split; /* used only by the thread that is cutting */

    struct section ring[MOST_SECTIONS];
};

static struct section *section_numbered(struct sections *sections, size_t number)
{
    return &sections->ring[number % MOST_SECTIONS];
}

static bool may_cut(const struct sections *sections)
{
    size_t threads = sections->helpers.count + 1;
    return !sections->is_cutting && !sections->is_all_cut &&
           sections->next - sections->first <= 2 * threads &&
           sections->allowed <= threads * LIMIT_UNPACKED_AHEAD_BYTES;
}

static void cut(struct split *split, struct section *section)
{
    byte_vec packed = {0};
    uint64_t start = split->position;
    section->place = split_place_of(split);
    bool is_cut = split->cut(split, &packed);
    bool is_block = is_cut && split->is_in_member;
    section->member_start = is_cut && !is_block ? start : split->member_start;
    section->opens_member = is_block ? split->opens_member : !split->is_in_member;
    section->end = split->position;
    section->allowance =
        size_min(split->unpacked_size ? size_add(split->unpacked_size, 1)
                                      : size_max(LIKELY_EXPANSION * packed.count, LEAST_AHEAD),
                 LIMIT_UNPACKED_AHEAD_BYTES);
    error_clear(&section->error);
    section->packed =
        (struct source){.error = &section->error, .ahead = packed, .state = SOURCE_END, .over = true};
    section->text = is_cut ? decompress_open(&section->packed) : NULL;
    if (!section->text || section->text == &section->packed) {
        source_close(&section->packed);
        section->text = NULL;
    }
}

static void unpack_ahead(struct sections *sections, struct section *section)
{
    struct source *text = section->text;
    size_t most = sections->is_checked_late ? LIMIT_UNPACKED_AHEAD_BYTES : section->allowance;
    vec_reserve(&text->ahead, section->allowance + 2 * STEP_BYTES);
    while (!sections->is_closing && source_ahead(text).size < most && source_extend(text, STEP_BYTES) > 0)
        continue;
    if (text->over ? text->state == SOURCE_FAILED : sections->is_checked_late)
        source_fail(text);
}

/* Cuts the next section and unpacks it ahead. It is called with the lock, and releases it meanwhile. The
 * reading thread does not unpack ahead the section that it is waiting for, since it can read that
 * directly. */
static void take_on_next_section(struct sections *sections, bool is_reader)
{
    struct section *section = section_numbered(sections, sections->next);
    bool runs_ahead = !is_reader || sections->next > sections->first || sections->is_checked_late;
    sections->is_cutting = true;
    pthread_mutex_unlock(&sections->lock);
    cut(&sections->split, section);
    pthread_mutex_lock(&sections->lock);
    sections->is_cutting = false;
    sections->is_all_cut = !section->text;
    sections->allowed += section->allowance;
    sections->next++;
    section->is_ready = !section->text || !runs_ahead;
    pthread_cond_broadcast(&sections->changed);
    if (section->is_ready)
        return;
    if (sections->spare_texts.count)
        section->text->ahead = vec_pop(&sections->spare_texts);
    pthread_mutex_unlock(&sections->lock);
    unpack_ahead(sections, section);
    pthread_mutex_lock(&sections->lock);
    section->is_ready = true;
    pthread_cond_broadcast(&sections->changed);
}

/* Called with the lock. */
static void work_or_wait(struct sections *sections, bool is_reader)
{
    if (may_cut(sections))
        take_on_next_section(sections, is_reader);
    else
        pthread_cond_wait(&sections->changed, &sections->lock);
}

static void *run_helper(void *argument)
{
    struct sections *sections = argument;
    pthread_mutex_lock(&sections->lock);
    while (!sections->is_closing && !sections->is_all_cut)
        work_or_wait(sections, false);
    pthread_mutex_unlock(&sections->lock);
    return NULL;
}

struct sections *sections_open(struct split split)
{
    struct sections *sections = memory_zeroed(1, sizeof *sections);
    sections->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    sections->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    sections->is_checked_late = split.cut == split_bzip2;
    sections->split = split;
    sections->split.member_start = split.position;
    return sections;
}

bool sections_add_helper(struct sections *sections)
{
    pthread_t thread;
    pthread_mutex_lock(&sections->lock);
    bool has_started = !sections->is_all_cut && sections->helpers.count + 1 < LIMIT_UNPACKING_THREADS &&
                       thread_start(&thread, run_helper, sections);
    if (has_started)
        vec_push(&sections->helpers, thread);
    pthread_mutex_unlock(&sections->lock);
    return has_started;
}

uint64_t sections_close(struct sections *sections)
{
    pthread_mutex_lock(&sections->lock);
    sections->is_closing = true;
    pthread_cond_broadcast(&sections->changed);
    pthread_mutex_unlock(&sections->lock);
    for (size_t i = 0; i < sections->helpers.count; i++)
        pthread_join(sections->helpers.items[i], NULL);
    for (size_t number = sections->first; number < sections->next; number++)
        source_close(section_numbered(sections, number)->text);
    while (sections->spare_texts.count)
        free(vec_pop(&sections->spare_texts).items);
    uint64_t position = sections->split.position;
    vec_free(&sections->spare_texts);
    vec_free(&sections->helpers);
    split_free(&sections->split);
    pthread_mutex_destroy(&sections->lock);
    pthread_cond_destroy(&sections->changed);
    free(sections);
    return position;
}

/* Waits for the first section. While a helper is unpacking it, the reading thread works on a later one. */
static struct section *await_first(struct sections *sections)
{
    struct section *section = section_numbered(sections, sections->first);
    pthread_mutex_lock(&sections->lock);
    while (sections->next == sections->first || !section->is_ready)
        work_or_wait(sections, true);
    pthread_mutex_unlock(&sections->lock);
    return section;
}

static void drop_first(struct sections *sections)
{
    struct section *section = section_numbered(sections, sections->first);
    byte_vec spare = {section->text->ahead.items, 0, section->text->ahead.capacity};
    section->text->ahead = (byte_vec){0};
    source_close(section->text);
    pthread_mutex_lock(&sections->lock);
    if (spare.items)
        vec_push(&sections->spare_texts, spare);
    sections->allowed -= section->allowance;
    sections->first++;
    pthread_cond_broadcast(&sections->changed);
    pthread_mutex_unlock(&sections->lock);
    sections->has_first = false;
}

size_t sections_read(struct sections *sections, uint8_t *bytes, size_t capacity,
                     struct sections_progress *progress)
{
    for (;; drop_first(sections)) {
        struct section *section =
            sections->has_first ? section_numbered(sections, sections->first) : await_first(sections);
        if (!sections->has_first)
            *progress =
                (struct sections_progress){section->end, section->member_start,
                                           section->opens_member ? 0 : progress->given, section->place};
        sections->has_first = true;
        ssize_t count = section->text ? source_read(section->text, bytes, capacity) : SOURCE_FAILED;
        progress->given += count > 0 ? (uint64_t)count : 0;
        if (count != SOURCE_END)
            return count > 0 ? (size_t)count : 0;
    }
}
