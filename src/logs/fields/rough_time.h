/* Skipping the time at the start of a line, to find the level and the message after it. This is far more
 * lenient than logs/time, since it need not know which time is meant. */
#pragma once

#include "logs/time/scan.h"

#define DIGITS "0123456789"

static inline bool is_word_byte(uint32_t byte)
{
    return ascii_is_word(byte) || byte >= 0x80;
}

static inline struct slice scan_run(struct scanner *scanner, const char *bytes)
{
    const uint8_t *start = scanner->at;
    while (ascii_among(scan_peek(scanner, 0), bytes))
        scanner->at++;
    return slice_between(start, scanner->at);
}

/* The end of the time that a text starts with, or NULL. The time may follow brackets, or what Redis and Ruby
 * write there. It may be a clock alone, or a number of seconds. */
const uint8_t *text_after_opening_time(struct slice text);

/* Skips past the first clock, if at most `most_words` words come before it. The names of a weekday and a
 * month count as words. */
bool scan_past_clock(struct scanner *scanner, size_t most_words);

/* Skips a timestamp with no colon in it, or a number of seconds: since 1970, or in brackets since boot. */
bool scan_time_without_clock(struct scanner *scanner);

/* Skips Redis's "7:M ", or the "[7] " that it wrote before version 3. */
bool scan_redis_opening(struct scanner *scanner);
