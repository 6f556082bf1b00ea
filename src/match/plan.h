/* Choosing a technique, and choosing again when it proves slow.
 *
 * Each technique that suits the pattern is prepared from a sample of the input, and estimates its cost. The
 * cheapest one runs. The work that it really causes is counted, and replaces its estimate. */
#pragma once

#include "match/technique/technique.h"

/* NULL if there is none of that name. */
const struct technique *technique_named(const char *name);

struct choice {
    const struct technique *technique;
    bool prepared, suits;
    void *state;
    struct byte_class exceptions;
    float estimate; /* cycles for each byte, as estimated from the sample */
    float cost;     /* the same, as corrected by measuring */
};

/* Zero it, then set the first four. */
struct plan {
    const struct part *part;
    bool wants_starts; /* it is for a verifier that tries starts */
    struct line_ending ending;
    const struct technique *forced; /* or NULL */
    VEC(struct choice) choices;
    size_t current;
    size_t bytes, next_preparation;
    size_t trial_bytes, trial_work;
};

void plan_run(struct plan *plan, struct verifier *verifier, struct span lines);
void plan_free(struct plan *plan);

/* Appends a `plan:` line for each technique that suits, cheapest first, judged with no input. */
void plan_explain(struct plan *plan, byte_vec *out);
