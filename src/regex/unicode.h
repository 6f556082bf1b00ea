/* What Unicode says of code points. Nothing here is built at run time. */
#pragma once

#include "regex/charset.h"

/* Adds what \p{name} matches: a general category (`L`, `Nd`), a script (`Greek`, `sc=Grek`, `scx=Han`), a
 * binary property (`Emoji`), a bidirectional class (`bc=AL`) or a grapheme class (`gcb=Extend`). False if
 * there is none. With `extends_scripts`, a bare script also takes the characters that it shares with others.
 */
bool unicode_add_property(range_vec *ranges, struct slice name, bool extends_scripts);

/* Adds a POSIX class (`alpha`). False if there is none. */
bool unicode_add_posix_class(range_vec *ranges, struct slice name);

/* Two letters differ only by case when they map to the same "leader". For GNU grep that is the upper-case
 * letter, and for Perl the simple case folding. The two rules differ on a few letters, such as the Kelvin
 * sign. */
enum case_rule { CASE_BY_UPPER, CASE_BY_FOLDING };

uint32_t unicode_case_leader(enum case_rule rule, uint32_t point);

/* Adds the other cases of every member to a normalized set. */
void unicode_add_other_cases(enum case_rule rule, range_vec *ranges);

/* Splits an accented letter into its last mark and the rest. False if it has none. */
bool unicode_decompose(uint32_t point, uint32_t *base, uint32_t *mark);

/* The letter that `base` and `mark` make, or 0. */
uint32_t unicode_compose(uint32_t base, uint32_t mark);

/* The number of columns that the character takes on a terminal: 0, 1 or 2. */
unsigned unicode_width(uint32_t point);
