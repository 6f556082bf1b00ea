/* The warnings about one file, where its answer may not be what it seems: its encoding, times that cannot be
 * read, and what the survey of its fields finds. */
#pragma once

#include "run/cursor/delivery.h"
#include "run/cursor/intake.h"

/* "Strays" are bytes that are not UTF-8. They are worth a warning if they may be why nothing is selected. */
enum stray_search { STRAYS_IGNORED, STRAYS_SOUGHT, STRAYS_FOUND, STRAYS_TOLD };

/* Set it up with file_warnings_open. */
struct file_warnings {
    _Atomic enum stray_search strays;
    bool has_told_of_narrow_lines, has_told_of_split_rows;
    struct file_survey survey; /* the `link` stage feeds it */
};

/* Call it once the text is open, and before any of it is read. It leaves the survey as it is. */
void file_warnings_open(struct file_warnings *warnings, const struct delivery *delivery,
                        const struct text *text);

/* On any thread, for each chunk that has been searched. */
void file_warnings_look_for_strays(struct file_warnings *warnings, const struct simd *simd,
                                   const struct chunk *chunk, const struct selection *selection);

/* Gives the warnings that are due. Call it between runs of the pipeline. */
void file_warnings_give(struct file_warnings *warnings, const struct delivery *delivery,
                        const struct intake *intake, bool has_selected);
