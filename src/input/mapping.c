#include "input/mapping.h"

#include "base/limits.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#define RELEASE_BYTES (16 * MIB)

static _Atomic(struct mapping *) guarded;
static size_t page_size;

static void replace_lost_pages(int signal_number, siginfo_t *fault, void *context)
{
    (void)context;
    int cause = errno;
    struct mapping *mapping = guarded;
    size_t offset = mapping ? (uintptr_t)fault->si_addr - (uintptr_t)mapping->bytes : 0;
    if (mapping && offset < mapping->size + page_size) {
        mapping->damaged = true;
        offset &= ~(page_size - 1);
        void *lost = (void *)(mapping->bytes + offset);
        if (mmap(lost, mapping->size + page_size - offset, PROT_READ, MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS,
                 -1, 0) == lost) {
            errno = cause;
            return;
        }
    }
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

/* The margins hold the padding, and let the file start on a huge page, which one fault can map whole. */
static size_t reserved_size(size_t size)
{
    return size + 3 * HUGE_PAGE_BYTES;
}

bool mapping_open(struct mapping *mapping, int descriptor, size_t size)
{
    *mapping = (struct mapping){.size = size};
    struct mapping *none = NULL;
    if (!atomic_compare_exchange_strong(&guarded, &none, mapping))
        return false;
    page_size = (size_t)sysconf(_SC_PAGESIZE);
    struct sigaction action = {.sa_sigaction = replace_lost_pages, .sa_flags = SA_SIGINFO};
    sigaction(SIGBUS, &action, NULL);
    mapping->reserved =
        mmap(NULL, reserved_size(size), PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping->reserved != MAP_FAILED) {
        uint8_t *start =
            (uint8_t *)mapping->reserved + HUGE_PAGE_BYTES - (uintptr_t)mapping->reserved % HUGE_PAGE_BYTES;
        if (mmap(start, size, PROT_READ, MAP_SHARED | MAP_FIXED, descriptor, 0) == start) {
            mapping->bytes = start;
            return true;
        }
        munmap(mapping->reserved, reserved_size(size));
    }
    guarded = NULL;
    return false;
}

void mapping_release(struct mapping *mapping, size_t offset)
{
    size_t end = offset / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    if (!mapping->bytes || end < mapping->released + RELEASE_BYTES)
        return;
    madvise((void *)(mapping->bytes + mapping->released), end - mapping->released, MADV_DONTNEED);
    mapping->released = end;
}

void mapping_close(struct mapping *mapping)
{
    if (!mapping->bytes)
        return;
    munmap(mapping->reserved, reserved_size(mapping->size));
    mapping->bytes = NULL;
    guarded = NULL;
}
