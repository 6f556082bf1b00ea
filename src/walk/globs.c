#include "walk/globs.h"

#include <fnmatch.h>
#include <string.h>

void globs_add(glob_vec *globs, struct slice pattern, bool includes)
{
    vec_push(globs, (struct glob){slice_string(pattern), includes});
}

void globs_free(glob_vec *globs)
{
    while (globs->count)
        free(vec_pop(globs).pattern);
    vec_free(globs);
}

static bool matches(const char *pattern, const char *name, bool is_operand)
{
    if (fnmatch(pattern, name, 0) == 0)
        return true;
    for (; is_operand && (name = strchr(name, '/')); name++)
        if (name[1] != '/' && fnmatch(pattern, name + 1, 0) == 0)
            return true;
    return false;
}

enum verdict globs_judge(const glob_vec *globs, const char *name, bool is_operand)
{
    for (size_t i = globs->count; i-- > 0;)
        if (matches(globs->items[i].pattern, name, is_operand))
            return globs->items[i].includes ? VERDICT_WANTED : VERDICT_EXCLUDED;
    return globs->count > 0 && globs->items[0].includes ? VERDICT_UNCHOSEN : VERDICT_WANTED;
}
