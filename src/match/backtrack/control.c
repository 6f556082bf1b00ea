#include "match/backtrack/control.h"

#include "base/limits.h"

/* A call's record is these words, and then the caller's registers. Records stay until the call is backtracked
 * over, since a subroutine that has returned can be entered again on the way back. */
enum { CALL_RETURN_ADDRESS, CALL_SLOT, CALL_OFFSET, CALL_REGISTERS };

static const struct place failure = {0, FAILED};

static void set_register(struct backtracker *backtracker, uint32_t index, size_t value)
{
    push_frame(backtracker, FRAME_RESTORE, index, backtracker->registers[index], 0);
    backtracker->registers[index] = value;
}

/* The register that has the offset of the innermost call's record. */
static uint32_t call_register(const struct backtracker *backtracker)
{
    return (uint32_t)backtracker->tuned->program->register_count;
}

static const size_t *innermost_call(const struct backtracker *backtracker)
{
    size_t record = backtracker->registers[call_register(backtracker)];
    return record == REGISTER_UNSET ? NULL : backtracker->calls.items + record;
}

static bool restores(struct frame frame)
{
    return frame.kind == FRAME_RESTORE || frame.kind == FRAME_RESTORE_PAIR;
}

/* Pops frames down to `height`, undoing what they recorded and trying none of their choices. */
static void unwind(struct backtracker *backtracker, size_t height)
{
    while (stack_height(backtracker) > height) {
        struct frame frame = *--backtracker->top;
        if (restores(frame))
            backtracker->registers[frame.target] = frame.at;
        if (frame.kind == FRAME_RESTORE_PAIR)
            backtracker->registers[frame.target + 1] = frame.extra;
        if (frame.kind == FRAME_CALL)
            backtracker->calls.count = frame.at;
    }
}

/* A body that has matched is never tried in another way, so its choices are dropped. Its saves stay on the
 * stack, to be undone later. */
static struct place leave_body(struct backtracker *backtracker, const struct step *step, struct place next)
{
    struct frame *frames = backtracker->stack;
    size_t base = stack_height(backtracker) - 1;
    while (frames[base].kind != FRAME_BODY || frames[base].target != step->value)
        base--;
    backtracker->steps += stack_height(backtracker) - base;
    if (step->flag == BODY_NOT) {
        unwind(backtracker, base);
        return failure;
    }
    next.at = step->flag == BODY_ATOMIC ? next.at : frames[base].at;
    backtracker->calls.count = frames[base].extra;
    size_t kept = base;
    for (size_t i = base + 1; i < stack_height(backtracker); i++)
        if (restores(frames[i]))
            frames[kept++] = frames[i];
    backtracker->top = frames + kept;
    return next;
}

/* Steps back `least` symbols, and pushes a frame for up to `more` further. */
static struct place step_back(struct backtracker *backtracker, struct place place, size_t least, size_t more)
{
    uint32_t symbol;
    backtracker->steps += size_min(least, place.at);
    for (; least > 0 && place.at > 0; least--)
        place.at -= symbol_before(backtracker->tuned->charmap.utf8, backtracker->line.bytes + place.at,
                                  place.at, &symbol);
    if (least)
        return failure;
    if (more)
        push_frame(backtracker, FRAME_BACK, place.address, place.at, more);
    return (struct place){place.address + 1, place.at};
}

static struct place call(struct backtracker *backtracker, const struct step *step, struct place next)
{
    uint32_t link = call_register(backtracker);
    size_vec *calls = &backtracker->calls;
    /* A group that calls itself again at the same offset would never stop. */
    for (size_t outer = backtracker->registers[link];
         outer != REGISTER_UNSET && calls->items[outer + CALL_OFFSET] == next.at;
         outer = calls->items[outer + CALL_REGISTERS + link])
        if (calls->items[outer + CALL_SLOT] == step->value)
            backtracker->steps = backtracker->step_limit;
    size_t record = calls->count;
    vec_push(calls, next.address);
    vec_push(calls, step->value);
    vec_push(calls, next.at);
    for (size_t i = 0; i <= link; i++)
        vec_push(calls, backtracker->registers[i]);
    backtracker->steps += 1 + link / 8;
    if (calls->count > LIMIT_BACKTRACK_BYTES / 4 / sizeof *calls->items)
        backtracker->steps = backtracker->step_limit;
    push_frame(backtracker, FRAME_CALL, 0, record, 0);
    set_register(backtracker, link, record);
    return (struct place){step->other, next.at};
}

/* Returning restores the caller's captures. Only register 0, which \K sets, keeps its value. */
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
        set_register(backtracker, step->value, stack_height(backtracker) + 1);
        return next;
    default:
        push_frame(backtracker, FRAME_VERB, place.address, place.at, 0);
        return next;
    }
}

static bool goes_on_after_failing(const struct backtracker *backtracker, struct frame frame)
{
    enum body kind = frame.kind == FRAME_BODY ? backtracker->tuned->steps[frame.target].flag : BODY_ATOMIC;
    return kind == BODY_NOT || kind == BODY_CONDITION;
}

static bool is_mark(const struct backtracker *backtracker, struct frame frame, uint32_t name)
{
    const struct step *steps = backtracker->tuned->steps;
    return frame.kind == FRAME_VERB && steps[frame.target].flag == VERB_MARK &&
           steps[frame.target].value == name;
}

/* A verb acts when the search backtracks into it. (*COMMIT), (*PRUNE) and (*SKIP) fail the innermost
 * subroutine, negative assertion or condition that they are in. If they are in none, they fail the attempt.
 * (*SKIP:NAME) first looks down the stack for its mark, and does nothing if there is none. */
static void act_on_verb(struct backtracker *backtracker, const struct step *verb, size_t at)
{
    if (verb->flag == VERB_THEN)
        unwind(backtracker, backtracker->registers[verb->value]);
    if (verb->flag == VERB_THEN || verb->flag == VERB_MARK)
        return;
    size_t record = backtracker->registers[call_register(backtracker)];
    bool wants_mark = verb->flag == VERB_SKIP && verb->value;
    for (size_t height = stack_height(backtracker); height > 0; height--, backtracker->steps++) {
        struct frame frame = backtracker->stack[height - 1];
        if ((frame.kind == FRAME_CALL && frame.at == record) ||
            (!wants_mark && goes_on_after_failing(backtracker, frame))) {
            unwind(backtracker, height);
            return;
        }
        if (wants_mark && is_mark(backtracker, frame, verb->value)) {
            wants_mark = false;
            at = frame.at;
        }
    }
    if (wants_mark)
        return;
    unwind(backtracker, 0);
    backtracker->next_start = verb->flag == VERB_SKIP ? at : verb->flag == VERB_COMMIT ? SIZE_MAX : 0;
}

struct place control_resume(struct backtracker *backtracker, const struct frame *popped)
{
    struct frame frame = *popped;
    const struct step *step = &backtracker->tuned->steps[frame.target];
    if (frame.kind == FRAME_BACK)
        return step_back(backtracker, (struct place){frame.target, frame.at}, 1, frame.extra - 1);
    if (frame.kind == FRAME_CALL)
        backtracker->calls.count = frame.at;
    if (frame.kind == FRAME_VERB)
        act_on_verb(backtracker, step, frame.at);
    return goes_on_after_failing(backtracker, frame) ? (struct place){step->other, frame.at} : failure;
}
