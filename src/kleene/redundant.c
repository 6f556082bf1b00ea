/* The command `redundant`: which rules of a list select only lines that another rule does. */
#include "algebra/inclusion.h"
#include "algebra/looks.h"
#include "kleene/commands.h"
#include "syntax/trim.h"

/* A rule that is skipped becomes an operand with no tree. */
static bool load_rules(struct invocation *call, const char *path)
{
    byte_vec text = {0};
    bool good = invocation_read(call, path, &text);
    struct slice rest = bytes_slice(&text);
    for (struct slice line; good && slice_next_line(&rest, &line);) {
        size_t number = call->operands.count + 1;
        const struct ast *tree = invocation_parse(call, line, true);
        /* Tools such as logcheck take comments out of a list before it is used. */
        bool is_comment = call->complaint.count && slice_starts_with(line, "#");
        call->complaint.count = is_comment ? 0 : call->complaint.count;
        good = call->complaint.count == 0;
        if (!good) {
            char *fault = memory_string(bytes_string(&call->complaint));
            call->complaint.count = 0;
            bytes_printf(&call->complaint, "%s:%zu: %s", path, number, fault);
            free(fault);
        } else if (!tree || line.size == 0) {
            sink_message(call->sink, "%s:%zu: warning: %s", path, number,
                         tree         ? "an empty rule selects every line"
                         : is_comment ? "this is no pattern, and is passed over as a comment"
                                      : "the rule is not regular, and is passed over");
        }
        invocation_add_tree(call,
                            tree && !(tree->features & HAS_LOOK) ? ast_trim(&call->syntax, tree) : tree);
    }
    vec_free(&text);
    range_vec within_a_line = {0};
    ranges_add(&within_a_line, '\n', '\n');
    ranges_negate(&within_a_line, SYMBOL_LAST_CODE_POINT);
    invocation_use_alphabet(call, &within_a_line);
    return good;
}

/* Sets `wide` to the first rule that includes the rule `narrow`, or to `count`. Of two equal rules, only the
 * later is redundant. */
static bool find_wider_rule(struct invocation *call, struct rule_dfa *rules, size_t count, size_t narrow,
                            size_t *wide)
{
    size_t limit = call->settings.max_states;
    for (*wide = 0; *wide < count; ++*wide) {
        bool includes = false;
        bool equal = false;
        if (*wide != narrow && call->operands.items[*wide].tree && call->operands.items[narrow].tree &&
            !rule_includes(&rules[*wide], &rules[narrow], &call->symbols, limit, &includes, &call->error))
            return false;
        if (includes && *wide > narrow &&
            !rule_includes(&rules[narrow], &rules[*wide], &call->symbols, limit, &equal, &call->error))
            return false;
        if (includes && !equal)
            break;
    }
    return true;
}

static bool prepare_rule(struct invocation *call, const struct operand *operand, struct rule_dfa *rule)
{
    size_t limit = call->settings.max_states;
    if (!operand_looks_around(operand))
        rule->nfa = nfa_for_search(&call->pool, operand->core);
    else if (!nfa_without_looks(&call->pool, operand->tree, true, &call->symbols, limit, &rule->nfa,
                                &call->error))
        return false;
    return rule_dfa_init(rule, rule->nfa, &call->symbols, limit, &call->error);
}

int command_redundant(struct invocation *call)
{
    const char *path = call->arguments[0];
    if (!load_rules(call, path))
        return STATUS_TROUBLE;
    size_t count = call->operands.count;
    struct rule_dfa *rules = memory_zeroed(count, sizeof *rules);
    int status = STATUS_YES;
    size_t line = 0;
    while (line < count && prepare_rule(call, &call->operands.items[line], &rules[line]))
        line++;
    if (line == count) {
        size_t wide;
        for (line = 0; line < count && find_wider_rule(call, rules, count, line, &wide); line++) {
            if (wide < count) {
                bytes_printf(&call->out, "%s:%zu: covered by line %zu\n", path, line + 1, wide + 1);
                status = STATUS_NO;
            }
        }
    }
    if (line < count) {
        bytes_printf(&call->complaint, "%s:%zu: ", path, line + 1);
        status = STATUS_TROUBLE;
    }
    for (size_t i = 0; i < count; i++)
        rule_dfa_free(&rules[i]);
    free(rules);
    return status;
}
