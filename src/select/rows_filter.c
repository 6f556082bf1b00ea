/* The filter that drops the lines of a file with columns that are not rows: its header, title, comments and
 * empty lines. */
#include "select/filters.h"
#include "select/line_test.h"

struct rows_scratch {
    struct line_test lines;
    const struct header *header;
    const uint8_t *first_row;
};

static void *new_scratch(const struct filter *filter, struct line_ending ending)
{
    (void)filter, (void)ending;
    return memory_zeroed(1, sizeof(struct rows_scratch));
}

static void free_scratch(void *scratch, struct usage *usage)
{
    (void)usage;
    vec_free(&((struct rows_scratch *)scratch)->lines.kept);
    free(scratch);
}

static inline enum line_verdict judge(struct line_test *test, struct slice *lines)
{
    const struct rows_scratch *scratch = (const struct rows_scratch *)test;
    struct slice line = slice_take_line(lines, HEADER_LINE_ENDING);
    return line.bytes >= scratch->first_row && header_is_over_row(scratch->header, line) ? LINE_PASSES
                                                                                         : LINE_FAILS;
}

static size_t narrow(void *state, const struct chunk_view *view, struct matches *selected)
{
    struct rows_scratch *scratch = state;
    const struct chunk_columns *columns = &view->state->columns;
    if (!columns->header)
        return selected->line_count;
    scratch->header = columns->header;
    scratch->first_row = view->chunk->text + chunk_columns_first_row(columns, view->chunk);
    return line_test_narrow(state, judge, view, selected);
}

struct filter *rows_filter_new(enum filter_role role)
{
    static const struct filter_kind kind = {new_scratch, free_scratch, narrow, NULL};
    struct filter *filter = memory_zeroed(1, sizeof *filter);
    *filter = (struct filter){&kind, {ASKS_COLUMNS, WAIVES_THE_UNSELECTED}, role};
    return filter;
}
