#include "match/plan.h"

#include "base/limits.h"

/* An input smaller than this is searched line by line in less time than a technique could be prepared. */
#define SMALLEST_PLANNED_INPUT (8 * KIB)
#define FIRST_REVIEW (4 * MIB)
#define UNSUITED_COST 1e9F
enum { REVIEW_SPACING = 8 };

static const struct technique *const techniques[] = {
    &technique_probes,          &technique_fingerprints, &technique_bitstreams,
    &technique_wide_bitstreams, &technique_anchored,     &technique_lanes,
    &technique_set_runs,        &technique_set_strides,  &technique_lines,
};

const struct technique *technique_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(techniques); i++)
        if (strcmp(usage_kind_name(techniques[i]->kind), name) == 0)
            return techniques[i];
    return strcmp(name, "streams") == 0 ? &technique_lanes : NULL; /* KGREP_PLAN takes both names */
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->choices.count; i++)
        if (plan->choices.items[i].suits)
            plan->choices.items[i].technique->release(plan->choices.items[i].state);
    vec_free(&plan->choices);
}

static void choose_cheapest(struct plan *plan)
{
    plan->current = 0;
    for (size_t i = 1; i < plan->choices.count; i++)
        if (plan->choices.items[i].cost < plan->choices.items[plan->current].cost)
            plan->current = i;
    plan->trial_bytes = plan->trial_work = 0;
}

/* The only technique that the plan may use besides `lines`, or NULL if it may use any. */
static const struct technique *forced_technique(const struct plan *plan)
{
    /* The other techniques would search for the pattern with no edits. They serve its gate. */
    if (plan->part->kind == PART_FUZZY)
        return plan->forced == &technique_lines ? plan->forced : &technique_lanes;
    const struct technique *forced = plan->forced;
    if (forced == &technique_lines ||
        (forced && forced->for_literal_set == (plan->part->kind == PART_STRINGS)))
        return forced;
    /* Forcing an engine asks for all the text to go through it. */
    return plan->part->basis->engine == ENGINE_ADAPTIVE ? NULL : &technique_lanes;
}

static void list_choices(struct plan *plan)
{
    const struct technique *forced = forced_technique(plan);
    plan_free(plan);
    for (size_t i = 0; i < COUNT_OF(techniques); i++) {
        const struct technique *technique = techniques[i];
        bool allowed = technique->for_literal_set == (plan->part->kind == PART_STRINGS) &&
                       (!forced || technique == forced);
        if (allowed || technique == &technique_lines)
            vec_push(&plan->choices, (struct choice){technique, .estimate = technique->least_cost,
                                                     .cost = technique->least_cost});
    }
    choose_cheapest(plan);
    plan->next_preparation = size_max(FIRST_REVIEW, plan->bytes * REVIEW_SPACING);
}

static void prepare(const struct plan *plan, struct choice *choice, const struct sample *sample)
{
    const struct part *part = plan->part;
    struct plan_request request = {part,
                                   &part->basis->syntax,
                                   part->basis->simd,
                                   plan->wants_starts ? part->starts : part->selecting,
                                   plan->wants_starts,
                                   plan->ending,
                                   sample};
    struct preparation made = {0};
    choice->prepared = true;
    choice->suits = choice->technique->prepare(&request, &made);
    choice->state = made.state;
    choice->exceptions = byte_class_of(&made.exceptions);
    choice->estimate = choice->cost = choice->suits ? made.cost : UNSUITED_COST;
}

/* Techniques are prepared lazily. Each starts at a lower bound of its cost, so it is enough to prepare the
 * cheapest until the cheapest is a prepared one. */
static void prepare_cheapest(struct plan *plan, struct slice text)
{
    struct sample sample;
    sample_init(&sample, text);
    for (; !plan->choices.items[plan->current].prepared; choose_cheapest(plan))
        prepare(plan, &plan->choices.items[plan->current], &sample);
}

/* Moves the current technique's cost towards what was measured, and chooses again. The others' costs drift
 * back towards their estimates, so that one which met a bad stretch is tried again. */
static void update_costs(struct plan *plan)
{
    for (size_t i = 0; i < plan->choices.count; i++) {
        struct choice *choice = &plan->choices.items[i];
        if (i == plan->current && choice->technique != &technique_lines)
            choice->cost += ((float)plan->trial_work / (float)plan->trial_bytes - choice->cost) / 3;
        else
            choice->cost += (choice->estimate - choice->cost) / 256;
    }
    choose_cheapest(plan);
}

