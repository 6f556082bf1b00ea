#include "match/tagged/threads.h"

void thread_machine_init(struct thread_machine *machine, const struct program *program,
                         const struct charset_pool *charsets, enum match_rule rule)
{
    *machine = (struct thread_machine){
        .program = program,
        .charsets = charsets,
        .rule = rule,
        .split_marks = memory_zeroed(program->mark_count, sizeof(uint32_t)),
        .address_marks = memory_zeroed(program->code.count, sizeof(uint32_t)),
        .earliest_in_chain = memory_zeroed(program->code.count, sizeof(uint32_t)),
    };
}

void thread_machine_free(struct thread_machine *machine)
{
    free(machine->split_marks);
    free(machine->address_marks);
    free(machine->earliest_in_chain);
    vec_free(&machine->forks);
    vec_free(&machine->path);
    vec_free(&machine->step.threads);
    vec_free(&machine->step.origins);
    vec_free(&machine->step.saves);
}

static void forget_marks(struct thread_machine *machine)
{
    if (++machine->generation > 0)
        return;
    memset(machine->split_marks, 0, machine->program->mark_count * sizeof(uint32_t));
    memset(machine->address_marks, 0, machine->program->code.count * sizeof(uint32_t));
    machine->generation = 1;
}

/* Sets a mark. True if it was not yet set in this generation. */
static bool take_mark(const struct thread_machine *machine, uint32_t *mark)
{
    bool is_new = *mark != machine->generation;
    *mark = machine->generation;
    return is_new;
}

static struct origin follow_origin(struct thread_machine *machine, uint32_t parent)
{
    id_vec *saves = &machine->step.saves;
    struct origin origin = {parent, (uint32_t)saves->count, (uint32_t)machine->path.count};
    for (size_t i = 0; i < machine->path.count; i++)
        vec_push(saves, machine->path.items[i]);
    return origin;
}

struct position {
    enum side before, after;
    struct inquiry *inquiry;
};

/* Follows one path, and pushes the other way of each split onto `forks`. False if it ends in a match that
 * cuts off all later paths. */
static bool follow(struct thread_machine *machine, struct fork fork, uint32_t parent,
                   const struct position *position)
{
    struct thread_step *step = &machine->step;
    machine->path.count = fork.save_count;
    for (bool alive = true; alive;) {
        const struct instruction *instruction = &machine->program->code.items[fork.address++];
        switch (instruction->opcode) {
        case OP_MATCH:
            if (!step->matched) {
                step->match = follow_origin(machine, parent);
                step->rule = instruction->value;
            }
            step->matched = true;
            return machine->rule != RULE_FIRST;
        case OP_SET:
            if (position->after != SIDE_EDGE &&
                charset_has(charset_get(machine->charsets, instruction->value), position->inquiry->symbol) &&
                take_mark(machine, &machine->address_marks[fork.address])) {
                vec_push(&step->threads, fork.address);
                vec_push(&step->origins, follow_origin(machine, parent));
            }
            return true;
        case OP_ASSERT:
            alive = assertion_holds((assertion)instruction->value, position->before, position->after);
            break;
        case OP_LOOK:
            alive = inquiry_ask(position->inquiry, instruction->value);
            break;
        case OP_SPLIT:
            /* What follows a split depends on how many enclosing loops have an empty pass so far, so each
             * count has its own mark. */
            alive = take_mark(machine, &machine->split_marks[instruction->mark + fork.empty_passes]);
            if (alive)
                vec_push(&machine->forks,
                         (struct fork){instruction->other, (uint32_t)machine->path.count, fork.empty_passes});
            fork.address = instruction->value;
            break;
        case OP_JUMP:
            fork.address = instruction->value;
            break;
        case OP_SAVE:
            vec_push(&machine->path, instruction->value);
            break;
        case OP_LOOP:
            fork.empty_passes++;
            break;
        default: /* OP_PROGRESS */
            if (fork.empty_passes) {
                fork.empty_passes--;
                fork.address = instruction->other;
            }
        }
    }
    return true;
}

/* A thread with more of C{m,n} still allowed matches whatever one with less does. If it also has the higher
 * priority, the other can never win. Dropping that one keeps a window such as .{0,3000} to a thread or
 * two. */
static void drop_subsumed(struct thread_machine *machine)
{
    struct thread_step *step = &machine->step;
    size_t kept = 0;
    forget_marks(machine);
    for (size_t i = 0; i < step->threads.count; i++) {
        uint32_t address = step->threads.items[i];
        const struct instruction *instruction = &machine->program->code.items[address];
        if (instruction->opcode == OP_SPLIT && instruction->chain) {
            uint32_t *first = &machine->earliest_in_chain[instruction->chain];
            if (!take_mark(machine, &machine->address_marks[instruction->chain]) && *first < address)
                continue;
            *first = address;
        }
        step->origins.items[kept] = step->origins.items[i];
        step->threads.items[kept++] = address;
    }
    step->threads.count = step->origins.count = kept;
}

void threads_step(struct thread_machine *machine, const uint32_t *threads, size_t count, enum side before,
                  enum side after, struct inquiry *inquiry)
{
    struct thread_step *step = &machine->step;
    const struct position position = {before, after, inquiry};
    step->threads.count = step->origins.count = step->saves.count = 0;
    step->matched = false;
    forget_marks(machine);
    bool goes_on = true;
    for (uint32_t parent = 0; goes_on && parent < count; parent++) {
        goes_on = follow(machine, (struct fork){threads[parent], 0, 0}, parent, &position);
        while (goes_on && machine->forks.count)
            goes_on = follow(machine, vec_pop(&machine->forks), parent, &position);
    }
    machine->forks.count = 0;
    /* With no registers to save, the longest match does not depend on the threads' order, so sorting them
     * makes fewer states. It keeps the rules in their order. */
    if (machine->rule == RULE_LONGEST && !machine->program->saves)
        vec_sort(&step->threads, compare_ids);
    if (step->threads.count > 1)
        drop_subsumed(machine);
}

bool threads_see_last_symbol(struct thread_machine *machine)
{
    id_vec *pending = &machine->path;
    pending->count = 0;
    for (size_t i = 0; i < machine->step.threads.count; i++)
        vec_push(pending, machine->step.threads.items[i]);
    forget_marks(machine);
    while (pending->count) {
        uint32_t address = vec_pop(pending);
        const struct instruction *instruction = &machine->program->code.items[address];
        enum opcode opcode = instruction->opcode;
        if (opcode == OP_SET || opcode == OP_MATCH || !take_mark(machine, &machine->address_marks[address]))
            continue;
        if (opcode == OP_ASSERT && (assertion_sees((assertion)instruction->value, SIDE_WORD) ||
                                    assertion_sees((assertion)instruction->value, SIDE_NEWLINE)))
            return true;
        vec_push(pending, opcode == OP_SPLIT || opcode == OP_JUMP ? instruction->value : address + 1);
        if (opcode == OP_SPLIT)
            vec_push(pending, instruction->other);
    }
    return false;
}
