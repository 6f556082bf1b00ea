#include "match/backtrack.h"

#include "base/limits.h"

#define FAILED SIZE_MAX

/* Most lines need only a few steps for each byte, and are spared the memo. */
enum { FREE_STEPS = 2000, FREE_STEPS_PER_BYTE = 8 };

struct run {
    struct backtracker *backtracker;
    const struct program *program;
    const struct attempt *attempt;
    const uint8_t *text;
    size_t limit; /* no symbol is read past this */
    bool utf8;
    size_t *registers;
    size_t review_at; /* in steps */
    bool gave_up, has_best;
};

void backtracker_free(struct backtracker *backtracker)
{
    vec_free(&backtracker->stack);
    vec_free(&backtracker->registers);
    vec_free(&backtracker->best);
    free(backtracker->memo);
}

/* Starts the memo or gives up, whichever is due. False if it gave up. */
static bool review(struct run *run)
{
    struct backtracker *backtracker = run->backtracker;
    size_t bytes = run->attempt->line.size;
    if (run->program->syntax->traits.irregular) {
        run->gave_up = backtracker->steps > LIMIT_BACKTRACK_STEPS + LIMIT_BACKTRACK_STEPS_PER_BYTE * bytes;
    } else if (!backtracker->memo && backtracker->steps > FREE_STEPS + FREE_STEPS_PER_BYTE * bytes) {
        size_t words = size_multiply(bytes + 1, run->program->memo_width) / 64 + 1;
        run->gave_up = words > LIMIT_BACKTRACK_BYTES / sizeof(uint64_t);
        backtracker->memo = run->gave_up ? NULL : memory_zeroed(words, sizeof(uint64_t));
    }
    run->gave_up |= backtracker->stack.count > LIMIT_BACKTRACK_BYTES / sizeof(struct frame) / 2;
    run->review_at = backtracker->steps + FREE_STEPS;
    return !run->gave_up;
}

/* What follows a choice depends on the offset, and on how many of the loops around it have yet to move. */
static bool was_tried(struct run *run, const struct instruction *choice, size_t at)
{
    const struct program *program = run->program;
    size_t bit = at * program->memo_width + choice->memo;
    for (uint32_t loop = choice->loop;
         loop && run->registers[program->loops.items[loop - 1].start_register] == at;
         loop = program->loops.items[loop - 1].outer)
        bit++;
    uint64_t *word = &run->backtracker->memo[bit / 64];
    bool tried = *word >> bit % 64 & 1;
    *word |= UINT64_C(1) << bit % 64;
    return tried;
}

/* The choices on a match's own path did not fail, and the next attempt may start at its end. */
static void forget_offset(struct run *run, size_t at)
{
    size_t width = run->program->memo_width;
    for (size_t bit = at * width; run->backtracker->memo && bit < (at + 1) * width; bit++)
        run->backtracker->memo[bit / 64] &= ~(UINT64_C(1) << bit % 64);
}

static void set_register(struct run *run, uint32_t index, size_t value)
{
    vec_push(&run->backtracker->stack, (struct frame){FRAME_RESTORE, index, run->registers[index], 0});
    run->registers[index] = value;
}

static inline size_t take_symbol(const struct run *run, const struct charset *set, size_t at)
{
    if (at >= run->limit)
        return FAILED;
    uint32_t symbol;
    size_t length = symbol_at(run->utf8, run->text + at, run->limit - at, &symbol);
    return charset_has(set, symbol) ? at + length : FAILED;
}

static const struct charset *set_of(const struct run *run, const struct instruction *instruction)
{
    return charset_get(&run->program->syntax->charsets, instruction->value);
}

static size_t take_run(struct run *run, uint32_t address, size_t start)
{
    const struct instruction *instruction = &run->program->code.items[address];
    const struct charset *set = set_of(run, instruction);
    bool remembers = run->backtracker->memo != NULL;
    if (remembers && was_tried(run, instruction, start))
        return FAILED;
    size_t at = start;
    for (size_t next;
         (next = take_symbol(run, set, at)) != FAILED && !(remembers && was_tried(run, instruction, next));)
        at = next;
    run->backtracker->steps += at - start;
    if (at > start)
        vec_push(&run->backtracker->stack, (struct frame){FRAME_RUN, address + 1, at, start});
    return at;
}

static bool holds(const struct run *run, assertion table, size_t at)
{
    const struct charset *word = charset_get(&run->program->words, 0);
    size_t size = run->attempt->line.size;
    enum side before = SIDE_EDGE;
    enum side after = SIDE_EDGE;
    uint32_t symbol;
    if (at > 0 && symbol_before(run->utf8, run->text + at, at, &symbol))
        before = side_of(word, symbol);
    if (at < size && symbol_at(run->utf8, run->text + at, size - at, &symbol))
        after = side_of(word, symbol);
    return assertion_holds(table, before, after);
}

static size_t take_reference(struct run *run, const struct instruction *instruction, size_t at)
{
    struct charmap map = run->program->syntax->charmap;
    size_t from = run->registers[2 * (size_t)instruction->value];
    size_t end = run->registers[2 * (size_t)instruction->value + 1];
    if (from == SIZE_MAX)
        return FAILED;
    for (; from < end; run->backtracker->steps++) {
        if (at >= run->limit)
            return FAILED;
        uint32_t wanted;
        uint32_t found;
        from += symbol_at(run->utf8, run->text + from, end - from, &wanted);
        at += symbol_at(run->utf8, run->text + at, run->limit - at, &found);
        if (wanted != found &&
            (!instruction->other || charmap_case_leader(map, wanted) != charmap_case_leader(map, found)))
            return FAILED;
    }
    return at;
}

