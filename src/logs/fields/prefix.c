#include "logs/fields/prefix.h"

#include "logs/fields/find_bytes.h"
#include "logs/fields/level.h"
#include "logs/time/stamp.h"

static struct slice scan_name(struct scanner *scanner, const char *marks)
{
    const uint8_t *start = scanner->at;
    while (ascii_is_word(scan_peek(scanner, 0)) || ascii_among(scan_peek(scanner, 0), marks))
        scanner->at++;
    return slice_between(start, scanner->at);
}

/* "ERROR | text" is a program's own layout, and not a container's name. */
struct slice prefix_without_container(struct slice line)
{
    struct scanner scanner = scanner_of(line);
    if (scan_text(&scanner, "[pod/")) {
        scan_word(&scanner);
    } else {
        struct slice name =
            ascii_is_letter(scan_peek(&scanner, 0)) ? scan_name(&scanner, ".-") : slice_of("");
        if (name.size == 0 || !scan_spaces(&scanner) || !scan_byte(&scanner, '|') || level_word_find(name))
            return line;
    }
    scan_byte(&scanner, ' ');
    return scanner_rest(&scanner);
}

bool prefix_read_cri(struct slice line, struct cri_line *cri)
{
    enum { SHORTEST_TIME = sizeof "2024-05-01T10:00:07Z" - 1 };
    if (line.size < SHORTEST_TIME || line.bytes[4] != '-' || line.bytes[10] != 'T')
        return false;
    const uint8_t *end = line.bytes + line.size;
    struct scanner scanner = {field_find_either(line.bytes + SHORTEST_TIME, end, ' ', '\t'), end};
    cri->stream = (struct slice){scanner.at, sizeof " stdout" - 1};
    if (!scan_text(&scanner, " stdout ") && !scan_text(&scanner, " stderr "))
        return false;
    struct slice tag = scan_word(&scanner);
    scan_byte(&scanner, ' ');
    cri->is_partial = slice_equals(tag, slice_of("P"));
    cri->text = scanner_rest(&scanner);
    return cri->is_partial || slice_equals(tag, slice_of("F"));
}

struct slice prefix_priority(struct slice line)
{
    struct scanner scanner = scanner_of(line);
    size_t digits = scan_byte(&scanner, '<') ? scan_count_digits(&scanner, 3) : 0;
    return (struct slice){scanner.at, scan_peek(&scanner, digits) == '>' ? digits : 0};
}

static struct slice without_priority(struct slice line)
{
    struct slice digits = prefix_priority(line);
    return digits.size ? slice_between(digits.bytes + digits.size + 1, line.bytes + line.size) : line;
}

static void skip_structured_data(struct scanner *scanner)
{
    while (scan_byte(scanner, '[')) {
        while (scanner->at < scanner->end && !scan_byte(scanner, ']')) {
            const uint8_t *quote = *scanner->at == '"'
                                       ? field_string_end(scanner->at + 1, scanner->end, &(bool){false})
                                       : scanner->at;
            scanner->at = quote ? quote + 1 : scanner->end;
        }
    }
}

/* Reads from after the version. Heroku leaves out the structured data. */
static bool read_rfc5424(struct scanner *scanner, struct syslog_head *head)
{
    struct slice time;
    struct slice kind;
    struct slice *parts[] = {&time, &head->host, &head->program, &head->pid, &kind};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        *parts[i] = scan_word(scanner);
        if (parts[i]->size == 0)
            return false;
        parts[i]->size *= !slice_equals(*parts[i], slice_of("-"));
        scan_byte(scanner, ' ');
    }
    if (scan_peek(scanner, 1) > ' ' || !scan_byte(scanner, '-'))
        skip_structured_data(scanner);
    scan_byte(scanner, ' ');
    scan_text(scanner, BYTE_ORDER_MARK);
    return time.size == 0 || ascii_is_digit(time.bytes[0]);
}

/* Reads "program:" or "program[7]:". With a pid, the name may have spaces, and more may come before the
 * colon, as on macOS. */
static bool scan_tag(struct scanner *scanner, size_t most_words, struct syslog_head *head)
{
    struct scanner ahead = *scanner;
    size_t words = 0;
    do
        words += scan_name(&ahead, "./-()@+").size > 0 ? 1 : most_words + 1;
    while (words < most_words && scan_byte(&ahead, ' '));
    struct slice program = slice_between(scanner->at, ahead.at);
    struct slice pid = scan_byte(&ahead, '[') ? scan_name(&ahead, ".-") : slice_of("");
    if (words > most_words || (pid.size ? !scan_byte(&ahead, ']') : words > 1))
        return false;
    if (!(scan_byte(&ahead, ':') || (pid.size && ascii_is_digit(pid.bytes[0]))) || scan_peek(&ahead, 0) > ' ')
        return false;
    scan_byte(&ahead, ' ');
    head->program = program;
    head->pid = pid;
    *scanner = ahead;
    return true;
}

/* Skips "daemon.err ", which BusyBox and OpenWrt write before the program. */
static bool skip_facility(struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    if (!scan_name(&ahead, "").size || !scan_byte(&ahead, '.') || !level_word_find(scan_name(&ahead, "")) ||
        !scan_byte(&ahead, ' '))
        return false;
    *scanner = ahead;
    return true;
}

static bool read_rfc3164(struct scanner *scanner, bool has_priority, struct syslog_head *head)
{
    enum { MOST_WORDS_OF_A_NAME = 4 };
    struct stamp stamp;
    const uint8_t *start = scanner->at;
    if (!stamp_scan(scanner_rest(scanner), &stamp))
        return false;
    bool is_traditional = stamp.form == FORM_NAME_FIRST || stamp.form == FORM_WEEKDAY_AND_NAME;
    scanner->at += stamp.size;
    if (!(is_traditional || (stamp.form == FORM_DASHED && start[10] == 'T' && stamp.time.has_zone)) ||
        !scan_byte(scanner, ' '))
        return false;
    struct scanner hostless = *scanner;
    bool has_facility = skip_facility(&hostless);
    if (scan_tag(&hostless, 1, head)) {
        *scanner = hostless;
        return has_facility || has_priority || head->pid.size;
    }
    head->host = scan_name(scanner, ".-:");
    if (head->host.size == 0 || head->host.bytes[head->host.size - 1] == ':' || !scan_byte(scanner, ' '))
        return false;
    skip_facility(scanner);
    /* "INFO app: text" is not from a host of that name. */
    return scan_tag(scanner, is_traditional ? MOST_WORDS_OF_A_NAME : 1, head) &&
           (!level_word_find(head->host) ||
            (head->host.bytes[0] >= 'a' && (is_traditional || head->pid.size)));
}

bool prefix_read_syslog(struct slice line, struct syslog_head *head)
{
    struct scanner scanner = scanner_of(without_priority(line));
    bool has_priority = scanner.at > line.bytes;
    head->host = head->program = head->pid = slice_of("");
    bool is_head = has_priority && scan_text(&scanner, "1 ") ? read_rfc5424(&scanner, head)
                                                             : read_rfc3164(&scanner, has_priority, head);
    head->message = scanner_rest(&scanner);
    return is_head;
}

struct slice prefix_without_runtime(struct slice line)
{
    struct cri_line cri;
    line = prefix_without_container(line);
    return prefix_read_cri(line, &cri) ? cri.text : line;
}

struct slice prefix_without_any(struct slice line)
{
    struct syslog_head head;
    line = prefix_without_runtime(line);
    return prefix_read_syslog(line, &head) ? head.message : without_priority(line);
}
