#include "match/tagged/cache.h"

/* Finding every class that a state loops on takes one step for each class, so it is not done for large
 * ones. */
enum { MOST_LOOPING_THREADS = 64, MOST_WIDE_CLASSES = 200 };

static void empty_cache(struct tagged_cache *cache)
{
    intern_free(&cache->states);
    arena_free(&cache->loop_classes);
    memset(cache->start, 0, sizeof cache->start);
    cache->moves.count = cache->leaves.count = cache->scripts.count = cache->loops.count =
        cache->questions.nodes.count = 0;
    /* No script, leaf or loop is numbered 0. */
    vec_push(&cache->scripts, 0);
    vec_push(&cache->leaves, (struct tagged_move){0});
    vec_push(&cache->loops, (struct run_scan){0});
}

void tagged_cache_init(struct tagged_cache *cache, const struct tagged_setup *setup)
{
    *cache = (struct tagged_cache){.setup = *setup};
    cache->stride = tagged_extra_column(cache, TAGGED_EXTRA_COLUMNS);
    thread_machine_init(&cache->machine, setup->program, setup->charsets, setup->rule);
    empty_cache(cache);
}

void tagged_cache_free(struct tagged_cache *cache)
{
    thread_machine_free(&cache->machine);
    vec_free(&cache->moves);
    vec_free(&cache->leaves);
    intern_free(&cache->states);
    vec_free(&cache->key);
    vec_free(&cache->scripts);
    questions_free(&cache->questions);
    vec_free(&cache->loops);
    arena_free(&cache->loop_classes);
}

static bool is_full(const struct tagged_cache *cache)
{
    return (cache->moves.count + cache->leaves.count) * sizeof(struct tagged_move) +
               intern_memory(&cache->states) + cache->scripts.count * sizeof(uint32_t) +
               cache->loops.count * sizeof(struct byte_class) + questions_memory(&cache->questions) >
           cache->setup.budget;
}

struct threads tagged_threads(const struct tagged_cache *cache, uint32_t state)
{
    struct slice key = cache->states.keys.items[state / cache->stride];
    return (struct threads){(const uint32_t *)(const void *)key.bytes + 1, key.size / sizeof(uint32_t) - 1};
}

/* The state for `cache->key`. */
static uint32_t add_state(struct tagged_cache *cache)
{
    size_t row =
        intern_add(&cache->states, cache->key.items, cache->key.count * sizeof(uint32_t)) * cache->stride;
    while (cache->moves.count < row + cache->stride)
        vec_push(&cache->moves, (struct tagged_move){0, MOVE_UNKNOWN});
    return (uint32_t)row;
}

uint32_t tagged_add_start(struct tagged_cache *cache, enum side before)
{
    cache->key.count = 0;
    vec_push(&cache->key, before);
    vec_push(&cache->key, 0);
    uint32_t state = add_state(cache);
    cache->start[before] = state + 1;
    return state;
}

/* Computes a step. The result is left in the machine, and the next state's key in `cache->key`. */
static void take_step(struct tagged_cache *cache, uint32_t state, uint32_t column, size_t at)
{
    const struct alphabet *alphabet = cache->setup.alphabet;
    const struct thread_step *step = &cache->machine.step;
    struct symbol_class class = {NO_SYMBOL, SIDE_EDGE};
    if (column < alphabet->classes.count)
        class = alphabet->classes.items[column];
    struct threads from = tagged_threads(cache, state);
    struct inquiry inquiry = {&cache->questions, cache->setup.oracle, at, class.first, false};
    cache->questions.asked.count = 0;
    threads_step(&cache->machine, from.addresses, from.count, from.addresses[-1], class.side, &inquiry);
    /* Forgetting the side where it cannot matter lets .* be one state, and so a loop. */
    cache->key.count = 0;
    vec_push(&cache->key,
             class.side != SIDE_OTHER && threads_see_last_symbol(&cache->machine) ? class.side : SIDE_OTHER);
    for (size_t i = 0; i < step->threads.count; i++)
        vec_push(&cache->key, step->threads.items[i]);
}

static bool changes_histories(const struct tagged_cache *cache)
{
    const struct thread_step *step = &cache->machine.step;
    for (size_t i = 0; cache->setup.program->saves && i < step->origins.count; i++)
        if (step->origins.items[i].parent != i || step->origins.items[i].save_count)
            return true;
    return false;
}

static void write_origin(struct tagged_cache *cache, struct origin origin)
{
    vec_push(&cache->scripts, cache->setup.program->saves ? origin.parent : 0);
    vec_push(&cache->scripts, origin.save_count);
    for (size_t i = 0; i < origin.save_count; i++)
        vec_push(&cache->scripts, cache->machine.step.saves.items[origin.first_save + i]);
}

