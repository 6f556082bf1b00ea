/* The classes of symbols that a pattern cannot tell apart. They are a DFA's columns, so Unicode's \w
 * costs it one column and no states. Classes are numbered in the order of their first symbols. */
#pragma once

#include "regex/assertion.h"
#include "regex/symbol.h"

#define ALPHABET_DIRECT_SYMBOLS 0x800

struct symbol_class {
    uint32_t first; /* its least symbol, which stands for all */
    uint8_t side;   /* the `enum side` that assertions see it as */
};

/* The symbols from `first` up to the next interval's. */
struct symbol_interval {
    uint32_t first, class;
};

struct alphabet {
    bool utf8;
    VEC(struct symbol_class) classes;
    VEC(struct symbol_interval) intervals;
    uint32_t direct[ALPHABET_DIRECT_SYMBOLS]; /* the class of each small symbol */
};

struct alphabet_source {
    const struct charset_pool *charsets; /* every set in the pool is told apart */
    const struct charset *word;          /* in the pool; NULL if no assertion looks for words */
    bool newline;                        /* an assertion looks for newlines, and {\n} is in the pool */
    bool utf8;
};

void alphabet_init(struct alphabet *alphabet, const struct alphabet_source *source);
void alphabet_free(struct alphabet *alphabet);

/* Adds the symbols of a class. */
void alphabet_add_members(const struct alphabet *alphabet, uint32_t class, range_vec *ranges);

static inline size_t alphabet_interval_of(const struct alphabet *alphabet, uint32_t symbol)
{
    size_t low = 0;
    for (size_t count = alphabet->intervals.count; count > 1; count -= count / 2)
        low += alphabet->intervals.items[low + count / 2].first <= symbol ? count / 2 : 0;
    return low;
}

static inline uint32_t alphabet_class_of(const struct alphabet *alphabet, uint32_t symbol)
{
    return symbol < ALPHABET_DIRECT_SYMBOLS
               ? alphabet->direct[symbol]
               : alphabet->intervals.items[alphabet_interval_of(alphabet, symbol)].class;
}

/* The class of the symbol at `*at` in the line, which then moves past it. */
static inline uint32_t alphabet_take(const struct alphabet *alphabet, struct slice line, size_t *at)
{
    uint32_t symbol = line.bytes[*at];
    if (__builtin_expect(symbol < 0x80 || !alphabet->utf8, 1)) {
        ++*at;
        return alphabet->direct[symbol];
    }
    *at += utf8_decode(line.bytes + *at, line.size - *at, &symbol);
    return alphabet_class_of(alphabet, symbol);
}

/* The class of the symbol that ends at `*at`, which then moves back over it. */
static inline uint32_t alphabet_take_before(const struct alphabet *alphabet, struct slice line, size_t *at)
{
    uint32_t symbol = line.bytes[*at - 1];
    if (__builtin_expect(symbol < 0x80 || !alphabet->utf8, 1)) {
        --*at;
        return alphabet->direct[symbol];
    }
    *at -= utf8_decode_last(line.bytes + *at, *at, &symbol);
    return alphabet_class_of(alphabet, symbol);
}

static inline enum side alphabet_side_before(const struct alphabet *alphabet, struct slice line, size_t at)
{
    return at ? alphabet->classes.items[alphabet_take_before(alphabet, line, &at)].side : SIDE_EDGE;
}

static inline enum side alphabet_side_after(const struct alphabet *alphabet, struct slice line, size_t at)
{
    return at < line.size ? alphabet->classes.items[alphabet_take(alphabet, line, &at)].side : SIDE_EDGE;
}
