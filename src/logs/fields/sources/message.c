#include "logs/fields/sources/message.h"

#include "base/ascii.h"
#include "logs/fields/level_text.h"
#include "logs/fields/logfmt.h"
#include "logs/fields/prefix.h"
#include "logs/fields/rough_time.h"
#include "logs/fields/sources/envelope.h"

/* The best first. */
static const char *const keys[] = {
    "message",
    "msg",
    "MESSAGE",         /* the journal */
    "Message",         /* .NET */
    "@m",              /* Serilog */
    "@mt",             /* the same, before its properties are filled in */
    "RenderedMessage", /* the same, in its older format */
    "MessageTemplate", /* the same */
    "@message",        /* hclog, Logstash and CloudWatch */
    "short_message",   /* GELF */
    "textPayload",     /* Google Cloud */
    "body",            /* OpenTelemetry */
    "Body",            /* the same */
    "event",           /* structlog */
};

enum { KEY_COUNT = COUNT_OF(keys), JOURNALS_RANK = 2, FIRST_VAGUE_RANK = KEY_COUNT - 3 };

struct message_choice {
    struct field field;
    size_t rank;
};

static void consider(const struct field *field, struct message_choice *choice)
{
    for (size_t rank = 0; rank < choice->rank && field->kind <= FIELD_STRING; rank++)
        if (field->key.size && field->key.bytes[0] == (uint8_t)keys[rank][0] &&
            slice_equals(field->key, slice_of(keys[rank])))
            *choice = (struct message_choice){*field, rank};
}

/* Rust's tracing and Google Cloud put the message one level down. */
static void consider_member(const struct field *member, struct message_choice *choice)
{
    bool is_wrapper =
        member->kind == FIELD_OBJECT && choice->rank == KEY_COUNT &&
        (slice_equals(member->key, slice_of("fields")) || slice_equals(member->key, slice_of("jsonPayload")));
    if (is_wrapper && json_find(member->value, slice_of("message"), &choice->field))
        choice->rank = KEY_COUNT - 1;
    consider(member, choice);
}

static struct message_choice choose_in_json(struct field_reader *reader)
{
    struct message_choice choice = {.rank = KEY_COUNT};
    struct json_scanner scanner = json_scan(field_reader_object(reader));
    for (struct field member; choice.rank > 0 && json_next(&scanner, &member);)
        consider_member(&member, &choice);
    return choice;
}

bool message_key_among(const struct field *members, size_t count, struct field *message)
{
    struct message_choice choice = {.rank = KEY_COUNT};
    for (size_t i = 0; choice.rank > 0 && i < count; i++)
        consider_member(&members[i], &choice);
    *message = choice.field;
    return choice.rank < KEY_COUNT;
}

bool message_under_key(struct field_reader *reader, struct field_value *value)
{
    struct message_choice choice = choose_in_json(reader);
    if (choice.rank < KEY_COUNT)
        field_reader_give(reader, &choice.field, value);
    return choice.rank < KEY_COUNT;
}

/* Whether the level is part of the line's head, and not a word of its message. That is so if the text
 * `between` the time and it is not a sentence. */
static bool is_in_the_head(struct slice between, struct slice after)
{
    size_t depth = 0;
    size_t spaces = 0;
    for (size_t at = 0; at < between.size; at++) {
        uint8_t byte = between.bytes[at];
        depth += byte == '[' || byte == '(';
        depth -= depth && (byte == ']' || byte == ')');
        spaces += !depth && byte == ' ' && at > 0 && ascii_is_letter(between.bytes[at - 1]) &&
                  (at + 1 == between.size || ascii_is_letter(between.bytes[at + 1]));
    }
    return spaces == 0 || (spaces == 1 && after.size && ascii_among(after.bytes[0], ": ") &&
                           !(after.size > 1 && after.bytes[0] == ' ' && after.bytes[1] >= 'a'));
}

#define SEPARATORS " \t:|-,])>!"

/* The text after the level. The head goes on to a closing bracket in klog, if the level is inside brackets,
 * and if logrus has attached one to it. */
