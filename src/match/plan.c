#include "match/plan.h"

#include "base/limits.h"
#include "match/compiled.h"

/* Less input than this is searched line by line sooner than anything could be prepared. */
#define SMALLEST_PLANNED_INPUT (8 * KIB)
#define FIRST_REVIEW (4 * MIB)
#define UNSUITED_COST 1e9F
enum { REVIEW_SPACING = 8 };

static const struct technique *const techniques[] = {
    &technique_probes,          &technique_fingerprints, &technique_bitstreams,
    &technique_wide_bitstreams, &technique_anchored,     &technique_streams,
    &technique_set_runs,        &technique_set_strides,  &technique_lines,
};

const struct technique *technique_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(techniques); i++)
        if (strcmp(techniques[i]->name, name) == 0)
            return techniques[i];
    return NULL;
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

static void list_choices(struct plan *plan, const struct matcher *matcher)
{
    plan_free(plan);
    for (size_t i = 0; i < COUNT_OF(techniques); i++) {
        const struct technique *technique = techniques[i];
        bool allowed =
            technique->for_literal_set == !plan->tree && (!matcher->forced || technique == matcher->forced);
        /* Forcing an engine asks for all the text to go through it. */
        if (matcher->engine != ENGINE_ADAPTIVE && !matcher->forced)
            allowed &= technique == &technique_streams;
        if (allowed || technique == &technique_lines)
            vec_push(&plan->choices, (struct choice){technique, .estimate = technique->least_cost,
                                                     .cost = technique->least_cost});
    }
    choose_cheapest(plan);
    plan->next_preparation = size_max(FIRST_REVIEW, plan->bytes * REVIEW_SPACING);
}

static void prepare(const struct plan *plan, struct choice *choice, const struct match_scratch *scratch,
                    const struct sample *sample)
{
    struct plan_request request = {scratch->matcher, plan->tree, scratch->ending, plan->wants_starts, sample};
    struct preparation made = {0};
    choice->prepared = true;
    choice->suits = choice->technique->prepare(&request, &made);
    choice->state = made.state;
    choice->exceptions = byte_class_of(&made.exceptions);
    choice->estimate = choice->cost = choice->suits ? made.cost : UNSUITED_COST;
}

/* Prepares the cheapest until the cheapest is one that has been prepared. */
static void prepare_cheapest(struct plan *plan, const struct match_scratch *scratch, struct slice text)
{
    struct sample sample;
    sample_init(&sample, text);
    for (; !plan->choices.items[plan->current].prepared; choose_cheapest(plan))
        prepare(plan, &plan->choices.items[plan->current], scratch, &sample);
}

/* The others drift back towards their estimates, so that one which met a bad stretch is tried again. */
static void judge(struct plan *plan)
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

static void run_choice(const struct choice *choice, struct hunt *hunt, struct span lines)
{
    bool has_exceptions = !byteset_is_empty(&choice->exceptions.members);
    while (lines.start < lines.end && !hunt->matches->gave_up) {
        struct hits odd = {0};
        if (has_exceptions)
            odd = hunt->simd->find_class(&choice->exceptions, hunt->text, lines.start, lines.end);
        size_t plain_end = lines.end;
        if (odd.mask)
            plain_end = line_start(hunt->text, lines.start, odd.at + (size_t)__builtin_ctzll(odd.mask),
                                   hunt->ending.terminator);
        if (lines.start < plain_end)
            choice->technique->run(choice->state, hunt, (struct span){lines.start, plain_end});
        lines.start = odd.mask && !hunt->matches->gave_up ? hunt_check_line(hunt, plain_end) : lines.end;
    }
}

static bool is_due(const struct plan *plan)
{
    if (plan->choices.count == 0)
        return true;
    /* Other rare bytes may serve better, if the text has changed. */
    const struct choice *choice = &plan->choices.items[plan->current];
    return plan->bytes >= plan->next_preparation && choice->cost > 2 * choice->estimate;
}

void plan_run(struct plan *plan, struct hunt *hunt, struct span lines)
{
    const struct matcher *matcher = hunt->matcher;
    if (plan->bytes + (lines.end - lines.start) < SMALLEST_PLANNED_INPUT && !matcher->forced &&
        !matcher->engine) {
        plan->bytes += lines.end - lines.start;
        technique_lines.run(NULL, hunt, lines);
        return;
    }
    while (lines.start < lines.end && !hunt->matches->gave_up) {
        if (is_due(plan))
            list_choices(plan, matcher);
        if (!plan->choices.items[plan->current].prepared)
            prepare_cheapest(plan, hunt->scratch,
                             (struct slice){hunt->text + lines.start, lines.end - lines.start});
        struct span piece = lines;
        if (lines.end - lines.start > PLAN_PIECE_BYTES + PLAN_PIECE_BYTES / 2)
            piece.end =
                line_after(hunt->text, lines.start + PLAN_PIECE_BYTES, lines.end, hunt->ending.terminator);
        hunt->work = 0;
        run_choice(&plan->choices.items[plan->current], hunt, piece);
        plan->bytes += piece.end - piece.start;
        plan->trial_bytes += piece.end - piece.start;
        plan->trial_work += hunt->work;
        if (plan->trial_bytes >= PLAN_PIECE_BYTES / 2)
            judge(plan);
        lines.start = piece.end;
    }
}

static int compare_costs(const void *a, const void *b)
{
    float left = ((const struct choice *)a)->cost;
    float right = ((const struct choice *)b)->cost;
    return (left > right) - (left < right);
}

void plan_explain(struct plan *plan, const struct match_scratch *scratch, byte_vec *out)
{
    struct sample sample;
    sample_init(&sample, slice_of(""));
    list_choices(plan, scratch->matcher);
    for (size_t i = 0; i < plan->choices.count; i++)
        prepare(plan, &plan->choices.items[i], scratch, &sample);
    vec_sort(&plan->choices, compare_costs);
    for (size_t i = 0; i < plan->choices.count; i++) {
        const struct choice *choice = &plan->choices.items[i];
        if (!choice->suits || (i > 0 && choice->technique == &technique_lines))
            break;
        bytes_printf(out, "plan: %s%s: ", i ? "else " : "", choice->technique->name);
        choice->technique->describe(choice->state, out);
        if (!byteset_is_empty(&choice->exceptions.members))
            bytes_append_string(out, "; a line with certain non-ASCII characters is checked alone");
        vec_push(out, '\n');
    }
}
