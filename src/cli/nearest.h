/* The option that a mistyped one was probably meant to be. */
#pragma once

#include "cli/option_table.h"

/* `name` is without its dashes. NULL if none is near. */
const struct option_entry *option_nearest(struct slice name);
