#include "match/technique/bit_machine.h"

#include "base/limits.h"

#include <assert.h>

enum { MOST_LOOP_PASSES = 48 };

/* Streams with a fixed use come first, then the classes', then working space. */
enum { STREAM_ONES, STREAM_ORIGINS, STREAM_NOT_CR, STREAM_FIRST_CLASS };

/* Costs, in tenths of a cycle for each word. */
enum { COST_SHIFT = 6, COST_SPREAD = 14, COST_ASSERT = 25, COST_CLASS = 25, COST_TABLE_CLASS = 42 };

/* Each stream has zeroes before it, for the bits that a shift brings in. */
static uint64_t *stream(const struct bit_machine *machine, size_t index)
{
    assert(machine->streams); /* bit_machine_reserve comes first */
    return machine->streams + index * (machine->stream_words + STREAM_WORD_GROUP) + STREAM_WORD_GROUP;
}

void bit_machine_init(struct bit_machine *machine, const struct bit_program *program,
                      const struct plan_request *request)
{
    *machine = (struct bit_machine){.program = *program, .simd = request->simd, .ending = request->ending};
    machine->ending.crlf &= request->part->basis->sees_cr;
}

bool bit_machine_reserve(struct bit_machine *machine, size_t size)
{
    if (size + 2 <= 64 * machine->stream_words)
        return true;
    /* The count of groups is even. With the group between streams that makes an odd stride, which spreads the
     * streams over the cache's sets. */
    size_t words =
        (size + size / 8) / 64 / (2 * STREAM_WORD_GROUP) * (2 * STREAM_WORD_GROUP) + 2 * STREAM_WORD_GROUP;
    words = size <= BIT_BLOCK_BYTES ? BIT_BLOCK_WORDS : words;
    size_t streams = STREAM_FIRST_CLASS + machine->program.classes.count + 3 * (machine->program.depth + 6);
    size_t text_bytes = 64 * (words + 4);
    size_t stream_bytes = (words + STREAM_WORD_GROUP) * sizeof(uint64_t);
    void *memory =
        size <= LIMIT_BULK_LINE_BYTES ? memory_try_zeroed(1, 64 + text_bytes + streams * stream_bytes) : NULL;
    if (!memory)
        return false;
    free(machine->memory);
    machine->memory = memory;
    uint8_t *aligned = (uint8_t *)memory + (-(uintptr_t)memory & 63);
    machine->reversed = aligned + 128;
    machine->streams = (uint64_t *)(void *)(aligned + text_bytes);
    machine->stream_words = words;
    memset(stream(machine, STREAM_ONES), 0xff, words * sizeof(uint64_t));
    return true;
}

void bit_machine_free(struct bit_machine *machine)
{
    bit_program_free(&machine->program);
    free(machine->memory);
}

static uint64_t *take_stream(struct bit_machine *machine)
{
    return stream(machine, machine->spare++);
}

/* Prefetches stall the processor if they come all at once, so a share of them is issued with each kernel. */
static void fetch_ahead(struct bit_machine *machine)
{
    machine->steps++;
    for (const uint8_t *end = machine->ahead + machine->fetch_bytes;
         machine->ahead < end && machine->ahead < machine->ahead_end; machine->ahead += 64)
        __builtin_prefetch(machine->ahead, 0, 2);
}

static bool shift(struct bit_machine *machine, uint64_t *out, const uint64_t *moved, unsigned by,
                  const uint64_t *mask, const uint64_t *kept)
{
    machine->work += COST_SHIFT;
    fetch_ahead(machine);
    return machine->simd->shift_streams(out, moved, by, mask, kept, machine->words);
}

static void clear_from(const struct bit_machine *machine, uint64_t *bits, size_t first)
{
    for (size_t word = first / 64; word < machine->words; word++)
        bits[word] &= word == first / 64 ? (UINT64_C(1) << first % 64) - 1 : 0;
}

/* The markers as they pass through one node. Each step reads `bits`, and writes to whichever of `out` and
 * `spare` that is not. */
struct markers {
    const uint64_t *bits; /* NULL if there are none */
    uint64_t *out, *spare;
};

static uint64_t *next_stream(const struct markers *markers)
{
    return markers->bits == markers->out ? markers->spare : markers->out;
}

/* Moves the markers over exactly `count` bytes of the class, or if `optional` over up to that many. It builds
 * streams that mark runs of 1, 2, 4… members, so it takes about log `count` steps. */
