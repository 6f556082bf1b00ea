#include "logs/time/stamp.h"

enum { EARLIEST_LIKELY_YEAR = 1970, LATEST_LIKELY_YEAR = 2199 };

/* Reads a word that is three or more of the first letters of one of the names, in either case. Returns its
 * index, or -1. */
static int scan_name(struct scanner *scanner, const char (*names)[10], int count)
{
    uint32_t first = scan_peek(scanner, 0) | 0x20;
    for (int i = 0; i < count; i++) {
        if ((uint8_t)names[i][0] != first)
            continue;
        size_t length = 1;
        while (names[i][length] && (scan_peek(scanner, length) | 0x20) == (uint8_t)names[i][length])
            length++;
        if (length >= 3 && !ascii_is_letter(scan_peek(scanner, length))) {
            scanner->at += length;
            return i;
        }
    }
    return -1;
}

static bool scan_month_name(struct scanner *scanner, struct date_time *time)
{
    static const char names[][10] = {"january", "february", "march",     "april",   "may",      "june",
                                     "july",    "august",   "september", "october", "november", "december"};
    time->month = 1 + scan_name(scanner, names, COUNT_OF(names));
    return time->month > 0;
}

static bool scan_weekday(struct scanner *scanner)
{
    static const char names[][10] = {"monday", "tuesday",  "wednesday", "thursday",
                                     "friday", "saturday", "sunday"};
    if (scan_name(scanner, names, COUNT_OF(names)) < 0)
        return false;
    scan_byte(scanner, ',');
    scan_spaces(scanner);
    return true;
}

static bool scan_day(struct scanner *scanner, struct date_time *time)
{
    if (!scan_short_number(scanner, &time->day) || ascii_is_digit(scan_peek(scanner, 0)))
        return false;
    if (ascii_is_letter(scan_peek(scanner, 0)))
        (void)(scan_text(scanner, "st") || scan_text(scanner, "nd") || scan_text(scanner, "rd") ||
               scan_text(scanner, "th"));
    return true;
}

/* Reads four digits if they could be a log's year, and otherwise nothing. */
static bool scan_likely_year(struct scanner *scanner, struct date_time *time)
{
    struct scanner ahead = *scanner;
    int year;
    if (!scan_digits(&ahead, 4, &year) || ascii_is_digit(scan_peek(&ahead, 0)) ||
        year < EARLIEST_LIKELY_YEAR || year > LATEST_LIKELY_YEAR)
        return false;
    time->year = year;
    *scanner = ahead;
    return true;
}

/* In "May 1, 2024" and "1 May 2024" the year may be left out. */
static void scan_spaced_year(struct scanner *scanner, struct date_time *time)
{
    struct scanner ahead = *scanner;
    bool has_comma = scan_byte(&ahead, ',');
    if ((scan_spaces(&ahead) || has_comma) && scan_likely_year(&ahead, time))
        *scanner = ahead;
}

/* In 01-May-24 the year is required, but may be short. */
static bool scan_joined_year(struct scanner *scanner, struct date_time *time)
{
    if (scan_likely_year(scanner, time))
        return true;
    if (!scan_digits(scanner, 2, &time->year))
        return false;
    time->year += time->year < EARLIEST_LIKELY_YEAR % 100 ? 2000 : 1900;
    return !ascii_is_digit(scan_peek(scanner, 0));
}

static bool scan_month_and_day(struct scanner *scanner, struct date_time *time)
{
    return scan_digits(scanner, 2, &time->month) && scan_digits(scanner, 2, &time->day) &&
           !ascii_is_digit(scan_peek(scanner, 0));
}

