/* Which rows of a table lie on a path from its start, or to an accepting state. */
#pragma once

#include "algebra/table.h"

id_vec state_table_unreachable_rows(const struct state_table *table);

/* The rows on a path from the start to an accepting state. */
id_vec state_table_useful_rows(const struct state_table *table);
