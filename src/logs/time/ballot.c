#include "logs/time/ballot.h"

#include "base/limits.h"
#include "input/colour_codes.h"

enum { MOST_VOTES_OF_A_LINE = 4, SAMPLE_LINES = 16, MISFITS_IN_A_SAMPLE = 3, UNDATED_IN_A_SAMPLE = 3 };

/* A new layout needs a hundred lines to win, so it can hardly lie between two samples. */
#define SAMPLE_SPACING (4 * KIB)

/* Writes a vote for each timestamp in the line, and returns how many. If `votes` is NULL, it only tells
 * whether there is one. */
static size_t cast_votes(struct slice line, struct vote *votes)
{
    struct outline_walk walk;
    struct stamp stamp;
    struct slice key;
    size_t count = 0;
    outline_walk_start(&walk, line);
    for (size_t after_last = 0; count < (votes ? MOST_VOTES_OF_A_LINE : 1) && outline_walk_next(&walk);) {
        if (walk.at < after_last || !outline_walk_read(&walk, &stamp, &key))
            continue;
        if (votes)
            votes[count] =
                (struct vote){{walk.outline, stamp.form, walk.tokens}, line_is_indented_text(line)};
        count++;
        after_last = stamp.form == FORM_KEYED ? line.size : walk.at + stamp.size;
    }
    return count;
}

static void count_line(struct ballot *ballot, const struct log_clock *clock, struct slice line)
{
    struct line_stamp found;
    if (line.size == 0 || line.bytes[0] == '\n' || line.bytes[0] == '\r' || line.bytes[0] == 0)
        return;
    bool is_indented = line_is_indented_text(line);
    enum time_rule rule = log_clock_find(clock, line, &found);
    ballot->written++;
    ballot->unindented += !is_indented;
    ballot->timed += rule != RULE_NONE;
    if (rule == RULE_START ||
        (rule == RULE_FORMAT && !is_indented && found.position <= line_opening_length(line)))
        ballot->starts[found.stamp.form]++;
    else if (rule == RULE_FORMAT)
        ballot->format_elsewhere += !is_indented || ballot->starts[FORM_CUSTOM] == 0;
    if (rule == RULE_NONE && !clock->field) {
        vec_reserve(&ballot->votes, MOST_VOTES_OF_A_LINE);
        ballot->votes.count += cast_votes(line, ballot->votes.items + ballot->votes.count);
        ballot->opens_with_a_vote |= ballot->written == 1 && ballot->votes.count > 0 && !is_indented;
    }
}

size_t ballot_feed(struct ballot *ballot, const struct log_clock *clock, struct slice lines,
                   uint8_t terminator)
{
    size_t at = 0;
    for (size_t after; at < lines.size && ballot->lines < BALLOT_LINES; at = after, ballot->lines++) {
        struct visible_buffer buffer;
        after = line_after(lines.bytes, at, lines.size, terminator);
        count_line(ballot, clock, colour_codes_hide((struct slice){lines.bytes + at, after - at}, &buffer));
    }
    return at;
}

static int compare_layouts(const void *a, const void *b)
{
    const struct layout *left = &((const struct vote *)a)->layout;
    const struct layout *right = &((const struct vote *)b)->layout;
    return left->outline != right->outline ? (left->outline < right->outline ? -1 : 1)
                                           : (int)left->form - (int)right->form;
}

struct winner {
    struct layout layout;
    size_t votes;
};

/* The commonest first. Of two that are equally common, the one that is earlier in the line. */
static int compare_winners(const void *a, const void *b)
{
    const struct winner *left = a;
    const struct winner *right = b;
    if (left->votes != right->votes)
        return left->votes > right->votes ? -1 : 1;
    return left->layout.tokens != right->layout.tokens ? (left->layout.tokens < right->layout.tokens ? -1 : 1)
                                                       : (left->layout.outline > right->layout.outline) -
                                                             (left->layout.outline < right->layout.outline);
}

/* Adds the layouts that have enough votes, counting `missing` lines that are yet to come as against them. A
 * form in the bit set `by_majority` needs only most of the lines so far. */
static void add_winners(struct ballot *ballot, size_t missing, unsigned by_majority, struct log_clock *clock)
{
    VEC(struct winner) winners = {0};
    size_t voters = ballot->unindented ? ballot->unindented : ballot->written;
    vec_sort(&ballot->votes, compare_layouts);
    for (size_t i = 0, end; i < ballot->votes.count; i = end) {
        struct winner candidate = {ballot->votes.items[i].layout, 0};
        for (end = i; end < ballot->votes.count &&
                      compare_layouts(&ballot->votes.items[i], &ballot->votes.items[end]) == 0;
             end++)
            candidate.votes += !ballot->votes.items[end].is_indented || !ballot->unindented;
        enum stamp_form form = candidate.layout.form;
        /* A bare number could be anything, so it must be on half of the lines, and not just a tenth. */
        bool is_common = (form == FORM_EPOCH ? 2 : 10) * candidate.votes >= voters + missing;
        if (candidate.votes > ballot->starts[form] &&
            (is_common || (by_majority >> form & 1 && 2 * candidate.votes > voters)))
            vec_push(&winners, candidate);
    }
    vec_sort(&winners, compare_winners);
    /* If there is no room, the rarest old layouts are dropped. */
    size_t added = size_min(winners.count, MOST_LAYOUTS);
    clock->layout_count = size_min(clock->layout_count, MOST_LAYOUTS - added);
    for (size_t i = 0; i < added; i++)
        clock->layouts[clock->layout_count++] = winners.items[i].layout;
    vec_free(&winners);
}

