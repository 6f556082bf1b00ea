#include "input/mapping.h"

#include "base/limits.h"
#include "base/system.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define RELEASE_BYTES (16 * MIB)

enum { SHARE_OF_ADDRESS_SPACE = 8 };

/* The open mappings, in which the handler of SIGBUS looks up a fault. A handler may not lock a mutex, but it
 * can spin: the fault comes from reading a mapping, which no thread does while it holds this lock. */
static struct mapping *open_mappings;
static atomic_flag list_lock = ATOMIC_FLAG_INIT;
static size_t page_size;

static void lock_list(void)
{
    while (atomic_flag_test_and_set(&list_lock))
        sched_yield();
}

static struct mapping *mapping_at(const void *address)
{
    lock_list();
    struct mapping *mapping = open_mappings;
    while (mapping && (uintptr_t)address - (uintptr_t)mapping->bytes >= mapping->size + page_size)
        mapping = mapping->next;
    atomic_flag_clear(&list_lock);
    return mapping;
}

/* Maps zeroes from the faulting page to the end, so that the read is retried and succeeds. */
static void replace_lost_pages(int signal_number, siginfo_t *fault, void *context)
{
    (void)context;
    int cause = errno;
    bool is_from_a_read = fault->si_code == BUS_ADRERR || fault->si_code == BUS_OBJERR;
    struct mapping *mapping = is_from_a_read ? mapping_at(fault->si_addr) : NULL;
    if (mapping) {
        size_t offset = ((uintptr_t)fault->si_addr - (uintptr_t)mapping->bytes) & ~(page_size - 1);
        for (size_t intact = mapping->intact;
             offset < intact && !atomic_compare_exchange_weak(&mapping->intact, &intact, offset);)
            continue;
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

static void guard(struct mapping *mapping)
{
    /* A fault kills the process if the signal is blocked, as a parent may have left it. Threads that start
     * later inherit this mask. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGBUS);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
    lock_list();
    if (!page_size) {
        page_size = (size_t)sysconf(_SC_PAGESIZE);
        sigaction(SIGBUS, &(struct sigaction){.sa_sigaction = replace_lost_pages, .sa_flags = SA_SIGINFO},
                  NULL);
    }
    mapping->next = open_mappings;
    open_mappings = mapping;
    atomic_flag_clear(&list_lock);
}

/* The margins hold the padding, and let the file start on a huge page, which one fault can map whole. */
static size_t reserved_size(size_t size)
{
    return size + 3 * HUGE_PAGE_BYTES;
}

bool mapping_open(struct mapping *mapping, int descriptor, uint64_t file_size)
{
    if (file_size > SIZE_MAX / SHARE_OF_ADDRESS_SPACE)
        return false;
    size_t size = (size_t)file_size;
    *mapping = (struct mapping){.size = size, .intact = size};
    /* Leave enough address space for threads, buffers and libraries. */
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY &&
        reserved_size(size) > space.rlim_cur / SHARE_OF_ADDRESS_SPACE)
        return false;
    mapping->reserved =
        mmap(NULL, reserved_size(size), PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_ADDRESSES_ONLY, -1, 0);
    if (mapping->reserved != MAP_FAILED) {
        uint8_t *start =
            (uint8_t *)mapping->reserved + HUGE_PAGE_BYTES - (uintptr_t)mapping->reserved % HUGE_PAGE_BYTES;
        if (mmap(start, size, PROT_READ, MAP_SHARED | MAP_FIXED, descriptor, 0) == start) {
            mapping->bytes = start;
            guard(mapping);
            return true;
        }
        munmap(mapping->reserved, reserved_size(size));
    }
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
    lock_list();
    struct mapping **link = &open_mappings;
    while (*link != mapping)
        link = &(*link)->next;
    *link = mapping->next;
    atomic_flag_clear(&list_lock);
    munmap(mapping->reserved, reserved_size(mapping->size));
    mapping->bytes = NULL;
}
