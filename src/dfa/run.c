#include "dfa/run.h"

enum { CHECKPOINT_SPACING = 512 };

static inline uint32_t take_class(const struct alphabet *alphabet, struct slice line, size_t *at)
{
    uint32_t symbol = line.bytes[*at];
    if (__builtin_expect(symbol < 0x80 || !alphabet->utf8, 1)) {
        ++*at;
        return alphabet->direct[symbol];
    }
    *at += utf8_decode(line.bytes + *at, line.size - *at, &symbol);
    return alphabet_class_of(alphabet, symbol);
}

static inline uint32_t take_class_before(const struct alphabet *alphabet, struct slice line, size_t *at)
{
    uint32_t symbol;
    *at -= symbol_before(alphabet->utf8, line.bytes + *at, *at, &symbol);
    return alphabet_class_of(alphabet, symbol);
}

static enum side side_before(const struct alphabet *alphabet, struct slice line, size_t at)
{
    return at ? alphabet->classes.items[take_class_before(alphabet, line, &at)].side : SIDE_EDGE;
}

enum dfa_verdict dfa_find_match(const struct dfa_table *table, struct lazy_dfa *lazy, struct slice line,
                                size_t from, size_t patience, size_t *stopped)
{
    const struct alphabet *alphabet = lazy->alphabet;
    const uint32_t dead = dfa_row(table, ROW_DEAD);
    enum side before = lazy->has_assertions ? side_before(alphabet, line, from) : SIDE_OTHER;
    uint32_t state = table->start[before] ? table->start[before] : lazy_add_start(lazy, before);
    const uint32_t *moves = table->next;
    size_t at = from;
    bool idle = false;
    while (state > dead && at < line.size && !idle) {
        uint32_t column = take_class(alphabet, line, &at);
        uint32_t next = (moves + column)[state];
        if (__builtin_expect(!next, 0)) {
            lazy->bytes_run += at - from;
            from = at;
            next = lazy_add_next(lazy, state, column);
            moves = table->next;
        }
        state = next;
        idle = at > patience && state == table->start[alphabet->classes.items[column].side];
    }
    lazy->bytes_run += at - from;
    *stopped = at;
    if (state > dead && at < line.size)
        return DFA_IDLE;
    uint32_t end = dfa_extra_column(alphabet, COLUMN_END);
    if (state > dead)
        state = moves[state + end] ? moves[state + end] : lazy_add_next(lazy, state, end);
    return state == dfa_row(table, ROW_MATCH) ? DFA_FOUND : DFA_NONE;
}

bool dfa_mark_starts(struct lazy_dfa *reversed, struct slice line, size_t from, uint64_t *starts)
{
    const uint32_t dead = dfa_row(&reversed->table, ROW_DEAD);
    uint32_t state = lazy_start(reversed, SIDE_EDGE);
    bool any = false;
    memset(starts, 0, ((line.size - from) / 64 + 1) * sizeof *starts);
    reversed->bytes_run += size_min(line.size - from, CHECKPOINT_SPACING);
    /* A match is seen one symbol late, so the run reads one symbol before `from`. */
    for (size_t at = line.size; at >= from && state != dead;) {
        size_t start = at;
        if (at > 0)
            state = lazy_next(reversed, state, take_class_before(reversed->alphabet, line, &at));
        if (start > 0 ? state & 1 : lazy_accepts_at_end(reversed, state)) {
            starts[(start - from) / 64] |= UINT64_C(1) << (start - from) % 64;
            any = true;
        }
        if (start % CHECKPOINT_SPACING == 0) {
            reversed->bytes_run += CHECKPOINT_SPACING;
            if (start == 0)
                break;
        }
    }
    return any;
}

static bool visits_anything_new(struct intern *visited, struct subset subset, size_t at)
{
    size_t known = visited->keys.count;
    for (size_t i = 0; i < subset.count; i++) {
        uint64_t pair = (uint64_t)(at / CHECKPOINT_SPACING) << 32 | subset.states[i];
        intern_add(visited, &pair, sizeof pair);
    }
    return visited->keys.count > known;
}

size_t dfa_longest_match(struct lazy_dfa *lazy, struct slice line, size_t start, struct intern *visited)
{
    const uint32_t dead = dfa_row(&lazy->table, ROW_DEAD);
    const struct alphabet *alphabet = lazy->alphabet;
    uint32_t state = lazy_start(lazy, lazy->has_assertions ? side_before(alphabet, line, start) : SIDE_EDGE);
    size_t end = DFA_NO_MATCH;
    for (size_t at = start;;) {
        size_t from = at;
        size_t checkpoint = size_min((at / CHECKPOINT_SPACING + 1) * CHECKPOINT_SPACING, line.size);
        for (const uint32_t *moves = lazy->table.next; at < checkpoint && state != dead;) {
            size_t before = at;
            uint32_t column = take_class(alphabet, line, &at);
            uint32_t next = (moves + column)[state];
            if (__builtin_expect(!next, 0)) {
                next = lazy_add_next(lazy, state, column);
                moves = lazy->table.next;
            }
            state = next;
            end = state & 1 ? before : end;
        }
        lazy->bytes_run += at - from;
        if (state == dead)
            return end;
        if (at >= line.size)
            return lazy_accepts_at_end(lazy, state) ? at : end;
        /* A run that has matched lately is making progress, and costs the listing nothing. */
        if (at - (end == DFA_NO_MATCH ? start : end) > CHECKPOINT_SPACING / 8 &&
            !visits_anything_new(visited, lazy_subset(lazy, state), at))
            return end;
    }
}
