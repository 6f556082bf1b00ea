/* Finding matches: by the tree's plan, the set's, or both. */
#include "match/compiled.h"
#include "match/runs.h"

void matches_give_up(struct matches *matches, size_t at)
{
    matches->gave_up_at = matches->gave_up ? size_min(matches->gave_up_at, at) : at;
    matches->gave_up = true;
}

void matches_clear(struct matches *matches)
{
    matches->line_count = matches->lines.count = matches->spans.count = 0;
    matches->gave_up = false;
}

void matches_free(struct matches *matches)
{
    vec_free(&matches->lines);
    vec_free(&matches->spans);
}

static void run_plan(struct match_scratch *scratch, struct plan *plan, const uint8_t *text, struct span range,
                     enum match_detail detail, struct matches *matches)
{
    struct hunt hunt = hunt_begin(scratch, text, range, detail, matches);
    hunt.literals_only = plan == &scratch->literal_plan && detail <= MATCH_LINES;
    hunt.lists_matches = !hunt.literals_only && hunt.lists_matches;
    plan_run(plan, &hunt, range);
}

/* Each half selects its lines; then the lines of either are listed, if need be, by both at once. */
static void find_with_both(struct match_scratch *scratch, const uint8_t *text, struct span range,
                           enum match_detail detail, struct matches *matches)
{
    struct matches *regular = &scratch->regular_lines;
    matches_clear(regular);
    matches_clear(&scratch->literal_lines);
    /* The backtracker runs from the starts of the whole pattern, which are not the trimmed tree's. */
    run_plan(scratch, scratch->matcher->syntax.traits.irregular ? &scratch->span_plan : &scratch->line_plan,
             text, range, MATCH_LINES, regular);
    if (regular->gave_up)
        range.end = regular->gave_up_at;
    run_plan(scratch, &scratch->literal_plan, text, range, MATCH_LINES, &scratch->literal_lines);
    runs_combine(&regular->lines, RUNS_UNION, &scratch->literal_lines.lines, &scratch->spare);

    struct hunt hunt = hunt_begin(scratch, text, range, detail, matches);
    hunt.lists_matches = detail >= MATCH_SPANS;
    for (size_t i = 0; i < regular->lines.count; i++)
        for (size_t at = regular->lines.items[i].start; at < regular->lines.items[i].end;)
            at = hunt_accept_line(&hunt, at);
    if (regular->gave_up)
        matches_give_up(matches, regular->gave_up_at);
}

void matcher_find(struct match_scratch *scratch, const uint8_t *text, struct span range,
                  enum match_detail detail, struct matches *matches)
{
    const struct matcher *matcher = scratch->matcher;
    if (matcher->literals && matcher->regular)
        find_with_both(scratch, text, range, detail, matches);
    else if (matcher->literals)
        run_plan(scratch, &scratch->literal_plan, text, range, detail, matches);
    else if (detail >= MATCH_SPANS || matcher->syntax.traits.irregular)
        run_plan(scratch, &scratch->span_plan, text, range, detail, matches);
    else
        run_plan(scratch, &scratch->line_plan, text, range, detail, matches);
}
