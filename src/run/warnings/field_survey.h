/* What the first lines of each file show that a search cannot answer, so that it is not taken for a quiet
 * log: a field that no file has, values that a test cannot compare, and JSON that is not in lines. */
#pragma once

#include "output/page.h"
#include "select/filter.h"
#include "select/where/test.h"

#include <pthread.h>

/* All that a search reads fields for. It borrows what it points to. */
struct field_uses {
    test_tree_vec tests;
    const struct field_set *rows; /* of --fields and --summary, or NULL */
};

static inline bool field_uses_any(const struct field_uses *uses)
{
    return uses->tests.count || uses->rows;
}

/* Of the tests in their order, and then of the rows. NULL after the last. */
static inline const struct field_set *field_uses_set(const struct field_uses *uses, size_t index)
{
    return index < uses->tests.count    ? &uses->tests.items[index]->fields
           : index == uses->tests.count ? uses->rows
                                        : NULL;
}

/* A whole search's. Any thread may use it. */
struct field_survey {
    const struct field_uses *uses;
    struct line_ending ending;
    bool reads_documents; /* so they draw no warning */
    atomic_bool has_selected;
    atomic_bool has_told_of_incomparable, has_told_of_document;

    pthread_mutex_t lock; /* over the rest */
    VEC(uint64_t) unseen; /* by set, a bit for each field that has been neither seen nor told of */
    struct intern present;
    bool has_lines;
};

/* One file's, for whoever sees its chunks in order. A zeroed one has not begun. */
struct file_survey {
    size_t lines;
    bool is_document;
    byte_vec incomparable, document; /* the warnings that are due, to be given once in a search */
};

/* It borrows `uses`. */
void field_survey_init(struct field_survey *survey, const struct field_uses *uses, struct line_ending ending,
                       bool reads_documents);
void field_survey_free(struct field_survey *survey);

void field_survey_feed(struct field_survey *survey, struct file_survey *file, const struct chunk_view *view);
void file_survey_free(struct file_survey *file);

/* For a field of the rows that some line has had, however far into its file. */
void field_survey_note_shown(struct field_survey *survey, uint64_t fields);

/* Adds a warning about the fields that have not been seen, unless it has before. Those of tests count only
 * while nothing is selected. Returns whether it named one of the rows' fields. */
bool field_survey_tell(struct field_survey *survey, struct page *page);
