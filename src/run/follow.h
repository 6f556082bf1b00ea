/* --follow: searching files as they grow, by name, through rotation and truncation. */
#pragma once

#include "run/shared.h"

/* Returns only when no file can give more: each is a pipe that has ended, or has met -m. */
void search_following(struct search *search);
