/* Where one file's output goes. While files before it are still being searched it is held in a page,
 * and once that is full, or the file is large, the search waits for its turn and writes directly. */
#pragma once

#include "output/sink.h"
#include "search/pipeline.h"

struct outlet {
    struct sink *sink;
    struct job *job; /* NULL once the turn has come */
    struct page *held;
    bool abandoned; /* the search ended before this file */
};

void outlet_await_turn(struct outlet *outlet);

/* Empties the page into the outlet. */
void outlet_put(struct outlet *outlet, struct page *page);
