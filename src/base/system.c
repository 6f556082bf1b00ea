#include "base/system.h"

#include "base/limits.h"

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#ifdef HAVE_LIBBSD
#include <bsd/libutil.h>
#endif
#ifdef HAVE_GETAUXVAL
#include <sys/auxv.h>
#endif
#ifdef HAVE_HUGE_PAGES
#include <malloc.h>
#endif
#ifdef HAVE_FSTATFS
#include <sys/vfs.h>
#endif

/* Enough for a pattern nested to the limit, and small enough for a tight address space. */
#define STACK_BYTES (2 * MIB)

#define HUGE_HEAP_BYTES (16 * MIB)

#ifndef HAVE_LIBBSD
long long strtonum(const char *text, long long least, long long most, const char **fault)
{
    char *end;
    errno = 0;
    long long number = strtoll(text, &end, 10);
    bool is_in_range = errno != ERANGE && number >= least && number <= most;
    *fault = end == text || *end ? "invalid"
             : is_in_range       ? NULL
             : number < least    ? "too small"
                                 : "too large";
    return *fault ? 0 : number;
}
#endif

#ifndef HAVE_MEMRCHR
void *memrchr(const void *bytes, int byte, size_t size)
{
    while (size--)
        if (((const uint8_t *)bytes)[size] == (uint8_t)byte)
            return (uint8_t *)bytes + size;
    return NULL;
}
#endif

#ifndef HAVE_STRCHRNUL
char *strchrnul(const char *text, int byte)
{
    return (char *)text + strcspn(text, (char[]){(char)byte, '\0'});
}
#endif

void system_format_size(char text[static 8], int64_t bytes)
{
#ifdef HAVE_LIBBSD
    humanize_number(text, 8, bytes, "B", HN_AUTOSCALE, HN_DECIMAL | HN_IEC_PREFIXES);
#else
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t unit = 0;
    double size = (double)bytes;
    for (; size >= 999.5; unit++)
        size /= 1024;
    snprintf(text, 8, "%.*f %s", unit && size < 9.95, size, units[unit]);
#endif
}

uint64_t system_random_word(void)
{
    uint64_t words[2] = {0};
#ifdef HAVE_GETAUXVAL
    /* The kernel hands each process random bytes, which spares a system call at start-up. */
    const void *random = (const void *)getauxval(AT_RANDOM); /* NOLINT(performance-no-int-to-ptr) */
    if (random)
        memcpy(words, random, sizeof words);
#else
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    words[0] = (uint64_t)now.tv_sec << 32 | (uint64_t)now.tv_nsec;
    words[1] = (uint64_t)getpid() << 40 ^ (uintptr_t)&now;
#endif
    return folded_product(words[0], words[1]);
}

#ifdef HAVE_THREAD_AFFINITY
struct steered_start {
    void *(*run)(void *);
    void *argument;
    cpu_set_t cpus; /* the affinity to restore once the thread runs */
};

static void *begin_steered(void *argument)
{
    struct steered_start start = *(struct steered_start *)argument;
    free(argument);
    sched_setaffinity(0, sizeof start.cpus, &start.cpus);
    return start.run(start.argument);
}

/* A new thread can wait for milliseconds behind its busy parent, so it is started on some other CPU. */
static bool create_thread(pthread_t *thread, pthread_attr_t *attributes, void *(*run)(void *), void *argument)
{
    cpu_set_t others;
    bool has_others = sched_getaffinity(0, sizeof others, &others) == 0 && CPU_COUNT(&others) > 1;
    struct steered_start *start = has_others ? malloc(sizeof *start) : NULL;
    if (!start)
        return pthread_create(thread, attributes, run, argument) == 0;
    *start = (struct steered_start){run, argument, others};
    CPU_CLR((size_t)sched_getcpu(), &others);
    pthread_attr_setaffinity_np(attributes, sizeof others, &others);
    bool has_started = pthread_create(thread, attributes, begin_steered, start) == 0;
    if (!has_started)
        free(start);
    return has_started;
}
#else
static bool create_thread(pthread_t *thread, pthread_attr_t *attributes, void *(*run)(void *), void *argument)
{
    return pthread_create(thread, attributes, run, argument) == 0;
}
#endif

bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    bool has_started = create_thread(thread, &attributes, run, argument);
    pthread_attr_destroy(&attributes);
    return has_started;
}

