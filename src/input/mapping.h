/* A file mapped into memory, which survives the file being cut short: what is gone reads as zeroes. */
#pragma once

#include "base/bytes.h"

#include <stdatomic.h>

struct mapping {
    const uint8_t *bytes; /* with TEXT_PADDING on either side; NULL if it is not mapped */
    size_t size;
    void *reserved;
    size_t released;
    atomic_size_t intact; /* the bytes before the first page that was gone, or could not be read */
    struct mapping *next; /* among those that are open */
};

/* False if the file cannot be mapped, or would take much of a limited address space. Any number may be open,
 * on any threads; one must not move while it is. The first takes over SIGBUS for the rest of the program. */
bool mapping_open(struct mapping *mapping, int descriptor, uint64_t file_size);

/* Lets go of the pages before `offset`, a few megabytes at a time, so that memory stays level. */
void mapping_release(struct mapping *mapping, size_t offset);
void mapping_close(struct mapping *mapping);
