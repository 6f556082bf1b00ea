/* --having, --sort-by and --top, for any table. */
#pragma once

#include "output/page.h"
#include "report/table/options.h"
#include "report/table/table.h"

/* The rows of a table that are kept, as a table of their own. It must not move. */
struct chosen_rows {
    struct table table;
    const struct table *whole;
    size_vec indexes;
};

/* False, with the error, if the options name a column that is not there. */
bool table_check_names(const struct table_columns *columns, const struct table_options *options,
                       struct error *error);

/* Whether the options depend on the type of a field's values, which their text does not show. */
bool table_options_need_types(const struct table_columns *columns, const struct table_options *options);

/* The names must have been checked. Any warning goes to `warnings`, if that is not NULL. False, with the
 * error, if a pattern gives up. The result is the caller's to free either way. */
bool table_choose(struct chosen_rows *chosen, const struct table *whole, const struct table_options *options,
                  struct page *warnings, struct error *error);
void chosen_rows_free(struct chosen_rows *chosen);
