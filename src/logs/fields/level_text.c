#include "logs/fields/level_text.h"

#include "logs/fields/level_key.h"
#include "logs/fields/prefix.h"
#include "logs/fields/rough_time.h"

/* The level's place is within this many bytes of the start. */
enum { FURTHEST_PLACE = 256 };

/* Redis has a sign for each level. */
static const char redis_signs[] = ".-*#";
static const uint8_t redis_levels[] = {LEVEL_DEBUG, LEVEL_INFO, LEVEL_NOTICE, LEVEL_WARN};

/* A quick test for ".123 # ". */
static bool may_have_redis_sign(struct slice line)
{
    const uint8_t *end = line.bytes + size_min(line.size, FURTHEST_PLACE / 2);
    for (const uint8_t *at = line.bytes; end - (at = field_find_either(at, end, '.', '.')) > 6; at++)
        if (at[4] == ' ' && at[6] == ' ' && ascii_among(at[5], redis_signs))
            return true;
    return false;
}

static bool find_redis_sign(struct slice line, struct field_value *level)
{
    struct scanner scanner = scanner_of(prefix_without_any(line));
    if (!scan_redis_opening(&scanner) || !scan_past_clock(&scanner, 1) || !scan_byte(&scanner, ' ') ||
        !ascii_among(scan_peek(&scanner, 0), redis_signs) || scan_peek(&scanner, 1) != ' ')
        return false;
    *level = (struct field_value){{scanner.at, 1},
                                  .level = redis_levels[strchr(redis_signs, *scanner.at) - redis_signs]};
    return true;
}

void level_text_append_signs(byte_vec *patterns, unsigned levels)
{
    for (size_t i = 0; i < COUNT_OF(redis_levels); i++)
        if (levels >> redis_levels[i] & 1)
            bytes_printf(patterns, " [%c] |", redis_signs[i]);
}

enum place {
    NOT_PLACED,
    AT_OPENING,
    AFTER_TIME,
    AFTER_IDS, /* after the time, and then only numbers and what is in brackets */
};

/* Where the word stands relative to the line's time. docker logs -t puts a time of its own before the
 * program's, so the last time is the one that counts. */
static enum place place_of(struct slice line, const uint8_t *word)
{
    enum { MOST_WORDS_BEFORE_A_CLOCK = 3 };
    if (word - line.bytes > FURTHEST_PLACE)
        return NOT_PLACED;
    struct scanner scanner = {prefix_without_any(line).bytes, word};
    if (scanner.at > word)
        return NOT_PLACED;
    if (scanner.at == word || (scanner.at + 1 == word && ascii_among(*scanner.at, "[<")))
        return AT_OPENING;
    if (!scan_past_clock(&scanner, MOST_WORDS_BEFORE_A_CLOCK) && !scan_time_without_clock(&scanner))
        return NOT_PLACED;
    scan_past_clock(&scanner, 1);
    for (enum place place = AFTER_TIME;; place = AFTER_IDS) {
        scan_run(&scanner, " \t|:-,;])>\"#");
        const uint8_t *closer = ascii_among(scan_peek(&scanner, 0), "[(<")
                                    ? field_find_either(scanner.at, word, *scanner.at == '(' ? ')' : ']', '>')
                                    : NULL;
        if (closer && closer < word) {
            scanner.at = closer;
            continue;
        }
        scan_run(&scanner, "[(< ");
        if (scanner.at == word)
            return place;
        if (!scan_run(&scanner, DIGITS).size)
            return NOT_PLACED;
    }
}

/* A word and what is on either side of it. */
struct candidate {
    struct slice line, word;
    struct slice before;
    struct scanner after;
};

static uint32_t byte_before(const struct candidate *candidate, size_t distance)
{
    return candidate->before.size >= distance ? candidate->before.bytes[candidate->before.size - distance]
                                              : 0;
}

static bool comes_after(const struct candidate *candidate, const char *text)
{
    size_t size = strlen(text);
    return candidate->before.size >= size && memcmp(candidate->word.bytes - size, text, size) == 0;
}

static bool comes_before(const struct candidate *candidate, const char *text)
{
    return slice_starts_with(scanner_rest(&candidate->after), text);
}

static bool is_in_capitals(struct slice word)
{
    for (size_t i = 0; i < word.size; i++)
        if (word.bytes[i] >= 'a')
            return false;
    return true;
}