static inline bool scan_year_first(struct scanner *scanner, struct stamp *stamp)
{
    struct date_time *time = &stamp->time;
    uint32_t mark = scan_peek(scanner, 0);
    if (ascii_is_digit(mark)) {
        stamp->form = FORM_JOINED;
        return time->year >= EARLIEST_LIKELY_YEAR && time->year <= LATEST_LIKELY_YEAR &&
               scan_month_and_day(scanner, time);
    }
    if (time->year == 0 || (mark != '-' && mark != '/' && mark != '.' && mark != ' '))
        return false;
    scanner->at++;
    if (mark != ' ' && scan_short_number(scanner, &time->month)) {
        stamp->form = mark == '-' ? FORM_DASHED : mark == '/' ? FORM_SLASHED : FORM_DOTTED;
        return scan_byte(scanner, mark) && scan_short_number(scanner, &time->day);
    }
    stamp->form = FORM_YEAR_AND_NAME;
    return time->year >= EARLIEST_LIKELY_YEAR && time->year <= LATEST_LIKELY_YEAR &&
           scan_month_name(scanner, time) &&
           (mark == ' ' ? scan_spaces(scanner) > 0 : scan_byte(scanner, mark)) && scan_day(scanner, time);
}

static bool scan_day_first(struct scanner *scanner, struct stamp *stamp)
{
    struct date_time *time = &stamp->time;
    if (scan_count_digits(scanner, 3) == 2 && scan_peek(scanner, 2) == '-' &&
        ascii_is_digit(scan_peek(scanner, 3))) {
        stamp->form = FORM_LOGCAT;
        return scan_digits(scanner, 2, &time->month) && scan_byte(scanner, '-') &&
               scan_digits(scanner, 2, &time->day);
    }
    stamp->form = FORM_DAY_FIRST;
    if (!scan_day(scanner, time))
        return false;
    if (scan_text(scanner, ". ") || scan_spaces(scanner)) {
        if (!scan_month_name(scanner, time))
            return false;
        scan_byte(scanner, '.');
        scan_spaced_year(scanner, time);
        return true;
    }
    uint32_t mark = ascii_among(scan_peek(scanner, 0), "-/.") ? *scanner->at++ : 0;
    return scan_month_name(scanner, time) && (!mark || scan_byte(scanner, mark)) &&
           scan_joined_year(scanner, time);
}

static bool scan_name_first(struct scanner *scanner, struct date_time *time)
{
    if (!scan_month_name(scanner, time))
        return false;
    uint32_t mark = scan_peek(scanner, 0);
    if (mark == '-' || mark == '/') {
        scanner->at++;
        return scan_day(scanner, time) && (!scan_byte(scanner, mark) || scan_joined_year(scanner, time));
    }
    scan_byte(scanner, '.');
    if (!scan_spaces(scanner) || !scan_day(scanner, time))
        return false;
    scan_spaced_year(scanner, time);
    return true;
}

/* Reads klog's date, after the letter of its level. */
static bool scan_klog(struct scanner *scanner, struct date_time *time)
{
    size_t digits = scan_count_digits(scanner, 9);
    if (digits == 6 && scan_digits(scanner, 2, &time->year))
        time->year += 2000;
    else if (digits == 8)
        scan_digits(scanner, 4, &time->year);
    return scan_month_and_day(scanner, time) && scan_peek(scanner, 0) == ' ';
}

static inline bool scan_date(struct scanner *scanner, struct stamp *stamp)
{
    bool has_weekday = false;
    if (ascii_is_letter(scan_peek(scanner, 0))) {
        if (ascii_is_digit(scan_peek(scanner, 1))) {
            stamp->form = FORM_KLOG;
            return ascii_among(*scanner->at++, "DIWEF") && scan_klog(scanner, &stamp->time);
        }
        has_weekday = scan_weekday(scanner);
    }
    if (scan_digits(scanner, 4, &stamp->time.year))
        return scan_year_first(scanner, stamp);
    if (ascii_is_digit(scan_peek(scanner, 0)))
        return scan_day_first(scanner, stamp);
    stamp->form = has_weekday ? FORM_WEEKDAY_AND_NAME : FORM_NAME_FIRST;
    return scan_name_first(scanner, &stamp->time);
}

