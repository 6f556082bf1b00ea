/* What is printed and counted once all of a file's lines have gone to the report. */
#pragma once

#include "run/ordered_output.h"
#include "run/running_search.h"

/* Completes the result's totals, and gives what the report prints after a file. */
void file_ending_give(const struct running_search *search, struct ordered_output *output,
                      const struct report_file *file, struct file_result *result);
