/* Reading a transition table: version 1 of the format in doc/automata.md. */
#pragma once

#include "algebra/table.h"
#include "syntax/ast.h"

struct state_table_reading {
    /* the caller sets this: a column headed λ then holds the empty moves, even in a complete DFA */
    bool is_textbook;
    bool took_sign_for_letter; /* a column headed λ, Λ or ϵ was read as a letter */
    size_t line;               /* the line of the error, if any */
};

/* The columns' sets are added to `syntax`. The table must be freed even if this fails. */
bool state_table_read(struct state_table *table, struct syntax *syntax, struct slice text,
                      struct state_table_reading *reading, struct error *error);
