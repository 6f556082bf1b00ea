#include "match/backtrack/state.h"

#include "base/limits.h"

void backtracker_init(struct backtracker *backtracker, const struct tuned_program *tuned,
                      const struct simd *simd)
{
    *backtracker = (struct backtracker){
        .tuned = tuned,
        .simd = simd,
        .registers = memory_zeroed(tuned->program->register_count + 1, sizeof(size_t)),
        .dirty = true,
        .scans = memory_zeroed(tuned->tests.count, sizeof(struct run_scan)),
        .bounds = memory_zeroed(program_bound_count(tuned->program), sizeof(size_t)),
    };
    for (size_t i = 0; i < tuned->tests.count; i++)
        backtracker->scans[i].stops = &tuned->tests.items[i]->stops;
    backtracker_grow_stack(backtracker);
}

void backtracker_free(struct backtracker *backtracker)
{
    free(backtracker->stack);
    vec_free(&backtracker->calls);
    free(backtracker->registers);
    free(backtracker->scans);
    free(backtracker->bounds);
}

void backtracker_grow_stack(struct backtracker *backtracker)
{
    size_t height = stack_height(backtracker);
    /* Past the limit, the attempt is made to end at its next choice. Until then the stack grows only a
     * little. */
    bool is_full = height >= LIMIT_BACKTRACK_BYTES / 2 / sizeof(struct frame);
    size_t capacity = height + 64 + (is_full ? height / 64 : height);
    if (is_full)
        backtracker->steps = backtracker->step_limit;
    backtracker->stack = memory_resize(backtracker->stack, capacity, sizeof(struct frame));
    backtracker->top = backtracker->stack + height;
    backtracker->stack_end = backtracker->stack + capacity;
}
