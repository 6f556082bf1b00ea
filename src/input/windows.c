#include "input/windows.h"

#include "base/clock.h"
#include "base/limits.h"
#include "input/text.h"

/* A copied window should fit the core's own cache; a mapped one should be a whole huge page. */
enum { MAPPED_WINDOW_FACTOR = 8 };

/* After a trial that fails, copying goes on for this many times as long as the trial took. */
enum { TRIAL_SPACING = 128 };
#define SMALLEST_MAPPED_FILE (4 * MIB)
#define TRIAL_BYTES (64 * KIB)
#define OVERHANG (4 * KIB)

static size_t large_window_bytes(const struct windows *windows)
{
    return windows->chunk_bytes * MAPPED_WINDOW_FACTOR;
}

static uint64_t large_window_after(const struct windows *windows, uint64_t position)
{
    return (position / large_window_bytes(windows) + 1) * large_window_bytes(windows);
}

void windows_open(struct windows *windows, uint64_t first)
{
    memory_expect_bulk();
    windows->first = windows->next = first;
    windows->end = (uint64_t)windows->file->status.st_size;
    if (windows->method == READ_MAPPED ||
        (windows->method == READ_ADAPTIVE && windows->end - first >= SMALLEST_MAPPED_FILE))
        mapping_open(&windows->mapping, windows->file->descriptor, windows->end);
    windows->copy_until = windows->method == READ_ADAPTIVE ? large_window_after(windows, first) : 0;
}

void windows_close(struct windows *windows)
{
    mapping_close(&windows->mapping);
}

/* Reads a little through the mapping. Its first fault may be the only one in the window, so that is shared
 * out over all of it, twice, for the unmapping. */
static bool try_mapping(struct windows *windows)
{
    int64_t copy_cost = windows->copy_nanoseconds;
    if (!copy_cost) {
        windows->copy_until = large_window_after(windows, windows->next);
        return false;
    }
    const volatile uint8_t *bytes = windows->mapping.bytes + windows->next;
    int64_t start = clock_nanoseconds();
    (void)bytes[0];
    int64_t faulted = clock_nanoseconds();
    for (size_t offset = TRIAL_BYTES; offset < 2 * TRIAL_BYTES; offset += CHUNK_ALIGNMENT)
        (void)bytes[offset];
    int64_t end = clock_nanoseconds();
    int64_t cost =
        end - faulted + 2 * (faulted - start) * (int64_t)TRIAL_BYTES / (int64_t)large_window_bytes(windows);
    if (cost <= copy_cost)
        return true;
    uint64_t copies = (uint64_t)(TRIAL_SPACING * (end - start) / copy_cost);
    windows->copy_until = large_window_after(windows, windows->next + copies * TRIAL_BYTES);
    return false;
}

static bool should_map(struct windows *windows)
{
    uint64_t at = windows->next;
    if (!windows->mapping.bytes || at < windows->copy_until)
        return false;
    return windows->method == READ_MAPPED || at % large_window_bytes(windows) ||
           at + 2 * TRIAL_BYTES > windows->end || try_mapping(windows);
}

bool windows_claim(struct windows *windows, struct window *window)
{
    window->mapped = should_map(windows);
    size_t size = window->mapped ? large_window_bytes(windows) : windows->chunk_bytes;
    /* Small windows at either end let the threads start together and finish together. */
    if (windows->next < size || windows->end - windows->next < 2 * size)
        size = windows->chunk_bytes;
    window->start = windows->next;
    window->end = windows->next = size_min((windows->next / size + 1) * size, windows->end);
    return window->start < window->end;
}

/* The bytes from `base` that have been read so far. */
struct view {
    uint64_t base;
    const uint8_t *bytes;
    size_t size;
};

static bool widen(const struct windows *windows, bool mapped, struct chunk *chunk, struct view *view,
                  size_t size)
{
    size = size_min(size, windows->end - view->base);
    if (mapped) {
        view->bytes = windows->mapping.bytes + view->base;
    } else {
        uint8_t *buffer = chunk_reserve(chunk, size);
        size_t more = size - view->size;
        if (!buffer || file_read_at(windows->file->descriptor, buffer + view->size, more,
                                    view->base + view->size) != (ssize_t)more)
            return false;
        view->bytes = buffer;
    }
    view->size = size;
    return true;
}

size_t windows_find_cut(const struct windows *windows, const uint8_t *bytes, size_t from, size_t to)
{
    /* In steps, since either byte may be far off or absent. */
    for (size_t size; from < to; from += size) {
        size = windows->splitter ? size_min(to - from, OVERHANG) : to - from;
        const uint8_t *cut = memchr(bytes + from, windows->terminator, size);
        const uint8_t *split = windows->splitter ? memchr(bytes + from, windows->splitter,
                                                          cut ? (size_t)(cut - bytes) - from : size)
                                                 : NULL;
        if (split || cut)
            return (size_t)((split ? split : cut) - bytes) + 1;
    }
    return SIZE_MAX;
}

/* The quickest copy counts, since any may have waited for the disk or the processor. */
static void note_copy(struct windows *windows, size_t size, int64_t nanoseconds)
{
    int64_t cost = nanoseconds * (int64_t)TRIAL_BYTES / (int64_t)size + 1;
    if (!windows->copy_nanoseconds || cost < windows->copy_nanoseconds)
        windows->copy_nanoseconds = cost;
}

bool windows_load(struct windows *windows, struct window window, struct chunk *chunk)
{
    /* A line starts in the window if the byte before it ends one, so the view starts early: by a whole cache
     * line, since an aligned copy is quicker. */
    size_t early = size_min(window.start - windows->first, CHUNK_ALIGNMENT);
    struct view view = {.base = window.start - early};
    size_t last = window.end - 1 - view.base;
    bool is_timed = !window.mapped && windows->mapping.bytes;
    int64_t began = is_timed ? clock_nanoseconds() : 0;
    if (!widen(windows, window.mapped, chunk, &view, last + OVERHANG))
        return false;
    if (is_timed)
        note_copy(windows, view.size, clock_nanoseconds() - began);
    size_t start = early ? windows_find_cut(windows, view.bytes, early - 1, last) : 0;
    size_t end = start;
    for (size_t from = last;
         start != SIZE_MAX && (end = windows_find_cut(windows, view.bytes, from, view.size)) == SIZE_MAX;) {
        /* A hole has no line ends, and may be longer than any memory. */
        if (view.size - start > windows->line_limit ||
            (windows->terminator && memchr(view.bytes + from, 0, view.size - from)))
            return false;
        if (view.base + view.size == windows->end) {
            end = view.size;
            break;
        }
        from = view.size;
        if (!widen(windows, window.mapped, chunk, &view, from + size_min(from - last + OVERHANG, 4 * MIB)))
            return false;
    }
    chunk->size = end - start;
    chunk->text = view.bytes + (chunk->size ? start : 0);
    chunk->offset = view.base + start - windows->file->origin;
    chunk->binary = false;
    return chunk->size <= windows->line_limit;
}

bool windows_are_intact(struct windows *windows, const struct chunk *chunk)
{
    /* The rest of the page that a file is cut in reads as zeroes with no fault, so the size is asked too. */
    struct stat now;
    return !windows->mapping.damaged && fstat(windows->file->descriptor, &now) == 0 &&
           (uint64_t)now.st_size >= windows->file->origin + chunk->offset + chunk->size;
}
