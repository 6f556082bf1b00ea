/* One file's chunks through the pipeline. This is the only place that sees all the stages. */
#pragma once

#include "run/carry.h"
#include "run/delivery.h"
#include "run/intake.h"

/* Bytes that are not UTF-8 are worth a warning if they may be why nothing is selected. */
enum stray_search { STRAYS_IGNORED, STRAYS_SOUGHT, STRAYS_FOUND };

/* The ordered stages have a part each. The parallel ones, `work` and `format`, change only their job, their
 * searcher and `strays`. */
struct chunk_stages {
    const struct running_search *search;
    struct report_file file;
    _Atomic enum stray_search strays;
    struct intake intake;
    struct carry carry;
    struct file_survey survey; /* `link` has it */
    struct delivery delivery;
};

/* Runs until the intake gives no more, or the carry or the delivery stops it. The calling thread has
 * `searcher`. */
void chunk_stages_run(struct chunk_stages *stages, struct searcher *searcher);
