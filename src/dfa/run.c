#include "dfa/run.h"

enum dfa_verdict dfa_find_match(const struct dfa_table *table, struct lazy_dfa *lazy, struct slice line,
                                size_t from, size_t idle_after, size_t *stopped)
{
    const struct alphabet *alphabet = lazy->alphabet;
    const uint32_t dead = dfa_row(table, ROW_DEAD);
    enum side before = lazy->has_assertions ? alphabet_side_before(alphabet, line, from) : SIDE_OTHER;
    uint32_t state = table->start[before] ? table->start[before] : lazy_add_start(lazy, before);
    const uint32_t *moves = table->next;
    size_t at = from;
    bool idle = false;
    while (state > dead && at < line.size && !idle) {
        uint32_t column = alphabet_take(alphabet, line, &at);
        uint32_t next = (moves + column)[state];
        if (__builtin_expect(!next, 0)) {
            lazy->bytes_run += at - from;
            from = at;
            next = lazy_add_next(lazy, state, column);
            moves = table->next;
        }
        state = next;
        idle = at > idle_after && state == table->start[alphabet->classes.items[column].side];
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

/* A run in either direction. The functions that take one are inlined, so that each direction gets a loop of
 * its own. */
struct reading {
    struct lazy_dfa *lazy;
    struct slice line;
    bool backwards;
    uint32_t state;
    size_t at;
    size_t counted; /* how far the bytes have been added to the DFA's `bytes_run` */
};

#define INLINE __attribute__((always_inline)) static inline

INLINE struct reading start_reading(struct lazy_dfa *lazy, struct slice line, size_t at, bool backwards)
{
    enum side before = !lazy->has_assertions ? SIDE_EDGE
                       : backwards           ? alphabet_side_after(lazy->alphabet, line, at)
                                             : alphabet_side_before(lazy->alphabet, line, at);
    return (struct reading){lazy, line, backwards, lazy_start(lazy, before), at, at};
}

INLINE void count_bytes(struct reading *reading)
{
    reading->lazy->bytes_run +=
        reading->backwards ? reading->counted - reading->at : reading->at - reading->counted;
    reading->counted = reading->at;
}

INLINE void take_column(struct reading *reading, uint32_t column, size_t here)
{
    uint32_t next = (reading->lazy->table.next + column)[reading->state];
    if (__builtin_expect(!next, 0)) {
        count_bytes(reading);
        next = lazy_add_next_at(reading->lazy, reading->state, column, here);
    }
    reading->state = next;
}

/* Reads one symbol, or the line's edge, and says whether a match ended before it. */
INLINE bool read_on(struct reading *reading)
{
    const struct alphabet *alphabet = reading->lazy->alphabet;
    size_t here = reading->at;
    if (__builtin_expect(here == (reading->backwards ? 0 : reading->line.size), 0)) {
        take_column(reading, dfa_extra_column(alphabet, COLUMN_END), here);
        return reading->state == dfa_row(&reading->lazy->table, ROW_MATCH);
    }
    take_column(reading,
                reading->backwards ? alphabet_take_before(alphabet, reading->line, &reading->at)
                                   : alphabet_take(alphabet, reading->line, &reading->at),
                here);
    return dfa_ended_match(reading->state);
}

INLINE bool mark_ends(struct reading reading, struct span range, uint64_t *marks)
{
    const uint32_t dead = dfa_row(&reading.lazy->table, ROW_DEAD);
    bool any = false;
    for (bool more = true; more && reading.state != dead;) {
        size_t bit = reading.at - range.start;
        more = reading.backwards ? reading.at > range.start : reading.at < range.end;
        if (read_on(&reading)) {
            marks[bit / 64] |= UINT64_C(1) << bit % 64;
            any = true;
        }
    }
    count_bytes(&reading);
    return any;
}

bool dfa_mark_ends(struct lazy_dfa *lazy, struct slice line, struct span range, uint64_t *marks)
{
    memset(marks, 0, ((range.end - range.start) / 64 + 1) * sizeof *marks);
    return lazy->backwards ? mark_ends(start_reading(lazy, line, range.end, true), range, marks)
                           : mark_ends(start_reading(lazy, line, range.start, false), range, marks);
}

INLINE bool matches_from(struct reading reading, size_t *read)
{
    const uint32_t dead = dfa_row(&reading.lazy->table, ROW_DEAD);
    size_t start = reading.at;
    bool matched = false;
    while (!matched && reading.state != dead)
        matched = read_on(&reading);
    count_bytes(&reading);
    *read += reading.backwards ? start - reading.at : reading.at - start;
    return matched;
}

bool dfa_matches_from(struct lazy_dfa *lazy, struct slice line, size_t at, size_t *read)
{
    return lazy->backwards ? matches_from(start_reading(lazy, line, at, true), read)
                           : matches_from(start_reading(lazy, line, at, false), read);
}

INLINE size_t furthest_end(struct reading reading, size_t limit)
{
    const uint32_t dead = dfa_row(&reading.lazy->table, ROW_DEAD);
    size_t furthest = reading.at;
    while (reading.state != dead && (reading.backwards ? reading.at > limit : reading.at < limit)) {
        size_t here = reading.at;
        furthest = read_on(&reading) ? here : furthest;
    }
    count_bytes(&reading);
    return reading.state == dead ? furthest : limit;
}

size_t dfa_furthest_end(struct lazy_dfa *lazy, struct slice line, size_t at, size_t limit)
{
    return lazy->backwards ? furthest_end(start_reading(lazy, line, at, true), limit)
                           : furthest_end(start_reading(lazy, line, at, false), limit);
}
