/* The filter of --unlike: it keeps the units that have a line which fits none of the templates. */
#include "base/limits.h"
#include "input/colour_codes.h"
#include "select/filters.h"
#include "select/line_test.h"

#define LARGEST_CACHE (4 * MIB)

struct unlike_filter {
    struct filter filter;
    const struct templates *templates;
    bool hides_colours;
};

struct unlike_scratch {
    struct line_test lines;
    const struct unlike_filter *filter;
    struct line_ending ending;
    byte_vec visible, masked;
    struct fit_scratch fitting;

    /* Once masked, most lines equal an earlier one, so verdicts are cached, up to LARGEST_CACHE. */
    struct intern seen;
    VEC(bool) fits; /* indexed by a line's number in `seen` */
};

static void *new_scratch(const struct filter *filter, struct line_ending ending)
{
    struct unlike_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->filter = (const struct unlike_filter *)filter;
    scratch->ending = ending;
    return scratch;
}

static void free_scratch(void *state, struct usage *usage)
{
    (void)usage;
    struct unlike_scratch *scratch = state;
    vec_free(&scratch->lines.kept);
    vec_free(&scratch->visible);
    vec_free(&scratch->masked);
    fit_scratch_free(&scratch->fitting);
    intern_free(&scratch->seen);
    vec_free(&scratch->fits);
    free(scratch);
}

static enum line_verdict judge(struct line_test *test, struct slice *lines)
{
    struct unlike_scratch *scratch = (struct unlike_scratch *)test;
    struct slice line = slice_take_line(lines, scratch->ending);
    if (intern_memory(&scratch->seen) > LARGEST_CACHE) {
        intern_free(&scratch->seen);
        scratch->fits.count = 0;
    }
    line = scratch->filter->hides_colours ? colour_codes_strip(line, &scratch->visible) : line;
    struct slice masked = template_mask(line, &scratch->masked);
    uint32_t number = intern_add(&scratch->seen, masked.bytes, masked.size);
    if (number == scratch->fits.count)
        vec_push(&scratch->fits, templates_fit(scratch->filter->templates, masked, &scratch->fitting));
    return scratch->fits.items[number] ? LINE_FAILS : LINE_PASSES;
}

static size_t narrow(void *scratch, const struct chunk_view *view, struct matches *selected)
{
    return line_test_narrow(scratch, judge, view, selected);
}

struct filter *unlike_filter_new(const struct templates *templates, bool hides_colours)
{
    static const struct filter_kind kind = {new_scratch, free_scratch, narrow, NULL};
    struct unlike_filter *filter = memory_zeroed(1, sizeof *filter);
    *filter =
        (struct unlike_filter){{&kind, {0, WAIVES_THE_UNSELECTED}, FILTER_TEST}, templates, hides_colours};
    return &filter->filter;
}