/* Not done under ThreadSanitizer, which would confuse two threads' descriptors that have the same number. */
void thread_keep_own_descriptors(void)
{
#ifdef HAVE_UNSHARE
    /* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
    extern void __tsan_init(void) __attribute__((weak));
    if (!__tsan_init)
        unshare(CLONE_FILES);
#endif
}

long system_cpu_count(void)
{
#ifdef HAVE_SCHED_GETAFFINITY
    /* A sandbox may forbid the question, and a machine may have more CPUs than the set holds. */
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

/* A large block is taken from the top of the heap and marked for huge pages. Then all of it is given back,
 * except the small pages before its first huge one. Later allocations, on every thread, are cut from the
 * marked range. If a step fails, only speed is lost. */
void system_use_huge_heap(size_t largest_block)
{
#ifdef HAVE_HUGE_PAGES
    static void *volatile small_pages;
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, (int)(2 * HUGE_HEAP_BYTES));
    mallopt(M_MMAP_THRESHOLD, (int)(HUGE_HEAP_BYTES + MIB));
    uint8_t *block = small_pages = malloc(HUGE_HEAP_BYTES);
    mallopt(M_MMAP_THRESHOLD, (int)largest_block);
    if (!block)
        return;
    size_t gap = HUGE_PAGE_BYTES - (uintptr_t)block % HUGE_PAGE_BYTES;
    madvise(block + gap, HUGE_HEAP_BYTES - HUGE_PAGE_BYTES, MADV_HUGEPAGE);
    void *shrunk = realloc(block, gap);
    if (shrunk)
        small_pages = shrunk;
#else
    (void)largest_block;
#endif
}

/* The whole mapping is marked. Marking only the block would split the mapping, and realloc could then not
 * grow it in place. */
void system_use_huge_pages(void *block)
{
#ifdef HAVE_HUGE_PAGES
    size_t header = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    madvise((uint8_t *)block - header, header + malloc_usable_size(block), MADV_HUGEPAGE);
#else
    (void)block;
#endif
}

void system_enlarge_pipe(int descriptor, size_t bytes)
{
#ifdef HAVE_F_SETPIPE_SZ
    if (fcntl(descriptor, F_GETPIPE_SZ) < (int)bytes)
        fcntl(descriptor, F_SETPIPE_SZ, (int)bytes);
#else
    (void)descriptor;
    (void)bytes;
#endif
}

uint64_t system_skip_hole(int descriptor, uint64_t position, uint64_t size)
{
#ifdef HAVE_SEEK_HOLE
    off_t data = lseek(descriptor, (off_t)position, SEEK_DATA);
    if (data < 0 && errno == ENXIO)
        data = lseek(descriptor, (off_t)size, SEEK_SET);
    return data > (off_t)position ? (uint64_t)data : position;
#else
    (void)descriptor, (void)size;
    return position;
#endif
}

bool system_has_hole(int descriptor, uint64_t position, uint64_t size)
{
#ifdef HAVE_SEEK_HOLE
    off_t hole = lseek(descriptor, (off_t)position, SEEK_HOLE);
    lseek(descriptor, (off_t)position, SEEK_SET);
    return hole >= 0 && (uint64_t)hole < size;
#else
    (void)descriptor, (void)position, (void)size;
    return false;
#endif
}

enum file_system file_system_of(int descriptor)
{
#ifdef HAVE_FSTATFS
    /* Linux's numbers, from statfs(2). Its header is not everywhere, and lacks some. */
    struct statfs system;
    switch (fstatfs(descriptor, &system) == 0 ? (uint32_t)system.f_type : 0) {
    case 0xef53:     /* ext2, ext3 and ext4 */
    case 0x58465342: /* XFS */
    case 0x9123683e: /* Btrfs */
    case 0xf2f52010: /* F2FS */
    case 0x2fc12fc1: /* ZFS */
    case 0x01021994: /* tmpfs */
        return FILE_SYSTEM_ON_DISK;
    case 0x9fa0:     /* proc */
    case 0x74726163: /* tracefs */
    case 0x64626720: /* debugfs */
        return FILE_SYSTEM_ON_DEMAND;
    default:
        break;
    }
#else
    (void)descriptor;
#endif
    return FILE_SYSTEM_OTHER;
}

int64_t system_birth_time(int descriptor)
{
#ifdef HAVE_STATX
    struct statx status;
    if (statx(descriptor, "", AT_EMPTY_PATH, STATX_BTIME, &status) == 0 && status.stx_mask & STATX_BTIME)
        return (int64_t)((uint64_t)status.stx_btime.tv_sec * 1000000000 + status.stx_btime.tv_nsec);
#endif
    (void)descriptor;
    return 0;
}
