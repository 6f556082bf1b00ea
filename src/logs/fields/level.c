#include "logs/fields/level.h"

#include "base/ascii.h"

enum { SHORTEST_WORD = 3, LONGEST_WORD = sizeof "informational" - 1 };

#define WORD(text, level)                     \
    {                                         \
        text, sizeof(text) - 1, LEVEL_##level \
    }

/* The commonest first. */
static const struct {
    char text[LONGEST_WORD + 1];
    uint8_t size, level;
} words[] = {
    WORD("info", INFO),       WORD("debug", DEBUG),      WORD("warn", WARN),          WORD("error", ERROR),
    WORD("warning", WARN),    WORD("notice", NOTICE),    WORD("trace", TRACE),        WORD("fatal", FATAL),
    WORD("err", ERROR),       WORD("severe", ERROR),     WORD("crit", FATAL),         WORD("critical", FATAL),
    WORD("panic", FATAL),     WORD("dpanic", FATAL),     WORD("alert", FATAL),        WORD("emerg", FATAL),
    WORD("emergency", FATAL), WORD("information", INFO), WORD("informational", INFO), WORD("note", NOTICE),
    WORD("verbose", TRACE),   WORD("fine", DEBUG),       WORD("finer", TRACE),        WORD("finest", TRACE),
    WORD("trc", TRACE),       WORD("vrb", TRACE),        WORD("dbg", DEBUG),          WORD("inf", INFO),
    WORD("wrn", WARN),        WORD("ftl", FATAL),
};

static enum level level_of_word(struct slice text)
{
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        size_t same = 0;
        while (words[i].size == text.size && same < text.size &&
               (text.bytes[same] | 0x20) == (uint8_t)words[i].text[same])
            same++;
        if (same == words[i].size)
            return words[i].level;
    }
    return LEVEL_NONE;
}

static enum level level_of_letter(uint8_t letter)
{
    switch (letter) {
    case 'I':
        return LEVEL_INFO;
    case 'W':
        return LEVEL_WARN;
    case 'E':
        return LEVEL_ERROR;
    case 'F':
        return LEVEL_FATAL;
    default:
        return LEVEL_NONE;
    }
}

enum level level_of(struct slice text)
{
    static const uint8_t by_tens[] = {LEVEL_TRACE, LEVEL_DEBUG, LEVEL_INFO,
                                      LEVEL_WARN,  LEVEL_ERROR, LEVEL_FATAL};
    if (text.size == 2 && text.bytes[0] - (size_t)'1' < COUNT_OF(by_tens) && ascii_is_digit(text.bytes[1]))
        return by_tens[text.bytes[0] - '1'];
    return text.size == 1 ? level_of_letter(text.bytes[0]) : level_of_word(text);
}

void level_append_spellings(byte_vec *pattern, enum level level)
{
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (words[i].level == level)
            bytes_printf(pattern, "(?i:%s)|", words[i].text);
    for (int letter = 'A'; letter <= 'Z'; letter++)
        if (level_of_letter((uint8_t)letter) == level)
            bytes_printf(pattern, "%c[0-9]{4}|", letter);
}

/* As in E0501 10:00:07, where the date may have a year too. */
static bool is_klog_prefix(struct slice line, struct span word)
{
    size_t digits = word.end - word.start - 1;
    const uint8_t *clock = line.bytes + word.end;
    if (!level_of_letter(line.bytes[word.start]) || digits < 4 || digits > 8 || line.size - word.end < 4)
        return false;
    for (size_t at = word.start + 1; at < word.end; at++)
        if (!ascii_is_digit(line.bytes[at]))
            return false;
    return clock[0] == ' ' && ascii_is_digit(clock[1]) && ascii_is_digit(clock[2]) && clock[3] == ':';
}

static bool is_in_capitals(struct slice word)
{
    for (size_t i = 0; i < word.size; i++)
        if (word.bytes[i] >= 'a')
            return false;
    return true;
}

/* As in [error], [ info ], <warn> or [core:notice]. */
static bool is_in_brackets(struct slice line, struct span word)
{
    while (word.end < line.size && line.bytes[word.end] == ' ')
        word.end++;
    uint8_t closer = word.end < line.size ? line.bytes[word.end] : 0;
    if (closer != ']' && closer != '>')
        return false;
    if (closer == ']' && word.start > 0 && line.bytes[word.start - 1] == ':')
        for (word.start--; word.start > 0 && ascii_is_word(line.bytes[word.start - 1]);)
            word.start--;
    while (closer == ']' && word.start > 0 && line.bytes[word.start - 1] == ' ')
        word.start--;
    return word.start > 0 && line.bytes[word.start - 1] == (closer == ']' ? '[' : '<');
}

static bool is_in_a_word(uint8_t byte)
{
    return ascii_is_word(byte) || byte >= 0x80;
}

/* Eight bytes at a time, since most lines start with a timestamp. Every letter has the bit 0x40, and no digit
 * does. */
static size_t skip_to_a_letter(struct slice line, size_t at)
{
    uint64_t letters = 0;
    while (at + sizeof letters <= line.size &&
           !(letters = load_u64(line.bytes + at) & UINT64_C(0x4040404040404040)))
        at += sizeof letters;
    for (at += letters ? (size_t)__builtin_ctzll(letters) / 8 : 0;
         at < line.size && !ascii_is_letter(line.bytes[at]);)
        at++;
    return at;
}

bool level_find(struct slice line, struct slice *word)
{
    for (struct span span = {0}; (span.start = skip_to_a_letter(line, span.end)) < line.size;) {
        for (span.end = span.start; span.end < line.size && is_in_a_word(line.bytes[span.end]);)
            span.end++;
        *word = (struct slice){line.bytes + span.start, span.end - span.start};
        if (word->size < SHORTEST_WORD || word->size > LONGEST_WORD ||
            (span.start > 0 && is_in_a_word(word->bytes[-1])))
            continue;
        if (is_klog_prefix(line, span)) {
            word->size = 1;
            return true;
        }
        if ((is_in_capitals(*word) || is_in_brackets(line, span)) && level_of_word(*word))
            return true;
    }
    return false;
}
