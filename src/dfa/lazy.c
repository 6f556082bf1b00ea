#include "dfa/lazy.h"

/* A subset's header holds the side that its last symbol was, and whether a match ended before it. */
enum { HEADER_SIDE = 3, HEADER_MATCHED = 4 };

/* RE2's rule: a cache that serves fewer bytes than this for each state it builds is no help. */
enum { FEWEST_BYTES_PER_STATE = 10 };

/* Whether a match may start at every position, and not only where the run does. */
static bool restarts(const struct lazy_dfa *lazy)
{
    return lazy->goal == DFA_ANY_MATCH || lazy->goal == DFA_EVERY_END;
}

static uint32_t add_row(struct lazy_dfa *lazy, uint32_t fill)
{
    struct dfa_table *table = &lazy->table;
    if (table->rows == lazy->row_capacity) {
        lazy->row_capacity = 2 * lazy->row_capacity + 16;
        table->next = memory_resize(table->next, lazy->row_capacity, table->stride * sizeof *table->next);
    }
    uint32_t state = dfa_row(table, table->rows++);
    for (uint32_t i = 0; i < table->stride; i++)
        table->next[state + i] = fill;
    return state;
}

static void empty_cache(struct lazy_dfa *lazy)
{
    struct dfa_table *table = &lazy->table;
    intern_free(&lazy->subsets);
    memset(table->start, 0, sizeof table->start);
    table->rows = 0;
    lazy->questions.nodes.count = lazy->question_roots.count = 0;
    lazy->bytes_run = 0;
    for (uint32_t row = 0; row < ROW_FIRST_SUBSET; row++)
        add_row(lazy, row == ROW_UNCACHED ? 0 : dfa_row(table, row));
    if (lazy->goal == DFA_ANY_MATCH)
        table->next[dfa_row(table, ROW_DEAD) + dfa_extra_column(lazy->alphabet, COLUMN_END)] = 0;
}

void lazy_init(struct lazy_dfa *lazy, const struct nfa *nfa, const struct alphabet *alphabet,
               enum dfa_goal goal, size_t budget)
{
    *lazy = (struct lazy_dfa){.alphabet = alphabet, .goal = goal, .budget = budget, .uncached = budget == 0};
    /* One spare column lets the row of a state that ends a match start one further on. */
    lazy->table.stride = (dfa_extra_column(alphabet, EXTRA_COLUMNS) + 2) & ~1U;
    lazy->anchored = !restarts(lazy) || nfa_is_anchored(nfa);
    for (size_t i = 0; i < nfa->states.count; i++)
        lazy->has_assertions |= nfa->states.items[i].kind == NFA_ASSERT;
    lazy->sort_bits = memory_zeroed(nfa->states.count / 64 + 1, sizeof *lazy->sort_bits);
    simulation_init(&lazy->simulation, nfa);
    empty_cache(lazy);
}

void lazy_free(struct lazy_dfa *lazy)
{
    if (!lazy->alphabet)
        return;
    free(lazy->table.next);
    free(lazy->sort_bits);
    simulation_free(&lazy->simulation);
    intern_free(&lazy->subsets);
    vec_free(&lazy->current);
    vec_free(&lazy->building);
    questions_free(&lazy->questions);
    vec_free(&lazy->question_roots);
}

