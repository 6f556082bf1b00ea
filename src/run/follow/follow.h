/* The driver of --follow: it searches files as they grow, by name, through rotation and truncation. */
#pragma once

#include "run/running_search.h"

extern const struct needs follow_needs;

/* Returns only when no name can give more: each is a pipe that has ended or a file that has met -m, and no
 * directory is searched. */
void search_following(const struct running_search *search);
