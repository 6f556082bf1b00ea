#include "select/units.h"

#include "input/colour_codes.h"
#include "logs/records.h"
#include "match/runs.h"

static bool starter_matches(struct units *units, const uint8_t *text, struct span line)
{
    struct matches matches = {0};
    matcher_find(units->starter, text, line, MATCH_COUNT, &matches);
    units->gave_up |= matches.gave_up;
    return matches.line_count > 0;
}

static bool starter_matches_without_codes(struct units *units, struct slice line)
{
    byte_vec copy = {0};
    struct slice visible = units->hides_colours ? colour_codes_strip(line, &copy) : line;
    bool matches =
        visible.size < line.size && starter_matches(units, visible.bytes, (struct span){0, visible.size});
    vec_free(&copy);
    return matches;
}

static bool starts_record(struct units *units, size_t start, size_t after)
{
    const span_vec *joins = units->joins ? units->joins : units->rows;
    const struct span *join = joins ? runs_holding(joins, start) : NULL;
    if (join && join->start < start)
        return false;
    if (units->joins || units->has_only_rows || (join && !units->starter))
        return true;
    if (units->starter)
        return starter_matches(units, units->text.bytes, (struct span){start, after}) ||
               starter_matches_without_codes(units, (struct slice){units->text.bytes + start, after - start});
    return record_starts_at(units->clock, units->text.bytes, (struct span){start, after}, units->terminator);
}

/* The first start of a record at or after `at`. */
static size_t next_start(struct units *units, size_t at)
{
    for (size_t after; at < units->text.size; at = after) {
        after = line_after(units->text.bytes, at, units->text.size, units->terminator);
        if (starts_record(units, at, after))
            break;
    }
    return at;
}

size_t record_after(struct units *units, size_t at)
{
    return next_start(units, line_after(units->text.bytes, at, units->text.size, units->terminator));
}

static size_t previous_start(struct units *units, size_t floor, size_t after, size_t otherwise)
{
    for (size_t start; after > floor; after = start) {
        start = line_start(units->text.bytes, floor, after - 1, units->terminator);
        if (starts_record(units, start, after))
            return start;
    }
    return otherwise;
}

size_t record_before(struct units *units, size_t floor, size_t after)
{
    return previous_start(units, floor, after, floor);
}

size_t record_last_start(struct units *units, size_t floor)
{
    return previous_start(units, floor, units->text.size, 0);
}

void records_around(struct units *units, span_vec *runs)
{
    size_t kept = 0;
    size_t floor = 0;
    for (size_t i = 0; i < runs->count; i++) {
        struct span run = runs->items[i];
        if (run.end <= floor)
            continue;
        size_t first_line_end = line_after(units->text.bytes, run.start, run.end, units->terminator);
        run.start = record_before(units, floor, first_line_end);
        run.end = next_start(units, run.end);
        if (kept && run.start == floor)
            runs->items[kept - 1].end = run.end;
        else
            runs->items[kept++] = run;
        floor = run.end;
    }
    runs->count = kept;
}

size_t units_count(struct units units, const span_vec *runs, const struct simd *simd)
{
    size_t count = 0;
    for (size_t i = 0; i < runs->count; i++) {
        struct span run = runs->items[i];
        if (!units.records)
            count += simd->count_byte(units.text.bytes + run.start, run.end - run.start, units.terminator) +
                     (units.text.bytes[run.end - 1] != units.terminator);
        for (size_t at = run.start; units.records && at < run.end; count++)
            at = unit_after(&units, at);
    }
    return count;
}
