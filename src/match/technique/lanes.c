/* The technique `lanes`: the forward DFA on several stretches of text at once. A single run must wait for
 * each load before the next, and independent runs in one loop fill those waits. A minimal DFA of up to 16
 * states runs in a byte shuffle, as in Hyperscan's Sheng.
 *
 * Stretches are whole lines where they can be. A long line is cut, and the lane after the cut starts afresh.
 * That lane finds every match that starts after the cut, and `join_across_cut` finds those that cross it. */
#include "base/limits.h"
#include "match/technique/technique.h"

enum { COST_STOP = 90, COST_SINGLE_BYTE = 5, SHORTEST_STRETCH = 64, LONGEST_OVERRUN = 1024 };

/* The lanes take one step for each byte. So non-ASCII text is copied, with each character as one byte for its
 * class, followed by SKIP_BYTE for each of its other bytes. */
enum { FIRST_CLASS_BYTE = 0x80, SKIP_BYTE = 0xff };

struct lane_search {
    uint32_t columns[256];
    uint8_t *class_bytes; /* for each class, the byte that stands for it; NULL if there are too many */
    struct byte_class non_ascii;
    byte_vec copy;
    struct shuffle_dfa *shuffle;
    uint32_t shuffle_cr_column; /* the column of CR when `shuffle` was made */
    size_vec found[LANE_COUNT];
};

static void number_classes(struct lane_search *search, const struct alphabet *alphabet)
{
    search->class_bytes = memory_zeroed(alphabet->classes.count, 1);
    unsigned next = FIRST_CLASS_BYTE;
    for (size_t i = alphabet_interval_of(alphabet, 0x80); i < alphabet->intervals.count; i++) {
        uint32_t class = alphabet->intervals.items[i].class;
        if (search->class_bytes[class])
            continue;
        if (next == SKIP_BYTE) {
            free(search->class_bytes);
            search->class_bytes = NULL;
            return;
        }
        search->columns[next] = class;
        search->class_bytes[class] = (uint8_t)next++;
    }
    search->columns[SKIP_BYTE] = dfa_extra_column(alphabet, COLUMN_SKIP);
}

static bool prepare(const struct plan_request *request, struct preparation *preparation)
{
    const struct alphabet *alphabet = &request->part->char_classes->alphabet;
    struct lane_search *search = memory_zeroed(1, sizeof *search);
    memcpy(search->columns, alphabet->direct, sizeof search->columns);
    search->columns[request->ending.terminator] = dfa_extra_column(alphabet, COLUMN_END);
    struct byteset non_ascii = {0};
    if (alphabet->utf8) {
        byteset_add_range(&non_ascii, 0x80, 0xff);
        number_classes(search, alphabet);
    }
    search->non_ascii = byte_class_of(&non_ascii);
    preparation->state = search;
    preparation->cost = 1.5F + 3 * sample_share(request->sample, &non_ascii);
    if (!search->class_bytes)
        preparation->exceptions = non_ascii;
    return true;
}

/* The lines as bytes that each have a column in the DFA. For ASCII that is the text itself. */
static const uint8_t *transcode(struct lane_search *search, struct verifier *verifier, struct span lines)
{
    const struct alphabet *alphabet = &verifier->part->char_classes->alphabet;
    const uint8_t *text = verifier->text + lines.start;
    size_t size = lines.end - lines.start;
    uint8_t *copy = NULL;
    for (size_t at = 0; search->class_bytes;) {
        struct hits hits = verifier->simd->find_class(&search->non_ascii, text, at, size);
        if (!hits.mask)
            break;
        if (!copy) {
            vec_reserve(&search->copy, size + 4);
            copy = memcpy(search->copy.items, text, size);
        }
        while (hits.mask) {
            uint32_t symbol;
            size_t start = hits.at + (size_t)__builtin_ctzll(hits.mask);
            size_t length = utf8_decode(text + start, size - start, &symbol);
            copy[start] = search->class_bytes[alphabet_class_of(alphabet, symbol)];
            for (size_t i = 1; i < length; i++)
                copy[start + i] = SKIP_BYTE;
            at = start + length;
            hits.mask = at - hits.at < 64 ? hits.mask & UINT64_MAX << (at - hits.at) : 0;
            verifier->work += COST_SINGLE_BYTE;
        }
    }
    return copy ? copy : text;
}

/* Makes the DFA skip CR if the lines end in CRLF. False if they also have a CR elsewhere, which must not be
 * skipped. */