static void move_over(struct bit_machine *machine, struct markers *markers, const uint64_t *class,
                      uint32_t count, bool optional)
{
    uint64_t *doubled[2] = {take_stream(machine), take_stream(machine)};
    const uint64_t *runs = class;
    /* The steps are 1, 2, 4…, with a length taken twice where the count's bits need it. They sum to `count`,
     * and some subset of them sums to each smaller number, which is what `optional` needs. */
    for (uint32_t length = 1; count && markers->bits;) {
        bool doubles =
            length < 32 && count > length && (count / length % 2 || (!optional && count > 2 * length));
        if (optional || !doubles || count / length % 2) {
            uint64_t *next = next_stream(markers);
            bool any = shift(machine, next, markers->bits, length, runs, optional ? markers->bits : NULL);
            markers->bits = any ? next : NULL;
            count -= length;
        }
        if (doubles) {
            uint64_t *longer = doubled[runs == doubled[0]];
            shift(machine, longer, runs, length, runs, NULL);
            runs = longer;
            length *= 2;
        }
    }
    machine->spare -= 2;
}

static void move_over_any(struct bit_machine *machine, struct markers *markers, const uint64_t *class)
{
    uint64_t *next = next_stream(markers);
    fetch_ahead(machine);
    machine->simd->spread_markers(next, markers->bits, class, 0, machine->words);
    machine->work += (size_t)COST_SPREAD * machine->simd->slowness;
    markers->bits = next;
}

/* Keeps the markers at which the assertion holds. */
static void keep_where_true(struct bit_machine *machine, struct markers *markers, assertion table)
{
    const uint64_t *ends = bit_machine_class(machine, BIT_TERMINATORS);
    const uint64_t *words = assertion_sees(table, SIDE_WORD) ? bit_machine_class(machine, BIT_WORDS) : NULL;
    const uint64_t *not_cr = stream(machine, machine->has_crlf ? STREAM_NOT_CR : STREAM_ONES);
    const uint64_t *bits = markers->bits;
    uint64_t *next = next_stream(markers);
    uint64_t any = 0;
    /* The byte after a marker's position has the marker's own bit. The byte before it is one bit higher. */
    for (size_t i = 0, count = machine->words; i < count; i++) {
        uint64_t holds = 0;
        if (table == ASSERT_START) {
            holds = ends[i] >> 1 | ends[i + 1] << 63;
        } else if (table == ASSERT_END) {
            holds = ends[i] | ~not_cr[i];
        } else if (words) {
            uint64_t before = words[i] >> 1 | words[i + 1] << 63;
            holds = (before & words[i] & -(uint64_t)assertion_holds(table, SIDE_WORD, SIDE_WORD)) |
                    (before & ~words[i] & -(uint64_t)assertion_holds(table, SIDE_WORD, SIDE_OTHER)) |
                    (~before & words[i] & -(uint64_t)assertion_holds(table, SIDE_OTHER, SIDE_WORD)) |
                    (~before & ~words[i] & -(uint64_t)assertion_holds(table, SIDE_OTHER, SIDE_OTHER));
        }
        any |= next[i] = bits[i] & holds;
    }
    machine->work += COST_ASSERT;
    markers->bits = any ? next : NULL;
}

static void apply(struct bit_machine *machine, const struct bit_node *node, struct markers *markers);

/* Applies `node` to `bits` in spare streams, leaving `bits` as it is. The result is valid until a stream is
 * next taken. */
static struct markers apply_aside(struct bit_machine *machine, const struct bit_node *node,
                                  const uint64_t *bits)
{
    struct markers aside = {bits, take_stream(machine), take_stream(machine)};
    apply(machine, node, &aside);
    machine->spare -= 2;
    return aside;
}

static void classify(struct bit_machine *machine, const struct byte_class *class, uint64_t *bits)
{
    machine->work +=
        (size_t)(class->form <= CLASS_RANGE ? COST_CLASS : COST_TABLE_CLASS) * machine->simd->slowness;
    machine->simd->classify(class, machine->reversed, machine->words, bits, machine->reversed);
    fetch_ahead(machine);
    clear_from(machine, bits, machine->size + 1);
}

