/* Building a matcher's gates; see compiled.h. The parts' covers must have been made. */
#pragma once

#include "match/compiled.h"

/* For a list of several parts, or a fuzzy one. */
void gates_for_parts(struct matcher *matcher);

/* For a list that crosses lines: its two gates, and the automata `unfinished` and `rest`. */
void gates_for_crossing(struct matcher *matcher);
