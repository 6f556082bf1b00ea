/* One temporary file, for held lines that would take too much memory. It has no name, and is made when first
 * needed, in $TMPDIR or /tmp. Any thread may use it. */
#pragma once

#include "base/bytes.h"
#include "base/error.h"

#include <pthread.h>

struct spill {
    pthread_mutex_t lock;
    int descriptor; /* or -1 */
    uint64_t size;
};

#define SPILL_UNUSED ((struct spill){PTHREAD_MUTEX_INITIALIZER, -1})

/* Both are false, with the error, if they fail. `position` is where the bytes lie in the file. */
bool spill_write(struct spill *spill, struct slice bytes, uint64_t *position, struct error *error);
bool spill_read(const struct spill *spill, uint8_t *bytes, size_t size, uint64_t position,
                struct error *error);

void spill_close(struct spill *spill);
