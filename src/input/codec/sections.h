/* Unpacking the sections of one stored file side by side, and giving their text in order. One thread reads;
 * it unpacks too, and helpers run ahead of it. */
#pragma once

#include "input/codec/split.h"
#include "input/source.h"

struct sections;

struct sections *sections_open(struct split split);

/* Stops the helpers. Returns how far the file has been cut. */
uint64_t sections_close(struct sections *sections);

/* False if a thread cannot be started. */
bool sections_add_helper(struct sections *sections);

/* How far the text that has been given reaches. */
struct sections_progress {
    uint64_t position;          /* in the file, roughly */
    uint64_t member_start;      /* unpacking in order from here… */
    uint64_t given;             /* …repeats so many bytes */
    struct split_place section; /* where the latest section was cut from */
};

/* 0 when the sections can give no more, whether the file has ended or something is wrong. Only unpacking it
 * in order can tell which. */
size_t sections_read(struct sections *sections, uint8_t *bytes, size_t capacity,
                     struct sections_progress *progress);
