/* The rules of a list that another rule covers. */
#include "algebra/cover.h"
#include "kleene/commands.h"
#include "syntax/desugar.h"
#include "syntax/trim.h"

static bool load_rules(struct invocation *call, const char *path)
{
    static const struct parse_options as_kgrep_does = {.dialect = DIALECT_NATIVE,
                                                       .policies.accent_forms = true};
    byte_vec text = {0};
    bool good = invocation_read(call, path, &text);
    struct slice rest = bytes_slice(&text);
    for (struct slice line; good && slice_next_line(&rest, &line);) {
        good = invocation_add_pattern(call, line, &as_kgrep_does, path, call->operands.count + 1);
        if (good)
            vec_last(&call->operands).core =
                desugar(&call->pool, ast_trim(&call->syntax, vec_last(&call->operands).tree));
    }
    vec_free(&text);
    range_vec within_a_line = {0};
    ranges_add(&within_a_line, '\n', '\n');
    ranges_negate(&within_a_line, SYMBOL_LAST_CODE_POINT);
    invocation_use_alphabet(call, &within_a_line);
    return good;
}

/* The first rule that covers `narrow`, or `count`. Of two that cover each other, the earlier stays. */
static bool find_cover(struct invocation *call, struct rule *rules, size_t count, size_t narrow, size_t *wide)
{
    size_t limit = call->settings.max_states;
    for (*wide = 0; *wide < count; ++*wide) {
        bool covers = false;
        bool equal = false;
        if (*wide != narrow &&
            !rule_covers(&rules[*wide], &rules[narrow], &call->symbols, limit, &covers, &call->error))
            return false;
        if (covers && *wide > narrow &&
            !rule_covers(&rules[narrow], &rules[*wide], &call->symbols, limit, &equal, &call->error))
            return false;
        if (covers && !equal)
            break;
    }
    return true;
}

int command_redundant(struct invocation *call)
{
    const char *path = call->arguments[0];
    if (!load_rules(call, path))
        return STATUS_TROUBLE;
    size_t count = call->operands.count;
    struct rule *rules = memory_zeroed(count, sizeof *rules);
    int status = STATUS_YES;
    size_t line = 0;
    while (line < count && rule_init(&rules[line], operand_nfa(call, &call->operands.items[line]),
                                     &call->symbols, call->settings.max_states, &call->error))
        line++;
    if (line == count) {
        size_t wide;
        for (line = 0; line < count && find_cover(call, rules, count, line, &wide); line++) {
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
        rule_free(&rules[i]);
    free(rules);
    return status;
}
