/* The driver of --merge. Every file is begun, and what it selects is held. A few files stay open, and are
 * read further as the merge needs them. The others are searched to their ends at once, and if they select
 * much, it goes to a temporary file. So neither memory nor descriptors grow with the files' size or
 * number. */
#pragma once

#include "run/running_search.h"

void search_merging(const struct running_search *search);
