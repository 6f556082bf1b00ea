/* Searching every file of the walk. Small files go to the threads whole, several to a job. */
#pragma once

#include "run/shared.h"

void search_in_turn(struct search *search);