/* Computes where a look-around holds, by running its body from every position. */
static void mark_look(struct bit_machine *machine, const struct bit_class *class, uint64_t *bits)
{
    bool was_exact = machine->exact;
    machine->exact = true;
    const uint64_t *starts = apply_aside(machine, class->body, stream(machine, STREAM_ORIGINS)).bits;
    /* If the body may have false starts, a negative look-around must be taken to hold everywhere. */
    if (class->negated && !machine->exact)
        starts = NULL;
    machine->exact &= was_exact;
    /* A look-behind holds `distance` bytes after its body starts, and later in the text is lower in the
     * stream. */
    uint64_t flip = class->negated ? UINT64_MAX : 0;
    size_t skipped = class->distance / 64;
    unsigned down = class->distance % 64;
    size_t moved = starts ? machine->words - size_min(skipped, machine->words) : 0;
    for (size_t i = 0; i + 1 < moved; i++)
        bits[i] = (starts[i + skipped] >> down | starts[i + skipped + 1] << 1 << (63 - down)) ^ flip;
    if (moved)
        bits[moved - 1] = starts[machine->words - 1] >> down ^ flip;
    for (size_t i = moved; i < machine->words; i++)
        bits[i] = flip;
    machine->work += COST_ASSERT;
}

static void mark_same_symbols(struct bit_machine *machine, const struct bit_class *class, uint64_t *bits)
{
    const struct simd *simd = machine->simd;
    simd->compare_apart(machine->reversed, class->distance, 0, machine->words, bits);
    machine->work += (size_t)COST_CLASS * simd->slowness;
    if (!class->caseless)
        return;
    uint64_t *letters = take_stream(machine);
    uint64_t *other_case = take_stream(machine);
    classify(machine, &class->bytes, letters);
    simd->compare_apart(machine->reversed, class->distance, 0x20, machine->words, other_case);
    shift(machine, bits, other_case, 0, letters, bits);
    machine->spare -= 2;
}

const uint64_t *bit_machine_class(struct bit_machine *machine, uint32_t index)
{
    uint64_t *bits = stream(machine, STREAM_FIRST_CLASS + index);
    if (machine->classified >> index & 1)
        return bits;
    const struct bit_class *class = &machine->program.classes.items[index];
    machine->classified |= UINT64_C(1) << index;
    if (class->kind == BIT_CLASS_LOOK) {
        mark_look(machine, class, bits);
    } else if (class->kind == BIT_CLASS_SAME_SYMBOL) {
        mark_same_symbols(machine, class, bits);
    } else if (class->kind == BIT_CLASS_BOTH) {
        const uint64_t *first = bit_machine_class(machine, class->first);
        shift(machine, bits, bit_machine_class(machine, class->second), class->distance, first, NULL);
    } else {
        classify(machine, &class->bytes, bits);
        if (index >= BIT_WORDS && machine->has_crlf && byteset_has(&class->bytes.members, '\r'))
            for (size_t i = 0; i < machine->words; i++)
                bits[i] &= stream(machine, STREAM_NOT_CR)[i];
    }
    return bits;
}

static void keep_where_marked(struct bit_machine *machine, struct markers *markers, const uint64_t *class)
{
    uint64_t *next = next_stream(markers);
    markers->bits = shift(machine, next, markers->bits, 0, class, NULL) ? next : NULL;
}

static void apply_choice(struct bit_machine *machine, const struct bit_node *node, struct markers *markers)
{
    uint64_t *all = next_stream(markers);
    bool any = false;
    for (const struct bit_node *child = node->child; child; child = child->sibling) {
        const uint64_t *found = apply_aside(machine, child, markers->bits).bits;
        if (found)
            any = shift(machine, all, found, 0, found, any ? all : NULL);
    }
    markers->bits = any ? all : NULL;
}

/* Each optional pass adds markers. Once one adds none, no later pass can, so the loop ends. */
static void apply_repeat(struct bit_machine *machine, const struct bit_node *node, struct markers *markers)
{
    for (uint32_t pass = 0; pass < node->min && markers->bits; pass++)
        apply(machine, node->child, markers);
    for (uint32_t pass = node->min; pass < node->max && markers->bits; pass++) {
        const uint64_t *found = apply_aside(machine, node->child, markers->bits).bits;
        if (!found)
            return;
        const uint64_t *known = markers->bits;
        uint64_t *all = next_stream(markers);
        shift(machine, all, found, 0, found, known);
        markers->bits = all;
        if (memcmp(all, known, machine->words * sizeof *all) == 0)
            return;
        if (node->max == REPEAT_UNBOUNDED && pass - node->min == MOST_LOOP_PASSES) {
            /* Give up on the loop. A marker at every position covers whatever more passes would add. */
            markers->bits = stream(machine, STREAM_ORIGINS);
            machine->exact = false;
            return;
        }
    }
}

