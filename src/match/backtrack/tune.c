#include "match/backtrack/tune.h"

/* How many instructions are looked at for one guard, and how many guards one program gets. */
enum { MOST_VISITS = 64, MOST_GUARDS = 1 << 16 };

static const struct symbol_test *make_test(struct tuned_program *tuned, const struct charset *set)
{
    struct symbol_test *test = arena_alloc(&tuned->arena, sizeof *test);
    bool has_wide = !charset_is_ascii(set);
    struct byteset stops = {0};
    for (unsigned byte = 0; byte < 256; byte++) {
        if (byte >= 0x80 && tuned->charmap.utf8)
            test->verdicts[byte] = has_wide ? BYTE_DECODE : BYTE_OUT;
        else
            test->verdicts[byte] = charset_has(set, byte) ? BYTE_IN : BYTE_OUT;
        if (test->verdicts[byte] != BYTE_IN)
            byteset_add(&stops, (uint8_t)byte);
    }
    test->set = *set;
    test->stops = byte_class_of(&stops);
    test->index = tuned->tests.count;
    vec_push(&tuned->tests, test);
    return test;
}

/* The bytes that a member of the set may start with. */
static struct byteset first_bytes(const struct tuned_program *tuned, const struct symbol_test *test)
{
    struct byteset bytes = test->set.low;
    if (test->verdicts[0x80] == BYTE_DECODE)
        byteset_add_range(&bytes, 0x80, 0xff);
    else if (tuned->charmap.utf8)
        bytes.words[2] = bytes.words[3] = 0;
    return bytes;
}

struct guard_search {
    const struct tuned_program *tuned;
    size_t visits;
    assertion possible; /* the sides that are possible at this position, as a truth table */
    struct byteset bytes;
};

/* Adds the bytes with which the text must go on for the program to match from `address`. False if that is not
 * known, as when it may match with no more text, or has an effect before it reads any. */
static bool add_next_bytes(struct guard_search *search, uint32_t address)
{
    while (++search->visits <= MOST_VISITS) {
        const struct step *step = &search->tuned->steps[address++];
        switch (step->opcode) {
        case OP_SET:
        case OP_RUN:
        case OP_LAZY_RUN: {
            struct byteset bytes = first_bytes(search->tuned, step->test);
            byteset_add_all(&search->bytes, &bytes);
            if (step->opcode == OP_SET || step->min > 0)
                return true;
            break;
        }
        case OP_ASSERT:
            if (!(step->value & search->possible))
                return true;
            break;
        case OP_SPLIT:
        case OP_PROGRESS:
            if (!add_next_bytes(search, step->other))
                return false;
            address = step->opcode == OP_SPLIT ? step->value : address;
            break;
        case OP_JUMP:
        case OP_CALL:
            address = step->opcode == OP_JUMP ? step->value : step->other;
            break;
        case OP_SAVE:
        case OP_CLOSE:
        case OP_LOOP:
            break;
        default:
            return false;
        }
    }
    return false;
}

/* Whether a run never needs to give a symbol back. That symbol would be the next to be read, so giving it
 * back is useless if nothing after the run can start with it. PCRE2 calls this auto-possessification. */
static bool is_possessive(const struct tuned_program *tuned, uint32_t address)
{
    const struct step *run = &tuned->steps[address];
    struct guard_search search = {tuned, .possible = (assertion)~ASSERT_END};
    if (run->min > 0 && charset_is_subset(&run->test->set, &tuned->word))
        search.possible = ASSERT_BEFORE(SIDE_WORD) & ASSERT_AFTER(SIDE_WORD);
    if (run->min == run->max || run[1].opcode == OP_LEAVE)
        return true;
    if (!add_next_bytes(&search, address + 1))
        return false;
    struct byteset own = first_bytes(tuned, run->test);
    for (size_t i = 0; i < COUNT_OF(own.words); i++)
        if (own.words[i] & search.bytes.words[i])
            return false;
    return true;
}

static const struct byteset *guard_at(struct tuned_program *tuned, uint32_t address)
{
    struct guard_search search = {tuned, .possible = ASSERT_ALWAYS};
    return add_next_bytes(&search, address) ? arena_copy(&tuned->arena, &search.bytes, sizeof search.bytes)
                                            : NULL;
}

/* The back-reference that comes next from `address`, as in .*\b\1, if no capture changes on the way. */
static const struct step *reference_at(const struct tuned_program *tuned, uint32_t address)
{
    const struct step *step = &tuned->steps[address];
    while (step->opcode == OP_ASSERT || step->opcode == OP_SAVE)
        step++;
    bool compares_bytes = !step->flag || (!tuned->charmap.from_libc && !tuned->charmap.turkic);
    return step->opcode == OP_BACKREF && compares_bytes ? step : NULL;
}

static void add_guards(struct tuned_program *tuned)
{
    size_t guards = 0;
    for (uint32_t address = 0; address < tuned->program->code.count && guards < MOST_GUARDS; address++) {
        struct step *step = &tuned->steps[address];
        if (step->opcode == OP_SPLIT) {
            step->guard = guard_at(tuned, step->value);
            step->other_guard = guard_at(tuned, step->other);
            guards += 2;
        } else if (step->opcode == OP_RUN || step->opcode == OP_LAZY_RUN) {
            step->guard = guard_at(tuned, address + 1);
            step->reference = reference_at(tuned, address + 1);
            step->is_final = step->opcode == OP_RUN && is_possessive(tuned, address);
            guards++;
        }
    }
}

