/* The reports behind the view of fields. */
#pragma once

#include "report/report.h"

/* Adds to `names` the names of the fields of the first thousand or so units, and then ends the search. */
struct report *report_field_names(const struct row_format *rows, struct intern *names);

/* For each column, a line with its name and how many units have it, and then one for each of its commonest
 * values: the name, the count and the value. They are joined by tabs, and escaped as rows are. A count that
 * is an estimate starts with ~. */
struct report *report_field_values(const struct row_format *rows);