bool stamp_scan_date(struct scanner *scanner, struct stamp *stamp)
{
    return scan_date(scanner, stamp);
}

static inline bool scan_joint(struct scanner *scanner)
{
    enum { LONGEST_JOINT = 4 };
    if ((scan_peek(scanner, 0) | 0x20) == 't') {
        scanner->at++;
        return true;
    }
    size_t length = 0;
    for (uint32_t byte; length < LONGEST_JOINT && !ascii_is_digit(byte = scan_peek(scanner, length)) &&
                        ascii_among(byte, " \t,-:@");)
        length++;
    scanner->at += length;
    return length > 0 && (ascii_is_digit(scan_peek(scanner, 0)) || scan_text(scanner, "at "));
}

/* Reads a numeric offset. One that is attached to the clock, or to "GMT", is sure to be an offset. After a
 * space it could be any number, so it must be one that some zone has, and be a word of its own. */
static bool scan_offset(struct scanner *scanner, bool is_glued, bool may_be_short, struct date_time *time)
{
    struct scanner ahead = *scanner;
    int sign = scan_peek(&ahead, 0) == '-' ? -1 : 1;
    int hours;
    int minutes = 0;
    if (!scan_byte(&ahead, '+') && !scan_byte(&ahead, '-'))
        return false;
    size_t digits = scan_count_digits(&ahead, 5);
    bool has_colon = scan_peek(&ahead, digits) == ':' && ascii_is_digit(scan_peek(&ahead, digits + 1));
    if (!(digits == 2 || digits == 4 || (digits == 1 && (may_be_short || has_colon))) ||
        !scan_digits(&ahead, digits == 1 ? 1 : 2, &hours))
        return false;
    if ((digits == 4 || (has_colon && scan_byte(&ahead, ':'))) && !scan_digits(&ahead, 2, &minutes))
        return false;
    uint32_t next = scan_peek(&ahead, 0);
    bool goes_on = ascii_is_digit(next) || ascii_is_letter(next) || next == '%' ||
                   (next == '.' && ascii_is_digit(scan_peek(&ahead, 1)));
    if (hours > 14 || minutes > 59 || goes_on || (!is_glued && minutes % 15))
        return false;
    time->has_zone = true;
    time->zone = sign * (hours * HOUR + minutes * MINUTE);
    *scanner = ahead;
    return true;
}

/* The length of a word in capitals, or of a place such as Europe/Berlin; or 0. */
static size_t zone_name_length(const struct scanner *scanner)
{
    size_t length = 0;
    while (length < 6 && scan_peek(scanner, length) - 'A' < 26)
        length++;
    uint32_t next = scan_peek(scanner, length);
    if (length && next != '/' && next - 'a' >= 26)
        return length < 6 && !ascii_is_word(next) && next != '=' &&
                       !(ascii_among(next, "-.") && ascii_is_word(scan_peek(scanner, length + 1)))
                   ? length
                   : 0;
    bool is_place = false;
    for (; length && length < LONGEST_ZONE_NAME && (ascii_is_word(next) || ascii_among(next, "/+-"));
         next = scan_peek(scanner, ++length))
        is_place |= next == '/';
    return is_place && length < LONGEST_ZONE_NAME ? length : 0;
}

/* Reads a zone. A name is recorded but not consumed, since it may be any word; the result is then where it
 * ends, and otherwise NULL. */
