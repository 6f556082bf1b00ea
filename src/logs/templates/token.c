#include "logs/templates/token.h"

#include "base/ascii.h"
#include "logs/fields/level.h"

#define DELIMITER(byte) [byte] = ROLE_DELIMITER

/* clang-format off */
const uint8_t byte_roles[256] = {
    [WILD_ONE] = ROLE_DIGIT | ROLE_WILD, [WILD_MANY] = ROLE_DIGIT | ROLE_WILD, [KEEP_MARK] = ROLE_DIGIT,
    ['0' ... '9'] = ROLE_DIGIT, ['A' ... 'Z'] = ROLE_CAPITAL, ['\\'] = ROLE_CAPITAL, [0xe0 ... 0xf4] = ROLE_WIDE,
    DELIMITER(' '), DELIMITER('\t'), DELIMITER('='), DELIMITER(':'), DELIMITER(','), DELIMITER(';'), DELIMITER('|'),
    DELIMITER('"'), DELIMITER('\''), DELIMITER('('), DELIMITER(')'), DELIMITER('['), DELIMITER(']'), DELIMITER('{'),
    DELIMITER('}'), DELIMITER('<'), DELIMITER('>'),
};
/* clang-format on */

static bool is_a_usual_value(struct slice word)
{
    static const char values[][sizeof "secs"] = {"B",   "kB",  "KB", "MB", "GB", "TB",  "KiB",  "MiB",
                                                 "GiB", "TiB", "ns", "ms", "s",  "sec", "secs", "null"};
    char padded[sizeof values[0]] = "";
    if (word.size >= sizeof padded)
        return false;
    memcpy(padded, word.bytes, word.size);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (memcmp(values[i], padded, sizeof padded) == 0)
            return true;
    return false;
}

bool word_names_an_exception(struct slice word)
{
    static const char *const endings[] = {"Error", "Exception"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        size_t size = strlen(endings[i]);
        if (word.size >= size &&
            bytes_are_equal(word.bytes + word.size - size, (const uint8_t *)endings[i], size))
            return !memchr(word.bytes, '/', word.size);
    }
    return false;
}

/* Inside JSON a word may end in the backslash of a quote. Monolog and syslog write app.ERROR and kern.err,
 * and logcat E/Tag. */
bool token_is_kept(struct slice token)
{
    if (token.bytes[0] == KEEP_MARK ||
        (token.size > 1 && token.bytes[1] == '/' && ascii_among(token.bytes[0], "VDIWEF")))
        return true;
    while (token.size > 1 && token.bytes[token.size - 1] == '\\')
        token.size--;
    size_t start = token.size;
    while (start > 0 && ascii_is_letter(token.bytes[start - 1]))
        start--;
    const struct level_word *level = level_word_find(slice_after(token, start));
    bool is_in_capitals = level && token.bytes[start + 1] < 'a';
    if (level && (start == 0 || (token.bytes[start - 1] == '.' && !memchr(token.bytes, '/', start))) &&
        (level->reach <= REACH_ALONE || is_in_capitals))
        return true;
    return word_names_an_exception(token);
}

bool token_is_fixed(struct slice token)
{
    enum { SHORTEST_HEXADECIMAL = 7 };
    bool is_hexadecimal = token.size >= SHORTEST_HEXADECIMAL;
    if (!is_in_a_word(token.bytes[0]))
        return false;
    for (size_t i = 0; i < token.size; i++) {
        uint8_t byte = token.bytes[i];
        if (byte == '/' || byte == '\\' || byte == '@')
            return token_is_kept(token);
        is_hexadecimal &= ascii_digit_value(byte) < 16;
    }
    return !is_hexadecimal && !is_a_usual_value(token);
}
