/* The files that one message at the end is about: how many, and the first few in name order. Any thread may
 * add to it. */
#pragma once

#include "base/bytes.h"

#include <pthread.h>

struct file_names {
    pthread_mutex_t lock;
    size_t count;
    VEC(char *) first;
};

#define NO_FILE_NAMES ((struct file_names){PTHREAD_MUTEX_INITIALIZER})

void file_names_add(struct file_names *names, const char *name);

/* Appends the names, and frees them. Returns how many files there were. */
size_t file_names_close(struct file_names *names, byte_vec *out);
