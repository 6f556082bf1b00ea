/* The text of a masked line or a template, as words and the delimiters between them. Two control bytes stand
 * for what varies; a log's own are masked like digits. */
#pragma once

#include "base/bytes.h"

enum {
    WILD_ONE = 1,        /* any one word */
    WILD_MANY = 2,       /* N in a row: any delimiters and masked words, and up to N other words… */
    MOST_WILD_MANY = 64, /* …or with this many, any number */
};

enum byte_role { ROLE_LETTER, ROLE_DELIMITER, ROLE_DIGIT };

extern const uint8_t byte_roles[256];

static inline bool is_wild(uint8_t byte)
{
    return byte == WILD_ONE || byte == WILD_MANY;
}

/* Takes a word, or else one byte, off a text that is not empty. */
static inline struct slice token_take(struct slice *text)
{
    size_t size = 0;
    while (size < text->size && byte_roles[text->bytes[size]] == ROLE_LETTER)
        size++;
    struct slice token = {text->bytes, size_max(size, 1)};
    *text = (struct slice){text->bytes + token.size, text->size - token.size};
    return token;
}

static inline bool token_is_delimiter(struct slice token)
{
    return byte_roles[token.bytes[0]] == ROLE_DELIMITER;
}

/* Whether it is a word that names the kind of line, as far as its own look tells. A path, a unit, a null or a
 * number in hexadecimal is a value instead. */
bool token_is_fixed(struct slice token);
