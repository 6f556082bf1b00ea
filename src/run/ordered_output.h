/* Where one file's output goes. While files before it are still being searched it is held in a page,
 * and once that is full, or the file is large, the search waits for its turn and writes directly. */
#pragma once

#include "output/sink.h"
#include "run/pipeline.h"

struct ordered_output {
    struct sink *sink;
    struct job *job; /* NULL once the turn has come */
    struct page *held;
    bool abandoned; /* the search ended before this file */
};

void ordered_output_await_turn(struct ordered_output *output);

/* Empties the page into the output. */
void ordered_output_put(struct ordered_output *output, struct page *page);
