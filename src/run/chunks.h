/* One file's chunks through the pipeline. */
#pragma once

#include "run/file_search.h"

/* Runs until the file's windows, or its cutter, give no more. */
void chunks_search(struct file_search *file, struct searcher *searcher);

/* A waiter for a file_search: writes all output so far, then waits for input. */
bool chunks_wait_for_input(void *file, int descriptor);
