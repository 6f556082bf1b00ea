/* Which rows of a table lie on a path from its start, or to an accepting state. */
#pragma once

#include "algebra/table.h"

id_vec table_unreachable_rows(const struct table *table);

/* Those on a path from the start to an accepting state. */
id_vec table_useful_rows(const struct table *table);
