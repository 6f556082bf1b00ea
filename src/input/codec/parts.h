/* Unpacking the parts of one stored file side by side, and giving their text in order. One thread reads; it
 * unpacks too, and helpers run ahead of it. */
#pragma once

#include "input/codec/split.h"
#include "input/source.h"

struct parts;

struct parts *parts_open(struct split split);

/* Stops the helpers. Returns how far the file has been cut. */
uint64_t parts_close(struct parts *parts);

/* False if a thread cannot be started. */
bool parts_add_helper(struct parts *parts);

/* How far the text that has been given reaches. */
struct parts_progress {
    uint64_t position;       /* in the file, roughly */
    uint64_t member_start;   /* unpacking in order from here… */
    uint64_t given;          /* …repeats so many bytes */
    struct split_place part; /* where the latest part was cut from */
};

/* 0 when the parts can give no more, whether the file has ended or something is wrong. Only unpacking it in
 * order can tell which. */
size_t parts_read(struct parts *parts, uint8_t *bytes, size_t capacity, struct parts_progress *progress);
