#include "logs/templates/lists.h"

#include "base/ascii.h"
#include "logs/templates/token.h"

enum { LONGEST_GROUP = 4 };

/* Given the text after an opening bracket: the size of the bracket's contents, if they are single words
 * separated by commas; otherwise 0. */
static size_t bracketed_list_size(struct slice text, uint8_t closer)
{
    bool has_comma = false;
    bool needs_comma = false;
    for (struct slice rest = text; rest.size;) {
        struct slice token = token_take(&rest);
        uint8_t first = token.bytes[0];
        if (first == closer)
            return has_comma ? (size_t)(token.bytes - text.bytes) : 0;
        if (is_delimiter(first) ? !ascii_among(first, ", \"'") : needs_comma || token_is_kept(token))
            return 0;
        has_comma |= first == ',';
        needs_comma = first != ',' && (needs_comma || !is_delimiter(first));
    }
    return 0;
}

static void fold_brackets(byte_vec *out, struct slice text)
{
    for (size_t at = 0; at < text.size;) {
        uint8_t byte = text.bytes[at++];
        struct slice list = {text.bytes + at, text.size - at};
        vec_push(out, byte);
        list.size = byte == '['   ? bracketed_list_size(list, ']')
                    : byte == '{' ? bracketed_list_size(list, '}')
                                  : 0;
        if (list.size)
            append_wild_many(out, tokens_count_words(list));
        at += list.size;
    }
}

typedef VEC(struct slice) word_vec;

/* How many of the words from `first + size` on repeat the group before them, in whole groups. */
static size_t count_repeats(const word_vec *words, size_t first, size_t size)
{
    size_t count = 0;
    while (first + size + count < words->count &&
           slice_equals(words->items[first + count], words->items[first + size + count]) &&
           !token_is_kept(words->items[first + count]))
        count++;
    return count - count % size;
}

static void fold_repeats(byte_vec *out, struct slice text)
{
    word_vec words = {0};
    for (struct slice rest = text; rest.size;) {
        struct slice token = token_take(&rest);
        if (token_is_fixed(token))
            vec_push(&words, token);
    }
    const uint8_t *copied = text.bytes;
    for (size_t first = 0; first < words.count; first++) {
        size_t size = 1;
        size_t repeats = 0;
        while (size <= LONGEST_GROUP && !(repeats = count_repeats(&words, first, size)))
            size++;
        if (repeats == 0)
            continue;
        struct slice kept = words.items[first + size - 1];
        first += size + repeats - 1;
        const uint8_t *start = kept.bytes + kept.size;
        const uint8_t *end = words.items[first].bytes + words.items[first].size;
        /* With no value among them, the words are more likely a sentence or a row of dashes. */
        if (!memchr(start, WILD_ONE, (size_t)(end - start)))
            continue;
        bytes_append(out, copied, (size_t)(start - copied));
        append_wild_many(out, tokens_count_words((struct slice){start, (size_t)(end - start)}));
        copied = end;
    }
    bytes_append(out, copied, (size_t)(text.bytes + text.size - copied));
    vec_free(&words);
}

void template_fold_lists(byte_vec *out, struct slice masked)
{
    byte_vec half_folded = {0};
    fold_brackets(&half_folded, masked);
    fold_repeats(out, bytes_slice(&half_folded));
    vec_free(&half_folded);
}
