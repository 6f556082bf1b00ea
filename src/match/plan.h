/* Choosing a technique, and choosing again when it proves slow.
 *
 * Each technique that suits the pattern is prepared from a sample of the input and says what it
 * should cost. The cheapest runs; the work it really causes is counted and replaces its estimate. */
#pragma once

#include "match/hunt.h"
#include "match/sample.h"

/* A technique is given about this much at a time. One that computes more than it reads should fetch this
 * far ahead, so that the next piece's first pass does not wait on memory. */
#define PLAN_PIECE_BYTES ((size_t)64 << 10)

struct plan_request {
    const struct matcher *matcher;
    const struct ast *tree; /* NULL when the plan is for the literal set */
    struct line_ending ending;
    bool wants_starts;
    const struct sample *sample;
};

struct preparation {
    void *state;
    float cost;                /* cycles for each byte */
    struct byteset exceptions; /* it must not be given a line with one of these bytes */
};

struct technique {
    const char *name;
    bool for_literal_set;
    float least_cost; /* it is not even prepared while another costs less than this */
    bool (*prepare)(const struct plan_request *request,
                    struct preparation *preparation); /* false if unsuited */
    void (*run)(void *state, struct hunt *hunt, struct span lines);
    void (*describe)(const void *state, byte_vec *out);
    void (*release)(void *state);
};

extern const struct technique technique_probes, technique_fingerprints, technique_bitstreams,
    technique_wide_bitstreams, technique_anchored, technique_streams, technique_set_runs,
    technique_set_strides, technique_lines;

const struct technique *technique_named(const char *name);

struct choice {
    const struct technique *technique;
    bool prepared, suits;
    void *state;
    struct byte_class exceptions;
    float estimate; /* as prepared */
    float cost;     /* as last seen */
};

/* Zero it, then set `tree` and `wants_starts`. */
struct plan {
    const struct ast *tree;
    bool wants_starts;
    VEC(struct choice) choices;
    size_t current;
    size_t bytes, next_preparation;
    size_t trial_bytes, trial_work;
};

void plan_run(struct plan *plan, struct hunt *hunt, struct span lines);
void plan_free(struct plan *plan);

/* Appends a `plan:` line for each technique that suits, cheapest first, judged with no input. */
void plan_explain(struct plan *plan, const struct match_scratch *scratch, byte_vec *out);
