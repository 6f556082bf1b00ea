/* The report of --count-matches: how many matches each file has. As in ripgrep, a file with none is left out.
 */
#include "report/reports.h"

struct match_count_report {
    struct report report;
    const struct line_style *style;
};

static struct report_receipt take(struct report_scratch *scratch, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)scratch, (void)file, (void)page;
    struct report_receipt receipt = {0};
    for (struct shown_run run; excerpt_next_run(excerpt, &run);)
        for (struct line line; excerpt_next_line(excerpt, &run, &line);)
            receipt.matches += line.match_count;
    receipt.matches -= receipt.matches && excerpt->chunk.view->chunk->begun;
    return receipt;
}

static void merge(struct report_scratch *scratch)
{
    (void)scratch;
}

/* Lines selected by -v, or by --where with no pattern, have no matches. Then the lines are counted
 * instead. */
static void end_file(const struct report *report, const struct report_file *file,
                     const struct file_result *result, struct page *page)
{
    struct printer printer = report_printer(((const struct match_count_report *)report)->style, file, page);
    if (result->totals.selected)
        print_count(&printer, result->totals.matches ? result->totals.matches : result->totals.selected);
}

struct report *report_match_count(const struct report_options *options)
{
    static const struct report_kind kind = {sizeof(struct report_scratch), take, merge, .end_file = end_file};
    struct match_count_report *report = memory_zeroed(1, sizeof *report);
    *report =
        (struct match_count_report){{&kind,
                                     {ASKS_SPANS | ASKS_EMPTY_MATCHES, WAIVES_THE_UNSELECTED | WAIVES_JOINS},
                                     .takes_binary = true},
                                    options->style};
    return &report->report;
}
