/* The kinds of line in a log. Each line is masked, on any thread, and the distinct masked lines are counted.
 * Only those are then clustered, so the result does not depend on the order of the lines. */
#pragma once

#include "base/intern.h"

/* The line, without its ending, with one wildcard for each timestamp and each word that has a digit, but for
 * what keep.h names. It is in `buffer`. */
struct slice template_mask(struct slice line, byte_vec *buffer);

/* The same for values that are joined by tabs. One that is a path keeps its segments that have no digit. */
struct slice template_mask_row(struct slice row, byte_vec *buffer);

struct template
{
    byte_vec text; /* with the wildcards of token.h */
    uint64_t count;
};

/* A zeroed one is empty. It is constant once it has been indexed. */
struct templates {
    VEC(struct template) all;

    /* Once it is indexed: the texts again, close together, and where each starts and the last ends. */
    byte_vec sorted;
    size_vec starts;
};

/* Masked lines must be added in an order that depends only on which they are. */
void templates_add(struct templates *templates, struct slice masked, uint64_t count);

/* Replaces those lines with fewer templates. Each line fits the one that has its count. */
void templates_cluster(struct templates *templates);
void templates_free(struct templates *templates);

/* Appends it with <*> for its wildcards. */
void template_append(byte_vec *out, const struct template *template);

/* After the clustering, and before templates_fit. */
void templates_index(struct templates *templates);

/* Templates that start alike, and how far the line can fit that start. */
struct fit_branch {
    size_t first, end;  /* among the templates */
    size_t offset;      /* the size of what they share */
    struct span places; /* in the scratch's */
    size_t steps_left;
};

/* One thread's working space for templates_fit. A zeroed one is ready. */
struct fit_scratch {
    VEC(struct slice) tokens;
    VEC(bool) stays;      /* for each, as token_stays */
    size_t trimmed_count; /* of those, without the spaces at the end */
    size_vec places;      /* numbers of tokens, in order for each branch */
    VEC(struct fit_branch) branches;
};

/* Whether a masked line fits any of them. */
bool templates_fit(const struct templates *templates, struct slice masked, struct fit_scratch *scratch);
void fit_scratch_free(struct fit_scratch *scratch);
