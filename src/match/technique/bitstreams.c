/* The techniques `bitstreams` and `wide-bitstreams`, after Parabix (Cameron and others, PACT 2014). The whole
 * pattern runs on 64 positions in each word, and there are no states to blow up; bit_program.h has the
 * method. The wide form also takes multibyte characters, but only approximately, so it leaves every decision
 * to the verifier. */
#include "match/technique/bit_machine.h"

enum { COST_MARKER = 15, COST_BLOCK = 300 };

static bool prepare_as(const struct plan_request *request, struct preparation *preparation, bool wide)
{
    struct bit_program program;
    if (!bit_program_compile(request, wide, &program))
        return false;
    struct bit_machine *machine = memory_zeroed(1, sizeof *machine);
    bit_machine_init(machine, &program, request);
    /* The cost of the whole program is an upper bound, since a block ends early when no marker is left. */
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

/* The highest bit under `bit` that is set in `stream` ^ `flip`, or SIZE_MAX. Streams run backwards, so that
 * is the next one in the text. */
static inline size_t next_in_text(const uint64_t *stream, uint64_t flip, size_t bit)
{
    size_t word = bit / 64;
    uint64_t bits = (stream[word] ^ flip) & ((UINT64_C(1) << bit % 64) - 1);
    while (!bits) {
        if (word == 0)
            return SIZE_MAX;
        bits = stream[--word] ^ flip;
    }
    return 64 * word + 63 - (size_t)__builtin_clzll(bits);
}

static void report_starts(struct bit_machine *machine, struct verifier *verifier, const uint64_t *markers,
                          size_t line_bit)
{
    for (size_t bit = next_in_text(markers, 0, line_bit);
         bit != SIZE_MAX && machine->last - bit <= verifier->line_end;) {
        size_t at = machine->last - bit;
        size_t next = verifier->tries_starts ? verify_start_in_line(verifier, at, 0)
                                             : verify_place(verifier, size_min(at, verifier->line_after - 1),
                                                            (struct span){at, at});
        if (next > verifier->line_end || (!verifier->tries_starts && next == verifier->line_after))
            break;
        bit = next_in_text(markers, 0, machine->last - next + 1);
    }
}

/* Lists a line's matches from the streams alone. No class contains the terminator, so a run stops within its
 * line. */
static void report_spans(struct bit_machine *machine, struct verifier *verifier, const uint64_t *markers,
                         const uint64_t *const *runs, size_t line_bit, size_t after)
{
    const struct bit_program *program = &machine->program;
    for (size_t bit = line_bit;
         (bit = next_in_text(markers, 0, bit)) != SIZE_MAX && machine->last - bit < after;) {
        size_t start = machine->last - bit;
        bit++;
        for (const struct bit_step *step = program->steps; step < program->steps + program->step_count;
             step++) {
            bit -= step->length;
            if (step->run)
                bit -= size_min(bit - 1 - next_in_text(runs[step - program->steps], UINT64_MAX, bit),
                                step->longest_run);
        }
        vec_push(&verifier->matches->spans, (struct span){start, machine->last - bit + 1});
        verifier->work += COST_MARKER;
    }
}

/* Reports one line that has markers. `line_bit` is the bit of the terminator before it. */
static inline void report_line(struct bit_machine *machine, struct verifier *verifier,
                               const uint64_t *markers, size_t line_bit, size_t after)
{
    size_t start = machine->last + 1 - line_bit;
    verifier->work += COST_MARKER;
    if (machine->exact && !verifier->tries_starts) {
        verifier_take_line(verifier, start, after);
    } else if (machine->exact && machine->program.step_count && verifier->detail == MATCH_SPANS) {
        const uint64_t *runs[MOST_BIT_STEPS];
        for (size_t i = 0; i < machine->program.step_count; i++)
            runs[i] = i && machine->program.steps[i].run == machine->program.steps[i - 1].run
                          ? runs[i - 1]
                          : bit_machine_class(machine, machine->program.steps[i].run);
        verifier_take_line(verifier, start, after);
        report_spans(machine, verifier, markers, runs, line_bit, after);
    } else {
        verifier_enter_line(verifier, start, after);
        report_starts(machine, verifier, markers, line_bit);
    }
}

static void report_lines(struct bit_machine *machine, struct verifier *verifier, const uint64_t *markers,
                         size_t end)
{
    const uint64_t *lines = bit_machine_lines(machine, markers);
    const uint64_t *ends = bit_machine_class(machine, BIT_TERMINATORS);
    if (machine->exact && !verifier->tries_starts && verifier->detail == MATCH_COUNT) {
        verifier->matches->line_count += machine->simd->count_bits(lines, machine->words);
        return;
    }
    uint16_t bits[64 * BIT_BLOCK_WORDS];
    for (size_t i = machine->simd->list_bits(lines, machine->words, bits);
         i-- > 0 && !verifier->matches->gave_up;)
        report_line(machine, verifier, markers, bits[i],
                    size_min(machine->last + 1 - next_in_text(ends, 0, bits[i]), end));
}

static void run(void *state, struct verifier *verifier, struct span lines)
{
    struct bit_machine *machine = state;
    while (lines.start < lines.end && !verifier->matches->gave_up) {
        struct span block = lines;
        if (lines.end - lines.start > BIT_BLOCK_BYTES)
            block.end = line_start(verifier->text, lines.start, lines.start + BIT_BLOCK_BYTES,
                                   verifier->ending.terminator);
        if (block.end == block.start)
            block.end = line_after(verifier->text, lines.start + BIT_BLOCK_BYTES, lines.end,
                                   verifier->ending.terminator);
        if (!bit_machine_reserve(machine, block.end - block.start)) {
            lines.start = verify_line(verifier, lines.start);
            continue;
        }
        const uint64_t *markers = bit_machine_run(machine, verifier->text, block);
        if (markers && block.end - block.start > BIT_BLOCK_BYTES)
            report_line(machine, verifier, markers, machine->size, block.end);
        else if (markers)
            report_lines(machine, verifier, markers, block.end);
        if (!machine->near_special)
            verifier_note_no_special(verifier, block);
        verifier->work += COST_BLOCK + machine->work * machine->words / 10;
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

const struct technique technique_bitstreams = {USAGE_BITSTREAMS, false,  0.15F, prepare_narrow, run,
                                               describe,         release};
const struct technique technique_wide_bitstreams = {
    USAGE_WIDE_BITSTREAMS, false, 0.3F, prepare_wide, run, describe, release};
