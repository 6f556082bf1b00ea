/* Expressions as text that the parsers read back. */
#pragma once

#include "regex/regex.h"

enum { LARGEST_SPELLED_CLASS = 32 };

struct notation {
    bool textbook;
    bool bytes;         /* symbols are bytes of a single-byte locale */
    bool core_only;     /* spell out +, ? and classes of up to LARGEST_SPELLED_CLASS symbols… */
    bool keeps_classes; /* …or of only two */
    bool names_classes; /* write \w and its like, where they are shorter */
    bool counts;        /* and R{m,n} */
};

/* Whether some book may use it as a sign. As a letter, it is then written after a backslash. */
bool symbol_may_be_notation(uint32_t symbol);

/* Appends the expression. False, with part of it appended, if that takes over `limit` bytes. */
bool regex_print(byte_vec *out, const struct regex_pool *pool, regex_id id, struct notation notation,
                 size_t limit);

/* Appends one symbol, `.` or a bracket class. */
void charset_print(byte_vec *out, const struct charset *set, struct notation notation);

void charset_print_bracket(byte_vec *out, const struct charset *set, struct notation notation);

/* Appends the symbol, after a backslash if it is among `special`, or as an escape if it is invisible. */
void symbol_print(byte_vec *out, uint32_t symbol, const char *special, struct notation notation);
