/* Bit-parallel simulation: the whole pattern runs on 64 offsets a word, with no states to blow up. */
#include "match/bit_machine.h"
#include "match/compiled.h"

enum { COST_MARKER = 15, COST_BLOCK = 300 };

static bool prepare_as(const struct plan_request *request, struct preparation *preparation, bool wide)
{
    struct bit_program program;
    if (!bit_program_compile(request, wide, &program))
        return false;
    struct bit_machine *machine = memory_zeroed(1, sizeof *machine);
    bit_machine_init(machine, &program, request);
    /* A block ends early when its markers die out, so the whole program is an upper bound. */
    float word_cost = 2.5F * (float)(program.classes.count - 1) * (float)machine->simd->slowness +
                      0.4F * (float)program.operations;
    *preparation = (struct preparation){machine, word_cost / 64 + (wide ? 0.1F : 0), program.exceptions};
    preparation->cost += 200 * sample_share(request->sample, &program.exceptions) / 4;
    return true;
}

static bool prepare_narrow(const struct plan_request *request, struct preparation *preparation)
{
    return prepare_as(request, preparation, false);
}

static bool prepare_wide(const struct plan_request *request, struct preparation *preparation)
{
    return prepare_as(request, preparation, true);
}

/* The highest set bit under `bit`, or SIZE_MAX. Streams run backwards, so it is the next in the text. */
static inline size_t next_in_text(const uint64_t *stream, size_t bit)
{
    size_t word = bit / 64;
    uint64_t bits = stream[word] & ((UINT64_C(1) << bit % 64) - 1);
    while (!bits) {
        if (word == 0)
            return SIZE_MAX;
        bits = stream[--word];
    }
    return 64 * word + 63 - (size_t)__builtin_clzll(bits);
}

static void report_starts(struct bit_machine *machine, struct hunt *hunt, const uint64_t *markers,
                          size_t line_bit)
{
    for (size_t bit = next_in_text(markers, line_bit);
         bit != SIZE_MAX && machine->last - bit <= hunt->line_end;) {
        size_t at = machine->last - bit;
        size_t next = hunt->lists_matches ? hunt_try_in_line(hunt, at, 0)
                                          : hunt_check_place(hunt, size_min(at, hunt->line_after - 1), at);
        if (next > hunt->line_end || (!hunt->lists_matches && next == hunt->line_after))
            break;
        bit = next_in_text(markers, machine->last - next + 1);
    }
}

static void report(struct bit_machine *machine, struct hunt *hunt, const uint64_t *markers, size_t end)
{
    const uint64_t *lines = bit_machine_lines(machine, markers);
    const uint64_t *ends = bit_machine_class(machine, BIT_TERMINATORS);
    bool decided = machine->exact && !hunt->lists_matches;
    if (decided && hunt->detail == MATCH_COUNT) {
        hunt->matches->line_count += machine->simd->count_bits(lines, machine->words);
        return;
    }
    uint16_t bits[64 * BIT_BLOCK_WORDS];
    for (size_t i = machine->simd->list_bits(lines, machine->words, bits);
         i-- > 0 && !hunt->matches->gave_up;) {
        size_t start = machine->last + 1 - bits[i];
        size_t after = size_min(machine->last + 1 - next_in_text(ends, bits[i]), end);
        hunt->work += COST_MARKER;
        if (decided) {
            hunt_take_line(hunt, start, after);
        } else {
            hunt_enter_line(hunt, start, after);
            report_starts(machine, hunt, markers, bits[i]);
        }
    }
}

static void run(void *state, struct hunt *hunt, struct span lines)
{
    struct bit_machine *machine = state;
    while (lines.start < lines.end && !hunt->matches->gave_up) {
        struct span block = lines;
        if (lines.end - lines.start > BIT_BLOCK_BYTES)
            block.end =
                line_start(hunt->text, lines.start, lines.start + BIT_BLOCK_BYTES, hunt->ending.terminator);
        if (block.end == block.start) {
            lines.start = hunt_check_line(hunt, lines.start);
            continue;
        }
        const uint64_t *markers = bit_machine_run(machine, hunt->text, block);
        if (markers)
            report(machine, hunt, markers, block.end);
        hunt->work += COST_BLOCK + machine->work * machine->words / 10;
        lines.start = block.end;
    }
}

static void describe(const void *state, byte_vec *out)
{
    const struct bit_program *program = &((const struct bit_machine *)state)->program;
    bytes_printf(out, "about %zu operations on the masks of %zu classes%s", program->operations,
                 program->classes.count - BIT_WORDS - 1,
                 program->exact ? "" : ", then the DFA where they point");
}

static void release(void *state)
{
    bit_machine_free(state);
    free(state);
}

const struct technique technique_bitstreams = {"bitstreams", false,    0.15F,  prepare_narrow,
                                               run,          describe, release};
const struct technique technique_wide_bitstreams = {"wide-bitstreams", false,  0.3F, prepare_wide, run,
                                                    describe,          release};
