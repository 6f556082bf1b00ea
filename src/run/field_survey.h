/* Whether the fields that a search names are in its files at all, so that a misspelt one is not taken for a
 * quiet log. Any thread may use it. */
#pragma once

#include "output/page.h"
#include "select/filter.h"

#include <pthread.h>

enum { SURVEYED_LINES = 1000 };

typedef VEC(const struct field_set *) field_set_vec;

struct field_survey {
    const field_set_vec *sets;
    struct line_ending ending;
    atomic_bool is_needed; /* some field has not been seen */

    pthread_mutex_t lock; /* over the rest */
    VEC(uint64_t) unseen; /* by set, a bit for each field */
    struct intern present;
    bool has_lines;
};

/* It borrows the sets. */
void field_survey_init(struct field_survey *survey, const field_set_vec *sets, struct line_ending ending);

/* For a file's chunks in order. `lines_left` starts at SURVEYED_LINES. */
void field_survey_feed(struct field_survey *survey, const struct chunk_view *view, size_t *lines_left);

/* With `warns`, it adds a message for each field that was not seen. */
void field_survey_close(struct field_survey *survey, bool warns, struct page *page);
