/* State elimination: each state is removed in turn, and the paths through it become expressions on the edges
 * that are left. */
#include "algebra/gnfa.h"
#include "base/limits.h"

/* The edges into or out of a state, apart from its loop: their count, and the total size of their
 * expressions. */
struct fan {
    size_t count, size;
};

struct eliminator {
    struct gnfa *gnfa;
    struct fan *in, *out;
    bool *gone;
    size_t total; /* the size of all the edges, every one of which ends up in the result */
};

static size_t size_of(const struct gnfa *gnfa, regex_id id)
{
    return id <= REGEX_EPSILON ? 0 : regex_get(gnfa->pool, id).size;
}

static void set_edge(struct eliminator *eliminator, size_t from, size_t to, regex_id id)
{
    regex_id *edge = gnfa_edge(eliminator->gnfa, from, to);
    /* These differences wrap round if they are negative, and still add up correctly. */
    size_t more_edges = (size_t)(id != REGEX_NOTHING) - (*edge != REGEX_NOTHING);
    size_t more_size = size_of(eliminator->gnfa, id) - size_of(eliminator->gnfa, *edge);
    *edge = id;
    eliminator->total += more_size;
    if (from != to) {
        eliminator->out[from] =
            (struct fan){eliminator->out[from].count + more_edges, eliminator->out[from].size + more_size};
        eliminator->in[to] =
            (struct fan){eliminator->in[to].count + more_edges, eliminator->in[to].size + more_size};
    }
}

/* The state whose removal adds least to the total. Removing one copies each edge into it once for each edge
 * out, each edge out once for each edge in, and its loop once for each pair. */
static size_t cheapest_state(const struct eliminator *eliminator)
{
    const struct gnfa *gnfa = eliminator->gnfa;
    size_t best = 0;
    size_t least = SIZE_MAX;
    for (size_t state = 0; state < gnfa->rows.count; state++) {
        struct fan in = eliminator->in[state];
        struct fan out = eliminator->out[state];
        size_t growth = in.size * (out.count - 1) + out.size * (in.count - 1) +
                        size_of(gnfa, *gnfa_edge(gnfa, state, state)) * (in.count * out.count - 1);
        if (!eliminator->gone[state] && growth < least) {
            least = growth;
            best = state;
        }
    }
    return best;
}

static bool remove_state(struct eliminator *eliminator, size_t state, struct error *error)
{
    struct gnfa *gnfa = eliminator->gnfa;
    regex_id loop = *gnfa_edge(gnfa, state, state);
    set_edge(eliminator, state, state, REGEX_NOTHING);
    eliminator->gone[state] = true;
    if (gnfa->working)
        bytes_printf(gnfa->working, "remove %.*s\n", (int)gnfa_name(gnfa, state).size,
                     gnfa_name(gnfa, state).bytes);
    for (size_t from = 0; from < gnfa->size; from++) {
        regex_id in = *gnfa_edge(gnfa, from, state);
        for (size_t to = 0; in != REGEX_NOTHING && to < gnfa->size; to++) {
            regex_id out = *gnfa_edge(gnfa, state, to);
            if (out == REGEX_NOTHING)
                continue;
            set_edge(eliminator, from, to, gnfa_detour(gnfa, *gnfa_edge(gnfa, from, to), in, loop, out));
            if (!gnfa_show_edge(gnfa, from, to, error))
                return false;
        }
        set_edge(eliminator, from, state, REGEX_NOTHING);
    }
    for (size_t to = 0; to < gnfa->size; to++)
        set_edge(eliminator, state, to, REGEX_NOTHING);
    return eliminator->total / 4 <= LIMIT_PRINTED_PATTERN_BYTES || pattern_too_long(error);
}

bool gnfa_eliminate(struct gnfa *gnfa, regex_id *result, struct error *error)
{
    struct eliminator eliminator = {gnfa, memory_zeroed(gnfa->size, sizeof(struct fan)),
                                    memory_zeroed(gnfa->size, sizeof(struct fan)),
                                    memory_zeroed(gnfa->size, sizeof(bool)), 0};
    bool good = true;
    if (gnfa->working)
        bytes_append_string(gnfa->working, "the generalised NFA, with a new start and a new end\n");
    for (size_t from = 0; from < gnfa->size; from++) {
        for (size_t to = 0; to < gnfa->size; to++) {
            regex_id edge = *gnfa_edge(gnfa, from, to);
            *gnfa_edge(gnfa, from, to) = REGEX_NOTHING;
            set_edge(&eliminator, from, to, edge);
            good = good && gnfa_show_edge(gnfa, from, to, error);
        }
    }
    for (size_t left = gnfa->rows.count; good && left > 0; left--)
        good = remove_state(&eliminator, cheapest_state(&eliminator), error);
    *result = *gnfa_edge(gnfa, gnfa->rows.count, gnfa->rows.count + 1);
    free(eliminator.in);
    free(eliminator.out);
    free(eliminator.gone);
    return good;
}
