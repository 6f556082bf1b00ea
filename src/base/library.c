#include "base/library.h"

#include "base/vec.h"

#ifdef LINKED_LIBRARIES
bool library_load(const struct library *library)
{
    (void)library;
    return true;
}
#else
#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static bool resolve(const struct library *library)
{
    void *handle = dlopen(library->file, RTLD_LAZY);
    VEC(void *) functions = {0};
    bool good = handle != NULL;
    for (const char *names = library->symbols; good && *names; names = strchr(names, ' ') + 1) {
        char name[64] = "";
        memcpy(name, names, strcspn(names, " "));
        vec_push(&functions, dlsym(handle, name));
        good = vec_last(&functions) != NULL;
    }
    if (good && functions.count)
        memcpy(library->functions, functions.items, functions.count * sizeof *functions.items);
    vec_free(&functions);
    return good;
}

bool library_load(const struct library *library)
{
    static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
    void *first;
    pthread_mutex_lock(&loading);
    memcpy(&first, library->functions, sizeof first);
    bool good = first || resolve(library);
    pthread_mutex_unlock(&loading);
    return good;
}
#endif