static void apply(struct bit_machine *machine, const struct bit_node *node, struct markers *markers)
{
    switch (node->operation) {
    case BIT_RUN: {
        const uint64_t *class = bit_machine_class(machine, node->value);
        move_over(machine, markers, class, node->min, false);
        if (node->max != REPEAT_UNBOUNDED)
            move_over(machine, markers, class, node->max - node->min, true);
        else if (markers->bits)
            move_over_any(machine, markers, class);
        break;
    }
    case BIT_ASSERT:
        keep_where_true(machine, markers, (assertion)node->value);
        break;
    case BIT_TEST:
        keep_where_marked(machine, markers, bit_machine_class(machine, node->value));
        break;
    case BIT_SEQUENCE:
        for (const struct bit_node *child = node->child; child && markers->bits; child = child->sibling)
            apply(machine, child, markers);
        break;
    case BIT_CHOICE:
        apply_choice(machine, node, markers);
        break;
    case BIT_REPEAT:
        apply_repeat(machine, node, markers);
        break;
    }
}

/* The one or two CRs before a terminator belong to the line's ending. They are taken out of every class, and
 * no match may start or end within them. */
static void exclude_crlf(struct bit_machine *machine)
{
    const uint64_t *ends = bit_machine_class(machine, BIT_TERMINATORS);
    const uint64_t *crs = bit_machine_class(machine, BIT_CRS);
    uint64_t *not_cr = stream(machine, STREAM_NOT_CR);
    uint64_t *origins = stream(machine, STREAM_ORIGINS);
    uint64_t last_before = 0;
    for (size_t i = 0; i < machine->words; i++) {
        uint64_t last = crs[i] & (ends[i] << 1 | (ends - 1)[i] >> 63);
        not_cr[i] = ~(last | (crs[i] & (last << 1 | last_before >> 63)));
        origins[i] &= ~((ends[i] | last) & (crs[i] >> 1 | crs[i + 1] << 63));
        last_before = last;
    }
}

const uint64_t *bit_machine_run(struct bit_machine *machine, const uint8_t *text, struct span lines)
{
    uint8_t terminator = machine->ending.terminator;
    bool unended = text[lines.end - 1] != terminator;
    machine->size = lines.end - lines.start + unended;
    machine->last = lines.start + machine->size - 1;
    machine->words = (machine->size / 64 / STREAM_WORD_GROUP + 1) * STREAM_WORD_GROUP;
    machine->near_special =
        machine->simd->reverse(machine->reversed, text + lines.start, machine->size - unended);
    if (unended) {
        memmove(machine->reversed + 1, machine->reversed, machine->size - 1);
        machine->reversed[0] = terminator;
    }
    machine->reversed[machine->size] = terminator;

    machine->classified = 0;
    machine->ahead = text + lines.end + MATCH_PORTION_BYTES;
    machine->ahead_end = machine->ahead + size_min(machine->size, BIT_BLOCK_BYTES);
    machine->fetch_bytes = BIT_BLOCK_BYTES / size_max(machine->steps, 1);
    machine->steps = 0;
    fetch_ahead(machine);
    machine->exact = machine->program.exact;
    machine->work = (size_t)COST_CLASS * machine->simd->slowness;
    machine->spare = STREAM_FIRST_CLASS + machine->program.classes.count;
    uint64_t *origins = stream(machine, STREAM_ORIGINS);
    memset(origins, 0xff, machine->words * sizeof *origins);
    clear_from(machine, origins, machine->size);
    machine->has_crlf =
        machine->ending.crlf &&
        machine->simd->find_either(machine->reversed, 0, machine->size, '\r', '\r') < machine->size;
    if (machine->has_crlf)
        exclude_crlf(machine);

    struct markers markers = {origins, take_stream(machine), take_stream(machine)};
    apply(machine, machine->program.root, &markers);
    return markers.bits;
}

const uint64_t *bit_machine_lines(struct bit_machine *machine, const uint64_t *markers)
{
    const uint64_t *ends = bit_machine_class(machine, BIT_TERMINATORS);
    uint64_t *spread = take_stream(machine);
    uint64_t *lines = take_stream(machine);
    machine->simd->spread_markers(spread, markers, ends, UINT64_MAX, machine->words);
    machine->work += (size_t)2 * COST_SPREAD * machine->simd->slowness;
    shift(machine, lines, spread, 1, ends, NULL);
    return lines;
}
