/* Anchors and word edges. Each is a truth table over what lies on either side of a position, so one
 * piece of code runs them all, and they can be reversed and combined. */
#pragma once

#include "regex/charset.h"

enum side {
    SIDE_EDGE, /* the line's start or end */
    SIDE_OTHER,
    SIDE_WORD,
    SIDE_NEWLINE, /* inside a line only under -z; or between lines, under --multiline */
    SIDE_COUNT
};

/* A truth table: bit 4 * before + after says whether the assertion holds between those two sides. */
typedef uint16_t assertion;

#define ASSERT_BEFORE(side) ((assertion)(0xfU << 4 * (side)))
#define ASSERT_AFTER(side) ((assertion)(0x1111U << (side)))

enum {
    ASSERT_ALWAYS = 0xffff,
    ASSERT_START = ASSERT_BEFORE(SIDE_EDGE),
    ASSERT_END = ASSERT_AFTER(SIDE_EDGE),
    ASSERT_NO_WORD_BEFORE = ASSERT_ALWAYS & ~ASSERT_BEFORE(SIDE_WORD),
    ASSERT_NO_WORD_AFTER = ASSERT_ALWAYS & ~ASSERT_AFTER(SIDE_WORD),
    ASSERT_WORD_START = ASSERT_NO_WORD_BEFORE & ~ASSERT_NO_WORD_AFTER,
    ASSERT_WORD_END = ASSERT_NO_WORD_AFTER & ~ASSERT_NO_WORD_BEFORE,
    ASSERT_WORD_EDGE = ASSERT_WORD_START | ASSERT_WORD_END,
    ASSERT_NO_WORD_EDGE = ASSERT_ALWAYS & ~ASSERT_WORD_EDGE,
    ASSERT_LINE_START = ASSERT_START | ASSERT_BEFORE(SIDE_NEWLINE),
    /* Perl's ^ under (?m) does not hold after a newline that ends the text. */
    ASSERT_MULTILINE_START = ASSERT_START | (ASSERT_BEFORE(SIDE_NEWLINE) & ~ASSERT_END),
    ASSERT_MULTILINE_END = ASSERT_END | ASSERT_AFTER(SIDE_NEWLINE),
};

static inline bool assertion_holds(assertion table, unsigned before, unsigned after)
{
    return table >> (4 * before + after) & 1;
}

static inline assertion assertion_reversed(assertion table)
{
    unsigned reversed = 0;
    for (unsigned bit = 0; bit < 16; bit++)
        reversed |= (unsigned)assertion_holds(table, bit % 4, bit / 4) << bit;
    return (assertion)reversed;
}

/* Whether the assertion ever treats `side` differently from SIDE_OTHER. */
static inline bool assertion_sees(assertion table, enum side side)
{
    for (unsigned i = 0; i < SIDE_COUNT; i++)
        if (assertion_holds(table, side, i) != assertion_holds(table, SIDE_OTHER, i) ||
            assertion_holds(table, i, side) != assertion_holds(table, i, SIDE_OTHER))
            return true;
    return false;
}

static inline enum side side_of(const struct charset *word, uint32_t symbol)
{
    return charset_has(word, symbol) ? SIDE_WORD : symbol == '\n' ? SIDE_NEWLINE : SIDE_OTHER;
}
