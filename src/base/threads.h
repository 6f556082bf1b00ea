/* Starting threads. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

/* As pthread_create, with a modest stack. False if it cannot. */
bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

/* Gives the calling thread its own copy of the open descriptors, where that can be done. Threads that open
 * many files then do not contend for one table; but none of them may use a descriptor that another opens. */
void thread_keep_own_descriptors(void);