/* Whether it starts klog's prefix, as in E0501 10:00:07. The date may have a year too. */
static bool is_klog_prefix(const struct candidate *candidate)
{
    struct scanner digits = {candidate->word.bytes + 1, candidate->after.at};
    const struct scanner *after = &candidate->after;
    return candidate->word.size >= 5 && scan_count_digits(&digits, 8) == candidate->word.size - 1 &&
           ascii_among(candidate->word.bytes[0], "DIWEF") && scan_peek(after, 0) == ' ' &&
           ascii_is_digit(scan_peek(after, 1)) && ascii_is_digit(scan_peek(after, 2)) &&
           scan_peek(after, 3) == ':';
}

/* As in [error], [ info ], <warn> or Apache's [core:notice]. */
static bool is_in_brackets(const struct candidate *candidate)
{
    struct scanner after = candidate->after;
    scan_spaces(&after);
    if (scan_byte(&after, '>'))
        return byte_before(candidate, 1) == '<';
    if (!scan_byte(&after, ']'))
        return false;
    size_t distance = 1;
    if (byte_before(candidate, 1) == ':')
        for (distance++; ascii_is_word(byte_before(candidate, distance));)
            distance++;
    while (byte_before(candidate, distance) == ' ')
        distance++;
    /* list[error] is an index. */
    return byte_before(candidate, distance) == '[' && !ascii_is_letter(byte_before(candidate, distance + 1));
}

/* Whether the word is not part of a path, a longer name or a pair. The exceptions are Monolog's app.ERROR:,
 * Log4j's [main/INFO], and Python's app-ERROR-text. */
static bool stands_alone(const struct candidate *candidate)
{
    uint32_t before = byte_before(candidate, 1);
    uint32_t after = scan_peek(&candidate->after, 0);
    if (ascii_among(before, "./-") && is_word_byte(byte_before(candidate, 2)))
        return after == (before == '.' ? ':' : before == '/' ? ']' : '-');
    return !ascii_among(before, "/\\=.@$%&?+") && !ascii_among(after, "/\\=@(") &&
           !(ascii_among(after, ".-") && is_word_byte(scan_peek(&candidate->after, 1)));
}

/* Whether a column ends after the word, as opposed to a sentence going on. */
static bool ends_a_column(const struct candidate *candidate)
{
    uint32_t next = scan_peek(&candidate->after, 0);
    return ascii_among(next, "\t|]>,\"[") || (next == ':' && scan_peek(&candidate->after, 1) != ':') ||
           comes_before(candidate, "  ") || comes_before(candidate, " - ") || comes_before(candidate, " |") ||
           comes_before(candidate, " [") || comes_before(candidate, " :") || comes_before(candidate, " \t");
}

enum verdict { NO_LEVEL, IS_THE_LEVEL, IS_IF_NO_OTHER, LINE_HAS_NONE };

/* Whether a level's word is in the level's place. Celery writes INFO/MainProcess. */
static bool is_placed_word(const struct candidate *candidate, const struct level_word *word)
{
    uint32_t next = scan_peek(&candidate->after, 0);
    if (ends_a_column(candidate) || (is_in_capitals(candidate->word) && ascii_among(next, "/-")))
        return place_of(candidate->line, candidate->word.bytes) != NOT_PLACED;
    return next <= ' ' && word->reach == REACH_USUAL &&
           place_of(candidate->line, candidate->word.bytes) == AFTER_TIME;
}

/* Judges a REACH_PLACED word. It may just as well be a logger's name or the first word of a message, as in
 * "[CONFIG] ERROR". */
static enum verdict judge_rare_word(const struct candidate *candidate, const struct level_word *word)
{
    bool is_in_small_letters = candidate->word.bytes[0] >= 'a' && comes_before(candidate, ": ") &&
                               (word->level == LEVEL_ERROR || word->level == LEVEL_TRACE);
    if ((!is_in_small_letters && !is_in_capitals(candidate->word)) ||
        (!ends_a_column(candidate) && scan_peek(&candidate->after, 0) > ' '))
        return NO_LEVEL;
    enum place place = place_of(candidate->line, candidate->word.bytes);
    if (place == NOT_PLACED || (place == AT_OPENING && !ends_a_column(candidate)))
        return NO_LEVEL;
    return ascii_among(scan_peek(&candidate->after, 0), ":[") ||
                   (word->text[0] == 'l' && !comes_before(candidate, "]"))
               ? IS_THE_LEVEL
               : IS_IF_NO_OTHER;
}