static inline const uint8_t *scan_zone(struct scanner *scanner, struct stamp *stamp)
{
    struct scanner ahead = *scanner;
    bool is_glued = !scan_byte(&ahead, ' ');
    uint32_t first = scan_peek(&ahead, 0);
    bool is_universal = is_glued && (first | 0x20) == 'z' && !ascii_is_word(scan_peek(&ahead, 1));
    ahead.at += is_universal;
    if ((first == 'U' || first == 'G') && !ascii_is_word(scan_peek(&ahead, 3)))
        is_universal = scan_text(&ahead, "UTC") || scan_text(&ahead, "GMT");
    if (is_universal && (first | 0x20) != 'z')
        scan_offset(&ahead, true, true, &stamp->time);
    if (is_universal ||
        ((first == '+' || first == '-') && scan_offset(&ahead, is_glued, false, &stamp->time))) {
        stamp->time.has_zone = true;
        *scanner = ahead;
        return NULL;
    }
    size_t length = zone_name_length(&ahead);
    if (length < 2)
        return NULL;
    memcpy(stamp->zone_name, ahead.at, length);
    stamp->zone_name_size = length;
    return ahead.at + length;
}

void stamp_scan_zone(struct scanner *scanner, struct stamp *stamp)
{
    const uint8_t *name_end = scan_zone(scanner, stamp);
    scanner->at = name_end ? name_end : scanner->at;
    stamp->names_a_zone = name_end != NULL;
}

static inline void scan_half_of_day(struct scanner *scanner, struct date_time *time)
{
    struct scanner ahead = *scanner;
    /* Java puts a narrow no-break space there. */
    (void)(scan_byte(&ahead, ' ') || (scan_peek(&ahead, 0) >= 0x80 && scan_text(&ahead, "\u202f")));
    uint32_t half = scan_peek(&ahead, 0) | 0x20;
    if (half != 'a' && half != 'p')
        return;
    ahead.at++;
    bool is_dotted = scan_byte(&ahead, '.');
    if ((!scan_byte(&ahead, 'M') && !scan_byte(&ahead, 'm')) || (is_dotted && !scan_byte(&ahead, '.')))
        return;
    /* "pm2" and "AM-1" are the start of a message. */
    uint32_t next = scan_peek(&ahead, 0);
    if (ascii_is_word(next) || next == '-' || next == '=' || (next == '.' && !is_dotted) || time->hour < 1 ||
        time->hour > 12)
        return;
    time->hour = time->hour % 12 + (half == 'p' ? 12 : 0);
    *scanner = ahead;
}

/* Reads a year that comes late, as date(1) writes it: after the zone, or after the clock and before the
 * zone. */
static void scan_late_year(struct scanner *scanner, const uint8_t *name_end, struct stamp *stamp)
{
    struct scanner ahead = {name_end ? name_end : scanner->at, scanner->end};
    struct date_time time = stamp->time;
    if (name_end && stamp->form != FORM_WEEKDAY_AND_NAME &&
        !zone_is_abbreviation((struct slice){name_end - stamp->zone_name_size, stamp->zone_name_size}))
        return;
    if (!scan_byte(&ahead, ' ') || !scan_likely_year(&ahead, &time))
        return;
    /* 2001:db8::1 is a host, and 2024-05-01 is a date in the message. */
    uint32_t next = scan_peek(&ahead, 0);
    if (ascii_is_word(next) || (ascii_among(next, "-./:") && scan_peek(&ahead, 1) > ' '))
        return;
    stamp->time.year = time.year;
    stamp->names_a_zone = name_end != NULL;
    *scanner = ahead;
    if (!name_end && !time.has_zone)
        scan_zone(scanner, stamp);
}

static inline bool scan_hours_to_seconds(struct scanner *scanner, struct stamp *stamp)
{
    struct date_time *time = &stamp->time;
    bool is_year_first = stamp->form <= FORM_JOINED && time->year;
    if (!scan_short_number(scanner, &time->hour))
        return false;
    uint32_t mark = scan_peek(scanner, 0);
    if (mark != ':' && ascii_is_digit(mark))
        return is_year_first && (stamp->form == FORM_JOINED || scanner->at[-3] == 'T') &&
               scan_digits(scanner, 2, &time->minute) && scan_digits(scanner, 2, &time->second);
    if (mark != ':' && (mark != '.' || !is_year_first))
        return false;
    const uint8_t *minutes = ++scanner->at;
    if (!scan_short_number(scanner, &time->minute))
        return false;
    if (scan_peek(scanner, 0) == mark && ascii_is_digit(scan_peek(scanner, 1)))
        return scan_byte(scanner, mark) && scan_short_number(scanner, &time->second);
    return mark == ':' && scanner->at - minutes == 2 && stamp->form != FORM_LOGCAT &&
           stamp->form != FORM_KLOG;
}

