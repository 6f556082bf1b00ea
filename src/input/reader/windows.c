/* The reader `windows`, which puts many threads on a plain file. Each claims a window, which is a range of
 * positions, and its chunk is the lines that start there. It does not look for gaps or NULs, and leaves what
 * it cannot load to the next reader.
 *
 * Mapping is quickest when the page cache holds the file in large pages. It is several times slower than
 * pread when those are small, as they are after small appends. One file may have both kinds, so a page fault
 * is timed in each large window before that window is mapped. */
#include "base/clock.h"
#include "base/limits.h"
#include "input/mapping.h"
#include "input/reader/reader.h"

#include <assert.h>

/* A copied window should fit the core's own cache; a mapped one should be a whole huge page. */
enum { MAPPED_WINDOW_FACTOR = 8 };

/* After a trial of the mapping fails, copying goes on for twice as many large windows as it did the time
 * before, up to this many. So a trial that was merely interrupted costs little. */
enum { LONGEST_TRIAL_SPACING = 64 };
#define SMALLEST_MAPPED_FILE (4 * MIB)

/* Where the page cache has small pages, one fault maps this much. So a fault is compared with copying this
 * much. */
#define FAULT_BYTES (64 * KIB)

/* If an index leaves less than this to read, starting threads or touching more memory would take longer than
 * the search. */
#define LITTLE_TO_READ_BYTES (8 * MIB)
#define SMALL_WINDOW_BYTES (32 * KIB)

/* This much is read past a window's end, in the hope that its last line ends there. */
#define OVERHANG (4 * KIB)

struct windows {
    struct reader reader;

    /* Constant once open. */
    const struct read_request *request;
    struct file_source *file;
    enum read_method method;
    size_t chunk_bytes;
    uint64_t first, end;
    bool is_bulk;
    struct mapping mapping;

    /* These are used only by the thread that is claiming. */
    uint64_t next;
    uint64_t copy_until; /* where the next trial of the mapping is due */
    size_t trial_spacing;

    /* the time to copy FAULT_BYTES, which a trial must beat; 0 until a copy has been timed */
    _Atomic int64_t copy_nanoseconds;
};

static size_t large_window_bytes(const struct windows *windows)
{
    return windows->chunk_bytes * MAPPED_WINDOW_FACTOR;
}

static uint64_t large_window_after(const struct windows *windows, uint64_t position)
{
    return (position / large_window_bytes(windows) + 1) * large_window_bytes(windows);
}

static bool suits(const struct read_request *request, uint64_t first)
{
    struct file_source *file = request->text->file;
    const struct read_options *options = request->options;
    uint64_t size = (uint64_t)file->status.st_size;
    if (!request->any_order || (request->choose_cut && !request->allows_loose_edges) ||
        !request->text->stored || request->text->binary || file->live || first >= size)
        return false;
    if (request->stretches && request->choose_cut)
        return false;
    bool pays = options->method == READ_MAPPED || size - first >= SMALLEST_MAPPED_FILE ||
                (request->has_threads && size - first > options->chunk_bytes);
    /* To GNU grep a sparse file is binary from its start, wherever its NULs lie. */
    return pays && !(options->rules.nuls == NULS_MAKE_BINARY && file_source_is_sparse(file));
}

static struct reader *windows_open(const struct read_request *request, uint64_t *offset)
{
    struct file_source *file = request->text->file;
    uint64_t first = file->origin + *offset;
    if (!suits(request, first))
        return NULL;
    uint64_t end = (uint64_t)file->status.st_size;
    bool reads_little = request->stretches && stretches_size(request->stretches, end) < LITTLE_TO_READ_BYTES;
    if (!reads_little)
        memory_expect_bulk();
    struct windows *windows = memory_zeroed(1, sizeof *windows);
    *windows = (struct windows){
        .reader = {&reader_windows},
        .request = request,
        .file = file,
        .method = request->options->method,
        .chunk_bytes = size_min(request->options->chunk_bytes, reads_little ? SMALL_WINDOW_BYTES : SIZE_MAX),
        .first = first,
        .end = end,
        .is_bulk = !reads_little && end - first > 2 * request->options->chunk_bytes,
        .next = first,
    };
    if (windows->method == READ_MAPPED || (windows->method == READ_ADAPTIVE && request->is_alone &&
                                           !reads_little && windows->end - first >= SMALLEST_MAPPED_FILE))
        mapping_open(&windows->mapping, file->descriptor, windows->end);
    windows->copy_until = windows->method == READ_ADAPTIVE ? large_window_after(windows, first) : 0;
    return &windows->reader;
}

