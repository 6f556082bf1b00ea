/* A set of many plain strings. It has no automaton, so building it takes one hash for each string.
 *
 * An offset in the text is tested in stages, each of which rejects most of what is left. Its first few bytes,
 * the "key", are hashed into a bitmap. The key then gives the lengths that strings with such a start have.
 * For each length, the first and last bytes are hashed into a second bitmap. Only then is the whole string
 * looked up. */
#pragma once

#include "base/hash.h"
#include "match/matches.h"
#include "simd/simd.h"
#include "syntax/parse.h"

/* A Bloom filter with one hash. */
struct hash_filter {
    uint64_t *bits;
    unsigned shift;
};

enum { LONGEST_KEY = 8, MOST_KEY_LENGTHS = 2 };

/* The filter on the strings' keys, which are their first few bytes. */
struct key_filter {
    uint64_t fold; /* bits to set in a key, so that it is the same in either case */
    /* two lengths of key, so that a few short strings do not shorten every key */
    uint64_t masks[MOST_KEY_LENGTHS];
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
    id_vec rules;  /* for each string, its place in the list */
    size_t shortest, longest;

    struct key_filter keys;
    struct hash_filter ends; /* of each string's first bytes, last bytes and length together */
    uint64_t *lengths; /* for each key's hash: bit n for a string of length n, and bit 0 for any over 63 */
    unsigned lengths_shift;
    id_vec long_lengths; /* longest first */

    /* `grams` has the 8-grams at the first `stride` offsets of each string. So testing every `stride`th
     * offset of the text meets each string. */
    size_t stride;
    struct hash_filter grams;

    struct byte_class bytes, first_bytes;
    /* a line with one of these bytes must be case-folded whole, by literal_set_list */
    struct byteset exceptions;
    struct charset_pool charsets;
    const struct charset *word;
    uint32_t *leaders; /* a cache of the case leaders of small symbols */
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

/* Adds a string. False if it is one that only the automata can match. */
bool literal_set_add(struct literal_set *set, struct slice string, uint32_t rule,
                     struct pattern_traits *traits);
void literal_set_finish(struct literal_set *set);
void literal_set_free(struct literal_set *set);
void literal_scratch_free(struct literal_scratch *scratch);

/* The length of the match at `at`, or 0. `text` must be whole lines with no exception bytes. */
size_t literal_set_match(const struct literal_set *set, struct literal_scratch *scratch, struct slice text,
                         size_t at, struct line_ending ending);

/* Appends the match at each offset of a line, up to `most` of them. The line may have exception bytes. */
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
