#include "match/tagged/tagged.h"

enum { CHECKPOINT_SPACING = 512 };

void tagged_init(struct tagged_dfa *dfa, const struct tagged_setup *setup)
{
    *dfa = (struct tagged_dfa){.address_limit = UINT32_MAX};
    tagged_cache_init(&dfa->cache, setup);
    dfa->bounds = memory_zeroed(program_bound_count(setup->program), sizeof *dfa->bounds);
    for (size_t i = 0; i < setup->alphabet->classes.count; i++)
        dfa->sees_sides |= setup->alphabet->classes.items[i].side != SIDE_OTHER;
}

void tagged_free(struct tagged_dfa *dfa)
{
    tagged_cache_free(&dfa->cache);
    intern_free(&dfa->visited);
    history_free(&dfa->history);
    free(dfa->bounds);
}

/* Applies the origin at `*script`, moves past it, and returns the resulting list. */
static inline uint32_t follow_origin(struct history *history, const uint32_t **script, size_t at)
{
    const uint32_t *origin = *script;
    *script += 2 + origin[1];
    return history_extend(history, history->lists.items[origin[0]], origin + 2, origin[1], at);
}

static void run_script(struct tagged_dfa *dfa, uint32_t action, size_t at)
{
    struct history *history = &dfa->history;
    const uint32_t *script = dfa->cache.scripts.items + (action >> MOVE_SCRIPT_SHIFT);
    if (action & MOVE_MATCHES) {
        dfa->rule = *script++;
        history->match = follow_origin(history, &script, at);
    }
    size_t count = *script++;
    if (count == 1) {
        history->lists.items[0] = follow_origin(history, &script, at);
        history->lists.count = 1;
    } else if (count) {
        id_vec lists = history->spare;
        for (lists.count = 0; lists.count < count;)
            vec_push(&lists, follow_origin(history, &script, at));
        history->spare = history->lists;
        history->lists = lists;
    }
    if (history->entries.count > history->compact_at)
        history_compact(history, dfa->bounds, program_bound_count(dfa->cache.setup.program));
}

static bool visits_anything_new(struct tagged_dfa *dfa, uint32_t state, size_t at)
{
    struct threads threads = tagged_threads(&dfa->cache, state);
    size_t known = dfa->visited.keys.count;
    for (size_t i = 0; i < threads.count && threads.addresses[i] < dfa->address_limit; i++) {
        uint64_t pair = (uint64_t)(at / CHECKPOINT_SPACING) << 32 | threads.addresses[i];
        intern_add(&dfa->visited, &pair, sizeof pair);
    }
    return dfa->visited.keys.count > known;
}

/* One run. `end` is that of the last match so far. */
struct run {
    struct slice line;
    size_t epoch;
    uint32_t state;
    size_t at, end;
};

/* After a move that loops, skips the following symbols that do too. Returns the offset of the last. */
static inline size_t skip_loop(struct tagged_dfa *dfa, struct run *run, size_t limit)
{
    struct run_scan *loop =
        &dfa->cache.loops.items
             [dfa->cache.moves.items[run->state + tagged_extra_column(&dfa->cache, TAGGED_COLUMN_LOOP)].next];
    size_t from = run->at;
    run->at =
        run_scan_end(loop, dfa->cache.setup.simd, run->epoch, run->line.bytes, from, size_max(limit, from));
    size_t last = run->at - 1;
    if (__builtin_expect(run->line.bytes[last] >= 0x80, 0) && dfa->cache.setup.alphabet->utf8) {
        /* The limit may lie inside a character, which is then left for the next move. */
        last = run->at = utf8_symbol_start(run->line, run->at);
        alphabet_take_before(dfa->cache.setup.alphabet, run->line, &last);
    }
    dfa->skipped += run->at - from;
    return last;
}

/* Reads up to `limit`, or a little past it to the end of a symbol. False if no thread is left. */
static inline bool run_to(struct tagged_dfa *dfa, struct run *run, size_t limit)
{
    const struct alphabet *alphabet = dfa->cache.setup.alphabet;
    const struct tagged_move *moves = dfa->cache.moves.items;
    while (run->at < limit) {
        size_t here = run->at;
        uint32_t column = alphabet_take(alphabet, run->line, &run->at);
        struct tagged_move move = (moves + column)[run->state];
        if (move.action > MOVE_MATCHES) {
            if (__builtin_expect(move.action & MOVE_UNKNOWN, 0)) {
                move = tagged_find_move(&dfa->cache, run->state, column, here);
                moves = dfa->cache.moves.items;
            }
            if (move.action & MOVE_LOOPS)
                here = skip_loop(dfa, run, limit);
            if (move.action >> MOVE_SCRIPT_SHIFT)
                run_script(dfa, move.action, here);
            if (move.action & MOVE_DIES) {
                run->end = move.action & MOVE_MATCHES ? here : run->end;
                return false;
            }
        }
        run->end = move.action & MOVE_MATCHES ? here : run->end;
        run->state = move.next;
    }
    return true;
}

static inline void read_line_end(struct tagged_dfa *dfa, struct run *run)
{
    uint32_t column = tagged_extra_column(&dfa->cache, TAGGED_COLUMN_END);
    struct tagged_move move = dfa->cache.moves.items[run->state + column];
    if (move.action & MOVE_UNKNOWN)
        move = tagged_find_move(&dfa->cache, run->state, column, run->at);
    if (move.action >> MOVE_SCRIPT_SHIFT)
        run_script(dfa, move.action, run->at);
    run->end = move.action & MOVE_MATCHES ? run->at : run->end;
}

size_t tagged_match(struct tagged_dfa *dfa, struct slice line, size_t start, size_t epoch)
{
    const struct program *program = dfa->cache.setup.program;
    enum side before = dfa->sees_sides ? alphabet_side_before(dfa->cache.setup.alphabet, line, start)
                       : start         ? SIDE_OTHER
                                       : SIDE_EDGE;
    uint32_t state =
        dfa->cache.start[before] ? dfa->cache.start[before] - 1 : tagged_add_start(&dfa->cache, before);
    struct run run = {line, epoch, state, start, TAGGED_NO_MATCH};
    dfa->skipped = 0;
    dfa->ran_out = false;
    if (program->saves || dfa->cache.setup.names_rule)
        history_begin(&dfa->history);
    while (run_to(dfa, &run, size_min((run.at / CHECKPOINT_SPACING + 1) * CHECKPOINT_SPACING, line.size))) {
        if (run.at == line.size) {
            read_line_end(dfa, &run);
            dfa->ran_out = true;
            break;
        }
        /* A run that has just found a useful match is making progress, and will not be read again. So it need
         * not be checked. */
        bool has_match = run.end != TAGGED_NO_MATCH && dfa->address_limit == UINT32_MAX;
        if (run.at - (has_match ? run.end : start) > CHECKPOINT_SPACING / 8 &&
            !visits_anything_new(dfa, run.state, run.at))
            break;
    }
    dfa->stopped = run.at;
    dfa->bounds[0] = start;
    if (program->saves && run.end != TAGGED_NO_MATCH) {
        history_read(&dfa->history, dfa->history.match, dfa->bounds, program_bound_count(program));
        dfa->bounds[0] = dfa->bounds[0] == GROUP_UNSET ? start : dfa->bounds[0];
    }
    return dfa->bounds[1] = run.end;
}