static void windows_seek(struct reader *reader, uint64_t offset)
{
    struct file_source *file = ((struct windows *)reader)->file;
    file_source_seek(file, file->origin + offset);
}

static void windows_close(struct reader *reader)
{
    mapping_close(&((struct windows *)reader)->mapping);
}

/* Whether the next large window is quicker mapped than copied. The first read may take the window's only page
 * fault. If a read further on takes one too, there are many, and each costs as much again to unmap. */
static bool is_quicker_mapped(const struct windows *windows, int64_t copy_cost)
{
    size_t size = large_window_bytes(windows);
    const volatile uint8_t *bytes = windows->mapping.bytes + windows->next;
    (void)bytes[0];
    int64_t start = clock_nanoseconds();
    (void)bytes[size / 2];
    return 2 * (clock_nanoseconds() - start) <= copy_cost;
}

static bool try_mapping(struct windows *windows)
{
    int64_t copy_cost = windows->copy_nanoseconds;
    bool maps = copy_cost && is_quicker_mapped(windows, copy_cost);
    if (!maps)
        windows->copy_until = windows->next + (1 + windows->trial_spacing) * large_window_bytes(windows);
    windows->trial_spacing = maps ? 0 : size_min(2 * windows->trial_spacing + 1, LONGEST_TRIAL_SPACING);
    return maps;
}

static bool should_map(struct windows *windows)
{
    uint64_t at = windows->next;
    if (!windows->mapping.bytes || at < windows->copy_until)
        return false;
    return windows->method == READ_MAPPED || at % large_window_bytes(windows) ||
           at + large_window_bytes(windows) > windows->end || try_mapping(windows);
}

static enum claim windows_claim(struct reader *reader, struct piece *piece, bool flushes)
{
    (void)flushes;
    struct windows *windows = (struct windows *)reader;
    /* Where there are stretches the file's origin is 0, so its positions are offsets. */
    struct stretch stretch = stretches_from(windows->request->stretches, windows->next);
    piece->chunk.first_line = stretch.first_line;
    windows->next = stretch.start < windows->end ? stretch.start : windows->end;
    uint64_t left = (stretch.end < windows->end ? stretch.end : windows->end) - windows->next;
    piece->mapped =
        (windows->method == READ_MAPPED || stretch.end - stretch.start >= large_window_bytes(windows)) &&
        should_map(windows);
    size_t size = piece->mapped ? large_window_bytes(windows) : windows->chunk_bytes;
    /* Small windows at either end let the threads start together and finish together. */
    if (windows->next < size || windows->end - windows->next < 2 * size)
        size = windows->chunk_bytes;
    piece->start = windows->next;
    piece->end = windows->next += size_within(left, size - (size_t)(windows->next % size));
    piece->is_bulk = windows->is_bulk;
    piece->chunk.splitter = windows->request->splitter;
    piece->chunk.unapplied = read_options_gaps(windows->request->options);
    piece->chunk.may_turn_binary = windows->request->options->rules.nuls == NULS_MAKE_BINARY;
    return piece->start < piece->end ? CLAIM_PIECE : CLAIM_END;
}

/* The bytes from the position `base` that have been read so far. */
struct view {
    uint64_t base;
    const uint8_t *bytes;
    size_t size;
};

