#include "match/backtrack/backtrack.h"

#include "match/backtrack/control.h"

/* A vector scan over this many bytes is charged as one step. */
enum { BYTES_PER_STEP = 16 };

#define TOP_BITS UINT64_C(0x8080808080808080)

static size_t take_wide_symbol(struct slice line, const struct symbol_test *test, size_t at)
{
    uint32_t symbol;
    size_t length = utf8_decode(line.bytes + at, line.size - at, &symbol);
    return charset_has(&test->set, symbol) ? at + length : FAILED;
}

static inline size_t take_symbol(struct slice line, const struct symbol_test *test, size_t at)
{
    enum byte_verdict verdict = at < line.size ? test->verdicts[line.bytes[at]] : BYTE_OUT;
    return verdict == BYTE_IN ? at + 1 : verdict == BYTE_OUT ? FAILED : take_wide_symbol(line, test, at);
}

static inline bool guard_passes(struct slice line, const struct byteset *guard, size_t at)
{
    return !guard || (at < line.size && byteset_has(guard, line.bytes[at]));
}

static size_t most_symbols(uint32_t max)
{
    return max == REPEAT_UNBOUNDED ? SIZE_MAX : max;
}

/* Takes as many as it can of `*left` symbols, and subtracts them from it. */
static size_t take_symbols(struct backtracker *backtracker, const struct symbol_test *test, size_t at,
                           size_t *left)
{
    for (size_t next; *left > 0 && (next = take_symbol(backtracker->line, test, at)) != FAILED; --*left) {
        at = next;
        backtracker->steps++;
    }
    return at;
}

/* The first and last offsets at which a run may end, found a symbol at a time. If it cannot match, the span's
 * end is before its start. */
static struct span take_wide_run(struct backtracker *backtracker, const struct step *step, size_t at)
{
    size_t missing = step->min;
    size_t more = most_symbols(step->max) - step->min;
    size_t floor = take_symbols(backtracker, step->test, at, &missing);
    return missing ? (struct span){1, 0}
                   : (struct span){floor, take_symbols(backtracker, step->test, floor, &more)};
}

static inline size_t skip_members(struct backtracker *backtracker, const struct symbol_test *test, size_t at,
                                  size_t limit)
{
    size_t end = run_scan_end(&backtracker->scans[test->index], backtracker->simd, backtracker->epoch,
                              backtracker->line.bytes, at, limit);
    backtracker->steps += (end - at) / BYTES_PER_STEP;
    return end;
}

/* The top bit of each byte of `word` that is 0. */
static inline uint64_t zero_bytes(uint64_t word)
{
    return ~(((word & ~TOP_BITS) + ~TOP_BITS) | word) & TOP_BITS;
}

/* The last offset from `floor` to `at` that has the first two bytes of the back-reference's text. It tests
 * eight offsets at a time. Returns `at` if those bytes cannot be compared so, and FAILED if they are
 * nowhere. */
static inline size_t last_place_for(const struct backtracker *backtracker, const struct step *reference,
                                    size_t floor, size_t at)
{
    const uint8_t *text = backtracker->line.bytes;
    size_t start = backtracker->registers[reference->value];
    size_t length = backtracker->registers[reference->value + 1] - start;
    if (length == 0 || text[start] >= 0x80)
        return at;
    bool has_second = length > 1 && text[start + 1] < 0x80;
    uint64_t fold = reference->flag ? TOP_BITS >> 2 : 0;
    uint64_t first = text[start] * (TOP_BITS >> 7) | fold;
    uint64_t second = has_second ? text[start + 1] * (TOP_BITS >> 7) | fold : fold;
    uint64_t may_fold = backtracker->tuned->charmap.utf8 && reference->flag ? TOP_BITS : 0;
    for (size_t end = size_min(at + 1, backtracker->line.size - has_second); end > floor;
         end -= size_min(end, 8)) {
        uint64_t these = load_u64(text + end - 8);
        uint64_t next = has_second ? load_u64(text + end - 7) : 0;
        uint64_t places = zero_bytes(((these | fold) ^ first) | ((next | fold) ^ second));
        /* When case is ignored, a character outside ASCII may equal one inside it. */
        places |= (these | next) & may_fold;
        size_t back = places ? (size_t)__builtin_clzll(places) / 8 : 0;
        if (places && back >= end - floor)
            break;
        if (places)
            return may_fold ? utf8_symbol_start(backtracker->line, end - 1 - back) : end - 1 - back;
    }
    return FAILED;
}

