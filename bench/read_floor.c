/* The least that a search can cost: looking at each byte of a file once, on all the cores.
 *
 *     read-floor mmap|pread FILE */
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { COPIED_BYTES = 256 << 10, MAPPED_BYTES = 2 << 20 };

static int descriptor;
static size_t size;
static const char *mapping;
static atomic_size_t next, pieces_with_a_nul;

static void *read_pieces(void *unused)
{
    char buffer[COPIED_BYTES];
    size_t step = mapping ? MAPPED_BYTES : COPIED_BYTES;
    for (size_t at; (at = atomic_fetch_add(&next, step)) < size;) {
        size_t count = size - at < step ? size - at : step;
        if (!mapping && pread(descriptor, buffer, count, (off_t)at) != (ssize_t)count)
            abort();
        pieces_with_a_nul += memchr(mapping ? mapping + at : buffer, 0, count) != NULL;
    }
    return unused;
}

int main(int argc, char **argv)
{
    struct stat status;
    cpu_set_t cpus;
    if (argc != 3 || (descriptor = open(argv[2], O_RDONLY)) < 0 || fstat(descriptor, &status) != 0 ||
        sched_getaffinity(0, sizeof cpus, &cpus) != 0) {
        fputs("usage: read-floor mmap|pread FILE\n", stderr);
        return 2;
    }
    size = (size_t)status.st_size;
    if (strcmp(argv[1], "mmap") == 0 &&
        (mapping = mmap(NULL, size, PROT_READ, MAP_SHARED, descriptor, 0)) == MAP_FAILED)
        return 2;
    pthread_t threads[CPU_SETSIZE];
    int started = 0;
    while (started + 1 < CPU_COUNT(&cpus) && pthread_create(&threads[started], NULL, read_pieces, NULL) == 0)
        started++;
    read_pieces(NULL);
    while (started > 0)
        pthread_join(threads[--started], NULL);
    printf("%zu\n", (size_t)pieces_with_a_nul);
    return 0;
}
