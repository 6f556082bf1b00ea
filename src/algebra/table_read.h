/* Reading a transition table: version 1 of the format in doc/automata.md. */
#pragma once

#include "algebra/table.h"
#include "syntax/ast.h"

/* The columns' sets go into `syntax`. On an error, `line` is where it is; there is a table to free
 * either way. */
bool table_read(struct table *table, struct syntax *syntax, struct slice text, size_t *line,
                struct error *error);