/* The run at `address` may end anywhere from `floor` to `at`. This ends it at the last offset where what
 * follows could start, and pushes a frame for the earlier ones. */
static inline size_t end_run(struct backtracker *backtracker, uint32_t address, size_t floor, size_t at)
{
    const struct step *step = &backtracker->tuned->steps[address];
    struct slice line = backtracker->line;
    size_t end = at;
    uint32_t symbol;
    if (step->reference)
        at = last_place_for(backtracker, step->reference, floor, at);
    else
        while (at != FAILED && !guard_passes(line, step->guard, at))
            at = at > floor
                     ? at - symbol_before(backtracker->tuned->charmap.utf8, line.bytes + at, at, &symbol)
                     : FAILED;
    backtracker->steps += (end - (at == FAILED ? floor : at)) / 4;
    if (at != FAILED && at > floor)
        push_frame(backtracker, FRAME_RUN, address, at, floor);
    return at;
}

static inline size_t take_run(struct backtracker *backtracker, const struct step *step, uint32_t address,
                              size_t at)
{
    struct slice line = backtracker->line;
    size_t limit = at + size_min(line.size - at, most_symbols(step->max));
    size_t floor = at + step->min;
    size_t end = skip_members(backtracker, step->test, at, limit);
    if (__builtin_expect(step->test->verdicts[line.bytes[end]] == BYTE_DECODE && end < limit, 0)) {
        struct span wide = take_wide_run(backtracker, step, at);
        floor = wide.start;
        end = wide.end;
    }
    if (end < floor)
        return FAILED;
    return step->is_final || end == floor ? end : end_run(backtracker, address, floor, end);
}

static inline size_t give_back(struct backtracker *backtracker, const struct frame *frame)
{
    uint32_t symbol;
    size_t length = symbol_before(backtracker->tuned->charmap.utf8, backtracker->line.bytes + frame->at,
                                  frame->at, &symbol);
    return end_run(backtracker, frame->target, frame->extra, frame->at - length);
}

/* Takes `least` symbols, and then the fewest of `more` that let the guard pass. It pushes a frame for the
 * rest. */
static size_t take_lazily(struct backtracker *backtracker, uint32_t address, size_t at, size_t least,
                          size_t more)
{
    const struct step *step = &backtracker->tuned->steps[address];
    struct slice line = backtracker->line;
    size_t from = at = take_symbols(backtracker, step->test, at, &least);
    if (least)
        return FAILED;
    for (size_t next; more > 0 && !guard_passes(line, step->guard, at) &&
                      (next = take_symbol(line, step->test, at)) != FAILED;
         more--)
        at = next;
    backtracker->steps += (at - from) / 4;
    if (more)
        push_frame(backtracker, FRAME_LAZY_RUN, address, at, more);
    return at;
}

static enum side wide_side(const struct backtracker *backtracker, size_t at, bool before)
{
    struct slice line = backtracker->line;
    uint32_t symbol;
    if (before)
        utf8_decode_last(line.bytes + at, at, &symbol);
    else
        utf8_decode(line.bytes + at, line.size - at, &symbol);
    return side_of(&backtracker->tuned->word, symbol);
}