static struct slice after_level(struct slice text, struct slice level)
{
    struct slice after = slice_between(level.bytes + level.size, text.bytes + text.size);
    const uint8_t *opener = memrchr(text.bytes, '[', (size_t)(level.bytes - text.bytes));
    bool is_open = opener && !memchr(opener, ']', (size_t)(level.bytes - opener));
    bool goes_on = after.size &&
                   (is_open || after.bytes[0] == '[' || (level.size == 1 && ascii_is_digit(after.bytes[0])));
    const uint8_t *closer = goes_on ? memchr(after.bytes, ']', after.size) : NULL;
    return slice_trimmed(closer ? slice_between(closer, text.bytes + text.size) : after, SEPARATORS "/", "");
}

static struct slice after_time(struct slice text)
{
    const uint8_t *time_end = text_after_opening_time(text);
    return time_end ? slice_trimmed(slice_between(time_end, text.bytes + text.size), SEPARATORS, "") : text;
}

/* The text after the time and the level, which may come in either order. */
static struct slice after_head(struct slice line)
{
    struct syslog_head head;
    struct field_value level;
    line = prefix_without_runtime(line);
    if (prefix_read_syslog(line, &head))
        return head.message;
    line = prefix_without_any(line);
    struct slice text = after_time(line);
    if (level_in_text(line, false, &level) != LEVEL_FOUND)
        return text;
    struct slice after = slice_between(level.text.bytes + level.text.size, line.bytes + line.size);
    if (level.text.bytes > text.bytes && !is_in_the_head(slice_between(text.bytes, level.text.bytes), after))
        return text;
    after = after_level(line, level.text);
    return text.bytes == line.bytes ? after_time(after) : after.bytes > text.bytes ? after : text;
}

static int code_of(const struct field_set *set, struct slice name)
{
    (void)set;
    return slice_equals(name, slice_of("message")) ? 0 : NOT_ITS_FIELD;
}

/* In a sentence, a pair such as body=… is only a part of the message, so the vaguer keys count only in
 * logfmt. */
static struct message_choice choose_in_pairs(struct slice text, bool is_logfmt)
{
    struct message_choice choice = {.rank = KEY_COUNT};
    struct pair_scanner scanner = logfmt_scan(text);
    for (struct field pair; logfmt_next(&scanner, &pair);)
        if (!scanner.is_nested)
            consider(&pair, &choice);
    choice.rank = is_logfmt || choice.rank < FIRST_VAGUE_RANK ? choice.rank : KEY_COUNT;
    return choice;
}

/* The journal's message is taken whole, unless it is JSON with a message of its own. A row has a message only
 * if it has a column for one. */
static bool read_message(struct field_reader *reader, const struct field_request *request,
                         struct field_value *value)
{
    if (field_reader_is_on_row(reader))
        return false;
    struct message_choice choice = choose_in_json(reader);
    struct field_reader *inner =
        choice.rank == KEY_COUNT || choice.rank == JOURNALS_RANK ? envelope_open(reader) : NULL;
    if (inner && (choice.rank == KEY_COUNT || field_reader_object(inner).size) &&
        field_reader_get(inner, request->number, value))
        return true;
    struct slice text = slice_trimmed(prefix_without_any(field_reader_prefix(reader)), ASCII_SPACES, "");
    bool is_logfmt = logfmt_starts(text);
    choice = choice.rank < KEY_COUNT ? choice : choose_in_pairs(text, is_logfmt);
    if (choice.rank < KEY_COUNT)
        field_reader_give(reader, &choice.field, value);
    else
        *value = (struct field_value){after_head(reader->line)};
    return choice.rank < KEY_COUNT || (text.size && (!is_logfmt || text.bytes > reader->line.bytes));
}

/* `message` is worth listing only if it has no key, and is not the whole line. */
static void list(struct field_reader *reader, struct intern *names)
{
    struct field_value value;
    struct slice text = field_reader_prefix(reader);
    if (text.size && !field_reader_is_on_row(reader) && !message_under_key(reader, &value) &&
        !logfmt_starts(text) && after_head(text).size < text.size)
        names_add(names, "message");
}

static bool add_cover(const struct field_set *set, size_t number, struct field_cover *cover)
{
    (void)set, (void)number;
    cover->lacks_signs = true;
    bytes_append_string(&cover->escapes, GO_NUMERIC_ESCAPES ENVELOPE_ESCAPES);
    return true;
}

const struct field_source source_message = {code_of, read_message, list, add_cover};
