/* A file mapped into memory. If the file is truncated, what is gone reads as zeroes, and does not raise
 * SIGBUS. */
#pragma once

#include "base/bytes.h"

#include <stdatomic.h>

struct mapping {
    const uint8_t *bytes; /* with TEXT_PADDING on either side; NULL if it is not mapped */
    size_t size;
    void *reserved;
    size_t released;
    atomic_size_t intact; /* how many bytes lie before the first page that was gone, or could not be read */
    struct mapping *next; /* in the list of open mappings */
};

/* False if the file cannot be mapped, or would take much of a limited address space. Any number may be open,
 * on any threads. The struct must not move while it is open. The first call installs a handler for SIGBUS,
 * which stays. */
bool mapping_open(struct mapping *mapping, int descriptor, uint64_t file_size);

/* Releases the pages before `offset`, a few megabytes at a time, so that resident memory stays level. */
void mapping_release(struct mapping *mapping, size_t offset);
void mapping_close(struct mapping *mapping);