/* Appends the step's script, if it needs one, and returns its action. */
static uint32_t write_action(struct tagged_cache *cache)
{
    const struct thread_step *step = &cache->machine.step;
    uint32_t action = (step->matched ? MOVE_MATCHES : 0) | (step->threads.count ? 0 : MOVE_DIES);
    bool changes = changes_histories(cache);
    if (!changes && !(step->matched && (cache->setup.program->saves || cache->setup.names_rule)))
        return action;
    action |= (uint32_t)cache->scripts.count << MOVE_SCRIPT_SHIFT;
    if (step->matched) {
        vec_push(&cache->scripts, step->rule);
        write_origin(cache, step->match);
    }
    vec_push(&cache->scripts, changes ? (uint32_t)step->threads.count : 0);
    for (size_t i = 0; changes && i < step->threads.count; i++)
        write_origin(cache, step->origins.items[i]);
    return action;
}

/* Whether the step just taken came back to `state`, asked about no look-around, and changed no registers. */
static bool stays(const struct tagged_cache *cache, uint32_t state)
{
    struct slice key = {(const uint8_t *)cache->key.items, cache->key.count * sizeof(uint32_t)};
    return cache->questions.asked.count == 0 && !changes_histories(cache) &&
           slice_equals(key, cache->states.keys.items[state / cache->stride]);
}

/* Whether this column also stays in the state, with the same match as `model`. The script of `model` must be
 * the last one written. */
static bool loops_like(struct tagged_cache *cache, uint32_t state, uint32_t column, size_t at, uint32_t model)
{
    take_step(cache, state, column, at);
    if (!stays(cache, state))
        return false;
    size_t start = model >> MOVE_SCRIPT_SHIFT;
    size_t end = cache->scripts.count;
    uint32_t action = write_action(cache);
    const uint32_t *scripts = cache->scripts.items;
    bool same = (action & MOVE_MATCHES) == (model & MOVE_MATCHES) &&
                (!start || (cache->scripts.count - end == end - start &&
                            memcmp(scripts + start, scripts + end, (end - start) * sizeof *scripts) == 0));
    cache->scripts.count = end;
    return same;
}

/* Gives the state a loop, over every column that does just what `move` does. */
static void add_loop(struct tagged_cache *cache, uint32_t state, struct tagged_move move, size_t at)
{
    const struct alphabet *alphabet = cache->setup.alphabet;
    uint32_t last_byte = alphabet->utf8 ? 0x7f : 0xff;
    bool all_wide_loop = alphabet->utf8 && alphabet->classes.count <= MOST_WIDE_CLASSES;
    struct tagged_move looping = {state, move.action | MOVE_LOOPS};
    for (uint32_t column = 0; column < alphabet->classes.count; column++)
        if ((all_wide_loop || alphabet->classes.items[column].first <= last_byte) &&
            loops_like(cache, state, column, at, move.action))
            cache->moves.items[state + column] = looping;
    const struct tagged_move *row = cache->moves.items + state;
    for (size_t i = alphabet_interval_of(alphabet, 0x80); all_wide_loop && i < alphabet->intervals.count;
         i++) {
        /* No text has a surrogate, or a symbol between the code points and the strays. */
        uint32_t first = alphabet->intervals.items[i].first;
        uint32_t end =
            i + 1 < alphabet->intervals.count ? alphabet->intervals.items[i + 1].first : SYMBOL_LAST;
        bool unused = (symbol_is_surrogate(first) && symbol_is_surrogate(end - 1)) ||
                      (first >= SYMBOL_STRAY_BASE && end <= SYMBOL_FIRST_STRAY);
        all_wide_loop = unused || row[alphabet->intervals.items[i].class].action & MOVE_LOOPS;
    }
    struct byteset stops = {0};
    for (uint32_t byte = 0; byte < 256; byte++)
        if (byte <= last_byte ? !(row[alphabet->direct[byte]].action & MOVE_LOOPS) : !all_wide_loop)
            byteset_add(&stops, (uint8_t)byte);
    struct byte_class class = byte_class_of(&stops);
    cache->moves.items[state + tagged_extra_column(cache, TAGGED_COLUMN_LOOP)].next =
        (uint32_t)cache->loops.count;
    vec_push(&cache->loops,
             (struct run_scan){.stops = arena_copy(&cache->loop_classes, &class, sizeof class)});
}

struct tagged_move tagged_find_move(struct tagged_cache *cache, uint32_t state, uint32_t column, size_t at)
{
    uint32_t root = cache->moves.items[state + column].next;
    uint32_t leaf = questions_follow(&cache->questions, root, cache->setup.oracle, at);
    if (leaf)
        return cache->leaves.items[leaf];
    take_step(cache, state, column, at);
    bool emptied = is_full(cache);
    if (emptied)
        empty_cache(cache);
    struct tagged_move move = {cache->machine.step.threads.count ? add_state(cache) : 0, write_action(cache)};
    if (emptied)
        return move;
    if (cache->questions.asked.count) {
        cache->moves.items[state + column].next =
            questions_record(&cache->questions, root, (uint32_t)cache->leaves.count);
        vec_push(&cache->leaves, move);
        return move;
    }
    cache->moves.items[state + column] = move;
    if (stays(cache, state) && cache->key.count <= MOST_LOOPING_THREADS &&
        !cache->moves.items[state + tagged_extra_column(cache, TAGGED_COLUMN_LOOP)].next)
        add_loop(cache, state, move, at);
    return move;
}
