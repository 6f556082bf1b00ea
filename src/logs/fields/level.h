/* The severity of a line, and the words and numbers that stand for each. */
#pragma once

#include "base/bytes.h"

enum level {
    LEVEL_NONE,
    LEVEL_TRACE,
    LEVEL_DEBUG,
    LEVEL_INFO,
    LEVEL_NOTICE,
    LEVEL_WARN,
    LEVEL_ERROR,
    LEVEL_FATAL
};

#define LEVEL_NAMES "trace, debug, info, notice, warn, error or fatal"

/* Where a word counts as a level. Each kind counts wherever the later kinds do. The "level's place" is just
 * after the time, or the start of the line. */
enum level_reach {
    REACH_USUAL,  /* in the level's place, in any case, even with only a space after it */
    REACH_ALONE,  /* anywhere in capitals or brackets; in the level's place with punctuation after it */
    REACH_PLACED, /* in the level's place, in capitals or as .NET and winston open a line */
    REACH_KEYED,  /* only under a level key */
};

struct level_word {
    char text[sizeof "informational"];
    uint8_t level, reach;
};

/* Looks up a word in any case, which may have a digit after it, as in debug2. NULL if it is not a level. */
const struct level_word *level_word_find(struct slice text);

/* The level of a capital letter, or LEVEL_NONE. */
enum level level_of_letter(uint8_t letter);

/* Whose numbering a level's number is in. */
enum level_scale { SCALE_USUAL, SCALE_SYSLOG, SCALE_OPENTELEMETRY, SCALE_PYTHON, SCALE_GOOGLE };

enum level level_of_number(struct slice text, enum level_scale scale);

/* The level of a word, which may be padded or have slog's offset; of a letter; or of a number of pino's or
 * Monolog's. */
enum level level_of(struct slice text);

/* Appends native patterns, each with a bar after it, for every word and letter of the levels in the bit set
 * `levels`. */
void level_append_spellings(byte_vec *patterns, unsigned levels);
