/* --explain: each stage from pattern to plan. */
#include "base/limits.h"
#include "match/compiled.h"
#include "regex/print.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"

enum { LONGEST_CORE = 2000 };

/* A list can have thousands of parts, and the first few show what the rest are like. */
enum { MOST_SHOWN_OF_A_KIND = 4 };

static void explain_core(const struct part *part, byte_vec *out)
{
    /* Rewriting may add nodes and sets, and the matcher's syntax is not ours to change. */
    const struct syntax *original = &part->basis->syntax;
    struct syntax syntax = {.charmap = original->charmap};
    for (size_t i = 0; i < original->charsets.sets.count; i++) {
        range_vec ranges = {0};
        ranges_add_all(&ranges, original->charsets.sets.items[i].ranges,
                       original->charsets.sets.items[i].count);
        charset_from_ranges(&syntax.charsets, &ranges);
    }
    struct regex_pool pool;
    regex_pool_init(&pool, &syntax.charsets);
    regex_id core = desugar(&pool, ast_without_looks(&syntax, part->cover));
    struct notation notation = {
        .bytes = !syntax.charmap.utf8, .core_only = true, .keeps_classes = true, .names_classes = true};
    bytes_append_string(out, "core: ");
    size_t start = out->count;
    if (!regex_print(out, &pool, core, notation, LONGEST_CORE)) {
        out->count = utf8_symbol_start(bytes_slice(out), size_min(out->count, start + LONGEST_CORE / 10));
        bytes_printf(out, "… (%u nodes)", regex_get(&pool, core).size);
    }
    if (part->kind == PART_FUZZY)
        bytes_printf(out, "  (with up to %u edit%s)", part->basis->edits, part->basis->edits > 1 ? "s" : "");
    else if (part->kind != PART_REGULAR)
        bytes_append_string(out, "  (a regular cover: the pattern itself matches less)");
    vec_push(out, '\n');
    regex_pool_free(&pool);
    syntax_free(&syntax);
}

static void explain_automata(const struct part *part, byte_vec *out)
{
    const struct alphabet *alphabet = &part->char_classes->alphabet;
    bytes_printf(out, "nfa: %zu states, for what decides whether a line matches\n",
                 part->forward.states.count);
    struct minimal_dfa *minimal = minimal_dfa_build(&part->forward, alphabet, LIMIT_MINIMAL_DFA_MOVES);
    if (minimal)
        bytes_printf(out, "dfa: %zu states, over %zu classes of characters\nminimal: %zu states\n",
                     minimal->subset_count, alphabet->classes.count, minimal->state_count);
    else
        bytes_append_string(out, "dfa: past the budget; states are built as the input reaches them\n"
                                 "minimal: past the budget\n");
    minimal_dfa_free(minimal);
}

static void explain_part(const struct matcher *matcher, const struct part *part, struct line_ending ending,
                         byte_vec *out)
{
    if (part->literals) {
        bytes_printf(out, "core: a union of %zu strings\n", part->literals->strings.keys.count);
        if (matcher->parts.count == 1)
            bytes_append_string(out, "nfa: not needed\ndfa: not needed\nminimal: not needed\n");
    } else {
        explain_core(part, out);
        explain_automata(part, out);
    }
    enum match_detail detail = matcher_searched_count(matcher) == 1 ? matcher->basis.detail : MATCH_LINES;
    bool has_subpatterns = part->kind == PART_FUZZY && matcher->gates.count;
    const struct part *scanned =
        matcher->crossing.crosses || has_subpatterns ? &matcher->gates.items[0].part : part;
    struct plan plan = {scanned, part_tries_starts(scanned, detail), ending, matcher->forced};
    plan_explain(&plan, out);
    plan_free(&plan);
    if (has_subpatterns)
        bytes_printf(out,
                     "plan: that finds the lines with one of %u exact pieces, and Levenshtein's automaton "
                     "decides them\n",
                     part->basis->edits + 1);
    else if (scanned != part)
        bytes_append_string(out, "plan: that finds the lines where a match may start, and it is followed "
                                 "from there across lines\n");
    if (part->kind == PART_LOOKING)
        bytes_append_string(out, "plan: look-around is decided by automata, in linear time\n");
    if (part->kind == PART_BACKTRACKING)
        bytes_append_string(out, "plan: then the backtracker decides the lines that pass\n");
}

void matcher_explain(const struct matcher *matcher, struct line_ending ending, byte_vec *out)
{
    size_t counts[PART_BACKTRACKING + 1] = {0};
    for (size_t i = 0; i < matcher->parts.count; i++) {
        const struct part *part = &matcher->parts.items[i];
        if (++counts[part->kind] <= MOST_SHOWN_OF_A_KIND)
            explain_part(matcher, part, ending, out);
    }
    if (matcher->parts.count > 1)
        bytes_printf(out, "plan: the list is searched in %zu parts, each on its own\n", matcher->parts.count);
    bytes_printf(out, "plan: with the %s kernels\n", matcher->basis.simd->name);
}