static bool choose_cr_column(struct lane_search *search, const struct verifier *verifier, struct span lines)
{
    const struct alphabet *alphabet = &verifier->part->char_classes->alphabet;
    bool paired = false;
    bool alone = false;
    for (size_t at = lines.start;
         verifier->ending.crlf && verifier->part->basis->sees_cr && at < lines.end;) {
        at = line_after(verifier->text, at, lines.end, '\r');
        if (verifier->text[at - 1] != '\r')
            break;
        at += at < lines.end && verifier->text[at] == '\r';
        *(at == lines.end || verifier->text[at] == verifier->ending.terminator ? &paired : &alone) = true;
    }
    search->columns['\r'] = paired ? dfa_extra_column(alphabet, COLUMN_SKIP) : alphabet->direct['\r'];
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

struct lane_run {
    struct lane_search *search;
    struct verifier *verifier;
    struct lazy_dfa *lazy;
    const struct dfa_table *table;
    bool shuffles;
    const uint8_t *text;
    struct lanes lanes;
    size_t size;
    bool may_cut, has_cuts; /* whether a stretch may end, and does end, within a line */
    const uint8_t *begin[LANE_COUNT], *end[LANE_COUNT];
    uint32_t last_state[LANE_COUNT]; /* of a lane that has finished */
    bool finished[LANE_COUNT]; /* a finished lane repeats another's work, so that the loop needs no test */
};

static void prepare_shuffle(struct lane_run *run)
{
    struct lane_search *search = run->search;
    const struct dfa_table *table = run->table;
    run->shuffles =
        table != &run->lazy->table && table->rows <= SHUFFLE_STATES && run->verifier->simd != &simd_scalar;
    if (!run->shuffles || (search->shuffle && search->shuffle_cr_column == search->columns['\r']))
        return;
    search->shuffle = memory_resize(search->shuffle, 1, sizeof *search->shuffle);
    search->shuffle_cr_column = search->columns['\r'];
    memset(search->shuffle, 0, sizeof *search->shuffle);
    for (size_t byte = 0; byte < 256; byte++)
        for (uint32_t row = 0; row < table->rows; row++)
            if (search->columns[byte] < table->stride)
                search->shuffle->next[byte][row] =
                    (uint8_t)(table->next[dfa_row(table, row) + search->columns[byte]] / table->stride);
}

static bool advance(struct lane_run *run, size_t steps)
{
    struct lanes *lanes = &run->lanes;
    uint32_t stride = run->table->stride;
    if (!run->shuffles)
        return run_table(run->table->next, run->search->columns, lanes, steps,
                         dfa_row(run->table, ROW_MATCH));
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        lanes->state[lane] /= stride;
    bool stopped = run->verifier->simd->run_shuffle(run->search->shuffle, lanes, steps, ROW_MATCH);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        lanes->state[lane] *= stride;
        lanes->reached[lane] *= stride;
    }
    return stopped;
}

static uint32_t start_state(struct lane_run *run, enum side before)
{
    return run->table->start[before] ? run->table->start[before] : lazy_add_start(run->lazy, before);
}

static bool begins_within_line(const struct lane_run *run, size_t lane)
{
    const uint8_t *begin = run->begin[lane];
    return begin > run->text && begin < run->end[lane] && begin[-1] != run->verifier->ending.terminator;
}

static uint32_t first_state(struct lane_run *run, size_t lane)
{
    const struct symbol_class *classes = run->lazy->alphabet->classes.items;
    return start_state(run, begins_within_line(run, lane)
                                ? classes[run->search->columns[run->begin[lane][-1]]].side
                                : SIDE_EDGE);
}

static void note_match(struct lane_run *run, size_t lane, const uint8_t *at)
{
    vec_push(&run->search->found[lane], (size_t)(at - run->text));
    run->lanes.at[lane] =
        at + line_after(at, 0, (size_t)(run->end[lane] - at), run->verifier->ending.terminator);
    run->lanes.state[lane] = start_state(run, SIDE_EDGE);
}

static uint32_t move(struct lane_run *run, uint32_t state, uint32_t column)
{
    uint32_t next = run->table->next[state + column];
    return next ? next : lazy_add_next(run->lazy, state, column);
}

/* Takes one lane a byte at a time, at least as far as `until`. */
static void step_bytewise(struct lane_run *run, size_t lane, const uint8_t *until)
{
    struct lanes *lanes = &run->lanes;
    const uint32_t match = dfa_row(run->table, ROW_MATCH);
    const uint32_t skip = dfa_extra_column(run->lazy->alphabet, COLUMN_SKIP);
    while (lanes->at[lane] < until) {
        uint32_t state = lanes->state[lane];
        const uint8_t *at = lanes->at[lane];
        for (; at < until && state != match; at++)
            state = run->search->columns[*at] == skip ? state : move(run, state, run->search->columns[*at]);
        run->verifier->work += COST_SINGLE_BYTE * (size_t)(at - lanes->at[lane]);
        lanes->at[lane] = at;
        lanes->state[lane] = state;
        if (state == match)
            note_match(run, lane, at - 1);
    }
}

