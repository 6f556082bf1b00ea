#include "logs/fields/level.h"

#include "base/ascii.h"
#include "base/hash.h"

#define WORD(text, level, reach)           \
    {                                      \
        text, LEVEL_##level, REACH_##reach \
    }

/* clang-format off */
static const struct level_word words[] = {
    WORD("trace", TRACE, USUAL), WORD("debug", DEBUG, USUAL), WORD("info", INFO, USUAL),
    WORD("notice", NOTICE, USUAL), WORD("warn", WARN, USUAL), WORD("warning", WARN, USUAL),
    WORD("error", ERROR, USUAL), WORD("fatal", FATAL, USUAL), WORD("critical", FATAL, USUAL),
    /* syslog, nginx and Apache */
    WORD("informational", INFO, ALONE), WORD("err", ERROR, USUAL), WORD("crit", FATAL, USUAL),
    WORD("alert", FATAL, ALONE), WORD("emerg", FATAL, USUAL), WORD("emergency", FATAL, ALONE),
    /* java.util.logging */
    WORD("finest", TRACE, ALONE), WORD("finer", TRACE, ALONE), WORD("fine", DEBUG, ALONE),
    WORD("config", DEBUG, PLACED), WORD("severe", ERROR, ALONE),
    /* Serilog, in full and cut to three or four letters; zerolog and log15 have the same */
    WORD("verbose", TRACE, ALONE), WORD("information", INFO, ALONE), WORD("vrb", TRACE, ALONE),
    WORD("trc", TRACE, ALONE), WORD("dbg", DEBUG, ALONE), WORD("inf", INFO, ALONE), WORD("wrn", WARN, ALONE),
    WORD("ftl", FATAL, ALONE), WORD("pnc", FATAL, ALONE), WORD("verb", TRACE, PLACED),
    WORD("dbug", DEBUG, USUAL), WORD("eror", ERROR, USUAL), WORD("fatl", FATAL, ALONE),
    /* logrus and zap */
    WORD("trac", TRACE, PLACED), WORD("debu", DEBUG, ALONE), WORD("erro", ERROR, ALONE),
    WORD("fata", FATAL, ALONE), WORD("pani", FATAL, PLACED), WORD("panic", FATAL, ALONE),
    WORD("dpanic", FATAL, USUAL),
    /* .NET's console */
    WORD("trce", TRACE, ALONE), WORD("fail", ERROR, PLACED),
    /* winston */
    WORD("silly", TRACE, PLACED), WORD("http", DEBUG, KEYED),
    /* PostgreSQL; MySQL */
    WORD("log", INFO, PLACED), WORD("note", NOTICE, ALONE), WORD("system", NOTICE, KEYED),
    /* structlog; loguru; PHP */
    WORD("exception", ERROR, KEYED), WORD("success", INFO, PLACED), WORD("deprecated", WARN, KEYED),
    WORD("parse", FATAL, KEYED),
};
/* clang-format on */

enum { SHORTEST_WORD = 3, SLOT_BITS = 8 };

/* A hash table of the words' indexes, plus one. It must be quick, since every word of every line may be
 * looked up. */
static uint8_t slots[1 << SLOT_BITS];

static uint8_t first_slot(const uint8_t *text, size_t size)
{
    uint32_t key = (uint32_t)(text[0] | text[1] << 8 | text[size - 1] << 16) | 0x202020;
    return (uint8_t)cache_index(key | (uint32_t)size << 24, SLOT_BITS);
}

__attribute__((constructor)) static void fill_slots(void)
{
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        uint8_t slot = first_slot((const uint8_t *)words[i].text, strlen(words[i].text));
        while (slots[slot])
            slot++;
        slots[slot] = (uint8_t)(i + 1);
    }
}

const struct level_word *level_word_find(struct slice text)
{
    text.size -= text.size && text.bytes[text.size - 1] - (unsigned)'1' < 8;
    if (text.size < SHORTEST_WORD || text.size >= sizeof words[0].text)
        return NULL;
    for (uint8_t slot = first_slot(text.bytes, text.size); slots[slot]; slot++) {
        const struct level_word *word = &words[slots[slot] - 1];
        size_t same = 0;
        while (same < text.size && (text.bytes[same] | 0x20) == (uint8_t)word->text[same])
            same++;
        if (same == text.size && !word->text[same])
            return word;
    }
    return NULL;
}

