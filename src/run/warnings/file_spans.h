/* The span of time that the files of a search cover, judged by their first and last times. Only regular files
 * are read for this. */
#pragma once

#include "run/options.h"

/* The span of the newest file that has times. False if none has. */
bool span_of_newest_file(const struct search_options *options, struct time_range *span);

/* These extend a span; an empty one has NO_TIME at both ends. Of the compressed files, only the one that
 * starts last is read to its end. */
void span_widen(struct time_range *span, struct instant time);
void span_widen_by_files(const struct search_options *options, struct time_range *span);
