#include "run/warnings/file_names.h"

enum { MOST_NAMED_FILES = 5 };

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void file_names_add(struct file_names *names, const char *name)
{
    pthread_mutex_lock(&names->lock);
    names->count++;
    vec_push(&names->first, memory_string(name));
    vec_sort(&names->first, compare_names);
    if (names->first.count > MOST_NAMED_FILES)
        free(vec_pop(&names->first));
    pthread_mutex_unlock(&names->lock);
}

size_t file_names_close(struct file_names *names, byte_vec *out)
{
    for (size_t i = 0; i < names->first.count; i++) {
        bytes_printf(out, "%s%s", i ? ", " : "", names->first.items[i]);
        free(names->first.items[i]);
    }
    if (names->count > names->first.count)
        bytes_printf(out, " and %zu more, %zu files in all", names->count - names->first.count, names->count);
    vec_free(&names->first);
    pthread_mutex_destroy(&names->lock);
    return names->count;
}
