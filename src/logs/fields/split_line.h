/* A long line that Docker or a Kubernetes runtime has split into fragments, each on a line of its own. */
#pragma once

#include "base/bytes.h"

/* Whether the line, with or without its ending, is continued in the next. */
bool split_line_goes_on(struct slice line);

/* If the first of these lines is continued, takes all its fragments off, and returns them as one line in the
 * form of the first. That is in `room`, with TEXT_PADDING on either side and no ending. Otherwise it returns
 * an empty text. */
struct slice split_line_join(struct slice *lines, struct line_ending ending, byte_vec *room);

/* Native patterns, of which the first fragment of any such line matches one. */
#define SPLIT_LINE_SIGNS " std(out|err) P|\\{\"log\":\"|"
