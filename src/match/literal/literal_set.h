/* Many plain strings, with no automaton: building it is one hash for each string.
 *
 * An offset is tested by hashing its first few bytes into a bitmap, then into a table of the lengths
 * that strings with such a start have, then with the last bytes into a second bitmap. Only then is the
 * whole string looked up. */
#pragma once

#include "base/hash.h"
#include "match/matches.h"
#include "simd/simd.h"
#include "syntax/parse.h"

/* Bits set at hashed places. */
struct hash_filter {
    uint64_t *bits;
    unsigned shift;
};

enum { LONGEST_KEY = 8, MOST_KEY_LENGTHS = 2 };

/* A string's key is its first few bytes. */
struct key_filter {
    uint64_t fold;                    /* makes them the same in either case */
    uint64_t masks[MOST_KEY_LENGTHS]; /* so that a few short strings do not weaken every key */
    size_t count;
    struct hash_filter filter;
};

struct literal_set {
    struct intern strings; /* under -i, each character is its case leader */
    struct charmap charmap;
    enum match_bounds bounds;
    bool caseless, accent_forms;
    bool by_order; /* Perl's rule: of the strings at one offset the earliest in the list wins, not the longest
                    */
    id_vec rules;  /* by string: its place in the list */
    size_t shortest, longest;

    struct key_filter keys;
    struct hash_filter ends; /* of each string's first bytes, last bytes and length together */
    uint64_t *lengths;       /* by key: bit n for length n, and bit 0 for any over 63 */
    unsigned lengths_shift;
    id_vec long_lengths; /* longest first */

    /* Any `stride` bytes of a string's start hold the start of one of its `grams`. */
    size_t stride;
    struct hash_filter grams;

    struct byte_class bytes, first_bytes;
    struct byteset exceptions; /* lines with these bytes must be folded whole, by literal_set_list */
    struct charset_pool charsets;
    const struct charset *word;
    uint32_t *leaders; /* of the small symbols */
};

struct literal_scratch {
    byte_vec folded, word;
    size_vec offsets;
};

struct literal_match {
    struct span span;
    uint32_t rule;
};

typedef VEC(struct literal_match) literal_match_vec;

struct literal_set *literal_set_new(const struct parse_options *options, struct charmap charmap,
                                    enum match_bounds bounds, size_t expected);

/* False if the string is one that only the automata can match. */
bool literal_set_add(struct literal_set *set, struct slice string, uint32_t rule,
                     struct pattern_traits *traits);
void literal_set_finish(struct literal_set *set);
void literal_set_free(struct literal_set *set);
void literal_scratch_free(struct literal_scratch *scratch);

/* The length of the match at `at`, or 0. `text` is whole lines with no exceptions. */
size_t literal_set_match(const struct literal_set *set, struct literal_scratch *scratch, struct slice text,
                         size_t at, struct line_ending ending);

/* Appends the match at each offset of any one line, up to `most` of them. */
void literal_set_list(const struct literal_set *set, struct literal_scratch *scratch, struct slice line,
                      size_t most, literal_match_vec *matches);

static inline bool hash_filter_has(struct hash_filter filter, uint64_t key)
{
    uint64_t place = key * HASH_MULTIPLIER >> filter.shift;
    return filter.bits[place / 64] >> place % 64 & 1;
}

static inline bool key_filter_passes(const struct key_filter *keys, const uint8_t *text)
{
    uint64_t start = load_u64(text) | keys->fold;
    bool passes = hash_filter_has(keys->filter, start & keys->masks[0]);
    return keys->count > 1 ? passes | hash_filter_has(keys->filter, start & keys->masks[1]) : passes;
}
