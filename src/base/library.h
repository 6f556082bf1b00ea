/* A shared library that is loaded when it is first needed, so that a plain search never pays for it. A build
 * with LINKED_LIBRARIES has them all from the start. */
#pragma once

#include <stdbool.h>

struct library {
    const char *file;
    const char *symbols; /* the names of its functions, with a space after each */
    void *functions;     /* a struct of pointers to them, in that order */
};

/* List a library's functions once, as `#define FUNCTIONS(X) X(one) X(two)`. This then defines `name`, the
 * struct of pointers to them, and `name##_library`. */
#define LIBRARY(name, file, FUNCTIONS)      \
    static struct {                         \
        FUNCTIONS(LIBRARY_POINTER)          \
    }(name) = {FUNCTIONS(LIBRARY_ADDRESS)}; \
    static const struct library name##_library = {file, FUNCTIONS(LIBRARY_SYMBOL), &(name)}

#define LIBRARY_POINTER(function) __typeof__(function) *(function);
#define LIBRARY_SYMBOL(function) #function " "
#ifdef LINKED_LIBRARIES
#define LIBRARY_ADDRESS(function) function,
#else
#define LIBRARY_ADDRESS(function) NULL,
#endif

/* Loads the library, if it is not yet loaded; any thread may call this. False if the library, or one of its
 * functions, cannot be found. */
bool library_load(const struct library *library);
