#include "logs/time/known_layout.h"

/* Each pass_ function checks for one writer's prefix, and moves the scanner to where its timestamp must
 * be. */

/* Redis: 7:M 01 May 2024 10:00:07.123 */
static bool pass_redis(struct scanner *scanner)
{
    size_t digits = scan_count_digits(scanner, 8);
    bool fits = digits && scan_peek(scanner, digits) == ':' &&
                ascii_among(scan_peek(scanner, digits + 1), "MSCX") && scan_peek(scanner, digits + 2) == ' ';
    scanner->at += fits ? digits + strlen(":M ") : 0;
    return fits;
}

/* Ruby's Logger: I, [2024-05-01T10:00:07.123456 #7] */
static bool pass_ruby(struct scanner *scanner)
{
    return ascii_among(*scanner->at++, "DIWEFA") && scan_text(scanner, ", [");
}

/* MySQL's slow query log. */
static bool pass_mysql(struct scanner *scanner)
{
    return scan_text(scanner, "# Time: ");
}

/* An access log: 192.0.2.1 - ann [01/May/2024:10:00:07 +0000]. A sentence that quotes such a line does not
 * start with an address or a host's name. */
static bool pass_client(struct scanner *scanner)
{
    enum { LONGEST_CLIENT = 200 };
    struct slice line = scanner_rest(scanner);
    const uint8_t *bracket = memchr(line.bytes, '[', size_min(line.size, LONGEST_CLIENT));
    if (!bracket || bracket == line.bytes || bracket[-1] != ' ' || scanner->end - bracket < 4 ||
        bracket[3] != '/')
        return false;
    bool is_a_host = scan_peek(scanner, 0) == '-';
    for (; *scanner->at != ' '; scanner->at++)
        is_a_host |= ascii_among(*scanner->at, ".:") && ascii_is_word(scanner->at[1]);
    is_a_host = is_a_host || scan_text(scanner, " - ");
    scanner->at = bracket + 1;
    return is_a_host;
}

/* MariaDB and older MySQL write 240501 9:00:07. Only here is it known which number is the year. */
static bool scan_short_date(struct scanner scanner, struct stamp *stamp)
{
    const uint8_t *start = scanner.at;
    struct date_time *time = &stamp->time;
    stamp_clear(stamp, FORM_JOINED);
    if (!scan_digits(&scanner, 2, &time->year) || !scan_digits(&scanner, 2, &time->month) ||
        !scan_digits(&scanner, 2, &time->day) || !scan_spaces(&scanner))
        return false;
    time->year += 2000;
    bool has_clock = stamp_scan_clock(&scanner, stamp);
    stamp->size = (size_t)(scanner.at - start);
    return has_clock && date_time_is_valid(time);
}

bool known_layout_find(struct slice line, struct stamp *stamp, size_t *position)
{
    static bool (*const writers[])(struct scanner *) = {pass_client, pass_redis, pass_ruby, pass_mysql};
    for (size_t i = 0; i < COUNT_OF(writers) && line.size; i++) {
        struct scanner scanner = scanner_of(line);
        if (writers[i](&scanner) && (stamp_scan(scanner_rest(&scanner), stamp) ||
                                     (writers[i] == pass_mysql && scan_short_date(scanner, stamp)))) {
            *position = (size_t)(scanner.at - line.bytes);
            return true;
        }
    }
    return false;
}
