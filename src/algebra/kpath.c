/* The k-path induction: R(i, j, k) = R(i, j, k-1) | R(i, k, k-1) R(k, k, k-1)* R(k, j, k-1). */
#include "algebra/gnfa.h"
#include "algebra/simplify.h"

static bool show_level(const struct gnfa *gnfa, size_t level, struct error *error)
{
    if (!gnfa->working)
        return true;
    if (level == 0)
        bytes_append_string(gnfa->working, "k = 0: paths through no state\n");
    else
        bytes_printf(gnfa->working, "k = %zu: paths that may also go through %.*s\n", level,
                     (int)gnfa_name(gnfa, level - 1).size, gnfa_name(gnfa, level - 1).bytes);
    for (size_t from = 0; from < gnfa->rows.count; from++)
        for (size_t to = 0; to < gnfa->rows.count; to++)
            if (!gnfa_show_edge(gnfa, from, to, error))
                return false;
    return true;
}

/* Paths that start or end at k need no union: R(k, j, k) is R(k, k, k-1)* R(k, j, k-1). */
static void allow_state(struct gnfa *gnfa, size_t k)
{
    struct regex_pool *pool = gnfa->pool;
    size_t count = gnfa->rows.count;
    regex_id loop = *gnfa_edge(gnfa, k, k);
    for (size_t from = 0; from < count; from++)
        for (size_t to = 0; from != k && to < count; to++)
            if (to != k)
                *gnfa_edge(gnfa, from, to) =
                    gnfa_detour(gnfa, *gnfa_edge(gnfa, from, to), *gnfa_edge(gnfa, from, k), loop,
                                *gnfa_edge(gnfa, k, to));
    regex_id star = simple_star(pool, loop);
    for (size_t other = 0; other < count; other++) {
        *gnfa_edge(gnfa, k, other) = simple_concat(pool, star, *gnfa_edge(gnfa, k, other));
        *gnfa_edge(gnfa, other, k) = simple_concat(pool, *gnfa_edge(gnfa, other, k), star);
    }
    *gnfa_edge(gnfa, k, k) = star;
}

bool gnfa_induct(struct gnfa *gnfa, regex_id *result, struct error *error)
{
    size_t count = gnfa->rows.count;
    for (size_t state = 0; state < count; state++)
        *gnfa_edge(gnfa, state, state) =
            simple_union(gnfa->pool, *gnfa_edge(gnfa, state, state), REGEX_EPSILON);
    for (size_t level = 0; level <= count; level++) {
        if (level > 0)
            allow_state(gnfa, level - 1);
        if (!show_level(gnfa, level, error))
            return false;
    }
    *result = REGEX_NOTHING;
    for (size_t from = 0; from < count; from++)
        for (size_t to = 0; *gnfa_edge(gnfa, count, from) == REGEX_EPSILON && to < count; to++)
            if (*gnfa_edge(gnfa, to, count + 1) == REGEX_EPSILON)
                *result = simple_union(gnfa->pool, *result, *gnfa_edge(gnfa, from, to));
    return true;
}
