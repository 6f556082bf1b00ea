#include "match/tagged/cache.h"

/* Finding all that a state loops on takes a step for each class, which must not be too dear. */
enum { MOST_LOOPING_THREADS = 64, MOST_WIDE_CLASSES = 200 };

static void empty_cache(struct tagged_dfa *dfa)
{
    intern_free(&dfa->states);
    arena_free(&dfa->loop_classes);
    memset(dfa->start, 0, sizeof dfa->start);
    dfa->moves.count = dfa->leaves.count = dfa->scripts.count = dfa->loops.count =
        dfa->questions.nodes.count = 0;
    /* No script, leaf or loop is numbered 0. */
    vec_push(&dfa->scripts, 0);
    vec_push(&dfa->leaves, (struct tagged_move){0});
    vec_push(&dfa->loops, (struct run_scan){0});
}

void tagged_init(struct tagged_dfa *dfa, const struct tagged_setup *setup)
{
    *dfa = (struct tagged_dfa){.setup = *setup, .address_limit = UINT32_MAX};
    dfa->stride = tagged_extra_column(dfa, TAGGED_EXTRA_COLUMNS);
    dfa->bounds = memory_zeroed(program_bound_count(setup->program), sizeof *dfa->bounds);
    for (size_t i = 0; i < setup->alphabet->classes.count; i++)
        dfa->sees_sides |= setup->alphabet->classes.items[i].side != SIDE_OTHER;
    thread_machine_init(&dfa->machine, setup->program, setup->charsets, setup->rule);
    empty_cache(dfa);
}

void tagged_free(struct tagged_dfa *dfa)
{
    thread_machine_free(&dfa->machine);
    vec_free(&dfa->moves);
    vec_free(&dfa->leaves);
    intern_free(&dfa->states);
    vec_free(&dfa->key);
    vec_free(&dfa->scripts);
    questions_free(&dfa->questions);
    vec_free(&dfa->loops);
    arena_free(&dfa->loop_classes);
    intern_free(&dfa->visited);
    history_free(&dfa->history);
    free(dfa->bounds);
}

static bool is_full(const struct tagged_dfa *dfa)
{
    return (dfa->moves.count + dfa->leaves.count) * sizeof(struct tagged_move) + intern_memory(&dfa->states) +
               dfa->scripts.count * sizeof(uint32_t) + dfa->loops.count * sizeof(struct byte_class) +
               questions_memory(&dfa->questions) >
           dfa->setup.budget;
}

struct threads tagged_threads(const struct tagged_dfa *dfa, uint32_t state)
{
    struct slice key = dfa->states.keys.items[state / dfa->stride];
    return (struct threads){(const uint32_t *)(const void *)key.bytes + 1, key.size / sizeof(uint32_t) - 1};
}

/* The state for `dfa->key`. */
static uint32_t add_state(struct tagged_dfa *dfa)
{
    size_t row = intern_add(&dfa->states, dfa->key.items, dfa->key.count * sizeof(uint32_t)) * dfa->stride;
    while (dfa->moves.count < row + dfa->stride)
        vec_push(&dfa->moves, (struct tagged_move){0, MOVE_UNKNOWN});
    return (uint32_t)row;
}

uint32_t tagged_add_start(struct tagged_dfa *dfa, enum side before)
{
    dfa->key.count = 0;
    vec_push(&dfa->key, before);
    vec_push(&dfa->key, 0);
    uint32_t state = add_state(dfa);
    dfa->start[before] = state + 1;
    return state;
}

/* Leaves the step in the machine, and the next state's key in `dfa->key`. */
static void take_step(struct tagged_dfa *dfa, uint32_t state, uint32_t column, size_t at)
{
    const struct alphabet *alphabet = dfa->setup.alphabet;
    const struct thread_step *step = &dfa->machine.step;
    struct symbol_class class = {NO_SYMBOL, SIDE_EDGE};
    if (column < alphabet->classes.count)
        class = alphabet->classes.items[column];
    struct threads from = tagged_threads(dfa, state);
    struct inquiry inquiry = {&dfa->questions, dfa->setup.oracle, at, class.first, false};
    dfa->questions.asked.count = 0;
    threads_step(&dfa->machine, from.addresses, from.count, from.addresses[-1], class.side, &inquiry);
    /* Forgetting the side where it cannot matter lets .* be one state, and so a loop. */
    dfa->key.count = 0;
    vec_push(&dfa->key,
             class.side != SIDE_OTHER && threads_see_last_symbol(&dfa->machine) ? class.side : SIDE_OTHER);
    for (size_t i = 0; i < step->threads.count; i++)
        vec_push(&dfa->key, step->threads.items[i]);
}

static bool changes_histories(const struct tagged_dfa *dfa)
{
    const struct thread_step *step = &dfa->machine.step;
    for (size_t i = 0; dfa->setup.program->saves && i < step->descents.count; i++)
        if (step->descents.items[i].parent != i || step->descents.items[i].save_count)
            return true;
    return false;
}

