#include "match/backtrack/tune.h"

/* How many instructions are looked at for one guard, and how many guards one program gets. */
enum { LONGEST_WALK = 64, MOST_GUARDS = 1 << 16 };

static const struct symbol_test *make_test(struct tuned_program *tuned, const struct charset *set)
{
    struct symbol_test *test = arena_alloc(&tuned->arena, sizeof *test);
    bool has_wide = set->count && set->ranges[set->count - 1].last >= 0x80;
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

struct walk {
    const struct tuned_program *tuned;
    size_t visits;
    bool within_word; /* only positions between two word characters are of interest */
    struct byteset bytes;
};

/* Adds the bytes that the text must go on with, from `address`. False if that is not known, as when the way may
 * match with no more text, or has an effect before it reads any. */
static bool add_next_bytes(struct walk *walk, uint32_t address)
{
    while (++walk->visits <= LONGEST_WALK) {
        const struct step *step = &walk->tuned->steps[address++];
        switch (step->opcode) {
        case OP_SET:
        case OP_RUN:
        case OP_LAZY_RUN: {
            struct byteset bytes = first_bytes(walk->tuned, step->test);
            byteset_add_all(&walk->bytes, &bytes);
            if (step->opcode == OP_SET || step->min > 0)
                return true;
            break;
        }
        case OP_ASSERT:
            if (walk->within_word && !assertion_holds((assertion)step->value, SIDE_WORD, SIDE_WORD))
                return true;
            break;
        case OP_SPLIT:
        case OP_PROGRESS:
            if (!add_next_bytes(walk, step->other))
                return false;
            address = step->opcode == OP_SPLIT ? step->value : address;
            break;
        case OP_JUMP:
            address = step->value;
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

static bool is_subset(const struct charset *set, const struct charset *whole)
{
    for (size_t i = 0, w = 0; i < set->count; i++) {
        while (w < whole->count && whole->ranges[w].last < set->ranges[i].last)
            w++;
        if (w == whole->count || whole->ranges[w].first > set->ranges[i].first)
            return false;
    }
    return true;
}

/* A symbol that a run gives back is the next to be read, so it must be one that could follow the run. PCRE2 calls
 * this auto-possessification. */
static bool is_possessive(const struct tuned_program *tuned, uint32_t address)
{
    const struct step *run = &tuned->steps[address];
    struct walk walk = {tuned, .within_word = run->min > 0 && is_subset(&run->test->set, &tuned->word)};
    if (run->min == run->max || run[1].opcode == OP_LEAVE)
        return true;
    if (!add_next_bytes(&walk, address + 1))
        return false;
    struct byteset own = first_bytes(tuned, run->test);
    for (size_t i = 0; i < COUNT_OF(own.words); i++)
        if (own.words[i] & walk.bytes.words[i])
            return false;
    return true;
}

static void add_guards(struct tuned_program *tuned)
{
    size_t guards = 0;
    for (uint32_t address = 0; address < tuned->program->code.count && guards < MOST_GUARDS; address++) {
        struct step *step = &tuned->steps[address];
        if (step->opcode != OP_SPLIT && step->opcode != OP_RUN && step->opcode != OP_LAZY_RUN)
            continue;
        struct walk walk = {tuned};
        if (add_next_bytes(&walk, step->opcode == OP_SPLIT ? step->value : address + 1))
            step->guard = arena_copy(&tuned->arena, &walk.bytes, sizeof walk.bytes);
        step->possessive = step->opcode == OP_RUN && is_possessive(tuned, address);
        guards++;
    }
}

struct tuned_program *program_tune(const struct program *program, const struct charset_pool *charsets,
                                   struct charmap charmap, const struct charset *word)
{
    struct tuned_program *tuned = memory_zeroed(1, sizeof *tuned);
    *tuned = (struct tuned_program){program, charmap, memory_zeroed(program->code.count, sizeof(struct step))};
    if (word)
        tuned->word = *word;
    for (unsigned byte = 0; byte < 256; byte++)
        tuned->sides[byte] = (uint8_t)(byte >= 0x80 && charmap.utf8 ? SIDE_COUNT : side_of(&tuned->word, byte));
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
