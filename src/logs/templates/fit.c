/* Whether a masked line fits any template.
 *
 * The templates are sorted by their tokens, so those that start alike are a range of the array, which thus
 * acts as a trie. The line goes down it as an NFA would. At each branch it keeps every "place": each count of
 * its own tokens that the templates' common start can match. Spaces at the end of either do not count. */
#include "base/limits.h"
#include "logs/templates/templates.h"
#include "logs/templates/token.h"

static bool is_a_word(struct slice token)
{
    return is_in_a_word(token.bytes[0]);
}

/* The template's token at this offset, or an empty one at its end. A run of WILD_MANY is one token. */
static inline struct slice token_at(struct slice template, size_t offset)
{
    struct slice rest = {template.bytes + offset, template.size - offset};
    struct slice token = rest.size ? token_take(&rest) : rest;
    while (rest.size && token.bytes[0] == WILD_MANY && rest.bytes[0] == WILD_MANY)
        token.size += token_take(&rest).size;
    return token;
}

/* The end of a template sorts first, then the wildcards, then the rest. */
static int compare_tokens(struct slice a, struct slice b)
{
    int left = a.size ? 1 + !is_wild(a.bytes[0]) : 0;
    int right = b.size ? 1 + !is_wild(b.bytes[0]) : 0;
    return left != right ? left - right : slice_compare(a, b);
}

static int compare_templates(const void *a, const void *b)
{
    for (size_t offset = 0;;) {
        struct slice token = token_at(bytes_slice(&((const struct template *)a)->text), offset);
        int order = compare_tokens(token, token_at(bytes_slice(&((const struct template *)b)->text), offset));
        if (order || token.size == 0)
            return order;
        offset += token.size;
    }
}

void templates_index(struct templates *templates)
{
    for (size_t i = 0; i < templates->all.count; i++)
        for (byte_vec *text = &templates->all.items[i].text; text->count && vec_last(text) == ' ';)
            text->count--;
    vec_sort(&templates->all, compare_templates);
    for (size_t i = 0; i < templates->all.count; i++) {
        vec_push(&templates->starts, templates->sorted.count);
        bytes_append(&templates->sorted, templates->all.items[i].text.items,
                     templates->all.items[i].text.count);
    }
    vec_push(&templates->starts, templates->sorted.count);
}

static struct slice sorted_text(const struct templates *templates, size_t index)
{
    const size_t *start = &templates->starts.items[index];
    return (struct slice){bytes_slice(&templates->sorted).bytes + start[0], start[1] - start[0]};
}

/* The first template in the branch whose next token does not sort before `token`; or with `is_after`, sorts
 * after it. */