static inline bool holds(const struct backtracker *backtracker, assertion table, size_t at)
{
    struct slice line = backtracker->line;
    const uint8_t *sides = backtracker->tuned->sides;
    unsigned before = at > 0 ? sides[line.bytes[at - 1]] : SIDE_EDGE;
    unsigned after = at < line.size ? sides[line.bytes[at]] : SIDE_EDGE;
    return assertion_holds(table, before == SIDE_COUNT ? wide_side(backtracker, at, true) : before,
                           after == SIDE_COUNT ? wide_side(backtracker, at, false) : after);
}

static size_t take_same_symbols(struct backtracker *backtracker, struct span group, bool caseless, size_t at)
{
    struct slice line = backtracker->line;
    struct charmap map = backtracker->tuned->charmap;
    for (; group.start < group.end; backtracker->steps++) {
        if (at == line.size)
            return FAILED;
        uint32_t wanted;
        uint32_t found;
        group.start += symbol_at(map.utf8, line.bytes + group.start, group.end - group.start, &wanted);
        at += symbol_at(map.utf8, line.bytes + at, line.size - at, &found);
        if (wanted != found &&
            (!caseless || charmap_case_leader(map, wanted) != charmap_case_leader(map, found)))
            return FAILED;
    }
    return at;
}

static inline size_t take_reference(struct backtracker *backtracker, const struct step *step, size_t at)
{
    struct slice line = backtracker->line;
    struct span group = {backtracker->registers[step->value], backtracker->registers[step->value + 1]};
    if (group.start == REGISTER_UNSET)
        return FAILED;
    /* Nearly every try differs within its first eight bytes, which one comparison of words shows. */
    size_t length = group.end - group.start;
    uint64_t wanted = load_u64(line.bytes + group.start);
    uint64_t found = load_u64(line.bytes + at);
    uint64_t compared = length < 8 ? (UINT64_C(1) << 8 * length) - 1 : UINT64_MAX;
    if (step->flag)
        compared &=
            (wanted | found) & TOP_BITS || backtracker->tuned->charmap.from_libc ? 0 : ~(TOP_BITS >> 2);
    if ((wanted ^ found) & compared)
        return FAILED;
    if (length <= 8 && !step->flag && !(wanted & compared & TOP_BITS))
        return length <= line.size - at ? at + length : FAILED;
    return take_same_symbols(backtracker, group, step->flag, at);
}

/* Records a match of the whole program. True if no better one need be looked for. */
static bool accept(struct backtracker *backtracker, size_t start, size_t end, bool is_first)
{
    size_t *bounds = backtracker->bounds;
    if (is_first || end > bounds[1]) {
        memcpy(bounds, backtracker->registers,
               program_bound_count(backtracker->tuned->program) * sizeof *bounds);
        /* A \K in a subroutine that a look-around called could lie outside the match. */
        bounds[0] = bounds[0] == REGISTER_UNSET ? start : size_min(size_max(bounds[0], start), end);
        bounds[1] = end;
    }
    return !backtracker->longest || end == backtracker->line.size;
}

static inline bool is_overspent(struct backtracker *backtracker)
{
    return ++backtracker->steps > backtracker->step_limit;
}

/* Backtracks to the last choice, and undoes what was saved since. The result is FAILED if no choice is
 * left. */
static inline struct place resume(struct backtracker *backtracker)
{
    struct place place = {0, FAILED};
    while (place.at == FAILED && backtracker->top > backtracker->stack) {
        const struct frame *frame = --backtracker->top;
        uint32_t target = frame->target;
        if (frame->kind == FRAME_RUN) {
            place = (struct place){target + 1, give_back(backtracker, frame)};
        } else if (frame->kind == FRAME_CHOICE) {
            place = (struct place){target, frame->at};
        } else if (frame->kind == FRAME_RESTORE) {
            backtracker->registers[target] = frame->at;
        } else if (frame->kind == FRAME_RESTORE_PAIR) {
            backtracker->registers[target] = frame->at;
            backtracker->registers[target + 1] = frame->extra;
        } else if (frame->kind == FRAME_LAZY_RUN) {
            place =
                (struct place){target + 1, take_lazily(backtracker, target, frame->at, 1, frame->extra - 1)};
        } else {
            place = control_resume(backtracker, frame);
        }
    }
    return place;
}

