#include "logs/records.h"

#include "input/colour_codes.h"
#include "logs/fields/json.h"
#include "logs/fields/prefix.h"
#include "logs/fields/split_line.h"

/* A Python frame has a line of code under it, and perhaps more code and markers. */
enum { MOST_LINES_OF_A_FRAME = RECORD_LOOK_BACK_LINES - 1 };

/* What the program wrote on a line, without the prefix that a container or the journal added. */
struct message {
    bool is_timed;
    /* the line could be part of a trace: its time is only in such a prefix, or the file has no times */
    bool may_be_trace;
    bool is_indented;
    struct slice text; /* after the indent, and without the line end */
};

/* Skips " host unit[7]: ". */
static bool skip_syslog_names(struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    if (slice_starts_with(scanner_rest(scanner), " Caused by:"))
        return false;
    for (int words = 0; words < 2; words++) {
        if (!scan_byte(&ahead, ' ') || scan_peek(&ahead, 0) <= ' ')
            return false;
        scan_word(&ahead);
        if ((ahead.at[-1] == ':') != (words == 1))
            return false;
    }
    *scanner = ahead;
    return true;
}

/* Skips a prefix that ends in or holds the timestamp. False if the timestamp is the program's own. */
static bool skip_prefix(struct scanner *scanner, enum time_rule rule, const struct line_stamp *found)
{
    struct field field;
    if (rule == RULE_KEY && slice_equals(found->key, slice_of("__REALTIME_TIMESTAMP")) &&
        json_find(scanner_rest(scanner), slice_of("MESSAGE"), &field)) {
        *scanner = scanner_of(field.value);
        return true;
    }
    if (rule == RULE_KEY)
        return scan_text(scanner, "{\"log\":\"");
    const struct stamp *stamp = &found->stamp;
    bool is_rfc3339 = stamp->form == FORM_DASHED && stamp->time.has_zone;
    if (rule == RULE_FIELD || !(is_rfc3339 || stamp->form == FORM_NAME_FIRST || stamp->form == FORM_EPOCH))
        return false;
    scanner->at += found->position + stamp->size;
    bool has_stream = scan_text(scanner, " stdout ") || scan_text(scanner, " stderr ");
    if (has_stream)
        scan_word(scanner);
    bool is_prefix = has_stream || skip_syslog_names(scanner) || is_rfc3339;
    scan_byte(scanner, ' ');
    return is_prefix;
}

static struct message message_of(const struct log_clock *clock, struct slice line,
                                 struct visible_buffer *buffer)
{
    struct line_stamp found;
    line = colour_codes_hide(line, buffer);
    struct scanner scanner = scanner_of(line);
    enum time_rule rule = clock->has_times ? log_clock_find(clock, line, &found) : RULE_NONE;
    struct message message = {rule != RULE_NONE, !clock->has_times};
    if (rule != RULE_NONE)
        message.may_be_trace = skip_prefix(&scanner, rule, &found);
    else if (!clock->has_times)
        scanner = scanner_of(prefix_without_container(line));
    if (!message.may_be_trace)
        return message;
    /* A tab may have been escaped, by JSON or by rsyslog. */
    while (scan_byte(&scanner, ' ') || scan_byte(&scanner, '\t') || scan_text(&scanner, "\\t") ||
           scan_text(&scanner, "\\u0009") || scan_text(&scanner, "#011"))
        message.is_indented = true;
    const uint8_t *escaped_end =
        rule == RULE_KEY ? memmem(scanner.at, (size_t)(scanner.end - scanner.at), "\\n\"", 3) : NULL;
    scanner.end = escaped_end ? escaped_end : scanner.end;
    while (scanner.end > scanner.at && scanner.end[-1] <= ' ')
        scanner.end--;
    message.text = scanner_rest(&scanner);
    return message;
}

static bool is_python_frame(const struct message *message)
{
    return message->is_indented &&
           (slice_starts_with(message->text, "File \"") || slice_starts_with(message->text, "File \\\""));
}

static bool is_python_heading(struct slice text)
{
    return slice_starts_with(text, "Traceback (most recent call last):") ||
           slice_starts_with(text, "During handling of the above exception") ||
           slice_starts_with(text, "The above exception was the direct cause");
}

