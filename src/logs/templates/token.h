/* The text of a masked line or a template, as words and the delimiters between them. Three control bytes have
 * a meaning there. A log's own bytes of those values are masked as digits are. */
#pragma once

#include "base/bytes.h"

enum {
    WILD_ONE = 1,        /* any one word */
    WILD_MANY = 2,       /* N in a row match any delimiters and masked words, and up to N other words */
    MOST_WILD_MANY = 64, /* this many in a row match any number of words */
    KEEP_MARK = 3,       /* starts a word that is always kept; no other word has a digit */
};

/* A byte with none of these roles is a lower-case letter, or counts as one. */
enum byte_role {
    ROLE_DELIMITER = 1,
    ROLE_WILD = 2,
    ROLE_DIGIT = 4,
    ROLE_CAPITAL = 8, /* a capital or a backslash: either may start a word inside another */
    ROLE_WIDE = 16, /* it starts a character of three bytes or more, as in the scripts that have no spaces */
};

extern const uint8_t byte_roles[256];

static inline bool is_wild(uint8_t byte)
{
    return byte_roles[byte] & ROLE_WILD;
}

static inline bool is_delimiter(uint8_t byte)
{
    return byte_roles[byte] & ROLE_DELIMITER;
}

static inline bool is_in_a_word(uint8_t byte)
{
    return !(byte_roles[byte] & (ROLE_DELIMITER | ROLE_WILD));
}

/* Takes a word, or else one byte, off a text that is not empty. */
static inline struct slice token_take(struct slice *text)
{
    size_t size = 0;
    while (size < text->size && is_in_a_word(text->bytes[size]))
        size++;
    struct slice token = {text->bytes, size_max(size, 1)};
    *text = slice_after(*text, token.size);
    return token;
}

static inline bool token_is_delimiter(struct slice token)
{
    return is_delimiter(token.bytes[0]);
}

/* Whether it is a "fixed" word: one that, by its look alone, helps to name the kind of line. A path, a unit,
 * a null or a hexadecimal number is a value instead. */
bool token_is_fixed(struct slice token);

/* Whether no wildcard may ever stand for it: it has KEEP_MARK, or is a level or the name of an exception.
 * Such a word is also fixed. */
bool token_is_kept(struct slice token);

/* Whether it is like KeyError or java.io.IOException. */
bool word_names_an_exception(struct slice word);

/* Wildcards count as words. */
static inline size_t tokens_count_words(struct slice text)
{
    size_t count = 0;
    while (text.size)
        count += !token_is_delimiter(token_take(&text));
    return count;
}

static inline void append_wild_many(byte_vec *out, size_t words)
{
    bytes_append_repeated(out, WILD_MANY, size_min(size_max(words, 1), MOST_WILD_MANY));
}