/* Whether a single letter is a level: E/Tag, E!, [E], logcat's "100 200 E Tag:", MongoDB's "E  NETWORK",
 * Tornado's "[E 240501" or apt's "E: ". */
static bool is_placed_letter(const struct candidate *candidate)
{
    const struct scanner *after = &candidate->after;
    uint8_t letter = candidate->word.bytes[0];
    uint32_t next = scan_peek(after, 0);
    uint32_t second = scan_peek(after, 1);
    if (next == ']' && byte_before(candidate, 1) == '[')
        return ascii_among(letter, "DIWEF") && byte_before(candidate, 2) <= ' ';
    if (!ascii_among(next, "/!|\t :"))
        return false;
    enum place place = place_of(candidate->line, candidate->word.bytes);
    if (place == NOT_PLACED)
        return false;
    if (next == '/') /* but not I/O */
        return ascii_among(letter, "VDIWEFA") && is_word_byte(scan_peek(after, 2)) &&
               memchr(after->at, ':', (size_t)(after->end - after->at));
    if (place == AT_OPENING)
        return next == ':' ? second == ' ' && ascii_among(letter, "IWE")
                           : next == ' ' && byte_before(candidate, 1) == '[' && ascii_is_digit(second);
    if (next != ' ')
        return next != ':';
    if (place == AFTER_IDS)
        return ascii_is_digit(byte_before(candidate, 2)) &&
               memchr(after->at, ':', (size_t)(after->end - after->at));
    return letter != 'A' &&
           (ascii_among(second, " -[") || (second - 'A' < 26 && scan_peek(after, 2) - 'A' < 26));
}

/* Whether it follows a syslog facility, as in the daemon.err of BusyBox and OpenWrt. */
static bool follows_a_facility(const struct candidate *candidate)
{
    struct slice name;
    const char *names = "kern user mail daemon auth authpriv syslog lpr news uucp cron ftp local";
    struct slice before = slice_trimmed(candidate->before, "", ".01234567");
    if (byte_before(candidate, 1) != '.' || scan_peek(&candidate->after, 0) != ' ')
        return false;
    while (words_next(&names, &name))
        if (before.size > name.size && before.bytes[before.size - name.size - 1] == ' ' &&
            memcmp(before.bytes + before.size - name.size, name.bytes, name.size) == 0)
            return true;
    return false;
}

/* Whether it is the level of a writer that puts it where no general rule would find it. */
static bool is_a_writers_own(const struct candidate *candidate)
{
    if (slice_equals(candidate->word, slice_of("LOG"))) /* PostgreSQL, after any prefix, and in CSV */
        return comes_before(candidate, ":  ") ||
               (byte_before(candidate, 1) == ',' && comes_before(candidate, ","));
    if (slice_equals(candidate->word, slice_of("System"))) /* MySQL */
        return comes_before(candidate, "] [MY-");
    return (comes_after(candidate, " PHP ") && candidate->word.bytes[0] < 'a' &&
            (comes_before(candidate, ":  ") || comes_before(candidate, " error:"))) ||
           follows_a_facility(candidate);
}

/* Whether it opens one of the extra lines that PostgreSQL adds to a message. They quote what the server was
 * sent, and have no level. */
static bool opens_a_supplement(const struct candidate *candidate)
{
    struct slice name;
    const char *names = "DETAIL HINT STATEMENT CONTEXT QUERY LOCATION";
    while (comes_before(candidate, ":  ") && words_next(&names, &name))
        if (slice_equals(name, candidate->word))
            return true;
    return false;
}

static bool is_a_whole_column(const struct candidate *candidate)
{
    struct slice before = slice_trimmed(candidate->before, "", " ");
    struct scanner after = candidate->after;
    scan_spaces(&after);
    return before.size && ascii_among(before.bytes[before.size - 1], "|\t") &&
           scan_peek(&after, 0) == before.bytes[before.size - 1];
}