/* The letters of klog, logcat and MongoDB, and the initials of the other names. */
enum level level_of_letter(uint8_t letter)
{
    static const uint8_t levels[] = {['V' - 'A'] = LEVEL_TRACE,  ['T' - 'A'] = LEVEL_TRACE,
                                     ['D' - 'A'] = LEVEL_DEBUG,  ['I' - 'A'] = LEVEL_INFO,
                                     ['N' - 'A'] = LEVEL_NOTICE, ['W' - 'A'] = LEVEL_WARN,
                                     ['E' - 'A'] = LEVEL_ERROR,  ['F' - 'A'] = LEVEL_FATAL,
                                     ['C' - 'A'] = LEVEL_FATAL,  ['A' - 'A'] = LEVEL_FATAL};
    return letter - (size_t)'A' < COUNT_OF(levels) ? levels[letter - 'A'] : LEVEL_NONE;
}

/* Each level runs from its own number up to the next one's. */
static const struct numbering {
    uint16_t firsts[LEVEL_FATAL], end;
} pino = {{10, 20, 30, 40, 40, 50, 60}, 70}, monolog = {{100, 100, 200, 250, 300, 400, 500}, 601},
  opentelemetry = {{1, 5, 9, 13, 13, 17, 21}, 25}, python = {{1, 10, 20, 30, 30, 40, 50}, 60},
  google = {{100, 100, 200, 300, 400, 500, 600}, 801};

static enum level level_by(const struct numbering *numbering, unsigned number)
{
    enum level level = LEVEL_NONE;
    while (level < LEVEL_FATAL && number >= numbering->firsts[level])
        level++;
    return number < numbering->end ? level : LEVEL_NONE;
}

enum level level_of_number(struct slice text, enum level_scale scale)
{
    static const uint8_t syslog[] = {LEVEL_FATAL, LEVEL_FATAL,  LEVEL_FATAL, LEVEL_ERROR,
                                     LEVEL_WARN,  LEVEL_NOTICE, LEVEL_INFO,  LEVEL_DEBUG};
    unsigned number = 0;
    if (text.size == 0 || text.size > 3)
        return LEVEL_NONE;
    for (size_t i = 0; i < text.size; i++) {
        if (!ascii_is_digit(text.bytes[i]))
            return LEVEL_NONE;
        number = 10 * number + text.bytes[i] - '0';
    }
    if (scale == SCALE_SYSLOG && number < COUNT_OF(syslog))
        return syslog[number];
    if (scale == SCALE_OPENTELEMETRY || scale == SCALE_PYTHON)
        return level_by(scale == SCALE_PYTHON ? &python : &opentelemetry, number);
    if (text.size == 3)
        return number % 50 ? LEVEL_NONE : level_by(scale == SCALE_GOOGLE ? &google : &monolog, number);
    return level_by(&pino, number);
}

enum level level_of(struct slice text)
{
    text = slice_trimmed(text, " ", " ");
    if (text.size == 0 || ascii_is_digit(text.bytes[0]))
        return level_of_number(text, SCALE_USUAL);
    /* MongoDB has five grades of D. */
    if (text.size == 1 || (text.size == 2 && text.bytes[0] == 'D' && ascii_is_digit(text.bytes[1])))
        return level_of_letter(text.bytes[0]);
    struct slice name = slice_trimmed(text, "", "0123456789");
    bool has_offset = name.size < text.size && ascii_among(name.bytes[name.size - 1], "+-");
    const struct level_word *word =
        level_word_find(has_offset ? (struct slice){name.bytes, name.size - 1} : text);
    return word ? word->level : LEVEL_NONE;
}

/* Whether a word contains another of the wanted ones, so that searching for that finds this too. */
static bool holds_another_word(size_t word, unsigned levels)
{
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (i != word && levels >> words[i].level & 1 && words[i].reach <= REACH_ALONE &&
            strstr(words[word].text, words[i].text))
            return true;
    return false;
}

/* A rare word must end at a word's edge, since it is more often part of another, as in "failed". In a JSON
 * string a tab is \t, so an escape counts as an edge too. */
void level_append_spellings(byte_vec *patterns, unsigned levels)
{
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (levels >> words[i].level & 1 && !holds_another_word(i, levels))
            bytes_printf(patterns, "(?i:%s)%s|", words[i].text,
                         words[i].reach <= REACH_ALONE ? "" : "[1-8]?\\b");
    byte_vec letters = {0};
    for (int letter = 'A'; letter <= 'Z'; letter++)
        if (level_of_letter((uint8_t)letter) && levels >> level_of_letter((uint8_t)letter) & 1)
            vec_push(&letters, (uint8_t)letter);
    if (letters.count)
        bytes_printf(patterns, "(\\b|\\\\[tnrfb])[%s]([0-9]{4}|[0-9]?\\b)|", bytes_string(&letters));
    vec_free(&letters);
}
