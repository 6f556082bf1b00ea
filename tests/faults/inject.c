/* Loaded with LD_PRELOAD, this makes the C library's calls fail as KGREP_FAULT="KIND N" says:
 *
 *   malloc N    the Nth allocation fails, and the file named by KGREP_FAULT_MARK is made to say so
 *   short N     reads and writes move at most N bytes, and every other one fails with EINTR
 *   eio N       reads of files fail with EIO once N bytes have been read
 *   full N      writes to standard output fail with ENOSPC once N bytes have been written
 *   disk N      the same for the writes of an index
 *   thread N    only N threads can be started
 *   affinity 0  sched_getaffinity fails, and the mark is made if there come to be more threads than CPUs
 *   mmap 0      no file can be mapped
 *   dlopen N    the first N libraries cannot be loaded
 *   close 0     closing standard output fails with EIO
 *   readdir N   the Nth entry of a directory cannot be read
 *   untyped 0   directory entries have no type */
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
 */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);

static atomic_size_t progress;
static bool finished; /* the output is closed, and what allocates now is only a profiler */

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static bool is_fault(const char *kind, size_t *number)
{
    const char *fault = getenv("KGREP_FAULT");
    if (!fault || strncmp(fault, kind, strlen(kind)) != 0)
        return false;
    *number = strtoul(fault + strlen(kind), NULL, 10);
    return true;
}

static void make_mark(void)
{
    const char *mark = getenv("KGREP_FAULT_MARK");
    if (mark)
        syscall(SYS_close, open(mark, O_WRONLY | O_CREAT, 0600));
}

static bool allocation_fails(void)
{
    size_t number;
    if (finished || !is_fault("malloc", &number) || ++progress != number)
        return false;
    make_mark();
    errno = ENOMEM;
    return true;
}

void *malloc(size_t size)
{
    return allocation_fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return allocation_fails() ? NULL : __libc_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
    return allocation_fails() ? NULL : __libc_realloc(block, size);
}

/* False, with errno, if the call is to fail; else it may have made `size` smaller. */
static bool allows(const char *limited, int cause, size_t *size)
{
    size_t number;
    if (is_fault("short", &number)) {
        *size = *size < number ? *size : number;
        errno = EINTR;
        return progress++ % 2;
    }
    if (!limited || !is_fault(limited, &number))
        return true;
    size_t used = atomic_fetch_add(&progress, *size);
    if (used<number && * size> number - used)
        *size = number - used;
    errno = cause;
    return used < number;
}

ssize_t read(int descriptor, void *bytes, size_t size)
{
    return allows("eio", EIO, &size) ? syscall(SYS_read, descriptor, bytes, size) : -1;
}

ssize_t pread(int descriptor, void *bytes, size_t size, off_t position)
{
    return allows("eio", EIO, &size) ? syscall(SYS_pread64, descriptor, bytes, size, position) : -1;
}

ssize_t write(int descriptor, const void *bytes, size_t size)
{
    return allows(descriptor == STDOUT_FILENO ? "full" : NULL, ENOSPC, &size)
               ? syscall(SYS_write, descriptor, bytes, size)
               : -1;
}

ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t position)
{
    return allows("disk", ENOSPC, &size) ? syscall(SYS_pwrite64, descriptor, bytes, size, position) : -1;
}

int close(int descriptor)
{
    size_t number;
    finished |= descriptor == STDOUT_FILENO;
    if (descriptor != STDOUT_FILENO || !is_fault("close", &number))
        return (int)syscall(SYS_close, descriptor);
    errno = EIO;
    return -1;
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument)
{
    size_t number;
    if (is_fault("affinity", &number) && ++progress >= (size_t)sysconf(_SC_NPROCESSORS_ONLN))
        make_mark();
    return is_fault("thread", &number) && progress++ >= number
               ? EAGAIN
               : REAL(pthread_create)(thread, attributes, run, argument);
}

int sched_getaffinity(pid_t process, size_t size, cpu_set_t *cpus)
{
    size_t number;
    errno = EPERM;
    return is_fault("affinity", &number) ? -1 : REAL(sched_getaffinity)(process, size, cpus);
}

void *mmap(void *address, size_t size, int protection, int flags, int descriptor, off_t position)
{
    size_t number;
    errno = ENODEV;
    return descriptor >= 0 && is_fault("mmap", &number)
               ? MAP_FAILED
               : REAL(mmap)(address, size, protection, flags, descriptor, position);
}

void *dlopen(const char *name, int flags)
{
    size_t number;
    return is_fault("dlopen", &number) && progress++ < number ? NULL : REAL(dlopen)(name, flags);
}

struct dirent *readdir(DIR *directory)
{
    size_t number;
    if (is_fault("readdir", &number) && ++progress == number) {
        errno = EIO;
        return NULL;
    }
    struct dirent *entry = REAL(readdir)(directory);
    if (entry && is_fault("untyped", &number))
        entry->d_type = DT_UNKNOWN;
    return entry;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
 */
