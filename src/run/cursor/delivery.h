/* The `emit` stage of one file's search: it hands each chunk's page to the outlet, and keeps the file's
 * totals. It sees the chunks in order, on one thread at a time. */
#pragma once

#include "run/cursor/outlet.h"
#include "run/ordered_output.h"
#include "run/running_search.h"

/* It must not move. */
struct delivery {
    const struct running_search *search;
    struct report_file file;
    struct ordered_output *output;
    struct outlet *outlet;
    struct outlet to_output; /* the default outlet */

    struct totals totals;
    bool hid_invalid;
    bool damaged; /* the file was cut short under a chunk, and nothing is written from there on */
};

void delivery_init(struct delivery *delivery, const struct running_search *search, struct report_file file,
                   struct ordered_output *output);

/* Hands on a page that was made from this piece, unless the piece is damaged. A piece may have several
 * pages. */
void delivery_put(struct delivery *delivery, const struct piece *piece, struct page *page);

/* Once for each chunk, after its last page. */
void delivery_count(struct delivery *delivery, const struct chunk *chunk, struct report_receipt receipt);

/* Whether nothing more that is found could reach the output. */
static inline bool delivery_is_cut_off(const struct delivery *delivery)
{
    return delivery->damaged || delivery->outlet->has_failed || delivery->output->abandoned ||
           search_is_over(delivery->search);
}

/* A message about the file, in order with its output. With `said`, as ordered_output_say_once. */
static inline void delivery_say(const struct delivery *delivery, const char *words, atomic_bool *said)
{
    ordered_output_say_once(delivery->output, (const char *)delivery->file.name.bytes, words, said);
}

/* Adds its totals to the result, and ends the outlet. */
void delivery_end(struct delivery *delivery, struct file_result *result);
