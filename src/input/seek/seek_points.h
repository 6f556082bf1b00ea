/* Reading a compressed file from the middle. A "seek point" is a place where unpacking can start, and a
 * "segment" is the text from one point to the next. Some points need a "note": extra bytes that the index
 * stores. */
#pragma once

#include "input/source.h"

enum seek_kind {
    SEEK_MEMBER, /* the start of a member or a frame */
    /* the start of a deflate block, as in zlib's zran.c; its note is the window, as a gzip file */
    SEEK_DEFLATE,
    SEEK_BLOCK, /* the start of a block of xz or bzip2; its note is its member's header */
};

enum { DEFLATE_WINDOW_BYTES = 32768 };

struct seek_point {
    uint64_t offset;   /* in the unpacked bytes */
    uint64_t position; /* in the file */
    unsigned bit;      /* which bit of that byte */
    enum seek_kind kind;
    uint64_t note_at; /* where the index keeps its note */
    size_t note_size;
};

/* A file's seek points. They are constant, and any thread may read through them. */
struct seek_points {
    VEC(struct seek_point) all; /* in order, the first at 0 */
    int descriptor;
    size_t bom_size; /* of a byte-order mark, which comes before the text in the unpacked bytes */
    uint64_t size;   /* of the text */
    bool (*read_note)(void *context, const struct seek_point *point, byte_vec *note);
    void *context;
};

/* The text's segment that has this offset: [start, end). */
void seek_points_segment(const struct seek_points *points, uint64_t offset, uint64_t *start, uint64_t *end);

/* The text from an offset on. If it cannot be read, the source fails, and its error should not be shown. */
struct source *seek_points_open(const struct seek_points *points, uint64_t offset, struct error *error);

/* Wraps the ordinary source of the text, which must be at its start, in one that can skip by seek points. If
 * a point proves unusable, the ordinary source is read instead, so any error is reported as it would be with
 * no index. */
struct source *seek_points_wrap(const struct seek_points *points, struct source *text);

/* What follows a SEEK_DEFLATE point in its member, given the window. */
struct source *seek_point_resume(const struct seek_point *point, int descriptor, struct slice window,
                                 struct error *error);
