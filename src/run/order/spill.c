#include "run/order/spill.h"

#include "input/file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static bool fail(struct error *error, int cause)
{
    return error_set(
        error, "--merge: its lines cannot be kept in a temporary file in %s: %s; TMPDIR names another folder",
        temporary_folder(), strerror(cause));
}

/* 0, or the errno. */
static int create(struct spill *spill)
{
    byte_vec path = {0};
    bytes_printf(&path, "%s/kgrep-XXXXXX", temporary_folder());
    bytes_string(&path);
    spill->descriptor = mkostemp((char *)path.items, O_CLOEXEC);
    int cause = spill->descriptor < 0 ? errno : 0;
    if (!cause)
        unlink((char *)path.items);
    vec_free(&path);
    return cause;
}

bool spill_write(struct spill *spill, struct slice bytes, uint64_t *position, struct error *error)
{
    pthread_mutex_lock(&spill->lock);
    int cause = spill->descriptor < 0 ? create(spill) : 0;
    *position = spill->size;
    spill->size += bytes.size;
    pthread_mutex_unlock(&spill->lock);
    cause = cause ? cause : file_write_at(spill->descriptor, bytes, *position);
    return !cause || fail(error, cause);
}

bool spill_read(const struct spill *spill, uint8_t *bytes, size_t size, uint64_t position,
                struct error *error)
{
    ssize_t count = file_read_at(spill->descriptor, bytes, size, position);
    return count == (ssize_t)size || fail(error, count < 0 ? errno : EIO);
}

void spill_close(struct spill *spill)
{
    if (spill->descriptor >= 0)
        close(spill->descriptor);
    pthread_mutex_destroy(&spill->lock);
}
