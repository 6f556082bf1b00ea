/* The level that a line gives under a key. If it has several such keys, a name beats a number, and after that
 * the order of the table in level_key.c decides. */
#pragma once

#include "logs/fields/field.h"

/* How a line's keys give its level. Lines of one JSON shape have the same form, so it is stored with the
 * shape. */
enum level_form {
    LEVEL_FORM_UNKNOWN, /* only for a shape: the form depends on the values */
    LEVEL_FORM_NO_KEY,
    LEVEL_FORM_IMPLIED, /* Serilog leaves out the key for Information */
    LEVEL_FORM_NAME,
    LEVEL_FORM_NUMBER, /* and above: add the number's level_scale */
};

/* The best level key so far. A zeroed one has seen no key. */
struct level_choice {
    struct field field;               /* of the best key so far */
    unsigned score;                   /* 0 if there is none */
    unsigned keys_seen, strings_seen; /* a bit for each entry of the table */
    unsigned writer_signs;            /* a bit for each other key that shows which program wrote the line */
};

/* Each of these updates the choice with more keys. */
void level_key_in_json(struct slice object, struct level_choice *choice);
void level_key_in_pairs(struct slice text, struct level_choice *choice);
void level_key_consider(const struct field *field, struct level_choice *choice);

/* Whether no later key could be better. */
bool level_choice_is_final(const struct level_choice *choice);

/* The level_form of the choice. With `for_a_shape`, it is LEVEL_FORM_UNKNOWN unless the form holds for every
 * line of the same shape whose value is also a name, or also a number. */
unsigned level_choice_form(const struct level_choice *choice, bool for_a_shape);

/* Whether the value is a name, and not a number or nothing. Only the first byte is tested, so that it is
 * cheap to check for a shape. */
static inline bool level_is_a_name(struct slice value)
{
    return value.size && !(value.bytes[0] - (unsigned)'-' <= '9' - '-');
}

/* A quick test, by the first and last letters of the keys that are known. */
static inline bool level_key_may_be(struct slice key)
{
#define LETTER(letter) (UINT32_C(1) << ((letter)&31))
    const uint32_t firsts = LETTER('l') | LETTER('s') | LETTER('p') | LETTER('e') | LETTER('a') | LETTER('@');
    const uint32_t lasts = LETTER('l') | LETTER('y') | LETTER('e') | LETTER('t') | LETTER('o') | LETTER('r');
    return key.size && firsts & LETTER(key.bytes[0]) &&
           (key.size == 1 || lasts & LETTER(key.bytes[key.size - 1]));
#undef LETTER
}

bool level_key_is_known(struct slice key);

/* Whether the last word of a pair's key could be that of a level key. */
bool level_key_may_end_in(struct slice word);

/* Native patterns, of which a line matches one if its level is a number under a key, or is implied. JSON with
 * a name under the key matches too, since reading it by its shape is as quick as filtering it. */
#define LEVEL_KEY_SIGNS                                                                              \
    "(?i:level|lvl|severity|@l)(\"|[\\w-]*\\\\*\"\\s*:\\s*[\\\\\" ]*[0-9]|[\\w-]*\\\\*\"?=[\\\\\"' " \
    "]*[0-9])|"                                                                                      \
    "PRIORITY|\"(s|L)\\\\*\"\\s*:\\s*[\\\\\" ]*[0-9]|"
#define LEVEL_IMPLIED_SIGN "\"@t|"
