/* --last, for one file on its own. */
#pragma once

#include "run/cursor/file_search.h"

/* Searches the file that is open, and shows its last units. The result is as for file_search_end. */
bool search_last_units(struct file_search *file, struct searcher *searcher);