/* Runs a technique on the lines, except that a line with one of its exception bytes goes straight to the
 * verifier. */
static void run_choice(const struct choice *choice, struct verifier *verifier, struct span lines)
{
    bool has_exceptions = !byteset_is_empty(&choice->exceptions.members);
    while (lines.start < lines.end && !verifier->matches->gave_up) {
        struct hits exception = {0};
        if (has_exceptions)
            exception =
                verifier->simd->find_class(&choice->exceptions, verifier->text, lines.start, lines.end);
        size_t plain_end = lines.end;
        if (exception.mask)
            plain_end = line_start(verifier->text, lines.start,
                                   exception.at + (size_t)__builtin_ctzll(exception.mask),
                                   verifier->ending.terminator);
        if (lines.start < plain_end)
            choice->technique->run(choice->state, verifier, (struct span){lines.start, plain_end});
        lines.start =
            exception.mask && !verifier->matches->gave_up ? verify_line(verifier, plain_end) : lines.end;
    }
}

/* Whether the techniques should be prepared afresh. */
static bool is_due(const struct plan *plan)
{
    if (plan->choices.count == 0)
        return true;
    /* If the text has changed, a new sample may show other bytes to be the rare ones. */
    const struct choice *choice = &plan->choices.items[plan->current];
    return plan->bytes >= plan->next_preparation && choice->cost > 2 * choice->estimate;
}

void plan_run(struct plan *plan, struct verifier *verifier, struct span lines)
{
    struct engines_shared *shared = verifier->engines->shared;
    uint64_t *usage = shared->usage.bytes;
    if (plan->bytes + (lines.end - lines.start) < SMALLEST_PLANNED_INPUT && !plan->forced &&
        plan->part->basis->engine == ENGINE_ADAPTIVE) {
        usage[USAGE_LINES] += lines.end - lines.start;
        plan->bytes += lines.end - lines.start;
        technique_lines.run(NULL, verifier, lines);
        return;
    }
    while (lines.start < lines.end && !verifier->matches->gave_up) {
        if (is_due(plan))
            list_choices(plan);
        if (!plan->choices.items[plan->current].prepared)
            prepare_cheapest(plan, (struct slice){verifier->text + lines.start, lines.end - lines.start});
        struct span portion = lines;
        if (lines.end - lines.start > MATCH_PORTION_BYTES + MATCH_PORTION_BYTES / 2)
            portion.end = line_after(verifier->text, lines.start + MATCH_PORTION_BYTES, lines.end,
                                     verifier->ending.terminator);
        verifier->work = 0;
        size_t work_before = engines_work(shared);
        run_choice(&plan->choices.items[plan->current], verifier, portion);
        usage[plan->choices.items[plan->current].technique->kind] += portion.end - portion.start;
        plan->bytes += portion.end - portion.start;
        plan->trial_bytes += portion.end - portion.start;
        plan->trial_work += verifier->work + (engines_work(shared) - work_before);
        if (plan->trial_bytes >= MATCH_PORTION_BYTES / 2)
            update_costs(plan);
        lines.start = portion.end;
    }
}

static int compare_costs(const void *a, const void *b)
{
    float left = ((const struct choice *)a)->cost;
    float right = ((const struct choice *)b)->cost;
    return (left > right) - (left < right);
}

void plan_explain(struct plan *plan, byte_vec *out)
{
    struct sample sample;
    sample_init(&sample, slice_of(""));
    list_choices(plan);
    for (size_t i = 0; i < plan->choices.count; i++)
        prepare(plan, &plan->choices.items[i], &sample);
    vec_sort(&plan->choices, compare_costs);
    for (size_t i = 0; i < plan->choices.count; i++) {
        const struct choice *choice = &plan->choices.items[i];
        if (!choice->suits || (i > 0 && choice->technique == &technique_lines))
            break;
        bytes_printf(out, "plan: %s%s: ", i ? "else " : "", usage_kind_name(choice->technique->kind));
        choice->technique->describe(choice->state, out);
        if (!byteset_is_empty(&choice->exceptions.members))
            bytes_append_string(out, "; a line with certain non-ASCII characters is checked alone");
        vec_push(out, '\n');
    }
}
