/* The filters of --where, --unlike and --multiline, each alone on one chunk. */
#include "logs/templates/token.h"
#include "queries.h"
#include "select/selector.h"

static void expect_selected(const struct query *query, const char *lines, const char *wanted)
{
    struct search_strategy strategy =
        search_strategy_for(needs_combine(query_needs(query), (struct needs){0, WAIVES_THE_UNSELECTED}));
    struct selector *selector = selector_new(query, &strategy);
    struct chunk chunk = chunk_of(slice_of(lines), 0);
    struct file_state state = {0};
    struct selection selection = {0};
    byte_vec found = {0};
    chunk.is_last = true;
    struct chunk_view view = selector_view(selector, &chunk, &state);
    selector_select(selector, &view, &selection);
    for (size_t i = 0; i < selection.selected.lines.count; i++) {
        struct span run = selection.selected.lines.items[i];
        bytes_append(&found, chunk.text + run.start, run.end - run.start);
    }
    cr_expect_str_eq(bytes_string(&found), wanted);
    vec_free(&found);
    selection_free(&selection);
    chunk_free(&chunk);
    selector_free(selector, &(struct usage){0});
}

static void expect_passing(const char *text, bool records, const char *lines, const char *wanted)
{
    struct test_query test = test_query_for("");
    struct test_tree tree = {0};
    cr_assert(test_parse(&tree, slice_of(text), false, &(struct syntax_error){0}), "%s", text);
    field_set_bind(&tree.fields, (struct field_rules){.simd = test.query.simd});
    vec_push(&test.query.filters, where_filter_new(&tree));
    test.query.records = records;
    expect_selected(&test.query, lines, wanted);
    test_query_free(&test);
    test_tree_free(&tree);
}

Test(filters, where_compares_by_type_and_a_missing_field_fails)
{
    const char *lines = "n=9\n{\"n\":10}\nn=1e2\nm=50\nn=ten\n";
    expect_passing("n>9", false, lines, "{\"n\":10}\nn=1e2\n");
    expect_passing("n!=10", false, lines, "n=9\nn=1e2\nn=ten\n");
    expect_passing("not n=10", false, lines, "n=9\nn=1e2\nm=50\nn=ten\n");
    expect_passing("n in (ten, 100) or m", false, lines, "n=1e2\nm=50\nn=ten\n");
    expect_passing("t>1m", false, "t=59s\nt=1m1s\nt=2000ms\n", "t=1m1s\n");
    expect_passing("level>=warn", false, "INFO a\nERRO b\nlevel=warning\n", "ERRO b\nlevel=warning\n");
}

Test(filters, where_joins_the_answers_of_a_records_lines)
{
    const char *lines = "a=1\n b=2\na=1\n b=3\n";
    expect_passing("a=1 and b=2", true, lines, "a=1\n b=2\n");
    expect_passing("a=1 and b=2", false, lines, "");
}

static void learn(struct templates *templates, struct slice lines)
{
    byte_vec masked = {0};
    for (struct slice line; slice_next_line(&lines, &line);)
        templates_add(templates, template_mask(line, &masked), 1);
    vec_free(&masked);
}

Test(filters, unlike_keeps_what_fits_no_template)
{
    struct test_query test = test_query_for("");
    struct templates known = {0};
    learn(&known, slice_of("INFO job 1 done\nINFO job 22 done\nINFO disk ok\n"));
    templates_cluster(&known);
    templates_index(&known);
    vec_push(&test.query.filters, unlike_filter_new(&known, true));
    expect_selected(
        &test.query,
        "INFO job 7 done\nERROR job 7 done\nINFO \033[1mdisk\033[m ok \nINFO disk full\nINFO disk\n",
        "ERROR job 7 done\nINFO disk full\nINFO disk\n");
    test_query_free(&test);
    templates_free(&known);
}

/* Tries every way. `words` is what a run of WILD_MANY that is under way may still take. */
static bool fits_by_trial(struct slice template, struct slice line, int words)
{
    struct slice rest = line;
    struct slice token = line.size ? token_take(&rest) : line;
    if (words >= 0)
        return fits_by_trial(template, line, -1) ||
               (token.size && words >= is_in_a_word(token.bytes[0]) &&
                fits_by_trial(template, rest, words - is_in_a_word(token.bytes[0])));
    if (template.size == 0)
        return slice_trimmed(line, " ", "").size == 0;
    for (words = 0; template.size && template.bytes[0] == WILD_MANY; words++)
        token_take(&template);
    if (words)
        return fits_by_trial(template, line, words);
    struct slice wanted = token_take(&template);
    return token.size &&
           (wanted.bytes[0] == WILD_ONE ? !token_is_delimiter(token) : slice_equals(token, wanted)) &&
           fits_by_trial(template, rest, -1);
}

Test(filters, the_trie_of_templates_agrees_with_trying_each)
{
    struct fit_scratch scratch = {0};
    byte_vec text = {0};
    size_t fitting = 0;
    for (size_t round = 0; round < 200 * test_scale(); round++) {
        struct templates known = {0};
        for (uint32_t count = random_below(30); count > 0; count--) {
            text.count = 0;
            random_text(&text, LIST("a", "b", " ", " ", ",", "\1", "\2"), 7);
            templates_add(&known, bytes_slice(&text), 1);
        }
        templates_index(&known);
        for (size_t line = 0; line < 50; line++) {
            bool wanted = false;
            text.count = 0;
            random_text(&text, LIST("a", "b", " ", " ", ",", "\1"), 9);
            for (size_t i = 0; i < known.all.count; i++)
                wanted |= fits_by_trial(bytes_slice(&known.all.items[i].text), bytes_slice(&text), -1);
            cr_assert_eq(templates_fit(&known, bytes_slice(&text), &scratch), wanted, "'%s'",
                         bytes_string(&text));
            fitting += wanted;
        }
        templates_free(&known);
    }
    cr_expect(fitting > 1000 * test_scale() && fitting < 9000 * test_scale());
    fit_scratch_free(&scratch);
    vec_free(&text);
}

static struct multiline_filter *add_crossing(struct test_query *test, const char *pattern,
                                             enum pattern_use use)
{
    struct match_options options = native_options();
    options.parse.multiline = true;
    options.detail = MATCH_SPANS;
    vec_push(&test->matchers, compile_patterns(pattern, &options));
    return multiline_filter_new(vec_last(&test->matchers), use, true, false);
}

Test(filters, a_match_across_lines_selects_them_together_and_no_chunk_ends_in_it)
{
    struct test_query test = test_query_for("");
    struct multiline_filter *crossing = add_crossing(&test, "a\\n.*b", PATTERN_MAIN);
    free(test.query.main);
    test.query.main = &crossing->filter;
    test.query.crossing = crossing;
    expect_selected(&test.query, "a\nx\nb\n1a\n2b\na\nb3\n", "1a\n2b\na\nb3\n");
    test_query_add(&test, "3", PATTERN_NOT);
    expect_selected(&test.query, "a\nx\nb\n1a\n2b\na\nb3\n", "1a\n2b\n");

    void *scratch = crossing->filter.kind->new_scratch(&crossing->filter, test.query.ending);
    struct chunk lines = chunk_of(slice_of("x\ny\nz a\n"), 0);
    size_t cut = multiline_choose_cut(scratch, &lines, false).at;
    cr_expect(cut == 2 || cut == 4, "%zu", cut);
    crossing->filter.kind->free_scratch(scratch, &(struct usage){0});
    chunk_free(&lines);
    test_query_free(&test);
}
