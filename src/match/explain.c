/* --explain: each stage from pattern to plan. */
#include "base/limits.h"
#include "match/compiled.h"
#include "regex/print.h"
#include "syntax/desugar.h"

enum { LONGEST_CORE = 2000 };

static void explain_core(const struct matcher *matcher, byte_vec *out)
{
    /* Desugaring may add sets to the pool, and the matcher's is not ours to change. */
    struct charset_pool charsets = {0};
    for (size_t i = 0; i < matcher->syntax.charsets.sets.count; i++) {
        range_vec ranges = {0};
        ranges_add_all(&ranges, matcher->syntax.charsets.sets.items[i].ranges,
                       matcher->syntax.charsets.sets.items[i].count);
        charset_from_ranges(&charsets, &ranges);
    }
    struct regex_pool pool;
    regex_pool_init(&pool, &charsets);
    regex_id core = desugar(&pool, matcher->regular);
    struct notation notation = {.bytes = !matcher->syntax.charmap.utf8, .core_only = true};
    bytes_append_string(out, "core: ");
    size_t start = out->count;
    if (!regex_print(out, &pool, core, notation, LONGEST_CORE)) {
        out->count = utf8_symbol_start(bytes_slice(out), size_min(out->count, start + LONGEST_CORE / 10));
        bytes_printf(out, "… (%u nodes)", regex_get(&pool, core).size);
    }
    if (matcher->syntax.traits.irregular)
        bytes_append_string(out, "  (a regular cover: the pattern itself matches less)");
    vec_push(out, '\n');
    regex_pool_free(&pool);
    charset_pool_free(&charsets);
}

static void explain_automata(const struct matcher *matcher, byte_vec *out)
{
    bytes_printf(out, "nfa: %zu states, for what decides whether a line matches\n",
                 matcher->selector.states.count);
    struct minimal_dfa *minimal =
        minimal_dfa_build(&matcher->selector, &matcher->alphabet, LIMIT_MINIMAL_DFA_MOVES);
    if (minimal)
        bytes_printf(out, "dfa: %zu states, over %zu classes of characters\nminimal: %zu states\n",
                     minimal->subset_count, matcher->alphabet.classes.count, minimal->state_count);
    else
        bytes_append_string(out, "dfa: past the budget; states are built as the input reaches them\n"
                                 "minimal: past the budget\n");
    minimal_dfa_free(minimal);
}

void matcher_explain(const struct matcher *matcher, struct line_ending ending, byte_vec *out)
{
    if (matcher->literals)
        bytes_printf(out, "core: a union of %zu strings\n", matcher->literals->strings.keys.count);
    if (matcher->regular) {
        explain_core(matcher, out);
        explain_automata(matcher, out);
    } else {
        bytes_append_string(out, "nfa: not needed\ndfa: not needed\nminimal: not needed\n");
    }

    struct match_scratch *scratch = match_scratch_new(matcher, ending);
    bool lists = matcher->reversed.states.count > 0 && !matcher->literals;
    if (matcher->literals)
        plan_explain(&scratch->literal_plan, scratch, out);
    if (matcher->regular)
        plan_explain(lists ? &scratch->span_plan : &scratch->line_plan, scratch, out);
    if (matcher->syntax.traits.irregular)
        bytes_append_string(out, "plan: then the backtracker decides the lines that pass\n");
    bytes_printf(out, "plan: with the %s kernels\n", matcher->simd->name);
    match_scratch_free(scratch);
}
