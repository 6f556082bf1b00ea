/* The DFA on several stretches of lines at once. One run must wait for each load before the next;
 * independent runs in one loop fill those waits. */
#include "match/compiled.h"

enum { COST_STOP = 90, COST_SINGLE_BYTE = 5, SHORTEST_STRETCH = 64 };

/* Non-ASCII text is copied with each character as one byte for its class, and the rest as SKIP_BYTE. */
enum { FIRST_CLASS_BYTE = 0x80, SKIP_BYTE = 0xff };

struct streams {
    uint32_t columns[256];
    uint8_t *class_bytes; /* by class; NULL if there are too many */
    struct byte_class non_ascii;
    byte_vec copy;
    struct shuffle_dfa *shuffle;
    uint32_t shuffle_cr_column; /* what `shuffle` was made with */
    size_vec found[LANE_COUNT];
};

static void number_classes(struct streams *streams, const struct alphabet *alphabet)
{
    streams->class_bytes = memory_zeroed(alphabet->classes.count, 1);
    unsigned next = FIRST_CLASS_BYTE;
    for (size_t i = alphabet_interval_of(alphabet, 0x80); i < alphabet->intervals.count; i++) {
        uint32_t class = alphabet->intervals.items[i].class;
        if (streams->class_bytes[class])
            continue;
        if (next == SKIP_BYTE) {
            free(streams->class_bytes);
            streams->class_bytes = NULL;
            return;
        }
        streams->columns[next] = class;
        streams->class_bytes[class] = (uint8_t)next++;
    }
    streams->columns[SKIP_BYTE] = dfa_extra_column(alphabet, COLUMN_SKIP);
}

static bool prepare(const struct plan_request *request, struct preparation *preparation)
{
    const struct alphabet *alphabet = &request->matcher->alphabet;
    struct streams *streams = memory_zeroed(1, sizeof *streams);
    memcpy(streams->columns, alphabet->direct, sizeof streams->columns);
    streams->columns[request->ending.terminator] = dfa_extra_column(alphabet, COLUMN_END);
    struct byteset non_ascii = {0};
    if (alphabet->utf8) {
        byteset_add_range(&non_ascii, 0x80, 0xff);
        number_classes(streams, alphabet);
    }
    streams->non_ascii = byte_class_of(&non_ascii);
    preparation->state = streams;
    preparation->cost = 1.5F + 3 * sample_share(request->sample, &non_ascii);
    if (!streams->class_bytes)
        preparation->exceptions = non_ascii;
    return true;
}

/* The text of `lines` as bytes that each have a column: itself, if it is ASCII. */
static const uint8_t *transcode(struct streams *streams, struct hunt *hunt, struct span lines)
{
    const struct alphabet *alphabet = &hunt->matcher->alphabet;
    const uint8_t *text = hunt->text + lines.start;
    size_t size = lines.end - lines.start;
    uint8_t *copy = NULL;
    for (size_t at = 0; streams->class_bytes;) {
        struct hits hits = hunt->simd->find_class(&streams->non_ascii, text, at, size);
        if (!hits.mask)
            break;
        if (!copy) {
            vec_reserve(&streams->copy, size + 4);
            copy = memcpy(streams->copy.items, text, size);
        }
        while (hits.mask) {
            uint32_t symbol;
            size_t start = hits.at + (size_t)__builtin_ctzll(hits.mask);
            size_t length = utf8_decode(text + start, size - start, &symbol);
            copy[start] = streams->class_bytes[alphabet_class_of(alphabet, symbol)];
            for (size_t i = 1; i < length; i++)
                copy[start + i] = SKIP_BYTE;
            at = start + length;
            hits.mask = at - hits.at < 64 ? hits.mask & UINT64_MAX << (at - hits.at) : 0;
            hunt->work += COST_SINGLE_BYTE;
        }
    }
    return copy ? copy : text;
}

/* The CR of a CRLF is skipped. False if there is another CR too, which must not be. */
static bool choose_cr_column(struct streams *streams, const struct hunt *hunt, struct span lines)
{
    const struct alphabet *alphabet = &hunt->matcher->alphabet;
    bool paired = false;
    bool alone = false;
    for (size_t at = lines.start; hunt->ending.crlf && hunt->matcher->sees_cr && at < lines.end;) {
        at = line_after(hunt->text, at, lines.end, '\r');
        if (hunt->text[at - 1] == '\r')
            *(at == lines.end || hunt->text[at] == hunt->ending.terminator ? &paired : &alone) = true;
    }
    streams->columns['\r'] = paired ? dfa_extra_column(alphabet, COLUMN_SKIP) : alphabet->direct['\r'];
    return !(paired && alone);
}

