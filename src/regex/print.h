/* Expressions as text that the parsers read back. */
#pragma once

#include "regex/regex.h"

struct notation {
    bool textbook;
    bool bytes;     /* symbols are bytes of a single-byte locale */
    bool core_only; /* spell out +, ? and classes of up to 32 symbols */
};

/* Appends the expression. False, with part of it appended, if that takes over `limit` bytes. */
bool regex_print(byte_vec *out, const struct regex_pool *pool, regex_id id, struct notation notation,
                 size_t limit);

/* Appends one symbol, `.` or a bracket class. */
void charset_print(byte_vec *out, const struct charset *set, struct notation notation);

void charset_print_bracket(byte_vec *out, const struct charset *set, struct notation notation);

/* Appends the symbol, after a backslash if it is among `special`, or as an escape if it is invisible. */
void symbol_print(byte_vec *out, uint32_t symbol, const char *special, struct notation notation);
