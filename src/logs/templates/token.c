#include "logs/templates/token.h"

#include "base/ascii.h"

#define DELIMITER(byte) [byte] = ROLE_DELIMITER

/* clang-format off */
const uint8_t byte_roles[256] = {
    [WILD_ONE] = ROLE_DIGIT, [WILD_MANY] = ROLE_DIGIT, ['0' ... '9'] = ROLE_DIGIT,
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

bool token_is_fixed(struct slice token)
{
    enum { SHORTEST_HEXADECIMAL = 7 };
    bool is_hexadecimal = token.size >= SHORTEST_HEXADECIMAL;
    if (byte_roles[token.bytes[0]] != ROLE_LETTER)
        return false;
    for (size_t i = 0; i < token.size; i++) {
        uint8_t byte = token.bytes[i];
        if (byte == '/' || byte == '\\' || byte == '@')
            return false;
        is_hexadecimal &= ascii_digit_value(byte) < 16;
    }
    return !is_hexadecimal && !is_a_usual_value(token);
}
