/* Reading a compressed file from the middle. A seek point is a place where unpacking can start, and a segment
 * is the text from one to the next. */
#pragma once

#include "input/source.h"

enum seek_kind {
    SEEK_MEMBER,  /* a member or a frame starts there */
    SEEK_DEFLATE, /* a block of gzip's data does, as in zlib's zran.c. Its note is the window, as a gzip file.
                   */
    SEEK_BLOCK,   /* a block of xz or bzip2 does. Its note is its member's head. */
};

enum { DEFLATE_WINDOW_BYTES = 32768 };

struct seek_point {
    uint64_t offset;   /* in the unpacked bytes */
    uint64_t position; /* in the file… */
    unsigned bit;      /* …and so many bits further */
    enum seek_kind kind;
    uint64_t note_at; /* for whoever keeps the notes */
    size_t note_size;
};

/* It is constant, and any thread may read through it. */
struct seek_points {
    VEC(struct seek_point) all; /* in order, the first at 0 */
    int descriptor;
    size_t lead;   /* the unpacked bytes before the text, which a byte-order mark has */
    uint64_t size; /* of the text */
    bool (*read_note)(void *context, const struct seek_point *point, byte_vec *note);
    void *context;
};

/* The text's segment that has this offset: [start, end). */
void seek_points_segment(const struct seek_points *points, uint64_t offset, uint64_t *start, uint64_t *end);

/* The text from an offset on. If it cannot be had, the source fails, and its error is not to be shown. */
struct source *seek_points_open(const struct seek_points *points, uint64_t offset, struct error *error);

/* Wraps the ordinary source of the text, at its start, in one that can leap. If a point is of no use, the
 * ordinary source is read instead, so any fault is told as that tells it. */
struct source *seek_points_wrap(const struct seek_points *points, struct source *text);

/* What follows a SEEK_DEFLATE point in its member, given the window. */
struct source *seek_point_resume(const struct seek_point *point, int descriptor, struct slice window,
                                 struct error *error);
