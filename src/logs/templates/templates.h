/* The kinds of line in a log. Each line is masked, on any thread, and the distinct masked lines are counted.
 * Only those are then clustered into templates, so the result does not depend on the order of the lines. */
#pragma once

#include "base/intern.h"

/* Masks a line, which has no ending. Each timestamp, and each word with a digit, becomes one wildcard, except
 * for what keep.h lists. The result is in `buffer`. */
struct slice template_mask(struct slice line, byte_vec *buffer);

/* The same for values that are joined by tabs. A value that is a path keeps its segments that have no
 * digit. */
struct slice template_mask_row(struct slice row, byte_vec *buffer);

struct template
{
    byte_vec text; /* with the wildcards of token.h */
    uint64_t count;
};

/* A set of templates. A zeroed one is empty. It is constant once it has been indexed. */
struct templates {
    VEC(struct template) all;

    /* Once it is indexed: the texts again, packed together, and the offset of each and of their end. */
    byte_vec sorted;
    size_vec starts;
};

/* The masked lines must be added in an order that depends only on their text, such as sorted. */
void templates_add(struct templates *templates, struct slice masked, uint64_t count);

/* Replaces the masked lines with fewer templates. Each line fits the template that has its count. */
void templates_cluster(struct templates *templates);
void templates_free(struct templates *templates);

/* Appends the template, with <*> for its wildcards. */
void template_append(byte_vec *out, const struct template *template);

/* Sorts the templates for templates_fit. Call it after clustering. */
void templates_index(struct templates *templates);

/* A range of templates that start alike, and the places in the line where that start can end. */
struct fit_branch {
    size_t first, end;  /* indexes of the templates */
    size_t offset;      /* the size of the start that they share */
    struct span places; /* a range of the scratch's `places` */
    size_t steps_left;
};

/* One thread's working space for templates_fit. A zeroed one is ready. */
struct fit_scratch {
    VEC(struct slice) tokens;
    VEC(bool) is_kept;    /* for each token, token_is_kept */
    size_t trimmed_count; /* the count of tokens without the spaces at the end */
    size_vec places;      /* counts of tokens, sorted within each branch */
    VEC(struct fit_branch) branches;
};

/* Whether a masked line fits any of the templates. */
bool templates_fit(const struct templates *templates, struct slice masked, struct fit_scratch *scratch);
void fit_scratch_free(struct fit_scratch *scratch);
