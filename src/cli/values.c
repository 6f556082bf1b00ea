#include "cli/values.h"

#include "base/ascii.h"

#include <inttypes.h>
#include <strings.h>

bool value_as_count(const char *text, intmax_t *count)
{
    char *end;
    *count = strtoimax(text, &end, 10);
    return end > text && !*end;
}

bool value_as_positive(const char *name, const char *text, long long most, size_t *value, struct error *error)
{
    const char *fault;
    *value = (size_t)strtonum(text, 1, most, &fault);
    return !fault ||
           error_set(error, "--%s: '%s' is %s; give a number from 1 to %lld", name, text, fault, most);
}

bool value_as_size(const char *name, const char *text, size_t *size, struct error *error)
{
    char *unit;
    *size = size_within(strtoull(text, &unit, 10), SIZE_MAX);
    const char *units = "kmgt";
    const char *found = *unit ? strchr(units, *unit | 0x20) : NULL;
    if (found) {
        for (const char *step = units; step <= found; step++)
            *size = size_multiply(*size, 1024);
        unit += unit[1] == 'i' ? 2 : 1;
    }
    return (ascii_is_digit((uint8_t)*text) && *size > 0 && (!*unit || strcasecmp(unit, "B") == 0)) ||
           error_set(error, "--%s: '%s' is not a size; give one like 4096, 64K, 100M or 4G", name, text);
}

int words_find(const char *words, const char *text, int (*compare)(const char *, const char *, size_t))
{
    struct slice word;
    for (int i = 0; words_next(&words, &word); i++)
        if (word.size == strlen(text) && compare((const char *)word.bytes, text, word.size) == 0)
            return i;
    return -1;
}
