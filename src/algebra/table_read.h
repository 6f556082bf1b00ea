/* Reading a transition table: version 1 of the format in doc/automata.md. */
#pragma once

#include "algebra/table.h"
#include "syntax/ast.h"

struct state_table_reading {
    bool is_textbook; /* set this: a column headed λ is then of empty moves, even in a complete DFA */
    bool took_sign_for_letter; /* one headed λ, Λ or ϵ was not */
    size_t line;               /* of a fault */
};

/* The columns' sets go into `syntax`. On an error, `line` is where it is; there is a table to free
 * either way. */
bool state_table_read(struct state_table *table, struct syntax *syntax, struct slice text,
                      struct state_table_reading *reading, struct error *error);
