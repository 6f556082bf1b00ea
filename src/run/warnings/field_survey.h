/* The survey of each file's first lines, for reasons that a search might find nothing in a log that is not
 * quiet: a field that no file has, values that a test cannot compare, and JSON that is not in lines. */
#pragma once

#include "output/page.h"
#include "select/filter.h"
#include "select/where/test.h"

#include <pthread.h>

/* Everything that a search reads fields for. It borrows what it points to. */
struct field_uses {
    test_tree_vec tests;
    const struct field_set *rows; /* of --fields and --summary, or NULL */
};

static inline bool field_uses_any(const struct field_uses *uses)
{
    return uses->tests.count || uses->rows;
}

/* The field set at `index`: those of the tests in their order, and then that of the rows. NULL after the
 * last. */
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
    bool reads_documents; /* --json-records is on, so JSON documents need no warning */
    atomic_bool has_selected;
    atomic_bool has_told_of_incomparable, has_told_of_document;

    pthread_mutex_t lock; /* guards the members below */
    VEC(uint64_t) unseen; /* for each set, a bit for each field that has been neither seen nor warned of */
    struct intern present;
    bool has_lines;
};

/* One file's part of the survey, for the stage that sees its chunks in order. A zeroed one has not begun. */
struct file_survey {
    size_t lines;
    bool is_document;
    byte_vec incomparable, document; /* the warnings that are due; each is given once in a search */
};

/* It borrows `uses`. */
void field_survey_init(struct field_survey *survey, const struct field_uses *uses, struct line_ending ending,
                       bool reads_documents);
void field_survey_free(struct field_survey *survey);

void field_survey_feed(struct field_survey *survey, struct file_survey *file, const struct chunk_view *view);
void file_survey_free(struct file_survey *file);

/* Notes fields of the rows that some line has had, however far into its file. */
void field_survey_note_shown(struct field_survey *survey, uint64_t fields);

/* Adds a warning about the fields that have not been seen, unless it has before. A test's fields count only
 * while nothing is selected. Returns whether it named one of the rows' fields. */
bool field_survey_tell(struct field_survey *survey, struct page *page);
