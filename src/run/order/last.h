/* --last, for one file on its own. */
#pragma once

#include "run/cursor/file_search.h"

/* Searches the file that is open, shows its last units, and returns as file_search_end. */
bool search_last_units(struct file_search *file, struct searcher *searcher);
