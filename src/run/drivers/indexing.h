/* The driver of --index. It searches each file for every line, with the report of index/summarize.h, and
 * gives the pages to a builder. So the index sees just the text, offsets, line numbers and times that a
 * search does. */
#pragma once

#include "run/running_search.h"

void search_indexing(const struct running_search *search);
