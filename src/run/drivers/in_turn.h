/* The driver that searches every file of the walk to its end, with the output in the walk's order. */
#pragma once

#include "run/running_search.h"

void search_in_turn(const struct running_search *search);
