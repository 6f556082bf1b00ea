/* -m and context apply to what --last leaves, which is known only at the end. So the held units then go
 * through the same rules as a file's chunks do. */
#pragma once

#include "run/order/backlog.h"

/* For a backlog that has kept only its last units: leaves in it just those that are to be shown. */
void backlog_reselect(struct backlog *backlog, struct selector *selector);
