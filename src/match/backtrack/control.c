#include "match/backtrack/control.h"

/* A call's record is these words, and then the caller's registers. Records stay until the call is backtracked
 * over, since a subroutine that has returned can be entered again on the way back. */
enum { CALL_RETURN_ADDRESS, CALL_SLOT, CALL_OFFSET, CALL_REGISTERS };

static const struct place failure = {0, FAILED};

/* The register that has the offset of the innermost call's record. */
static uint32_t call_register(const struct backtracker *backtracker)
{
    return (uint32_t)backtracker->tuned->program->register_count;
}

static const size_t *call_at(const struct backtracker *backtracker, size_t record)
{
    return record == REGISTER_UNSET ? NULL : backtracker->calls.items + record;
}

static const size_t *innermost_call(const struct backtracker *backtracker)
{
    return call_at(backtracker, backtracker->registers[call_register(backtracker)]);
}

static bool restores(struct frame frame)
{
    return frame.kind == FRAME_RESTORE || frame.kind == FRAME_RESTORE_PAIR;
}

/* Takes frames off, undoing what they recorded and trying none of their choices. */
static void unwind(struct backtracker *backtracker, size_t height)
{
    while (backtracker->stack.count > height) {
        struct frame frame = vec_pop(&backtracker->stack);
        if (restores(frame))
            backtracker->registers[frame.target] = frame.at;
        if (frame.kind == FRAME_RESTORE_PAIR)
            backtracker->registers[frame.target + 1] = frame.extra;
        if (frame.kind == FRAME_CALL)
            backtracker->calls.count = frame.at;
    }
}

/* A body that matched is not entered again, so its choices go. What it saved can still be undone. */
static struct place leave_body(struct backtracker *backtracker, const struct step *step, struct place next)
{
    struct frame *frames = backtracker->stack.items;
    size_t base = backtracker->stack.count - 1;
    while (frames[base].kind != FRAME_BODY || frames[base].target != step->value)
        base--;
    backtracker->steps += backtracker->stack.count - base;
    if (step->flag == BODY_NOT) {
        unwind(backtracker, base);
        return failure;
    }
    next.at = step->flag == BODY_ATOMIC ? next.at : frames[base].at;
    backtracker->calls.count = frames[base].extra;
    size_t kept = base;
    for (size_t i = base + 1; i < backtracker->stack.count; i++)
        if (restores(frames[i]))
            frames[kept++] = frames[i];
    backtracker->stack.count = kept;
    return next;
}

/* Goes back `least` symbols from `at`, and leaves a frame for up to `more` further. */
static struct place step_back(struct backtracker *backtracker, struct place place, size_t least, size_t more)
{
    uint32_t symbol;
    backtracker->steps += size_min(least, place.at);
    for (; least > 0 && place.at > 0; least--)
        place.at -= symbol_before(backtracker->tuned->charmap.utf8, backtracker->line.bytes + place.at, place.at, &symbol);
    if (least)
        return failure;
    if (more)
        push_frame(backtracker, FRAME_BACK, place.address, place.at, more);
    return (struct place){place.address + 1, place.at};
}

static struct place call(struct backtracker *backtracker, const struct step *step, struct place next)
{
    uint32_t link = call_register(backtracker);
    /* A group that calls itself again at the same offset would never stop. */
    for (const size_t *outer = innermost_call(backtracker); outer && outer[CALL_OFFSET] == next.at;
         outer = call_at(backtracker, outer[CALL_REGISTERS + link]))
        if (outer[CALL_SLOT] == step->value)
            backtracker->steps = backtracker->step_limit;
    size_vec *calls = &backtracker->calls;
    size_t record = calls->count;
    vec_push(calls, next.address);
    vec_push(calls, step->value);
    vec_push(calls, next.at);
    for (size_t i = 0; i <= link; i++)
        vec_push(calls, backtracker->registers[i]);
    backtracker->steps += 1 + link / 8;
    push_frame(backtracker, FRAME_CALL, 0, record, 0);
    set_register(backtracker, link, record);
    return (struct place){step->other, next.at};
}

/* A subroutine leaves nothing captured, but its \K, in register 0, stays. */
static struct place return_from_call(struct backtracker *backtracker, struct place next)
{
    const size_t *record = innermost_call(backtracker);
    if (!record)
        return next;
    for (uint32_t i = 1; i <= call_register(backtracker); i++)
        if (backtracker->registers[i] != record[CALL_REGISTERS + i])
            set_register(backtracker, i, record[CALL_REGISTERS + i]);
    return (struct place){(uint32_t)record[CALL_RETURN_ADDRESS], next.at};
}

