/* The options that narrow a question to a template, a value or a span of time. Each function adds pairs of
 * words, or fails with the reason. */
#pragma once

#include "report/time_bins.h"
#include "view/question.h"

/* The pattern selects each line of the template, and any other that its text and wildcards fit. */
bool narrow_to_template(const struct question *question, struct slice template, word_vec *words,
                        struct error *error);
bool narrow_to_value(const struct question *question, struct slice name, struct slice value, word_vec *words,
                     struct error *error);
void narrow_to_time(const struct question *question, struct time_rows rows, size_t row, word_vec *words);
