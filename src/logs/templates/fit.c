/* Whether a masked line fits a template. A template is tried only on lines that have its rarest word. */
#include "base/limits.h"
#include "logs/templates/templates.h"
#include "logs/templates/token.h"

#define NO_TEMPLATE UINT32_MAX

static bool is_a_word(struct slice token)
{
    return is_in_a_word(token.bytes[0]);
}

void templates_index(struct templates *templates)
{
    size_vec uses = {0};
    intern_add(&templates->words, "", 0);
    vec_push(&uses, SIZE_MAX);
    for (size_t i = 0; i < templates->all.count; i++) {
        for (struct slice rest = bytes_slice(&templates->all.items[i].text); rest.size;) {
            struct slice token = token_take(&rest);
            if (!is_a_word(token))
                continue;
            uint32_t word = intern_add(&templates->words, token.bytes, token.size);
            if (word == uses.count)
                vec_push(&uses, 0);
            uses.items[word]++;
        }
    }
    while (templates->first_of_word.count < uses.count)
        vec_push(&templates->first_of_word, NO_TEMPLATE);
    for (uint32_t i = 0; i < templates->all.count; i++) {
        uint32_t rarest = 0;
        for (struct slice rest = bytes_slice(&templates->all.items[i].text); rest.size;) {
            struct slice token = token_take(&rest);
            uint32_t word = is_a_word(token) ? intern_find(&templates->words, token.bytes, token.size) : 0;
            rarest = uses.items[word] < uses.items[rarest] ? word : rarest;
        }
        vec_push(&templates->next_of_template, templates->first_of_word.items[rarest]);
        templates->first_of_word.items[rarest] = i;
    }
    vec_free(&uses);
}

/* From each place that has been reached, over anything with at most so many words that are not masked, and
 * none that stays. */
static void pass_many(struct fit_scratch *scratch, size_t words)
{
    const struct slice *tokens = scratch->tokens.items;
    size_t next = 0;
    size_t left = 0;
    for (size_t at = scratch->reached.items[0];; at++) {
        if (next < scratch->reached.count && scratch->reached.items[next] == at) {
            left = words;
            next++;
        }
        vec_push(&scratch->spare, at);
        if (at < scratch->tokens.count &&
            (!is_a_word(tokens[at]) || (left-- > 0 && !scratch->stays.items[at])))
            continue;
        if (next == scratch->reached.count)
            return;
        at = scratch->reached.items[next] - 1;
    }
}

/* `reached` is every place among the line's tokens where the part of the template so far can end, in order.
 * Spaces at the end of either do not count. */
static bool fits(struct slice template, struct fit_scratch *scratch)
{
    while (template.size && template.bytes[template.size - 1] == ' ')
        template.size--;
    scratch->reached.count = 0;
    vec_push(&scratch->reached, 0);
    /* Many wildcards can fit an enormous line in too many ways to follow. It is then taken not to fit, and so
     * is shown. */
    size_t steps_left = LIMIT_FITTING_STEPS_PER_WORD * size_max(scratch->tokens.count, 4 * KIB);
    for (; template.size && scratch->reached.count; steps_left -= scratch->reached.count) {
        struct slice wanted = token_take(&template);
        size_t many = wanted.bytes[0] == WILD_MANY;
        for (; many && template.size && template.bytes[0] == WILD_MANY; many++)
            token_take(&template);
        scratch->spare.count = 0;
        if (many)
            pass_many(scratch, many < MOST_WILD_MANY ? many : SIZE_MAX);
        for (size_t i = 0;
             !many && i < scratch->reached.count && scratch->reached.items[i] < scratch->tokens.count; i++) {
            size_t at = scratch->reached.items[i];
            struct slice token = scratch->tokens.items[at];
            if (wanted.bytes[0] == WILD_ONE ? !token_is_delimiter(token) && !scratch->stays.items[at]
                                            : slice_equals(token, wanted))
                vec_push(&scratch->spare, at + 1);
        }
        size_vec reached = scratch->spare;
        scratch->spare = scratch->reached;
        scratch->reached = reached;
        if (reached.count > steps_left)
            return false;
    }
    return scratch->reached.count && vec_last(&scratch->reached) >= scratch->trimmed_count;
}

bool templates_fit(const struct templates *templates, struct slice masked, struct fit_scratch *scratch)
{
    id_vec *words = &scratch->words;
    scratch->tokens.count = scratch->stays.count = scratch->trimmed_count = words->count = 0;
    vec_push(words, 0);
    while (masked.size) {
        struct slice token = token_take(&masked);
        uint32_t word =
            is_a_word(token) ? intern_find(&templates->words, token.bytes, token.size) : INTERN_ABSENT;
        vec_push(&scratch->tokens, token);
        vec_push(&scratch->stays, is_a_word(token) && token_stays(token));
        scratch->trimmed_count = token.bytes[0] == ' ' ? scratch->trimmed_count : scratch->tokens.count;
        if (word != INTERN_ABSENT && templates->first_of_word.items[word] != NO_TEMPLATE)
            vec_push(words, word);
    }
    vec_sort(words, compare_ids);
    for (size_t at = 0; at < words->count; at++) {
        bool is_repeat = at > 0 && words->items[at] == words->items[at - 1];
        for (uint32_t i = templates->first_of_word.items[words->items[at]]; !is_repeat && i != NO_TEMPLATE;
             i = templates->next_of_template.items[i])
            if (fits(bytes_slice(&templates->all.items[i].text), scratch))
                return true;
    }
    return false;
}

void fit_scratch_free(struct fit_scratch *scratch)
{
    vec_free(&scratch->tokens);
    vec_free(&scratch->stays);
    vec_free(&scratch->words);
    vec_free(&scratch->reached);
    vec_free(&scratch->spare);
}
