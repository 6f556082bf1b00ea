/* Unpacking the sections of one stored file in parallel, and giving their text in order. One thread reads the
 * text, and unpacks too. Helper threads unpack ahead of it. */
#pragma once

#include "input/codec/split.h"
#include "input/source.h"

struct sections;

struct sections *sections_open(struct split split);

/* Stops the helpers. Returns how far the file has been cut. */
uint64_t sections_close(struct sections *sections);

/* False if a thread cannot be started. */
bool sections_add_helper(struct sections *sections);

/* How far the text that has been given out reaches. */
struct sections_progress {
    uint64_t position;     /* in the file, roughly */
    uint64_t member_start; /* the start of the current member */
    /* how much of that member's text has been given; unpacking it again would repeat this much */
    uint64_t given;
    struct split_place section; /* where the latest section was cut from */
};

/* Reads some text. Returns 0 when the sections can give no more, whether because the file has ended or
 * because something is wrong. Only unpacking it in order can tell which. */
size_t sections_read(struct sections *sections, uint8_t *bytes, size_t capacity,
                     struct sections_progress *progress);
