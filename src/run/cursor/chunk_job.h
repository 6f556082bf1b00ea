/* One chunk on its way through the pipeline. Each stage makes one member, and is handed only that and what it
 * reads. */
#pragma once

#include "report/report.h"
#include "run/pipeline.h"

/* Made by `fill`. If claiming the piece did not load it, `work` does. */
struct chunk_input {
    struct piece piece;
    struct file_state state;

    /* Storage that `state` points to. */
    span_vec long_rows;
    line_number_vec origins;
};

/* Made by `link`. */
struct chunk_place {
    bool is_dropped; /* it is to be read again, or passed over as binary */
    uint64_t first_line;
    struct chunk_context context;
};

struct chunk_job {
    struct job job;
    struct chunk_input input;
    struct selection selection; /* from `work`; `link` may shorten it for -m */
    struct chunk_place place;
    struct page page; /* from `format`, with the receipt */
    struct report_receipt receipt;
};