static void finish_lane(struct lane_run *run, size_t lane)
{
    const uint8_t *end = run->end[lane];
    const size_vec *found = &run->search->found[lane];
    uint8_t terminator = run->verifier->ending.terminator;
    step_bytewise(run, lane, end);
    run->finished[lane] = true;
    run->last_state[lane] = run->lanes.state[lane];
    if (end < run->text + run->size || end[-1] == terminator)
        return;
    size_t last_line = line_start(run->text, 0, (size_t)(end - run->text), terminator);
    if ((!found->count || vec_last(found) < last_line) &&
        move(run, run->lanes.state[lane], run->search->columns[terminator]) == dfa_row(run->table, ROW_MATCH))
        note_match(run, lane, end - 1);
}

/* The lanes stopped before a step in which one matched or met an unknown move. This takes each lane past that
 * step. */
static void pass_stopped_step(struct lane_run *run, size_t flushes)
{
    struct lanes *lanes = &run->lanes;
    const uint32_t match = dfa_row(run->table, ROW_MATCH);
    for (size_t lane = 0; lane < LANE_COUNT && run->lazy->flushes == flushes; lane++) {
        if (run->finished[lane])
            continue;
        if (lanes->reached[lane] > match) {
            lanes->state[lane] = lanes->reached[lane];
            lanes->at[lane] += LANE_STEP;
            continue;
        }
        run->verifier->work += COST_STOP;
        if (lanes->reached[lane] == match &&
            !memchr(lanes->at[lane], run->verifier->ending.terminator, LANE_STEP))
            note_match(run, lane, lanes->at[lane]);
        else
            step_bytewise(run, lane, lanes->at[lane] + LANE_STEP);
    }
}

/* How many steps every lane can take. It is 0 when fewer than two lanes are left, or the cache has been
 * emptied. */
static size_t steps_in_common(struct lane_run *run, size_t flushes)
{
    struct lanes *lanes = &run->lanes;
    size_t steps = SIZE_MAX;
    size_t running = 0;
    size_t leader = 0;
    for (size_t lane = 0; lane < LANE_COUNT && run->lazy->flushes == flushes; lane++) {
        size_t left = run->finished[lane] ? 0 : (size_t)(run->end[lane] - lanes->at[lane]) / LANE_STEP;
        if (left) {
            steps = size_min(steps, left);
            running++;
            leader = lane;
        } else if (!run->finished[lane]) {
            finish_lane(run, lane);
        }
    }
    for (size_t lane = 0; running < LANE_COUNT && lane < LANE_COUNT; lane++) {
        if (run->finished[lane]) {
            lanes->at[lane] = lanes->at[leader];
            lanes->state[lane] = lanes->state[leader];
        }
    }
    return running > 1 && run->lazy->flushes == flushes ? steps : 0;
}

/* The end of a stretch that should end near `at`: after that line, or in a long line after the next ASCII
 * byte. */
static size_t stretch_end(struct lane_run *run, size_t at)
{
    uint8_t terminator = run->verifier->ending.terminator;
    size_t near = run->may_cut ? size_min(at + LONGEST_OVERRUN, run->size) : run->size;
    size_t end = line_after(run->text, at, near, terminator);
    if (end < near || near == run->size)
        return end;
    while (at < run->size && (run->text[at - 1] >= 0x80 || run->text[at - 1] == '\r'))
        at++;
    run->has_cuts = true;
    return at;
}

static void start_lanes(struct lane_run *run)
{
    for (size_t lane = 0, start = 0; lane < LANE_COUNT; lane++) {
        size_t share = size_max((run->size - start) / (LANE_COUNT - lane), SHORTEST_STRETCH);
        size_t end = stretch_end(run, size_min(start + share, run->size));
        run->lanes.at[lane] = run->begin[lane] = run->text + start;
        run->end[lane] = run->text + end;
        run->lanes.state[lane] = first_state(run, lane);
        run->finished[lane] = start == end;
        run->search->found[lane].count = 0;
        start = end;
    }
}

