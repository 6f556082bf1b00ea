/* A table as text that reads back, and as a drawing. */
#pragma once

#include "algebra/table.h"

void state_table_print(byte_vec *out, const struct state_table *table, const struct charset_pool *charsets);

/* Graphviz's DOT, with one edge for all the symbols between two states. */
void state_table_draw(byte_vec *out, const struct state_table *table, const struct charset_pool *charsets);

/* A column's heading: a character, a bracket class or ε. */
void heading_print(byte_vec *out, const struct charset_pool *charsets, charset_id column);

/* `{p, q}`, with `separator` between the names. */
void states_print(byte_vec *out, const struct intern *names, struct cell states, const char *separator);
