/* A long line that Docker or a Kubernetes runtime has split into parts, each on a line of its own. */
#pragma once

#include "base/bytes.h"

/* Whether the line, which may have its ending, goes on in the next. */
bool split_line_goes_on(struct slice line);

/* If the first of these lines does, takes it and its other parts off, and returns them as one line in the
 * form of the first. That is in `room`, with TEXT_PADDING on either side and no ending. Otherwise it returns
 * an empty text. */
struct slice split_line_join(struct slice *lines, struct line_ending ending, byte_vec *room);

/* Native patterns, of which the first part of any such line matches one. */
#define SPLIT_LINE_SIGNS " std(out|err) P|\\{\"log\":\"|"