/* Takes the first way of a split that could match, and pushes a frame for the other if that could too. */
static inline struct place choose(struct backtracker *backtracker, const struct step *step, size_t at)
{
    struct slice line = backtracker->line;
    if (step->test)
        at = skip_members(backtracker, step->test, at, line.size);
    if (!guard_passes(line, step->guard, at))
        return (struct place){step->other, at};
    if (guard_passes(line, step->other_guard, at))
        push_frame(backtracker, FRAME_CHOICE, step->other, at, 0);
    return (struct place){step->value, at};
}

static inline enum attempt_result execute(struct backtracker *backtracker, size_t start)
{
    const struct step *steps = backtracker->tuned->steps;
    const struct slice line = backtracker->line;
    size_t *registers = backtracker->registers;
    enum attempt_result result = ATTEMPT_FAILED;
    for (struct place place = {0, start};;) {
        uint32_t address = place.address++;
        const struct step *step = &steps[address];
        switch (step->opcode) {
        case OP_MATCH:
            if (accept(backtracker, start, place.at, result == ATTEMPT_FAILED))
                return ATTEMPT_MATCHED;
            result = ATTEMPT_MATCHED;
            place.at = FAILED;
            break;
        case OP_SET:
            backtracker->steps++;
            place.at = take_symbol(line, step->test, place.at);
            break;
        case OP_RUN:
            place.at = take_run(backtracker, step, address, place.at);
            break;
        case OP_LAZY_RUN:
            place.at =
                take_lazily(backtracker, address, place.at, step->min, most_symbols(step->max) - step->min);
            break;
        case OP_ASSERT:
            place.at = holds(backtracker, (assertion)step->value, place.at) ? place.at : FAILED;
            break;
        case OP_SPLIT:
            if (is_overspent(backtracker))
                return ATTEMPT_OVERSPENT;
            place = choose(backtracker, step, place.at);
            continue;
        case OP_JUMP:
            place.address = step->value;
            continue;
        case OP_SAVE:
        case OP_LOOP:
            if (!step->is_final)
                push_frame(backtracker, FRAME_RESTORE, step->value, registers[step->value], 0);
            registers[step->value] = place.at;
            continue;
        case OP_CLOSE:
            if (!step->is_final)
                push_frame(backtracker, FRAME_RESTORE_PAIR, step->value, registers[step->value],
                           registers[step->value + 1]);
            registers[step->value] = registers[step->other];
            registers[step->value + 1] = place.at;
            continue;
        case OP_PROGRESS:
            place.address = registers[step->value] == place.at ? step->other : place.address;
            continue;
        case OP_BACKREF:
            place.at = take_reference(backtracker, step, place.at);
            break;
        default:
            if (is_overspent(backtracker))
                return ATTEMPT_OVERSPENT;
            place = control_step(backtracker, (struct place){address, place.at});
        }
        if (place.at != FAILED)
            continue;
        if (is_overspent(backtracker))
            return ATTEMPT_OVERSPENT;
        place = resume(backtracker);
        if (place.at == FAILED)
            return result;
    }
}

enum attempt_result backtrack(struct backtracker *backtracker, size_t start)
{
    /* A failed attempt undoes everything that the next could see, so there is usually nothing to clear. */
    if (backtracker->dirty) {
        memset(backtracker->registers, 0xff,
               (backtracker->tuned->program->register_count + 1) * sizeof(size_t));
        backtracker->top = backtracker->stack;
        backtracker->calls.count = 0;
    }
    backtracker->next_start = 0;
    enum attempt_result result = execute(backtracker, start);
    backtracker->dirty = result != ATTEMPT_FAILED;
    return result;
}
