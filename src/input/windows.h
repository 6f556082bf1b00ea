/* Reading a plain file on many threads. Each takes a window of offsets, and its chunk is the lines that
 * start there. A window that meets anything odd says so, and the cutter takes over from it.
 *
 * Mapping is quickest when the page cache holds the file in large pieces, and several times slower than
 * pread when it holds small ones, as after small appends. One file may have both, so the start of each
 * large window is timed before the window is mapped. */
#pragma once

#include "input/chunk.h"
#include "input/file.h"
#include "input/mapping.h"

enum read_method { READ_ADAPTIVE, READ_MAPPED, READ_COPIED };

struct windows {
    /* Set these, then call windows_open. */
    const struct file_source *file;
    enum read_method method;
    size_t chunk_bytes, line_limit;
    uint8_t terminator;
    uint8_t splitter; /* a line may be cut after this byte too, unless it is 0 */

    uint64_t first, next, end;
    struct mapping mapping;
    _Atomic int64_t copy_nanoseconds; /* what a trial of the mapping must beat; 0 until a copy is timed */
    uint64_t copy_until;              /* where the next trial is due */
};

struct window {
    uint64_t start, end;
    bool mapped;
};

/* `first` is the position of a line's start. */
void windows_open(struct windows *windows, uint64_t first);
void windows_close(struct windows *windows);

/* One thread at a time. False when the file's known size is used up. */
bool windows_claim(struct windows *windows, struct window *window);

/* Any thread. The chunk may be empty. False if the cutter must read this part. */
bool windows_load(struct windows *windows, struct window window, struct chunk *chunk);

/* The offset after the first byte in [from, to) that a chunk may end with, or SIZE_MAX. */
size_t windows_find_cut(const struct windows *windows, const uint8_t *bytes, size_t from, size_t to);

/* Whether what was read from a mapped chunk can be trusted: the file may have shrunk meanwhile. */
bool windows_are_intact(struct windows *windows, const struct chunk *chunk);
