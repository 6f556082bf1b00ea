#include "pcre_oracle.h"

#include "match/runs.h"

bool pcre_list_compile(struct pcre_list *list, const char *patterns, char separator, uint32_t flags,
                       bool longest)
{
    *list = (struct pcre_list){.longest = longest,
                               .data = pcre2_match_data_create(200, NULL),
                               .best = pcre2_match_data_create(200, NULL)};
    for (const char *end; patterns; patterns = *end ? end + 1 : NULL) {
        int fault;
        size_t offset;
        uint32_t groups;
        end = strchrnul(patterns, separator);
        pcre2_code *code =
            pcre2_compile((PCRE2_SPTR)patterns, (size_t)(end - patterns),
                          flags | PCRE2_DOLLAR_ENDONLY | PCRE2_NO_AUTO_POSSESS | PCRE2_NO_DOTSTAR_ANCHOR,
                          &fault, &offset, NULL);
        if (!code) {
            pcre_list_free(list);
            return false;
        }
        pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &groups);
        vec_push(&list->rules, (struct pcre_rule){code, list->group_count + 1, groups});
        list->group_count += groups;
    }
    return true;
}

void pcre_list_free(struct pcre_list *list)
{
    for (size_t i = 0; i < list->rules.count; i++)
        pcre2_code_free(list->rules.items[i].code);
    vec_free(&list->rules);
    pcre2_match_data_free(list->data);
    pcre2_match_data_free(list->best);
}

static bool is_better(const struct pcre_list *list)
{
    size_t start = pcre2_get_startchar(list->data);
    size_t best_start = pcre2_get_startchar(list->best);
    return start < best_start ||
           (start == best_start && list->longest &&
            pcre2_get_ovector_pointer(list->data)[1] > pcre2_get_ovector_pointer(list->best)[1]);
}

/* Leaves the list's next match in `best`, and returns PCRE2's result for it. */
static int next_match(struct pcre_list *list, struct slice line, size_t at, const struct pcre_rule **winner)
{
    int best = PCRE2_ERROR_NOMATCH;
    for (size_t i = 0; i < list->rules.count; i++) {
        const struct pcre_rule *rule = &list->rules.items[i];
        int workspace[4000];
        if (list->uses_jit)
            pcre2_jit_compile(rule->code, PCRE2_JIT_COMPLETE);
        int result =
            list->longest
                ? pcre2_dfa_match(rule->code, line.bytes, line.size, at, PCRE2_NO_UTF_CHECK, list->data, NULL,
                                  workspace, COUNT_OF(workspace))
                : pcre2_match(rule->code, line.bytes, line.size, at,
                              PCRE2_NO_UTF_CHECK | (list->uses_jit ? 0 : PCRE2_NO_JIT), list->data, NULL);
        if (result < PCRE2_ERROR_NOMATCH)
            return result;
        if (result >= 0 && (best < 0 || is_better(list))) {
            pcre2_match_data *spare = list->best;
            list->best = list->data;
            list->data = spare;
            *winner = rule;
            best = result;
        }
    }
    return best;
}

static bool find_in_line(struct pcre_list *list, const uint8_t *text, struct span line,
                         enum match_detail detail, span_vec *spans, bool *any)
{
    struct slice content = {text + line.start, line.end - line.start};
    int result = 0;
    for (size_t at = 0, last_end = SIZE_MAX; at <= content.size;) {
        const struct pcre_rule *rule = NULL;
        if ((result = next_match(list, content, at, &rule)) < 0)
            break;
        *any = true;
        if (detail < MATCH_SPANS)
            break;
        const size_t *bounds = pcre2_get_ovector_pointer(list->best);
        bool counts = bounds[0] < bounds[1] || (detail == MATCH_GROUPS && bounds[1] != last_end);
        for (size_t slot = 0; counts && slot <= (detail == MATCH_GROUPS ? list->group_count : 0); slot++) {
            size_t own = slot ? slot - rule->first_slot + 1 : 0;
            bool is_set = slot == 0 || (slot >= rule->first_slot && own < (size_t)result &&
                                        bounds[2 * own] != PCRE2_UNSET);
            vec_push(spans,
                     is_set ? (struct span){line.start + bounds[2 * own], line.start + bounds[2 * own + 1]}
                            : (struct span){GROUP_UNSET, GROUP_UNSET});
        }
        last_end = bounds[1];
        /* For -o, GNU grep goes on from after an empty match, wherever the attempt started. */
        at = size_max(bounds[1], (detail == MATCH_SPANS ? bounds[0] : pcre2_get_startchar(list->best)) + 1);
        while (at < content.size && utf8_is_continuation(content.bytes[at]))
            at++;
    }
    return result >= PCRE2_ERROR_NOMATCH;
}

bool pcre_list_find(struct pcre_list *list, struct slice text, struct line_ending ending,
                    enum match_detail detail, struct matches *matches)
{
    for (size_t start = 0, after; start < text.size; start = after) {
        after = line_after(text.bytes, start, text.size, ending.terminator);
        struct span line = {start, line_content_end(text.bytes, start, after, ending)};
        bool any = false;
        if (!find_in_line(list, text.bytes, line, detail, &matches->spans, &any))
            return false;
        matches->line_count += any;
        if (any)
            runs_add(&matches->lines, start, after);
    }
    return true;
}