/* Makes the view `size` bytes long, or as long as the file allows. False if they cannot all be read. */
static bool widen(const struct windows *windows, bool mapped, struct chunk *chunk, struct view *view,
                  size_t size)
{
    size = size_within(windows->end - view->base, size);
    if (mapped) {
        assert(windows->mapping.bytes);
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

/* Records the time of a copy. The quickest is kept, since any one may have waited for the disk or the
 * processor. */
static void note_copy(struct windows *windows, size_t size, int64_t nanoseconds)
{
    int64_t cost = nanoseconds * (int64_t)FAULT_BYTES / (int64_t)size + 1;
    if (!windows->copy_nanoseconds || cost < windows->copy_nanoseconds)
        windows->copy_nanoseconds = cost;
}

static bool windows_load(struct piece *piece)
{
    struct windows *windows = (struct windows *)piece->reader;
    struct chunk *chunk = &piece->chunk;
    size_t line_limit = windows->request->options->line_limit;
    /* A line starts in the window if the byte before it ends one, so the view must start early. It does so by
     * a whole cache line, since an aligned copy is quicker. */
    size_t early = size_within(piece->start - windows->first, CHUNK_ALIGNMENT);
    struct view view = {.base = piece->start - early};
    size_t last = (size_t)(piece->end - 1 - view.base);
    bool is_timed = !piece->mapped && windows->mapping.bytes;
    int64_t began = is_timed ? clock_nanoseconds() : 0;
    if (!widen(windows, piece->mapped, chunk, &view, last + OVERHANG))
        return false;
    if (is_timed)
        note_copy(windows, view.size, clock_nanoseconds() - began);
    size_t start = early ? chunk_find_cut(chunk, view.bytes, early - 1, last) : 0;
    size_t end = start;
    for (size_t from = last;
         start != SIZE_MAX && (end = chunk_find_cut(chunk, view.bytes, from, view.size)) == SIZE_MAX;) {
        /* A NUL may begin a hole, which has no line ends and may be longer than any memory. */
        if (view.size - start > line_limit ||
            (chunk->terminator && memchr(view.bytes + from, 0, view.size - from)))
            return false;
        if (view.base + view.size == windows->end) {
            end = view.size;
            break;
        }
        from = view.size;
        if (!widen(windows, piece->mapped, chunk, &view, from + size_min(from - last + OVERHANG, 4 * MIB)))
            return false;
    }
    chunk->size = end - start;
    if (windows->request->choose_cut && chunk->size) {
        if (view.size < end + CHUNK_OVERLAP &&
            !widen(windows, piece->mapped, chunk, &view, end + CHUNK_OVERLAP))
            return false;
        chunk->ahead = size_min(view.size - end, CHUNK_OVERLAP);
        chunk->loose_start = early > 0;
        chunk->loose_end = chunk->ahead > 0;
    }
    start = chunk->size ? start : 0;
    chunk->text = view.bytes + start;
    chunk->offset = view.base + start - windows->file->origin;
    return chunk->size <= line_limit;
}

static enum look_back windows_look_back(const struct piece *piece, uint8_t *buffer, size_t capacity,
                                        struct slice *lines)
{
    const struct windows *windows = (const struct windows *)piece->reader;
    const struct chunk *chunk = &piece->chunk;
    uint64_t position = windows->file->origin + chunk->offset;
    size_t size = chunk->size ? size_within(position - windows->first, capacity) : 0;
    /* A NUL may be part of a hole, which would end a line. */
    if (file_read_at(windows->file->descriptor, buffer, size, position - size) != (ssize_t)size ||
        (chunk->terminator && memchr(buffer, 0, size)))
        return LOOK_BACK_FAILED;
    size_t start = size < capacity ? 0 : line_after(buffer, 0, size, chunk->terminator);
    *lines = (struct slice){buffer + start, size - start};
    return size < capacity ? LOOK_BACK_ALL : LOOK_BACK_SOME;
}

static bool windows_is_intact(const struct piece *piece, bool thorough)
{
    const struct windows *windows = (const struct windows *)piece->reader;
    if (!piece->mapped)
        return true;
    /* When a file is truncated, the rest of its last page reads as zeroes with no fault. Only its size shows
     * that. */
    struct stat now;
    uint64_t needed = windows->file->origin + piece->chunk.offset + piece->chunk.size;
    return windows->mapping.intact >= needed &&
           (!thorough || (fstat(windows->file->descriptor, &now) == 0 && (uint64_t)now.st_size >= needed));
}

static void windows_release(struct piece *piece)
{
    if (piece->mapped)
        mapping_release(&((struct windows *)piece->reader)->mapping, (size_t)piece->start);
}

const struct reader_kind reader_windows = {
    .open = windows_open,
    .claim = windows_claim,
    .load = windows_load,
    .look_back = windows_look_back,
    .is_intact = windows_is_intact,
    .release = windows_release,
    .seek = windows_seek,
    .close = windows_close,
};
