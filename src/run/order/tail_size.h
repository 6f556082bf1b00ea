/* How much of a plain file's end to search for --last. The search is tried again from further back until it
 * has enough. */
#pragma once

#include "run/intake.h"
#include "run/order/backlog.h"

uint64_t tail_first_size(const struct intake *intake);

/* After a try: whether reading from further back could change the backlog, which may be NULL. */
bool tail_is_too_short(const struct intake *intake, struct backlog *backlog);

/* If so. It is 0 for the whole file. */
uint64_t tail_next_size(const struct intake *intake, const struct backlog *backlog);
