#include "logs/templates/join.h"

#include "logs/templates/token.h"

void template_skeleton(byte_vec *out, struct slice text)
{
    bool has_word = false;
    for (struct slice rest = text; rest.size;) {
        struct slice token = token_take(&rest);
        has_word |= !token_is_delimiter(token);
        if (token_is_fixed(token)) {
            bytes_append(out, token.bytes, token.size);
            vec_push(out, WILD_ONE);
        }
    }
    if (!has_word) {
        vec_push(out, WILD_MANY);
        bytes_append(out, text.bytes, text.size);
    }
}

/* Takes off the text, and returns, all that comes before the next fixed word. That word is taken too, and put
 * in `word`, which is empty at the end. */
static struct slice take_up_to_fixed_word(struct slice *text, struct slice *word)
{
    const uint8_t *start = text->bytes;
    while (text->size)
        if (token_is_fixed(*word = token_take(text)))
            return (struct slice){start, (size_t)(word->bytes - start)};
    *word = *text;
    return (struct slice){start, (size_t)(text->bytes - start)};
}

/* Puts a wildcard for each word that differs. False, with nothing appended, unless the two have the same
 * delimiters in the same places. */
static bool join_word_by_word(byte_vec *out, struct slice a, struct slice b)
{
    size_t start = out->count;
    bool is_alike = true;
    while (a.size && b.size && is_alike) {
        struct slice left = token_take(&a);
        struct slice right = token_take(&b);
        if (slice_equals(left, right)) {
            bytes_append(out, left.bytes, left.size);
            continue;
        }
        is_alike = !token_is_delimiter(left) && !token_is_delimiter(right) && left.bytes[0] != WILD_MANY &&
                   right.bytes[0] != WILD_MANY;
        vec_push(out, WILD_ONE);
    }
    is_alike &= a.size == 0 && b.size == 0;
    out->count = is_alike ? out->count : start;
    return is_alike;
}

static bool is_inside_a_word(struct slice text, size_t at)
{
    return at > 0 && at < text.size && is_in_a_word(text.bytes[at - 1]) && is_in_a_word(text.bytes[at]);
}

/* Keeps what both start and end with, and puts one wildcard for all that is between. */
static void join_by_ends(byte_vec *out, struct slice a, struct slice b)
{
    size_t most = size_min(a.size, b.size);
    size_t head = 0;
    size_t tail = 0;
    while (head < most && a.bytes[head] == b.bytes[head] && a.bytes[head] != WILD_MANY)
        head++;
    while (is_inside_a_word(a, head) || is_inside_a_word(b, head))
        head--;
    while (head + tail < most && a.bytes[a.size - 1 - tail] == b.bytes[b.size - 1 - tail] &&
           a.bytes[a.size - 1 - tail] != WILD_MANY)
        tail++;
    while (is_inside_a_word(a, a.size - tail) || is_inside_a_word(b, b.size - tail))
        tail--;
    /* If one text is the other with more in it, the wildcard goes straight after a word: "a<*> b", and not "a
     * <*>b". */
    for (; head + tail == most && head > 0 && is_delimiter(a.bytes[head - 1]) &&
           a.bytes[a.size - 1 - tail] == b.bytes[b.size - 1 - tail];
         head--)
        tail++;
    size_t words = size_max(tokens_count_words((struct slice){a.bytes + head, a.size - head - tail}),
                            tokens_count_words((struct slice){b.bytes + head, b.size - head - tail}));
    bytes_append(out, a.bytes, head);
    append_wild_many(out, words);
    bytes_append(out, a.bytes + a.size - tail, tail);
}

void template_join(byte_vec *out, struct slice a, struct slice b)
{
    for (struct slice word = {NULL, 1}; word.size;) {
        struct slice left = take_up_to_fixed_word(&a, &word);
        struct slice right = take_up_to_fixed_word(&b, &word);
        if (!join_word_by_word(out, left, right))
            join_by_ends(out, left, right);
        bytes_append(out, word.bytes, word.size);
    }
}