static enum verdict judge(struct candidate *candidate)
{
    struct slice text = candidate->word;
    if (text.size == 1 || (text.size == 2 && text.bytes[0] == 'D' && ascii_is_digit(text.bytes[1])))
        return level_of_letter(text.bytes[0]) && is_placed_letter(candidate) ? IS_THE_LEVEL : NO_LEVEL;
    if (ascii_is_digit(text.bytes[1]) && is_klog_prefix(candidate)) {
        candidate->word.size = 1;
        return IS_THE_LEVEL;
    }
    const struct level_word *word = level_word_find(text);
    if (!word)
        return opens_a_supplement(candidate) ? LINE_HAS_NONE : NO_LEVEL;
    /* Only debug and trace come in grades: ERROR1 is some other name. */
    if (ascii_is_digit(text.bytes[text.size - 1]) && word->level > LEVEL_DEBUG)
        return NO_LEVEL;
    if (word->reach <= REACH_ALONE &&
        ((is_in_capitals(text) && stands_alone(candidate)) || is_in_brackets(candidate)))
        return IS_THE_LEVEL;
    if (is_a_writers_own(candidate))
        return IS_THE_LEVEL;
    if (word->reach >= REACH_PLACED)
        return word->reach == REACH_PLACED ? judge_rare_word(candidate, word) : NO_LEVEL;
    if (is_placed_word(candidate, word))
        return IS_THE_LEVEL;
    return word->reach == REACH_USUAL && is_a_whole_column(candidate) ? IS_IF_NO_OTHER : NO_LEVEL;
}

/* Where to go on after a quote: past the whole string, if the quote opens one. A cell of CSV that is just a
 * level's word is not skipped. */
static const uint8_t *after_quote(struct slice line, const uint8_t *quote, bool *single_quotes_close)
{
    const uint8_t *end = line.bytes + line.size;
    if ((quote > line.bytes && is_word_byte(quote[-1])) || (*quote == '\'' && !*single_quotes_close))
        return quote + 1;
    const uint8_t *closer = quote > line.bytes && quote[-1] == '\\'
                                ? NULL
                                : field_quoted_end(quote + 1, end, (char)*quote, &(bool){false});
    *single_quotes_close &= closer || *quote == '"';
    bool is_a_cell = closer && *quote == '"' && line.bytes[0] == '"' && quote > line.bytes &&
                     quote[-1] == ',' && level_word_find(slice_between(quote + 1, closer));
    return closer && !is_a_cell ? closer + 1 : quote + 1;
}

/* This takes eight bytes at a time, since most lines start with a timestamp. Every letter has the bit 0x40.
 * Among the other printed bytes, the quotes have the bit 2 and neither 8 nor 16, as only # and & also do. */
static const uint8_t *skip_to_a_letter_or_quote(const uint8_t *at, const uint8_t *end)
{
    for (; end - at >= 8; at += 8) {
        uint64_t bytes = load_u64(at);
        uint64_t marks =
            (bytes >> 6 | (bytes >> 1 & ~(bytes >> 3 | bytes >> 4))) & UINT64_C(0x0101010101010101);
        if (marks)
            return at + __builtin_ctzll(marks) / 8;
    }
    while (at < end && !ascii_is_letter(*at) && *at != '"' && *at != '\'')
        at++;
    return at;
}

enum level_search level_in_text(struct slice line, bool stops_at_keys, struct field_value *level)
{
    const uint8_t *end = line.bytes + line.size;
    bool single_quotes_close = true;
    *level = (struct field_value){0};
    if (may_have_redis_sign(line) && find_redis_sign(line, level))
        return LEVEL_FOUND;
    for (const uint8_t *at = line.bytes; (at = skip_to_a_letter_or_quote(at, end)) < end;) {
        if (!ascii_is_letter(*at)) {
            at = *at == '"' || *at == '\'' ? after_quote(line, at, &single_quotes_close) : at + 1;
            continue;
        }
        const uint8_t *start = at;
        while (at < end && is_word_byte(*at))
            at++;
        if (start > line.bytes && is_word_byte(start[-1]))
            continue;
        struct candidate candidate = {
            line, slice_between(start, at), slice_between(line.bytes, start), {at, end}};
        if (at < end && *at == '=') {
            if (stops_at_keys && level_key_may_end_in(candidate.word))
                return LEVEL_KEY_CAME_FIRST;
            continue;
        }
        enum verdict verdict = judge(&candidate);
        if (verdict == LINE_HAS_NONE)
            break;
        if (verdict == IS_THE_LEVEL || (verdict == IS_IF_NO_OTHER && !level->text.size))
            level->text = candidate.word;
        if (verdict == IS_THE_LEVEL)
            break;
    }
    return level->text.size ? LEVEL_FOUND : LEVEL_NOT_FOUND;
}