static size_t bisect(const struct templates *templates, const struct fit_branch *branch, struct slice token,
                     bool is_after)
{
    size_t low = branch->first;
    /* The last is tried first, since a delimiter is usually common to the whole branch. */
    for (size_t high = branch->end, middle = high - 1; low < high; middle = low + (high - low) / 2) {
        if (compare_tokens(token_at(sorted_text(templates, middle), branch->offset), token) < is_after)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Appends the places that WILD_MANY can reach from each of `places`: past up to `words` unmasked words, but
 * no kept word. */
static void pass_many(struct fit_scratch *scratch, struct span places, size_t words)
{
    const struct slice *tokens = scratch->tokens.items;
    size_t left = 0;
    for (size_t at = scratch->places.items[places.start];; at++) {
        if (places.start < places.end && scratch->places.items[places.start] == at) {
            left = words;
            places.start++;
        }
        vec_push(&scratch->places, at);
        if (at < scratch->tokens.count &&
            (!is_a_word(tokens[at]) || (left-- > 0 && !scratch->is_kept.items[at])))
            continue;
        if (places.start == places.end)
            return;
        at = scratch->places.items[places.start] - 1;
    }
}

/* Appends the places that matching `wanted` leads to. Returns the least of the line's tokens at `places` that
 * sorts after it, or an empty one; the templates in between cannot fit. */
static struct slice pass_token(struct fit_scratch *scratch, struct span places, struct slice wanted)
{
    struct slice least = slice_of("");
    if (wanted.bytes[0] == WILD_MANY)
        pass_many(scratch, places, wanted.size < MOST_WILD_MANY ? wanted.size : SIZE_MAX);
    for (size_t i = places.start;
         wanted.bytes[0] != WILD_MANY && i < places.end && scratch->places.items[i] < scratch->tokens.count;
         i++) {
        size_t at = scratch->places.items[i];
        struct slice token = scratch->tokens.items[at];
        int order = compare_tokens(token, wanted);
        if (wanted.bytes[0] == WILD_ONE ? !token_is_delimiter(token) && !scratch->is_kept.items[at]
                                        : order == 0)
            vec_push(&scratch->places, at + 1);
        if (order > 0 && (!least.size || compare_tokens(token, least) < 0))
            least = token;
    }
    return least;
}

/* Splits the top branch in two: the templates that share its first one's next token, and those after them
 * that may still fit. True if a template has ended, and fits. */
static bool split_branch(const struct templates *templates, struct fit_scratch *scratch)
{
    struct fit_branch rest = vec_pop(&scratch->branches);
    struct slice wanted = token_at(sorted_text(templates, rest.first), rest.offset);
    struct fit_branch deeper = {rest.first, .offset = rest.offset + wanted.size};
    scratch->places.count = rest.places.end;
    if (wanted.size == 0 && vec_last(&scratch->places) >= scratch->trimmed_count)
        return true;
    struct slice next = wanted.size ? pass_token(scratch, rest.places, wanted) : wanted;
    size_t count = scratch->places.count - rest.places.end;
    bool is_plain = wanted.size && !is_wild(wanted.bytes[0]);
    if (count || !is_plain)
        rest.first = deeper.end = bisect(templates, &rest, wanted, true);
    if (is_plain)
        rest.first = next.size ? bisect(templates, &rest, next, false) : rest.end;
    size_t start = rest.first < rest.end ? rest.places.end : rest.places.start;
    memmove(scratch->places.items + start, scratch->places.items + rest.places.end, count * sizeof(size_t));
    if (rest.first < rest.end)
        vec_push(&scratch->branches, rest);
    deeper.places = (struct span){start, start + count};
    deeper.steps_left = rest.steps_left - count;
    if (count && count <= rest.steps_left)
        vec_push(&scratch->branches, deeper);
    return false;
}

bool templates_fit(const struct templates *templates, struct slice masked, struct fit_scratch *scratch)
{
    scratch->tokens.count = scratch->is_kept.count = scratch->trimmed_count = 0;
    while (masked.size) {
        struct slice token = token_take(&masked);
        vec_push(&scratch->tokens, token);
        vec_push(&scratch->is_kept, is_a_word(token) && token_is_kept(token));
        scratch->trimmed_count = token.bytes[0] == ' ' ? scratch->trimmed_count : scratch->tokens.count;
    }
    /* Many wildcards can fit an enormous line in too many ways to follow. The line is then taken not to fit,
     * and so is shown. */
    size_t steps = LIMIT_FITTING_STEPS_PER_WORD * size_max(scratch->tokens.count, 4 * KIB);
    scratch->places.count = scratch->branches.count = 0;
    vec_push(&scratch->places, 0);
    if (templates->all.count)
        vec_push(&scratch->branches, (struct fit_branch){0, templates->all.count, 0, {0, 1}, steps});
    while (scratch->branches.count)
        if (split_branch(templates, scratch))
            return true;
    return false;
}

void fit_scratch_free(struct fit_scratch *scratch)
{
    vec_free(&scratch->tokens);
    vec_free(&scratch->is_kept);
    vec_free(&scratch->places);
    vec_free(&scratch->branches);
}