/* Whether it is a stack frame of Java, .NET, Node, Ruby, Go or PHP. */
static bool is_frame(const struct message *message)
{
    struct scanner scanner = scanner_of(message->text);
    if (message->is_indented &&
        (scan_text(&scanner, "... ") || scan_text(&scanner, "Suppressed: ") ||
         scan_text(&scanner, "from /") ||
         (scan_peek(&scanner, 0) == '/' && memmem(scanner.at, message->text.size, ".go:", 4))))
        return true;
    if (scan_text(&scanner, "at "))
        return message->is_indented || scanner.end[-1] == ')';
    size_t digits = message->is_timed && scan_byte(&scanner, '#') ? scan_count_digits(&scanner, 4) : 0;
    return digits && scan_peek(&scanner, digits) == ' ' &&
           ascii_among(scan_peek(&scanner, digits + 1), "/[{");
}

/* Whether it looks like "KeyError: 7" or "requests.Timeout", as the last line of a Python traceback does. */
static bool may_name_an_exception(struct slice text)
{
    struct scanner scanner = scanner_of(text);
    while (ascii_is_word(scan_peek(&scanner, 0)) || scan_peek(&scanner, 0) == '.')
        scanner.at++;
    return scanner.at > text.bytes && (scanner.at == scanner.end || scan_text(&scanner, ": "));
}

/* Whether the lines just before `start` are a Python frame. */
static bool follows_python_frame(const struct log_clock *clock, const uint8_t *text, size_t start,
                                 uint8_t terminator)
{
    struct visible_buffer buffer;
    for (size_t count = 0, end = start; count < MOST_LINES_OF_A_FRAME && end > 0; count++, end = start) {
        start = line_start(text, 0, end - 1, terminator);
        struct message message = message_of(clock, (struct slice){text + start, end - start}, &buffer);
        if (!message.is_indented || is_python_frame(&message))
            return message.is_indented;
    }
    return false;
}

static bool is_in_traceback(const struct log_clock *clock, const uint8_t *text, size_t start,
                            uint8_t terminator, const struct message *message)
{
    if (is_python_heading(message->text) || is_python_frame(message))
        return true;
    return (message->is_indented || may_name_an_exception(message->text)) &&
           follows_python_frame(clock, text, start, terminator);
}

/* Chained tracebacks have blank lines between them. */
static bool is_blank_after_traceback(const struct log_clock *clock, const uint8_t *text, size_t start,
                                     uint8_t terminator)
{
    struct visible_buffer buffer;
    if (start == 0)
        return false;
    size_t before = line_start(text, 0, start - 1, terminator);
    struct message message = message_of(clock, (struct slice){text + before, start - before}, &buffer);
    return message.may_be_trace && is_in_traceback(clock, text, before, terminator, &message);
}

/* Whether this line continues one that a container runtime split. Every part of such a line is in the
 * runtime's format, so most lines are ruled out without looking back. */
static bool ends_a_split_line(const uint8_t *text, struct span line, uint8_t terminator)
{
    struct slice own = {text + line.start, line.end - line.start};
    if (line.start == 0 ||
        !(slice_starts_with(own, "{\"log\"") || prefix_read_cri(own, &(struct cri_line){0})))
        return false;
    size_t before = line_start(text, 0, line.start - 1, terminator);
    return split_line_goes_on((struct slice){text + before, line.start - before});
}

bool record_starts_at(const struct log_clock *clock, const uint8_t *text, struct span line,
                      uint8_t terminator)
{
    struct visible_buffer buffer;
    if ((!clock->has_times && (text[line.start] == ' ' || text[line.start] == '\t')) ||
        ends_a_split_line(text, line, terminator))
        return false;
    struct message message =
        message_of(clock, (struct slice){text + line.start, line.end - line.start}, &buffer);
    if (!message.may_be_trace)
        return message.is_timed;
    if (message.text.size == 0 && !message.is_indented)
        return !is_blank_after_traceback(clock, text, line.start, terminator);
    return !(message.is_indented && !clock->has_times) && !is_frame(&message) &&
           !slice_starts_with(message.text, "Caused by:") &&
           !is_in_traceback(clock, text, line.start, terminator, &message);
}