static void write_descent(struct tagged_dfa *dfa, struct descent descent)
{
    vec_push(&dfa->scripts, dfa->setup.program->saves ? descent.parent : 0);
    vec_push(&dfa->scripts, descent.save_count);
    for (size_t i = 0; i < descent.save_count; i++)
        vec_push(&dfa->scripts, dfa->machine.step.saves.items[descent.first_save + i]);
}

/* Appends the step's script, if it needs one, and returns its action. */
static uint32_t write_action(struct tagged_dfa *dfa)
{
    const struct thread_step *step = &dfa->machine.step;
    uint32_t action = (step->matched ? MOVE_MATCHES : 0) | (step->threads.count ? 0 : MOVE_DIES);
    bool changes = changes_histories(dfa);
    if (!changes && !(step->matched && (dfa->setup.program->saves || dfa->setup.names_rule)))
        return action;
    action |= (uint32_t)dfa->scripts.count << MOVE_SCRIPT_SHIFT;
    if (step->matched) {
        vec_push(&dfa->scripts, step->rule);
        write_descent(dfa, step->match);
    }
    vec_push(&dfa->scripts, changes ? (uint32_t)step->threads.count : 0);
    for (size_t i = 0; changes && i < step->threads.count; i++)
        write_descent(dfa, step->descents.items[i]);
    return action;
}

/* Whether the step just taken came back to `state`, whatever the text around it, and changed no thread. */
static bool stays(const struct tagged_dfa *dfa, uint32_t state)
{
    struct slice key = {(const uint8_t *)dfa->key.items, dfa->key.count * sizeof(uint32_t)};
    return dfa->questions.asked.count == 0 && !changes_histories(dfa) &&
           slice_equals(key, dfa->states.keys.items[state / dfa->stride]);
}

/* Whether this column stays too, with the same match. `model`'s script is the last that was written. */
static bool loops_like(struct tagged_dfa *dfa, uint32_t state, uint32_t column, size_t at, uint32_t model)
{
    take_step(dfa, state, column, at);
    if (!stays(dfa, state))
        return false;
    size_t start = model >> MOVE_SCRIPT_SHIFT;
    size_t end = dfa->scripts.count;
    uint32_t action = write_action(dfa);
    const uint32_t *scripts = dfa->scripts.items;
    bool same = (action & MOVE_MATCHES) == (model & MOVE_MATCHES) &&
                (!start || (dfa->scripts.count - end == end - start &&
                            memcmp(scripts + start, scripts + end, (end - start) * sizeof *scripts) == 0));
    dfa->scripts.count = end;
    return same;
}

/* Gives the state a loop over every column that does what `move` does. */
static void add_loop(struct tagged_dfa *dfa, uint32_t state, struct tagged_move move, size_t at)
{
    const struct alphabet *alphabet = dfa->setup.alphabet;
    uint32_t last_byte = alphabet->utf8 ? 0x7f : 0xff;
    bool all_wide_loop = alphabet->utf8 && alphabet->classes.count <= MOST_WIDE_CLASSES;
    struct tagged_move looping = {state, move.action | MOVE_LOOPS};
    for (uint32_t column = 0; column < alphabet->classes.count; column++)
        if ((all_wide_loop || alphabet->classes.items[column].first <= last_byte) &&
            loops_like(dfa, state, column, at, move.action))
            dfa->moves.items[state + column] = looping;
    const struct tagged_move *row = dfa->moves.items + state;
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
    dfa->moves.items[state + tagged_extra_column(dfa, TAGGED_COLUMN_LOOP)].next = (uint32_t)dfa->loops.count;
    vec_push(&dfa->loops, (struct run_scan){.stops = arena_copy(&dfa->loop_classes, &class, sizeof class)});
}

struct tagged_move tagged_find_move(struct tagged_dfa *dfa, uint32_t state, uint32_t column, size_t at)
{
    uint32_t root = dfa->moves.items[state + column].next;
    uint32_t leaf = questions_follow(&dfa->questions, root, dfa->setup.oracle, at);
    if (leaf)
        return dfa->leaves.items[leaf];
    take_step(dfa, state, column, at);
    bool emptied = is_full(dfa);
    if (emptied)
        empty_cache(dfa);
    struct tagged_move move = {dfa->machine.step.threads.count ? add_state(dfa) : 0, write_action(dfa)};
    if (emptied)
        return move;
    if (dfa->questions.asked.count) {
        dfa->moves.items[state + column].next =
            questions_record(&dfa->questions, root, (uint32_t)dfa->leaves.count);
        vec_push(&dfa->leaves, move);
        return move;
    }
    dfa->moves.items[state + column] = move;
    if (stays(dfa, state) && dfa->key.count <= MOST_LOOPING_THREADS &&
        !dfa->moves.items[state + tagged_extra_column(dfa, TAGGED_COLUMN_LOOP)].next)
        add_loop(dfa, state, move, at);
    return move;
}