/* Equal subsets must have equal keys, so they are sorted: by a bit set, unless that would be mostly empty. */
static void sort_states(struct lazy_dfa *lazy, uint32_t *states, size_t count)
{
    size_t words = lazy->simulation.nfa->states.count / 64 + 1;
    if (words > 16 * count) {
        qsort(states, count, sizeof *states, compare_ids);
        return;
    }
    for (size_t i = 0; i < count; i++)
        lazy->sort_bits[states[i] / 64] |= UINT64_C(1) << states[i] % 64;
    for (size_t word = 0; word < words; word++)
        for (uint64_t *bits = &lazy->sort_bits[word]; *bits; *bits &= *bits - 1)
            *states++ = (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(*bits);
}

static bool is_full(const struct lazy_dfa *lazy)
{
    size_t table_bytes = (size_t)lazy->table.rows * lazy->table.stride * sizeof *lazy->table.next;
    size_t question_bytes =
        lazy->question_roots.count * sizeof(uint32_t) + questions_memory(&lazy->questions);
    return table_bytes + question_bytes + intern_memory(&lazy->subsets) > lazy->budget;
}

/* The state for the subset in `building`, which is added to the cache if it is new. */
static uint32_t state_of_subset(struct lazy_dfa *lazy)
{
    id_vec *subset = &lazy->building;
    uint32_t ended_match = subset->items[0] & HEADER_MATCHED ? 1 : 0;
    subset->count = 1 + simulation_drop_subsumed(&lazy->simulation, subset->items + 1, subset->count - 1);
    size_t size = subset->count * sizeof *subset->items;
    if (!lazy->uncached) {
        sort_states(lazy, subset->items + 1, subset->count - 1);
        if (is_full(lazy) && intern_find(&lazy->subsets, subset->items, size) == INTERN_ABSENT) {
            lazy->uncached = lazy->bytes_run < (size_t)FEWEST_BYTES_PER_STATE * lazy->table.rows;
            lazy->flushes++;
            empty_cache(lazy);
        }
    }
    if (lazy->uncached) {
        id_vec spare = lazy->current;
        lazy->current = lazy->building;
        lazy->building = spare;
        return dfa_row(&lazy->table, ROW_UNCACHED) + ended_match;
    }
    uint32_t row = ROW_FIRST_SUBSET + intern_add(&lazy->subsets, subset->items, size);
    uint32_t state = dfa_row(&lazy->table, row) + ended_match;
    if (row == lazy->table.rows) {
        add_row(lazy, 0);
        lazy->table.next[state + dfa_extra_column(lazy->alphabet, COLUMN_SKIP)] = state;
    }
    return state;
}

static void begin_subset(struct lazy_dfa *lazy, enum side before)
{
    lazy->building.count = 0;
    vec_push(&lazy->building, lazy->has_assertions ? before : SIDE_EDGE);
}

uint32_t lazy_add_start(struct lazy_dfa *lazy, enum side before)
{
    uint32_t state = dfa_row(&lazy->table, ROW_DEAD);
    if (!restarts(lazy) || !lazy->anchored || before == SIDE_EDGE) {
        begin_subset(lazy, before);
        for (size_t i = 0; !restarts(lazy) && i < lazy->simulation.start.count; i++)
            vec_push(&lazy->building, lazy->simulation.start.items[i]);
        if (restarts(lazy) || lazy->building.count > 1)
            state = state_of_subset(lazy);
    }
    if (!lazy->uncached)
        lazy->table.start[before] = state;
    return state;
}

struct subset lazy_subset(const struct lazy_dfa *lazy, uint32_t state)
{
    uint32_t row = state / lazy->table.stride;
    if (row < ROW_UNCACHED)
        return (struct subset){0};
    if (row == ROW_UNCACHED)
        return (struct subset){lazy->current.items + 1, lazy->current.count - 1};
    struct slice key = lazy->subsets.keys.items[row - ROW_FIRST_SUBSET];
    return (struct subset){(const uint32_t *)(const void *)key.bytes + 1, key.size / sizeof(uint32_t) - 1};
}

/* One step of the subset construction. Any look-around that it asks about is left in `questions.asked`. */
static uint32_t compute_next(struct lazy_dfa *lazy, uint32_t state, uint32_t column, size_t at)
{
    struct subset from = lazy_subset(lazy, state);
    if (!from.states)
        /* after DEAD, the line's end leads to the start of the next line */
        return lazy_start(lazy, SIDE_EDGE);
    struct inquiry inquiry = {&lazy->questions, lazy->oracle, at, NO_SYMBOL, lazy->backwards};
    struct nfa_input input = {.before = from.states[-1] & HEADER_SIDE,
                              .restart = restarts(lazy),
                              .look_holds = inquiry_ask,
                              .context = &inquiry};
    if (column < lazy->alphabet->classes.count) {
        input.symbol = inquiry.symbol = lazy->alphabet->classes.items[column].first;
        input.after = lazy->alphabet->classes.items[column].side;
    }
    begin_subset(lazy, input.after);
    bool matched = simulation_step(&lazy->simulation, from.states, from.count, input, &lazy->building);

    if (matched && (lazy->goal == DFA_ANY_MATCH || input.after == SIDE_EDGE))
        return dfa_row(&lazy->table, ROW_MATCH);
    if (input.after == SIDE_EDGE)
        return lazy->goal == DFA_ANY_MATCH ? lazy_start(lazy, SIDE_EDGE) : dfa_row(&lazy->table, ROW_DEAD);
    if (matched && lazy->goal != DFA_WHOLE)
        lazy->building.items[0] |= HEADER_MATCHED;
    else if (lazy->building.count == 1 && lazy->anchored)
        return dfa_row(&lazy->table, ROW_DEAD);
    return state_of_subset(lazy);
}

static void record_questions(struct lazy_dfa *lazy, size_t move, uint32_t next)
{
    id_vec *roots = &lazy->question_roots;
    while (roots->count <= move)
        vec_push(roots, 0);
    roots->items[move] = questions_record(&lazy->questions, roots->items[move], next);
}

uint32_t lazy_add_next_at(struct lazy_dfa *lazy, uint32_t state, uint32_t column, size_t at)
{
    size_t move = (size_t)state + column;
    uint32_t root = move < lazy->question_roots.count ? lazy->question_roots.items[move] : 0;
    uint32_t next = questions_follow(&lazy->questions, root, lazy->oracle, at);
    if (next)
        return next;
    size_t flushes = lazy->flushes;
    lazy->questions.asked.count = 0;
    next = compute_next(lazy, state, column, at);
    if (lazy->uncached || flushes != lazy->flushes)
        return next;
    if (lazy->questions.asked.count == 0)
        lazy->table.next[move] = next;
    else if (!is_full(lazy))
        record_questions(lazy, move, next);
    return next;
}

uint32_t lazy_add_next(struct lazy_dfa *lazy, uint32_t state, uint32_t column)
{
    return lazy_add_next_at(lazy, state, column, 0);
}
