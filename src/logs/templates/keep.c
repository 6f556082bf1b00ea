#include "logs/templates/keep.h"

#include "base/ascii.h"
#include "logs/fields/access_log.h"
#include "logs/fields/level_key.h"
#include "logs/templates/token.h"

bool word_is_under_level_key(struct slice previous, struct slice word)
{
    enum { LONGEST_LEVEL = 16 };
    struct slice between = slice_between(previous.bytes + previous.size, word.bytes);
    while (previous.size && previous.bytes[previous.size - 1] == '\\')
        previous.size--;
    if (word.size > LONGEST_LEVEL || !level_key_is_known(previous))
        return false;
    bool has_sign = slice_starts_with(between, "=") || slice_starts_with(between, "\":");
    return has_sign && slice_trimmed(between, "=:\"' \\", "").size == 0;
}

/* Whether `at` follows a request's closing HTTP/1.1". This also finds the status of an access log that is
 * inside JSON. */
static bool follows_protocol(struct slice line, const uint8_t *at)
{
    struct slice before = slice_between(line.bytes, at - 1);
    if (before.size == 0 || at[-2] != '"')
        return false;
    before = slice_trimmed(before, "", "\"\\0123456789.");
    return before.size >= strlen("HTTP/") &&
           memcmp(before.bytes + before.size - strlen("HTTP/"), "HTTP/", strlen("HTTP/")) == 0;
}

bool word_is_a_kept_number(struct masked_line *line, struct slice word)
{
    const uint8_t *at = word.bytes;
    const uint8_t *end = line->text.bytes + line->text.size;
    if (at == line->text.bytes + 1 && at[-1] == '<')
        return at + word.size < end && at[word.size] == '>' &&
               slice_trimmed(word, "0123456789", "").size == 0;
    if (word.size != 3 || at == line->text.bytes || at[-1] != ' ' || at[0] < '1' || at[0] > '5' ||
        !ascii_is_digit(at[1]) || !ascii_is_digit(at[2]))
        return false;
    if (!line->has_sought_status && follows_protocol(line->text, at)) {
        line->status = at;
    } else if (!line->has_sought_status) {
        struct access_line access;
        access_log_read(line->text, 1U << ACCESS_STATUS, &access);
        line->status = access.found >> ACCESS_STATUS & 1 ? access.fields[ACCESS_STATUS].value.bytes : NULL;
    }
    line->has_sought_status = true;
    return at == line->status;
}

/* Whether this part of the word is a level. It must be in capitals, unless it follows an escaped tab, as zap
 * writes it. */
static bool is_a_level(struct slice word, size_t start, size_t end)
{
    const struct level_word *level = level_word_find((struct slice){word.bytes + start, end - start});
    bool follows_escape = start >= 2 && word.bytes[start - 2] == '\\';
    bool is_glued = (start > 0 && ascii_among(word.bytes[start - 1], "0123456789_-/")) ||
                    (end < word.size && ascii_among(word.bytes[end], "_-/.0123456789"));
    return level && level->reach <= REACH_ALONE && !is_glued &&
           (follows_escape || word.bytes[start + 1] < 'a');
}

struct slice word_kept_part(struct slice word)
{
    size_t name = 0;
    size_t capitals = 0;
    size_t backslashes = 0;
    for (size_t at = 0; at < word.size; at++) {
        capitals += word.bytes[at] - (unsigned)'A' < 26;
        backslashes += word.bytes[at] == '\\';
    }
    if (capitals < 3 && !backslashes && !word_names_an_exception(word))
        return (struct slice){word.bytes, 0};
    for (size_t start = 0, end; start < word.size; start = end + 1) {
        /* The letter of an escape, or the m that ends a colour code, is not part of the word after it. */
        bool ends_code = start > 0 && ascii_is_digit(word.bytes[start - 1]) && word.bytes[start] == 'm';
        if (ends_code ||
            (start > 0 && word.bytes[start - 1] == '\\' && ascii_among(word.bytes[start], "tnr")))
            name = ++start;
        for (end = start; end < word.size && ascii_is_letter(word.bytes[end]);)
            end++;
        if (end > start && is_a_level(word, start, end))
            return (struct slice){word.bytes + start, end - start};
        if (end < word.size && ascii_is_digit(word.bytes[end]))
            continue;
        if (end > start && (end == word.size || word.bytes[end] == '\\') &&
            word_names_an_exception((struct slice){word.bytes + name, end - name}))
            return (struct slice){word.bytes + name, end - name};
        name = end + 1;
    }
    return (struct slice){word.bytes, 0};
}
