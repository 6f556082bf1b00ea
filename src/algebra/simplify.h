/* Constructors that keep an expression short, by more identities than the core's own apply. They take
 * time in proportion to their operands, so past a few hundred nodes they fall back on the core's.
 *
 *   R|S = S, if R is plainly within S        ε|RR* = R*              RS|RT = R(S|T)      SR|TR = (S|T)R
 *   R*S = SR* = R*, if S is within R* and matches ε                  R*R = RR*
 *   (R*|S)* = (R|S)*        (RR*|S)* = (R|S)*        (RS)* = (R|S)*, if both match ε */
#pragma once

#include "regex/regex.h"

regex_id simple_union(struct regex_pool *pool, regex_id a, regex_id b);
regex_id simple_concat(struct regex_pool *pool, regex_id a, regex_id b);
regex_id simple_star(struct regex_pool *pool, regex_id body);

/* The expression rebuilt with those constructors, from its leaves up. */
regex_id regex_simplify(struct regex_pool *pool, regex_id root);