/* Like the kernel run_shuffle, for a table of any size. */
static bool run_table(const uint32_t *moves, const uint32_t *columns, struct lanes *lanes, size_t steps,
                      uint32_t stop)
{
    for (; steps > 0; steps--) {
        uint32_t states[LANE_COUNT];
        memcpy(states, lanes->state, sizeof states);
#pragma GCC unroll 16
        for (size_t i = 0; i < LANE_STEP; i++) {
#pragma GCC unroll 16
            for (size_t lane = 0; lane < LANE_COUNT; lane++) {
                states[lane] = moves[states[lane] + columns[lanes->at[lane][i]]];
                KEEP_IN_ORDER("+r", states[lane]);
            }
        }
        bool stopped = false;
#pragma GCC unroll 16
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            stopped |= states[lane] <= stop;
        memcpy(stopped ? lanes->reached : lanes->state, states, sizeof states);
        if (stopped)
            return true;
#pragma GCC unroll 16
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            lanes->at[lane] += LANE_STEP;
    }
    return false;
}

struct race {
    struct streams *streams;
    struct hunt *hunt;
    struct lazy_dfa *lazy;
    const struct dfa_table *table;
    bool shuffles;
    const uint8_t *text;
    struct lanes lanes;
    const uint8_t *end[LANE_COUNT];
    bool finished[LANE_COUNT]; /* such a lane shadows another, so that the loop needs no test */
};

static void prepare_shuffle(struct race *race)
{
    struct streams *streams = race->streams;
    const struct dfa_table *table = race->table;
    race->shuffles =
        table != &race->lazy->table && table->rows <= SHUFFLE_STATES && race->hunt->simd != &simd_scalar;
    if (!race->shuffles || (streams->shuffle && streams->shuffle_cr_column == streams->columns['\r']))
        return;
    streams->shuffle = memory_resize(streams->shuffle, 1, sizeof *streams->shuffle);
    streams->shuffle_cr_column = streams->columns['\r'];
    memset(streams->shuffle, 0, sizeof *streams->shuffle);
    for (size_t byte = 0; byte < 256; byte++)
        for (uint32_t row = 0; row < table->rows; row++)
            if (streams->columns[byte] < table->stride)
                streams->shuffle->next[byte][row] =
                    (uint8_t)(table->next[dfa_row(table, row) + streams->columns[byte]] / table->stride);
}

static bool advance(struct race *race, size_t steps)
{
    struct lanes *lanes = &race->lanes;
    uint32_t stride = race->table->stride;
    if (!race->shuffles)
        return run_table(race->table->next, race->streams->columns, lanes, steps,
                         dfa_row(race->table, ROW_MATCH));
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        lanes->state[lane] /= stride;
    bool stopped = race->hunt->simd->run_shuffle(race->streams->shuffle, lanes, steps, ROW_MATCH);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        lanes->state[lane] *= stride;
        lanes->reached[lane] *= stride;
    }
    return stopped;
}

static uint32_t line_start_state(struct race *race)
{
    return race->table->start[SIDE_EDGE] ? race->table->start[SIDE_EDGE]
                                         : lazy_add_start(race->lazy, SIDE_EDGE);
}

static void note_match(struct race *race, size_t lane, const uint8_t *at)
{
    vec_push(&race->streams->found[lane], (size_t)(at - race->text));
    race->lanes.at[lane] =
        at + line_after(at, 0, (size_t)(race->end[lane] - at), race->hunt->ending.terminator);
    race->lanes.state[lane] = line_start_state(race);
}

static uint32_t move(struct race *race, uint32_t state, uint32_t column)
{
    uint32_t next = race->table->next[state + column];
    return next ? next : lazy_add_next(race->lazy, state, column);
}

/* Takes one lane a byte at a time, at least as far as `until`. */
static void walk(struct race *race, size_t lane, const uint8_t *until)
{
    struct lanes *lanes = &race->lanes;
    const uint32_t match = dfa_row(race->table, ROW_MATCH);
    const uint32_t skip = dfa_extra_column(race->lazy->alphabet, COLUMN_SKIP);
    while (lanes->at[lane] < until) {
        uint32_t state = lanes->state[lane];
        const uint8_t *at = lanes->at[lane];
        for (; at < until && state != match; at++)
            state =
                race->streams->columns[*at] == skip ? state : move(race, state, race->streams->columns[*at]);
        race->hunt->work += COST_SINGLE_BYTE * (size_t)(at - lanes->at[lane]);
        lanes->at[lane] = at;
        lanes->state[lane] = state;
        if (state == match)
            note_match(race, lane, at - 1);
    }
}

static void finish_lane(struct race *race, size_t lane)
{
    const uint8_t *end = race->end[lane];
    const size_vec *found = &race->streams->found[lane];
    uint8_t terminator = race->hunt->ending.terminator;
    walk(race, lane, end);
    race->finished[lane] = true;
    if (end == race->text || end[-1] == terminator)
        return;
    size_t last_line = line_start(race->text, 0, (size_t)(end - race->text), terminator);
    if ((!found->count || vec_last(found) < last_line) &&
        move(race, race->lanes.state[lane], race->streams->columns[terminator]) ==
            dfa_row(race->table, ROW_MATCH))
        note_match(race, lane, end - 1);
}

