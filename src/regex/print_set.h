/* Symbols and sets of symbols, as text that the parsers read back. */
#pragma once

#include "regex/charset.h"

enum { LARGEST_SPELLED_CLASS = 32 };

struct notation {
    bool textbook;
    bool bytes;         /* symbols are bytes of a single-byte locale */
    bool core_only;     /* spell out +, ? and classes of up to LARGEST_SPELLED_CLASS symbols */
    bool keeps_classes; /* with `core_only` or `textbook`: spell out only classes of two symbols */
    bool names_classes; /* write \w and its like, where they are shorter */
    bool counts;        /* write repeats as R{m,n}, where that is shorter */
};

/* Whether some textbook may use the symbol as an operator or a constant. To mean itself in textbook notation,
 * it needs a backslash. */
bool symbol_may_be_notation(uint32_t symbol);

/* Appends one symbol, `.` or a bracket class. */
void charset_print(byte_vec *out, const struct charset *set, struct notation notation);

/* Appends the symbol, after a backslash if it is among `special`, or as an escape if it is invisible. */
void symbol_print(byte_vec *out, uint32_t symbol, const char *special, struct notation notation);

/* Appends the symbol as a pattern that matches only itself. */
void symbol_print_literal(byte_vec *out, uint32_t symbol, struct notation notation);

/* Appends the set as a bracket class, however small it is. */
void charset_print_bracket(byte_vec *out, const struct charset *set, struct notation notation);