void ballot_count_first(struct ballot *ballot, struct log_clock *clock)
{
    size_t by_format = ballot->starts[FORM_CUSTOM] + ballot->format_elsewhere;
    add_winners(ballot, 0, 0, clock);
    clock->format_is_alone = clock->format && !clock->field && by_format == 0;
    clock->format_starts_lines = ballot->starts[FORM_CUSTOM] > ballot->format_elsewhere;
    clock->has_times = !clock->format_is_alone && (ballot->timed > 0 || clock->layout_count > 0);
}

void ballot_count_later(struct ballot *ballot, bool at_the_end, unsigned familiar, struct log_clock *clock)
{
    bool is_a_new_log =
        at_the_end && ballot->timed == 0 && ballot->follows_a_time && ballot->opens_with_a_vote;
    add_winners(ballot, BALLOT_LINES - ballot->lines, is_a_new_log ? ~(familiar | 1U << FORM_EPOCH) : 0,
                clock);
}

void ballot_free(struct ballot *ballot)
{
    vec_free(&ballot->votes);
    *ballot = (struct ballot){0};
}

enum fit { FITS, HAS_NO_DATE, MISFITS };

static enum fit fit_of(const struct log_clock *clock, struct slice lines, size_t start, size_t after)
{
    struct visible_buffer buffer;
    struct line_stamp found;
    struct slice line = colour_codes_hide((struct slice){lines.bytes + start, after - start}, &buffer);
    if (log_clock_find(clock, line, &found) != RULE_NONE)
        return FITS;
    return !line_is_indented_text(line) && cast_votes(line, NULL) ? MISFITS : HAS_NO_DATE;
}

/* Goes back from `end` over the lines that have no time, and returns where they start. */
static size_t start_of_untimed_lines(const struct log_clock *clock, struct slice lines, struct span within,
                                     uint8_t terminator, bool *has_misfit)
{
    for (size_t count = 0; within.end > within.start && count < BALLOT_LINES; count++) {
        size_t start = line_start(lines.bytes, within.start, within.end - 1, terminator);
        enum fit fit = fit_of(clock, lines, start, within.end);
        if (fit == FITS)
            break;
        *has_misfit |= fit == MISFITS;
        within.end = start;
    }
    return within.end;
}

/* Whether the lines from `at` have dates that the clock cannot read. A date in a stack trace looks the same,
 * so one is not enough. Lines with no date at all are slow to try, so a few of them end the sample. */
static bool sample_misfits(const struct log_clock *clock, struct slice lines, size_t at, uint8_t terminator)
{
    size_t misfits = 0;
    size_t undated = 0;
    for (size_t count = 0, after; count < SAMPLE_LINES && at < lines.size; count++, at = after) {
        after = line_after(lines.bytes, at, lines.size, terminator);
        enum fit fit = fit_of(clock, lines, at, after);
        undated += fit == HAS_NO_DATE && !line_is_indented_text((struct slice){lines.bytes + at, after - at});
        if (misfits == 0 && (fit == FITS || undated == UNDATED_IN_A_SAMPLE))
            break;
        misfits += fit == MISFITS;
    }
    return misfits >= MISFITS_IN_A_SAMPLE;
}

/* The first 16 bytes of a line, with every digit made the same. */
struct opening {
    uint8_t bytes __attribute__((vector_size(16)));
};

static struct opening opening_of(const uint8_t *line)
{
    struct opening opening;
    memcpy(&opening, line, sizeof opening);
    opening.bytes |= (__typeof__(opening.bytes))(opening.bytes - '0' < 10) & 0x0f;
    return opening;
}

static bool openings_are_alike(struct opening a, struct opening b)
{
    uint64_t differences[2];
    a.bytes ^= b.bytes;
    memcpy(differences, &a, sizeof differences);
    return (differences[0] | differences[1]) == 0;
}

static bool has_time_in_opening(const struct log_clock *clock, struct slice lines, size_t at,
                                uint8_t terminator)
{
    enum { LONGEST_LEAD = sizeof "{\"timestamp\":\"" - 1 };
    struct slice line = {lines.bytes + at, line_after(lines.bytes, at, lines.size, terminator) - at};
    struct line_stamp found;
    enum time_rule rule = log_clock_find(clock, line, &found);
    return rule == RULE_START || (rule == RULE_KEY && found.key.bytes >= line.bytes &&
                                  found.key.bytes + found.key.size < line.bytes + LONGEST_LEAD);
}

size_t ballot_find_misfits(const struct log_clock *clock, struct slice lines, size_t from, uint8_t terminator)
{
    bool has_misfit = false;
    if (clock->field || clock->format_is_alone)
        return lines.size;
    /* If the first line's time is in its opening, a line that opens the same way but for its digits need not
     * be parsed. */
    struct opening fitting = {0};
    bool knows_opening = false;
    for (size_t at = from; at < lines.size;
         at = line_after(lines.bytes, size_min(at + SAMPLE_SPACING, lines.size), lines.size, terminator)) {
        bool has_opening = lines.size - at >= sizeof fitting;
        struct opening opening = has_opening ? opening_of(lines.bytes + at) : fitting;
        if (has_opening && knows_opening && openings_are_alike(opening, fitting))
            continue;
        if (has_opening && at == from && (knows_opening = has_time_in_opening(clock, lines, at, terminator)))
            fitting = opening;
        else if (sample_misfits(clock, lines, at, terminator))
            return start_of_untimed_lines(clock, lines, (struct span){from, at}, terminator, &has_misfit);
    }
    /* The chunk's last lines may be the first of many, so there one misfit is enough. */
    size_t start =
        start_of_untimed_lines(clock, lines, (struct span){from, lines.size}, terminator, &has_misfit);
    return has_misfit ? start : lines.size;
}