struct place control_step(struct backtracker *backtracker, struct place place)
{
    const struct step *step = &backtracker->tuned->steps[place.address];
    struct place next = {place.address + 1, place.at};
    struct place other = {step->other, place.at};
    const size_t *record = innermost_call(backtracker);
    switch (step->opcode) {
    case OP_ENTER:
        push_frame(backtracker, FRAME_BODY, place.address, place.at, backtracker->calls.count);
        return next;
    case OP_LEAVE:
        return leave_body(backtracker, step, next);
    case OP_BACK:
        return step_back(backtracker, place, step->min, step->max - step->min);
    case OP_AT:
        return backtracker->registers[step->value] == place.at ? next : failure;
    case OP_CALL:
        return call(backtracker, step, next);
    case OP_RETURN:
        return return_from_call(backtracker, next);
    case OP_IF_SET:
        return backtracker->registers[step->value] != REGISTER_UNSET ? other : next;
    case OP_IF_CALLED:
        return record && (step->value == 0 || record[CALL_SLOT] == step->value) ? other : next;
    case OP_ORIGIN:
        return place.at == backtracker->origin ? next : failure;
    case OP_SCOPE:
        set_register(backtracker, step->value, backtracker->stack.count + 1);
        return next;
    default:
        push_frame(backtracker, FRAME_VERB, place.address, place.at, 0);
        return next;
    }
}

/* The offset of the newest (*MARK) with this name that is still on the stack, or FAILED. */
static size_t find_mark(struct backtracker *backtracker, uint32_t name)
{
    for (size_t i = backtracker->stack.count; i-- > 0; backtracker->steps++) {
        struct frame frame = backtracker->stack.items[i];
        const struct step *verb = &backtracker->tuned->steps[frame.kind == FRAME_VERB ? frame.target : 0];
        if (frame.kind == FRAME_VERB && verb->flag == VERB_MARK && verb->value == name)
            return frame.at;
    }
    return FAILED;
}

static bool goes_on_after_failing(const struct backtracker *backtracker, struct frame frame)
{
    enum body kind = frame.kind == FRAME_BODY ? backtracker->tuned->steps[frame.target].flag : BODY_ATOMIC;
    return kind == BODY_NOT || kind == BODY_CONDITION;
}

/* (*COMMIT), (*PRUNE) and (*SKIP) fail the innermost subroutine, negative assertion or condition that they are
 * in. In none, they fail the attempt, and then this is true. */
static bool abandon(struct backtracker *backtracker)
{
    size_t record = backtracker->registers[call_register(backtracker)];
    size_t height = backtracker->stack.count;
    for (; height > 0; height--) {
        struct frame frame = backtracker->stack.items[height - 1];
        if (goes_on_after_failing(backtracker, frame) || (frame.kind == FRAME_CALL && frame.at == record))
            break;
    }
    unwind(backtracker, height);
    return height == 0;
}

/* A verb acts when the search comes back to it. */
static void act_on_verb(struct backtracker *backtracker, const struct step *verb, size_t at)
{
    if (verb->flag == VERB_THEN) {
        unwind(backtracker, backtracker->registers[verb->value]);
        return;
    }
    if (verb->flag == VERB_SKIP && verb->value)
        at = find_mark(backtracker, verb->value);
    if (verb->flag != VERB_MARK && at != FAILED && abandon(backtracker) && verb->flag != VERB_PRUNE)
        backtracker->next_start = verb->flag == VERB_SKIP ? at : SIZE_MAX;
}

struct place control_resume(struct backtracker *backtracker, struct frame frame)
{
    const struct step *step = &backtracker->tuned->steps[frame.target];
    if (frame.kind == FRAME_BACK)
        return step_back(backtracker, (struct place){frame.target, frame.at}, 1, frame.extra - 1);
    if (frame.kind == FRAME_CALL)
        backtracker->calls.count = frame.at;
    if (frame.kind == FRAME_VERB)
        act_on_verb(backtracker, step, frame.at);
    return goes_on_after_failing(backtracker, frame) ? (struct place){step->other, frame.at} : failure;
}
