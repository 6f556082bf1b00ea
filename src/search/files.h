/* Searching every file of the walk. Small files go to the threads whole, several to a job. */
#pragma once

#include "search/shared.h"

void search_files(struct search *search);