static size_t step_back(struct run *run, size_t at, size_t symbols)
{
    uint32_t symbol;
    for (; symbols > 0 && at > 0; symbols--, run->backtracker->steps++)
        at -= symbol_before(run->utf8, run->text + at, at, &symbol);
    return symbols ? FAILED : at;
}

/* Goes back to the last choice above `base`, undoing what was saved since. False if there is none. */
static bool resume(struct run *run, size_t base, uint32_t *address, size_t *at)
{
    struct backtracker *backtracker = run->backtracker;
    while (backtracker->stack.count > base) {
        struct frame *frame = &vec_last(&backtracker->stack);
        if (frame->kind == FRAME_RESTORE) {
            run->registers[frame->target] = frame->at;
            backtracker->stack.count--;
            continue;
        }
        if (frame->kind == FRAME_RUN)
            frame->at = size_max(step_back(run, frame->at, 1), frame->floor);
        backtracker->stack.count -= frame->kind == FRAME_CHOICE || frame->at == frame->floor;
        *address = frame->target;
        *at = frame->at;
        return true;
    }
    return false;
}

static size_t execute(struct run *run, uint32_t address, size_t at, bool outermost);

/* A body that matched is not entered again, so its choices go; what it saved can still be undone. */
static size_t run_body(struct run *run, uint32_t address, size_t at)
{
    struct backtracker *backtracker = run->backtracker;
    const struct instruction *instruction = &run->program->code.items[address];
    size_t kept = backtracker->stack.count;
    size_t end = execute(run, address + 1, at, false);
    for (size_t i = kept; i < backtracker->stack.count; i++)
        if (backtracker->stack.items[i].kind == FRAME_RESTORE)
            backtracker->stack.items[kept++] = backtracker->stack.items[i];
    backtracker->stack.count = kept;
    if (instruction->opcode == OP_ATOMIC)
        return end;
    return (end == FAILED) == (instruction->value != 0) ? at : FAILED;
}

/* Notes a match of the whole program. True if the search for one is over. */
static bool accept(struct run *run, size_t at)
{
    const struct attempt *attempt = run->attempt;
    size_t *best = run->backtracker->best.items;
    if (attempt->end != SIZE_MAX && at != attempt->end)
        return false;
    if (!run->has_best || at > best[1]) {
        memcpy(best, run->registers, 2 * (run->program->syntax->groups.count + 1) * sizeof *best);
        best[1] = at;
    }
    run->has_best = true;
    return !attempt->longest || at == run->limit;
}

static size_t execute(struct run *run, uint32_t address, size_t at, bool outermost)
{
    struct backtracker *backtracker = run->backtracker;
    size_t base = backtracker->stack.count;
    for (;;) {
        if (run->gave_up || (++backtracker->steps > run->review_at && !review(run)))
            return FAILED;
        const struct instruction *instruction = &run->program->code.items[address++];
        switch (instruction->opcode) {
        case OP_MATCH:
            if (!outermost || accept(run, at))
                return at;
            at = FAILED;
            break;
        case OP_SET:
            at = take_symbol(run, set_of(run, instruction), at);
            break;
        case OP_RUN:
            at = take_run(run, address - 1, at);
            break;
        case OP_ASSERT:
            at = holds(run, (assertion)instruction->value, at) ? at : FAILED;
            break;
        case OP_SPLIT:
            if (backtracker->memo && was_tried(run, instruction, at))
                at = FAILED;
            else
                vec_push(&backtracker->stack, (struct frame){FRAME_CHOICE, instruction->other, at, 0});
            address = instruction->value;
            break;
        case OP_JUMP:
            address = instruction->value;
            break;
        case OP_SAVE:
            set_register(run, instruction->value, at);
            break;
        case OP_CLOSE:
            set_register(run, 2 * instruction->value, run->registers[instruction->other]);
            set_register(run, 2 * instruction->value + 1, at);
            break;
        case OP_PROGRESS:
            address = run->registers[instruction->value] == at ? instruction->other : address;
            break;
        case OP_BACKREF:
            at = take_reference(run, instruction, at);
            break;
        case OP_BACK:
            at = step_back(run, at, instruction->value);
            break;
        default:
            at = run_body(run, address - 1, at);
            address = instruction->other;
        }
        if (at == FAILED && !resume(run, base, &address, &at))
            return FAILED;
    }
}

enum attempt_result backtrack(struct backtracker *backtracker, const struct program *program,
                              const struct attempt *attempt, const size_t **groups)
{
    vec_reserve(&backtracker->registers, program->registers);
    vec_reserve(&backtracker->best, program->registers);
    struct run run = {
        .backtracker = backtracker,
        .program = program,
        .attempt = attempt,
        .text = attempt->line.bytes,
        .limit = size_min(attempt->end, attempt->line.size),
        .utf8 = program->syntax->charmap.utf8,
        .registers = backtracker->registers.items,
        .review_at = size_max(backtracker->steps, FREE_STEPS),
    };
    memset(run.registers, 0xff, program->registers * sizeof *run.registers);
    run.registers[0] = attempt->start;
    backtracker->stack.count = 0;
    execute(&run, 0, attempt->start, true);
    if (run.gave_up || !run.has_best)
        return run.gave_up ? ATTEMPT_GAVE_UP : ATTEMPT_FAILED;
    *groups = backtracker->best.items;
    forget_offset(&run, (*groups)[1]);
    return ATTEMPT_MATCHED;
}
