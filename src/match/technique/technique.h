/* A technique finds, as quickly as it can, the places where a part may match, and hands them to the verifier.
 * It must never miss one, and it may propose as many false ones as it likes. */
#pragma once

#include "match/technique/sample.h"
#include "match/verify.h"

struct plan_request {
    const struct part *part;
    const struct syntax *syntax;
    const struct simd *simd;
    const struct ast *tree; /* the part's `starts` or `selecting`; NULL for a set of strings */
    bool wants_starts;      /* the tree is `starts`, and the verifier will try each start */
    struct line_ending ending;
    const struct sample *sample;
};

struct preparation {
    void *state;
    float cost;                /* cycles for each byte */
    struct byteset exceptions; /* it must not be given a line with one of these bytes */
};

struct technique {
    enum usage_kind kind; /* which also gives its name */
    bool for_literal_set;
    float least_cost; /* a lower bound: it is not even prepared while another costs less */
    bool (*prepare)(const struct plan_request *request,
                    struct preparation *preparation); /* false if it does not suit */
    /* adds its cycles to the verifier's `work` */
    void (*run)(void *state, struct verifier *verifier, struct span lines);
    void (*describe)(const void *state, byte_vec *out);
    void (*release)(void *state);
};

extern const struct technique technique_probes, technique_fingerprints, technique_bitstreams,
    technique_wide_bitstreams, technique_anchored, technique_lanes, technique_set_runs, technique_set_strides,
    technique_lines;
