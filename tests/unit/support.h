/* What the suites share: seeded randomness, patterns, and oracles too simple to be wrong. */
#pragma once

#include "input/source.h"
#include "match/matcher.h"

#include <criterion/criterion.h>

/* A number under `bound`. Each test is its own process, so each sees the same sequence. */
uint32_t random_below(uint32_t bound);

/* KGREP_TEST_SCALE=100 runs a hundred times as many random cases. */
size_t test_scale(void);

#define RANDOM_PICK(array) ((array)[random_below(COUNT_OF(array))])

/* What a random pattern is made of. */
struct grammar {
    const char *const *atoms;
    size_t atom_count;
    const char *const *assertions;
    size_t assertion_count;
    const char *const *repeats;
    size_t repeat_count;
    const char *const *openers;
    size_t opener_count;
};

#define LIST(...) (const char *const[]){__VA_ARGS__}, COUNT_OF(((const char *const[]){__VA_ARGS__}))

void random_pattern(byte_vec *out, const struct grammar *grammar, unsigned depth);
void random_text(byte_vec *out, const char *const *pieces, size_t piece_count, size_t most);

/* A source that gives a few bytes at a time, and now and then pauses. */
struct trickle {
    struct source source;
    struct slice rest;
};

struct trickle trickle_of(struct slice bytes, struct error *error);

/* A descriptor, at its start, of a file that has these bytes and no name. */
int temporary_file(struct slice bytes);

struct match_options native_options(void);

/* Patterns are parted by line ends. NULL if one is bad. */
struct matcher *compile_patterns(const char *patterns, const struct match_options *options);

/* The matches in `text`, which is copied to get its padding. The caller frees them. */
struct matches find_matches(struct match_scratch *scratch, struct slice text, enum match_detail detail);

bool same_spans(const span_vec *a, const span_vec *b);

/* What a matcher should find, by trying every start and every way through the tree. Lines must be
 * under 64 bytes. */
struct matches naive_matches(const char *patterns, const struct match_options *options, struct slice text,
                             bool crlf);