static inline bool scan_clock(struct scanner *scanner, struct stamp *stamp)
{
    struct date_time *time = &stamp->time;
    if (!scan_hours_to_seconds(scanner, stamp) || ascii_is_digit(scan_peek(scanner, 0)))
        return false;
    uint32_t mark = scan_peek(scanner, 0);
    bool has_fraction = (mark == '.' || mark == ',' || mark == ':') && ascii_is_digit(scan_peek(scanner, 1));
    if (has_fraction) {
        const uint8_t *digits = ++scanner->at;
        time->nanosecond = scan_nanoseconds(scanner);
        /* After a colon it is a count of milliseconds, which may be unpadded. */
        for (ptrdiff_t count = scanner->at - digits; mark == ':' && count < 3; count++)
            time->nanosecond /= 10;
    }
    /* Only the fraction tells logcat's month and day from a day and a month. */
    if (stamp->form == FORM_LOGCAT && (!has_fraction || mark != '.'))
        return false;
    scan_half_of_day(scanner, time);
    const uint8_t *name_end = scan_zone(scanner, stamp);
    if (!time->year && stamp->form >= FORM_NAME_FIRST && stamp->form <= FORM_DAY_FIRST)
        scan_late_year(scanner, name_end, stamp);
    return true;
}

bool stamp_scan_clock(struct scanner *scanner, struct stamp *stamp)
{
    return scan_clock(scanner, stamp);
}

__attribute__((flatten)) bool stamp_scan_by_grammar(struct slice text, struct stamp *stamp)
{
    struct scanner scanner = scanner_of(text);
    stamp_clear(stamp, FORM_DASHED);
    if (!scan_date(&scanner, stamp) || !scan_joint(&scanner) || !scan_clock(&scanner, stamp))
        return false;
    stamp->size = (size_t)(scanner.at - text.bytes);
    return date_time_is_valid(&stamp->time);
}

bool stamp_scan_epoch(struct slice text, struct stamp *stamp)
{
    enum { MOST_DIGITS = 19, START_OF_2001 = 978307200, END_OF_2037 = 2145916799 };
    struct scanner scanner = scanner_of(text);
    uint8_t digits[MOST_DIGITS] = {0};
    size_t whole = scan_count_digits(&scanner, MOST_DIGITS + 1);
    if (whole == 0 || whole > MOST_DIGITS || text.bytes[0] == '0')
        return false;
    size_t count = 0;
    for (; count < whole; count++)
        digits[count] = (uint8_t)(*scanner.at++ - '0');
    if (scan_peek(&scanner, 0) == '.' && ascii_is_digit(scan_peek(&scanner, 1)))
        for (scanner.at++; ascii_is_digit(scan_peek(&scanner, 0)); scanner.at++)
            if (count < MOST_DIGITS)
                digits[count++] = (uint8_t)(*scanner.at - '0');
    int exponent = 0;
    if (scan_byte(&scanner, 'e') || scan_byte(&scanner, 'E')) {
        scan_byte(&scanner, '+');
        if (!scan_short_number(&scanner, &exponent))
            return false;
    }
    /* Seconds have ten digits, or nine early in 2001, and each smaller unit has three more. */
    whole += (size_t)exponent;
    uint32_t next = scan_peek(&scanner, 0);
    if (whole < 9 || whole > MOST_DIGITS || whole % 3 == 2 || ascii_is_word(next) || ascii_among(next, ".-/"))
        return false;
    size_t second_digits = 9 + whole % 3;
    int64_t seconds = 0;
    int32_t nanoseconds = 0;
    for (size_t i = 0; i < second_digits; i++)
        seconds = seconds * 10 + digits[i];
    for (size_t i = second_digits; i < second_digits + 9; i++)
        nanoseconds = nanoseconds * 10 + digits[i];
    if (seconds < START_OF_2001 || seconds > END_OF_2037)
        return false;
    stamp_clear(stamp, FORM_EPOCH);
    stamp->size = (size_t)(scanner.at - text.bytes);
    stamp->time = date_time_of(seconds);
    stamp->time.nanosecond = nanoseconds;
    stamp->time.has_zone = true;
    return true;
}

