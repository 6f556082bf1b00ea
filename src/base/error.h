/* An error as a value: the words that a program's main will print. */
#pragma once

#include <stdbool.h>

struct error {
    char message[512];
};

__attribute__((format(printf, 2, 3))) void error_format(struct error *error, const char *format, ...);

/* error_format as an expression that is false, so that a failing function can end in `return
 * error_set(…)`. */
#define error_set(...) (error_format(__VA_ARGS__), error_result())

static inline bool error_result(void)
{
    return false;
}

static inline bool error_is_set(const struct error *error)
{
    return error->message[0] != '\0';
}

static inline void error_clear(struct error *error)
{
    error->message[0] = '\0';
}