/* After a step that stopped, brings each lane past it. */
static void settle_lanes(struct race *race, size_t flushes)
{
    struct lanes *lanes = &race->lanes;
    const uint32_t match = dfa_row(race->table, ROW_MATCH);
    for (size_t lane = 0; lane < LANE_COUNT && race->lazy->flushes == flushes; lane++) {
        if (race->finished[lane])
            continue;
        if (lanes->reached[lane] > match) {
            lanes->state[lane] = lanes->reached[lane];
            lanes->at[lane] += LANE_STEP;
            continue;
        }
        race->hunt->work += COST_STOP;
        if (lanes->reached[lane] == match &&
            !memchr(lanes->at[lane], race->hunt->ending.terminator, LANE_STEP))
            note_match(race, lane, lanes->at[lane]);
        else
            walk(race, lane, lanes->at[lane] + LANE_STEP);
    }
}

/* How many steps every lane can take; 0 when no two are left. Emptying the cache ends the race too. */
static size_t steps_in_common(struct race *race, size_t flushes)
{
    struct lanes *lanes = &race->lanes;
    size_t steps = SIZE_MAX;
    size_t running = 0;
    size_t leader = 0;
    for (size_t lane = 0; lane < LANE_COUNT && race->lazy->flushes == flushes; lane++) {
        size_t left = race->finished[lane] ? 0 : (size_t)(race->end[lane] - lanes->at[lane]) / LANE_STEP;
        if (left) {
            steps = size_min(steps, left);
            running++;
            leader = lane;
        } else if (!race->finished[lane]) {
            finish_lane(race, lane);
        }
    }
    for (size_t lane = 0; running < LANE_COUNT && lane < LANE_COUNT; lane++) {
        if (race->finished[lane]) {
            lanes->at[lane] = lanes->at[leader];
            lanes->state[lane] = lanes->state[leader];
        }
    }
    return running > 1 && race->lazy->flushes == flushes ? steps : 0;
}

static void run_race(struct race *race, size_t size)
{
    uint8_t terminator = race->hunt->ending.terminator;
    uint32_t start_state = line_start_state(race);
    size_t flushes = race->lazy->flushes;
    const uint8_t *begin[LANE_COUNT];
    for (size_t lane = 0, start = 0; lane < LANE_COUNT; lane++) {
        size_t share = size_max((size - start) / (LANE_COUNT - lane), SHORTEST_STRETCH);
        size_t end = line_after(race->text, size_min(start + share, size), size, terminator);
        race->lanes.at[lane] = begin[lane] = race->text + start;
        race->lanes.state[lane] = start_state;
        race->end[lane] = race->text + end;
        race->finished[lane] = start == end;
        race->streams->found[lane].count = 0;
        start = end;
    }
    for (size_t steps; !race->lazy->uncached && (steps = steps_in_common(race, flushes));)
        if (advance(race, steps))
            settle_lanes(race, flushes);

    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        if (race->finished[lane])
            continue;
        /* A state does not outlive the cache, so such a lane starts its line again. */
        if ((race->lazy->flushes != flushes || race->lazy->uncached) &&
            race->lanes.at[lane] <= race->end[lane]) {
            const size_vec *found = &race->streams->found[lane];
            size_t at = line_start(begin[lane], 0, (size_t)(race->lanes.at[lane] - begin[lane]), terminator);
            if (!found->count || race->text + vec_last(found) < begin[lane] + at)
                race->lanes.at[lane] = begin[lane] + at;
            race->lanes.state[lane] = line_start_state(race);
        }
        finish_lane(race, lane);
    }
}

static void run(void *state, struct hunt *hunt, struct span lines)
{
    struct streams *streams = state;
    size_t size = lines.end - lines.start;
    /* One long line is one stream, and is not worth copying. */
    if (size > 1 << 20 || !choose_cr_column(streams, hunt, lines)) {
        technique_lines.run(NULL, hunt, lines);
        return;
    }
    struct race race = {.streams = streams, .hunt = hunt, .lazy = scratch_selector(hunt->scratch)};
    race.table = hunt->scratch->table;
    race.text = transcode(streams, hunt, lines);
    prepare_shuffle(&race);
    run_race(&race, size);
    race.lazy->bytes_run += size;
    hunt->scratch->bytes_selected += size;
    hunt->work += size + size / 3;
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        for (size_t i = 0; i < streams->found[lane].count; i++)
            hunt_accept_line(hunt, lines.start + streams->found[lane].items[i]);
}

static void describe(const void *state, byte_vec *out)
{
    (void)state;
    bytes_printf(out,
                 "the DFA on %d stretches at once, lazy and then minimal; a byte shuffle if that is small",
                 LANE_COUNT);
}

static void release(void *state)
{
    struct streams *streams = state;
    free(streams->class_bytes);
    free(streams->shuffle);
    vec_free(&streams->copy);
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        vec_free(&streams->found[lane]);
    free(streams);
}

const struct technique technique_streams = {"streams", false, 1.5F, prepare, run, describe, release};