/* H:MM, or a date and a clock with no punctuation, such as 240501 100007. */
static bool starts_with_clock(struct scanner scanner)
{
    size_t digits = scan_count_digits(&scanner, 7);
    uint32_t mark = scan_peek(&scanner, digits);
    if (digits == 0 || mark == 0)
        return false;
    scanner.at += digits + 1;
    size_t more = scan_count_digits(&scanner, 7);
    return (digits <= 2 && mark == ':' && more == 2) ||
           (digits == 6 && more == 6 && ascii_among(mark, " -T"));
}

bool stamp_has_clock(struct slice text)
{
    for (size_t at = 0; at < text.size; at++)
        if (ascii_is_digit(text.bytes[at]) && (at == 0 || !ascii_is_digit(text.bytes[at - 1])) &&
            starts_with_clock((struct scanner){text.bytes + at, text.bytes + text.size}))
            return true;
    return false;
}

/* Six digits with a month in the middle, and a clock: 240502 11:00. */
static bool starts_with_short_date(struct scanner scanner)
{
    int month = 10 * (scanner.at[2] - '0') + scanner.at[3] - '0';
    scanner.at += 6;
    return month >= 1 && month <= 12 && scan_joint(&scanner) && starts_with_clock(scanner);
}

/* A likely date is two or three numbers joined by punctuation, or one or two with a short word, which may be
 * a month in another language. */
bool stamp_is_likely(struct slice text)
{
    struct scanner scanner = scanner_of(text);
    size_t numbers = 0;
    size_t words = 0;
    bool has_marks = false;
    if (scan_count_digits(&scanner, 7) == 6)
        return starts_with_clock(scanner) || starts_with_short_date(scanner);
    while (numbers + words < 4 && !starts_with_clock(scanner)) {
        size_t length = scan_count_digits(&scanner, 9);
        bool is_number = length > 0;
        while (!is_number && length < 6 &&
               (ascii_is_letter(scan_peek(&scanner, length)) || scan_peek(&scanner, length) >= 0x80))
            length++;
        if (length == 0 || length > (is_number ? 8 : 5) || (!is_number && length < 3))
            return false;
        *(is_number ? &numbers : &words) += 1;
        scanner.at += length;
        has_marks |= ascii_among(scan_peek(&scanner, 0), "-/.");
        for (size_t marks = 0; marks < 3 && ascii_among(scan_peek(&scanner, 0), " \t,-/.:T_"); marks++)
            scanner.at++;
    }
    return starts_with_clock(scanner) && (words ? numbers == 1 || numbers == 2 : numbers > 1 && has_marks);
}

enum zone_meaning stamp_resolve_zone(struct stamp *stamp, struct calendar *calendar)
{
    if (stamp->zone_name_size == 0)
        return ZONE_NONE;
    int offset;
    enum zone_meaning meaning =
        zone_read(&calendar->local_zone,
                  (struct slice){(const uint8_t *)stamp->zone_name, stamp->zone_name_size}, &offset);
    if (meaning == ZONE_OFFSET) {
        stamp->time.has_zone = true;
        stamp->time.zone = offset;
    }
    return meaning == ZONE_NONE && stamp->names_a_zone ? ZONE_AMBIGUOUS : meaning;
}
