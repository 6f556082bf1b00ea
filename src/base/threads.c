#include "base/threads.h"

#include "base/limits.h"
#include "base/memory.h"

#include <sched.h>
#include <stdlib.h>

/* Enough for a pattern nested to the limit, and small enough for a tight address space. */
#define STACK_BYTES (2 * MIB)

struct start {
    void *(*run)(void *);
    void *argument;
    bool steers;    /* it starts away from its parent's CPU… */
    cpu_set_t cpus; /* …and then goes back to these */
};

static void *begin(void *argument)
{
    struct start start = *(struct start *)argument;
    free(argument);
    if (start.steers)
        sched_setaffinity(0, sizeof start.cpus, &start.cpus);
    return start.run(start.argument);
}

bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    struct start *start = memory_zeroed(1, sizeof *start);
    *start = (struct start){run, argument};
    /* A new thread can wait milliseconds behind its busy parent, so it starts on some other CPU. */
    start->steers = sched_getaffinity(0, sizeof start->cpus, &start->cpus) == 0;
    cpu_set_t others = start->cpus;
    CPU_CLR((size_t)sched_getcpu(), &others);
    if (start->steers && CPU_COUNT(&others) > 0)
        pthread_attr_setaffinity_np(&attributes, sizeof others, &others);
    bool has_started = pthread_create(thread, &attributes, begin, start) == 0;
    if (!has_started)
        free(start);
    pthread_attr_destroy(&attributes);
    return has_started;
}

/* ThreadSanitizer would take two threads' descriptors of one number for the same. */
void thread_keep_own_descriptors(void)
{
    /* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
    extern void __tsan_init(void) __attribute__((weak));
    if (!__tsan_init)
        unshare(CLONE_FILES);
}
