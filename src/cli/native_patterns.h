/* Compiling the patterns that kgrep makes for itself, or that a test holds. They are in its own syntax,
 * whatever the command's dialect. */
#pragma once

#include "match/matcher.h"

/* The options for a pattern that may match anywhere, whatever `given` says of the main patterns. */
struct match_options options_for_native_patterns(const struct match_options *given);

/* NULL, with the error, if a pattern is bad. Neither prints anything. */
struct matcher *compile_native(struct slice text, struct match_options options, struct syntax_error *error);
struct matcher *compile_native_list(const pattern_vec *patterns, struct match_options options,
                                    struct syntax_error *error);
