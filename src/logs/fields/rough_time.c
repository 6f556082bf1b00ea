#include "logs/fields/rough_time.h"

#include "logs/time/stamp.h"

static struct slice scan_letters(struct scanner *scanner)
{
    const uint8_t *start = scanner->at;
    while (is_word_byte(scan_peek(scanner, 0)) && !ascii_is_digit(scan_peek(scanner, 0)))
        scanner->at++;
    return slice_between(start, scanner->at);
}

/* Skips what may follow a clock's digits: Z, an offset, AM or PM, a zone's name and a year. */
static void skip_rest_of_time(struct scanner *scanner)
{
    for (struct scanner ahead = *scanner;; *scanner = ahead) {
        bool has_space = scan_byte(&ahead, ' ');
        struct slice word = scan_letters(&ahead);
        if (word.size) {
            if (!slice_equals_caseless(word, "am") && !slice_equals_caseless(word, "pm") &&
                (has_space || !slice_equals(word, slice_of("Z"))) && !zone_is_abbreviation(word) &&
                !slice_equals(word, slice_of("UTC")) && !slice_equals(word, slice_of("GMT")))
                return;
        } else if (ascii_among(scan_peek(&ahead, 0), "+-") && ascii_is_digit(scan_peek(&ahead, 1))) {
            ahead.at++;
            scan_run(&ahead, DIGITS ":");
        } else if (has_space && scan_count_digits(&ahead, 5) == 4 && scan_text(&ahead, "20")) {
            ahead.at += 2;
        } else {
            return;
        }
    }
}

bool scan_past_clock(struct scanner *scanner, size_t most_words)
{
    struct scanner ahead = *scanner;
    for (size_t words = 0; ahead.at < ahead.end && words <= most_words;) {
        if (ascii_is_digit(ahead.at[0]) && scan_peek(&ahead, 1) == ':' &&
            ascii_is_digit(scan_peek(&ahead, 2))) {
            while (scan_run(&ahead, DIGITS).size && ascii_among(scan_peek(&ahead, 0), ":.,") &&
                   ascii_is_digit(scan_peek(&ahead, 1)))
                ahead.at++;
            skip_rest_of_time(&ahead);
            *scanner = ahead;
            return true;
        }
        size_t letters = scan_letters(&ahead).size;
        words += letters > 1;
        ahead.at += letters == 0;
    }
    return false;
}

bool scan_time_without_clock(struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    struct stamp stamp;
    bool is_in_brackets = scan_byte(&ahead, '[');
    scan_spaces(&ahead);
    if (stamp_scan_epoch(scanner_rest(&ahead), &stamp) || stamp_scan(scanner_rest(&ahead), &stamp))
        ahead.at += stamp.size;
    else if (!is_in_brackets || !scan_run(&ahead, DIGITS).size || !scan_byte(&ahead, '.') ||
             !scan_run(&ahead, DIGITS).size || scan_peek(&ahead, 0) != ']')
        return false;
    *scanner = ahead;
    return true;
}

bool scan_redis_opening(struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    bool is_old = scan_byte(&ahead, '[');
    if (!scan_run(&ahead, DIGITS).size ||
        !(is_old ? scan_byte(&ahead, ']') : scan_byte(&ahead, ':') && scan_run(&ahead, "MSCX").size == 1) ||
        !scan_byte(&ahead, ' '))
        return false;
    *scanner = ahead;
    return true;
}

const uint8_t *text_after_opening_time(struct slice text)
{
    struct scanner scanner = scanner_of(text);
    struct stamp stamp;
    if (!scan_redis_opening(&scanner) &&
        slice_starts_with((struct slice){text.bytes + 1, text.size - (text.size > 0)}, ", ["))
        scanner.at += 3;
    struct scanner opening = scanner;
    scan_run(&opening, "[(<\"");
    bool is_dated = stamp_scan(scanner_rest(&opening), &stamp) || stamp_is_likely(scanner_rest(&opening));
    opening.end =
        opening.at + size_min((size_t)(opening.end - opening.at),
                              is_dated ? sizeof "Wednesday, September 30, 2024 10:0" : sizeof "10:0");
    if (scan_past_clock(&opening, is_dated ? 3 : 0) && scan_past_clock(&scanner, 3))
        return scanner.at;
    return scan_time_without_clock(&scanner) ? scanner.at : NULL;
}