/* Emptying the cache invalidates every state, so a lane then starts its line again. */
static void restart_line(struct lane_run *run, size_t lane)
{
    const size_vec *found = &run->search->found[lane];
    const uint8_t *begin = run->begin[lane];
    size_t at = line_start(begin, 0, (size_t)(run->lanes.at[lane] - begin), run->verifier->ending.terminator);
    if (!found->count || run->text + vec_last(found) < begin + at)
        run->lanes.at[lane] = begin + at;
    run->lanes.state[lane] = start_state(run, SIDE_EDGE);
}

static bool last_line_matched(const struct lane_run *run, size_t lane)
{
    const size_vec *found = &run->search->found[lane];
    const uint8_t *last = found->count ? run->text + vec_last(found) : NULL;
    return last && !memchr(last, run->verifier->ending.terminator, (size_t)(run->end[lane] - last));
}

/* Finds a match that crosses the cut before this lane. The previous lane's last state is run on past the cut,
 * beside the fresh state that this lane began with. The DFA is deterministic, so once the two are equal they
 * stay so, and the lane's own answer holds. That usually takes a few bytes. */
static void join_across_cut(struct lane_run *run, size_t lane, size_t flushes)
{
    const uint32_t match = dfa_row(run->table, ROW_MATCH);
    const uint32_t skip = dfa_extra_column(run->lazy->alphabet, COLUMN_SKIP);
    const uint8_t terminator = run->verifier->ending.terminator;
    uint32_t carried = run->last_state[lane - 1];
    uint32_t fresh = first_state(run, lane);
    const uint8_t *at = run->begin[lane];
    bool line_ended = false;
    for (; at < run->end[lane] && !line_ended && carried != fresh && carried != match && fresh != match;
         at++) {
        uint32_t column = run->search->columns[*at];
        if (run->lazy->flushes == flushes && column != skip)
            carried = move(run, carried, column);
        if (run->lazy->flushes == flushes && column != skip)
            fresh = move(run, fresh, column);
        line_ended = *at == terminator;
    }
    run->verifier->work += COST_SINGLE_BYTE * (size_t)(at - run->begin[lane]);
    if (at == run->text + run->size && !line_ended && run->lazy->flushes == flushes)
        carried = move(run, carried, run->search->columns[terminator]);
    if (carried == match)
        vec_push(&run->search->found[lane - 1], (size_t)(run->begin[lane] - run->text) - 1);
    else if (at == run->end[lane] && !line_ended && fresh != match)
        run->last_state[lane] = carried;
}

/* False if the cache was emptied while a line was cut. The states on either side of the cut cannot then be
 * compared, so the run must be repeated. */
static bool run_lanes(struct lane_run *run)
{
    size_t flushes = run->lazy->flushes;
    run->has_cuts = false;
    start_lanes(run);
    for (size_t steps; !run->lazy->uncached && (steps = steps_in_common(run, flushes));)
        if (advance(run, steps))
            pass_stopped_step(run, flushes);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        if (run->finished[lane])
            continue;
        if (run->lazy->flushes != flushes || run->lazy->uncached)
            restart_line(run, lane);
        finish_lane(run, lane);
    }
    for (size_t lane = 1; lane < LANE_COUNT && run->lazy->flushes == flushes; lane++)
        if (begins_within_line(run, lane) && !last_line_matched(run, lane - 1))
            join_across_cut(run, lane, flushes);
    return !run->has_cuts || run->lazy->flushes == flushes;
}

static void search_lines(void *state, struct verifier *verifier, struct span lines)
{
    struct lane_search *search = state;
    size_t size = lines.end - lines.start;
    if (size > LIMIT_BULK_LINE_BYTES || !choose_cr_column(search, verifier, lines)) {
        technique_lines.run(NULL, verifier, lines);
        return;
    }
    struct lane_run run = {
        .search = search, .verifier = verifier, .lazy = engines_forward_dfa(verifier->engines), .size = size};
    run.table = verifier->engines->table;
    run.text = transcode(search, verifier, lines);
    /* A pattern that starts with ^ has no match that starts after a cut. */
    run.may_cut = !run.lazy->uncached && !run.lazy->anchored;
    prepare_shuffle(&run);
    while (!run_lanes(&run))
        run.may_cut = false;
    run.lazy->bytes_run += size;
    engines_count_selected(verifier->engines, size);
    verifier->work += size + size / 3;
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        for (size_t i = 0; i < search->found[lane].count; i++)
            verify_selected_line(verifier, lines.start + search->found[lane].items[i]);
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
    struct lane_search *search = state;
    free(search->class_bytes);
    free(search->shuffle);
    vec_free(&search->copy);
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        vec_free(&search->found[lane]);
    free(search);
}

const struct technique technique_lanes = {USAGE_LANES, false, 1.5F, prepare, search_lines, describe, release};