/* Whether this byte takes the program from the split at `start` straight back to it, with no choice left
 * open. */
static bool only_loops(const struct tuned_program *tuned, uint32_t start, uint8_t byte)
{
    bool taken = false;
    uint32_t address = start;
    for (size_t visits = 0; visits < MOST_VISITS && !(taken && address == start); visits++) {
        const struct step *step = &tuned->steps[address++];
        if (step->opcode == OP_SPLIT && !taken) {
            bool first = !step->guard || byteset_has(step->guard, byte);
            if (first == (!step->other_guard || byteset_has(step->other_guard, byte)))
                return false;
            address = first ? step->value : step->other;
        } else if (step->opcode == OP_SET && !taken && step->test->verdicts[byte] == BYTE_IN) {
            taken = true;
        } else if (step->opcode == OP_JUMP) {
            address = step->value;
        } else if (step->opcode != (taken ? OP_PROGRESS : OP_LOOP)) {
            return false;
        }
    }
    return taken && address == start;
}

/* In a loop such as (?:[^{}]|(?R))*, most bytes can be passed by a vector scan. */
static void find_plain_passes(struct tuned_program *tuned)
{
    for (uint32_t address = 0; address < tuned->program->code.count && tuned->tests.count < MOST_GUARDS;
         address++) {
        struct step *step = &tuned->steps[address];
        struct charset looping = {0};
        if (step->opcode != OP_SPLIT || size_min(step->value, step->other) > address)
            continue;
        for (unsigned byte = 0; byte < 256; byte++)
            if (only_loops(tuned, address, (uint8_t)byte))
                byteset_add(&looping.low, (uint8_t)byte);
        if (!byteset_is_empty(&looping.low))
            step->test = make_test(tuned, &looping);
    }
}

/* Finds the writes that never need undoing. An old value matters only if something can read the register
 * without first passing its writer. So a write needs no undoing if it is the only one to its register, every
 * way through the program passes it exactly once, and no instruction before it reads the register. */
static void find_final_writes(struct tuned_program *tuned)
{
    size_t count = tuned->program->code.count;
    uint32_t *uses = memory_zeroed(tuned->program->register_count, sizeof *uses);
    uint32_t *loop_ends =
        memory_zeroed(count, sizeof *loop_ends); /* for each address, the last split that goes back to it */
    bool has_calls = false;
    for (uint32_t address = 0; address < count; address++) {
        const struct step *step = &tuned->steps[address];
        has_calls |= step->opcode == OP_CALL;
        if (step->opcode == OP_SAVE || step->opcode == OP_CLOSE)
            uses[step->value]++;
        if (step->opcode == OP_SPLIT && size_min(step->value, step->other) <= address)
            loop_ends[size_min(step->value, step->other)] = address;
    }
    size_t unsure_until = 0; /* the code before this address may be skipped or repeated */
    for (uint32_t address = 0; address < count && !has_calls; address++) {
        struct step *step = &tuned->steps[address];
        unsure_until = size_max(unsure_until, loop_ends[address]);
        if (step->opcode == OP_SAVE || step->opcode == OP_CLOSE)
            step->is_final = address >= unsure_until && uses[step->value] == 1;
        if (step->opcode == OP_BACKREF || step->opcode == OP_IF_SET)
            uses[step->value]++;
        if (step->opcode == OP_SPLIT || step->opcode == OP_JUMP)
            unsure_until = size_max(unsure_until, size_max(step->value, step->other));
        if (step->opcode == OP_IF_SET || step->opcode == OP_IF_CALLED ||
            (step->opcode == OP_ENTER && (step->flag == BODY_NOT || step->flag == BODY_CONDITION)))
            unsure_until = size_max(unsure_until, step->other);
    }
    free(uses);
    free(loop_ends);
}

struct tuned_program *program_tune(const struct program *program, const struct charset_pool *charsets,
                                   struct charmap charmap, const struct charset *word)
{
    struct tuned_program *tuned = memory_zeroed(1, sizeof *tuned);
    *tuned =
        (struct tuned_program){program, charmap, memory_zeroed(program->code.count, sizeof(struct step))};
    if (word)
        tuned->word = *word;
    for (unsigned byte = 0; byte < 256; byte++)
        tuned->sides[byte] =
            (uint8_t)(byte >= 0x80 && charmap.utf8 ? SIDE_COUNT : side_of(&tuned->word, byte));
    struct intern sets = {0};
    for (size_t i = 0; i < program->code.count; i++) {
        struct instruction from = program->code.items[i];
        struct step *step = &tuned->steps[i];
        *step = (struct step){from.opcode, from.flag, false, from.value, from.other, from.min, from.max};
        if (from.opcode != OP_SET && from.opcode != OP_RUN && from.opcode != OP_LAZY_RUN)
            continue;
        uint32_t index = intern_add(&sets, &from.value, sizeof from.value);
        step->test = index < tuned->tests.count ? tuned->tests.items[index]
                                                : make_test(tuned, charset_get(charsets, from.value));
    }
    intern_free(&sets);
    add_guards(tuned);
    find_plain_passes(tuned);
    find_final_writes(tuned);
    return tuned;
}

void tuned_program_free(struct tuned_program *tuned)
{
    if (!tuned)
        return;
    free(tuned->steps);
    vec_free(&tuned->tests);
    arena_free(&tuned->arena);
    free(tuned);
}
