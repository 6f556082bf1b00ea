/* All that kgrep asks of a system beyond POSIX. configure looks for each thing, and each has a plain fallback
 * here, which costs at most speed. `configure --enable-fallbacks` takes every fallback, to test them. */
#pragma once

#include <fcntl.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

/* The C library and libbsd. */

#ifdef HAVE_LIBBSD
#include <bsd/stdlib.h>
#else
#define strtonum fallback_strtonum
long long strtonum(const char *text, long long least, long long most, const char **fault);
#endif

#ifndef HAVE_MEMRCHR
#define memrchr fallback_memrchr
void *memrchr(const void *bytes, int byte, size_t size);
#endif

#ifndef HAVE_STRCHRNUL
#define strchrnul fallback_strchrnul
char *strchrnul(const char *text, int byte);
#endif

/* Writes a size for people to read, such as "1.5 KiB" or "300 MiB". */
void system_format_size(char text[static 8], int64_t bytes);

/* An unpredictable word, to seed hashes with. */
uint64_t system_random_word(void);

/* The high half of the product, xored with the low half. */
static inline uint64_t folded_product(uint64_t a, uint64_t b)
{
#ifdef HAVE_INT128
    __uint128_t product = (__uint128_t)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
#else
    uint64_t a_low = (uint32_t)a, a_high = a >> 32, b_low = (uint32_t)b, b_high = b >> 32;
    uint64_t middle = a_high * b_low + (a_low * b_low >> 32);
    uint64_t carry = (a_low * b_high + (uint32_t)middle) >> 32;
    return a * b ^ (a_high * b_high + (middle >> 32) + carry);
#endif
}

/* Threads. */

/* Initialises a mutex that is held so briefly that it pays to spin before sleeping. */
#ifdef HAVE_ADAPTIVE_MUTEX
#define BRIEF_MUTEX_INITIALIZER PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
#else
#define BRIEF_MUTEX_INITIALIZER PTHREAD_MUTEX_INITIALIZER
#endif

/* As pthread_create, with a modest stack. False if it cannot. */
bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

/* Gives the calling thread its own copy of the open descriptors, where that can be done. Threads that open
 * many files then do not contend for one table; but none of them may use a descriptor that another opens. */
void thread_keep_own_descriptors(void);

/* The CPUs that the process may run on, whatever its quota. Less than 1 if that cannot be told. */
long system_cpu_count(void);

/* Memory. */

#define HUGE_PAGE_BYTES ((size_t)2 << 20)

#ifdef HAVE_MAP_NORESERVE
#define MAP_ADDRESSES_ONLY MAP_NORESERVE
#else
#define MAP_ADDRESSES_ONLY 0
#endif

/* Makes malloc serve every thread from one heap of huge pages, except for blocks larger than
 * `largest_block`. */
void system_use_huge_heap(size_t largest_block);

/* Asks for huge pages under a block from malloc. The block must be large enough to be a mapping of its
 * own. */
void system_use_huge_pages(void *block);

/* Files. */

/* Opens a directory only to find files in it. */
#ifdef HAVE_O_PATH
#define OPEN_TO_SEARCH (O_PATH | O_DIRECTORY)
#else
#define OPEN_TO_SEARCH (O_RDONLY | O_DIRECTORY)
#endif

/* A flag that opens a FIFO without blocking, on systems where poll then waits for its first writer. */
#ifdef __linux__
#define OPEN_TO_POLL O_NONBLOCK
#else
#define OPEN_TO_POLL 0
#endif

#ifdef HAVE_ST_MTIMESPEC
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

/* Enlarges a pipe's buffer, so that its two ends wake each other less often. Does nothing to other
 * descriptors. */
void system_enlarge_pipe(int descriptor, size_t bytes);

/* If a regular file of `size` bytes has a sparse hole at `position`, seeks past it. Returns the new
 * position. */
uint64_t system_skip_hole(int descriptor, uint64_t position, uint64_t size);

/* Whether the file is known to have a sparse hole after `position`, which must be its current offset. */
bool system_has_hole(int descriptor, uint64_t position, uint64_t size);

/* When an open file was made, in nanoseconds since 1970; or 0 if that is not known. */
int64_t system_birth_time(int descriptor);

enum file_system {
    FILE_SYSTEM_OTHER,
    FILE_SYSTEM_ON_DISK,   /* a read of a regular file is short only at its end, or at an error */
    FILE_SYSTEM_ON_DEMAND, /* the kernel makes a file's text as it is read, and says that its size is 0 */
};

enum file_system file_system_of(int descriptor);
