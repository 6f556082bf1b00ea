#include "output/pretty/pretty.h"

#include "logs/fields/json.h"
#include "logs/fields/prefix.h"

/* The kinds of byte in a text that decide how it is quoted and escaped. */
enum { HAS_SEPARATOR = 1, HAS_LINE_END = 2, HAS_UNUSUAL_BYTE = 4 };

static unsigned signs_of(struct slice text)
{
    static const uint8_t signs[256] = {
        [0 ... '\n' - 1] = HAS_UNUSUAL_BYTE,
        ['\n'] = HAS_LINE_END,
        ['\n' + 1 ... ' ' - 1] = HAS_UNUSUAL_BYTE,
        [' '] = HAS_SEPARATOR,
        ['='] = HAS_SEPARATOR,
        ['"'] = HAS_SEPARATOR | HAS_UNUSUAL_BYTE,
        ['\\'] = HAS_UNUSUAL_BYTE,
        [0x7f ... 0xff] = HAS_UNUSUAL_BYTE,
    };
    unsigned found = 0;
    for (size_t at = 0; at < text.size; at++)
        found |= signs[text.bytes[at]];
    return found;
}

static void begin_word(struct pretty *pretty)
{
    for (; pretty->pending_spaces; pretty->pending_spaces--)
        styled_append_string(&pretty->out, " ", STYLE_PLAIN);
    pretty->pending_spaces = 1;
}

static void append_quoted(struct styled_text *out, struct styled_slice text, uint8_t style)
{
    const uint8_t *end = text.text.bytes + text.text.size;
    for (const uint8_t *at = text.text.bytes, *mark; at < end; at = mark + (mark < end)) {
        mark = field_find_either(at, end, '"', '\\');
        styled_append_guarded(out, styled_part(text, slice_between(at, mark)), TERMINAL_NAME, style);
        if (mark < end)
            styled_append_string(out, *mark == '"' ? "\\\"" : "\\\\",
                                 style | styled_has_match(styled_part(text, (struct slice){mark, 1})));
    }
}

/* Appends a key, or a value with no line end. `signs` are from signs_of. */
static inline void append_word(struct styled_text *out, struct styled_slice text, unsigned signs,
                               uint8_t style)
{
    bool is_quoted = signs & HAS_SEPARATOR || text.text.size == 0 || text.text.bytes[0] == '\'';
    if (is_quoted)
        styled_append_string(out, "\"", STYLE_QUIET);
    if (signs <= HAS_SEPARATOR)
        styled_append(out, text, style);
    else if (is_quoted)
        append_quoted(out, text, style);
    else
        styled_append_guarded(out, text, TERMINAL_NAME, style);
    if (is_quoted)
        styled_append_string(out, "\"", STYLE_QUIET);
}

static void append_below(struct pretty *pretty, struct styled_slice text, uint8_t style)
{
    for (struct slice rest = text.text; rest.size;) {
        struct slice line = slice_take_line(&rest, (struct line_ending){'\n', true});
        styled_append_string(&pretty->below, line.size ? "\n    " : "\n", STYLE_PLAIN);
        styled_append_guarded(&pretty->below, styled_part(text, line), TERMINAL_MESSAGE, style);
    }
}

/* The field's value, unescaped. It is valid until the next call. */
static inline struct styled_slice value_of(struct pretty *pretty, const struct field *field)
{
    struct styled_slice stored = styled_part(pretty->source, field->value);
    if (!field->value_has_escapes)
        return stored;
    styled_reset(&pretty->value, stored.styles != NULL);
    styled_append_unescaped(&pretty->value, stored, field->style);
    return styled_view(&pretty->value);
}

static bool is_hidden(const struct pretty_options *options, struct slice path)
{
    for (size_t i = 0; i < options->hidden.count; i++) {
        struct slice name = options->hidden.items[i];
        if (name.size <= path.size && memcmp(name.bytes, path.bytes, name.size) == 0 &&
            (name.size == path.size || path.bytes[name.size] == '.'))
            return true;
    }
    return false;
}

static void append_field(struct pretty *pretty, struct styled_slice path, const struct field *field)
{
    struct styled_slice value = value_of(pretty, field);
    unsigned signs = signs_of(value.text);
    if (signs & HAS_LINE_END) {
        styled_append_string(&pretty->below, "\n  ", STYLE_PLAIN);
        append_word(&pretty->below, path, signs_of(path.text), STYLE_QUIET);
        styled_append_string(&pretty->below, ":", STYLE_QUIET);
        append_below(pretty, value, STYLE_PLAIN);
        return;
    }
    begin_word(pretty);
    append_word(&pretty->out, path, signs_of(path.text), STYLE_QUIET);
    styled_append_string(&pretty->out, "=", STYLE_QUIET);
    if (field->kind > FIELD_STRING)
        styled_append_guarded(&pretty->out, value, TERMINAL_NAME, STYLE_PLAIN);
    else
        append_word(&pretty->out, value, signs, STYLE_PLAIN);
}

static bool is_in_the_head(const struct log_entry *entry, const struct field *field)
{
    const uint8_t *value = field->value.bytes;
    return value == entry->time_value.bytes || value == entry->clock_value.bytes ||
           value == entry->level_value.bytes || value == entry->message.value.bytes;
}

/* `pretty->path` is the path of the member's object. False if a nested object is malformed. */
static bool append_member(struct pretty *pretty, const struct field *member)
{
    if (is_in_the_head(&pretty->entry, member))
        return true;
    size_t depth = pretty->path.bytes.count;
    struct styled_slice path = styled_part(pretty->source, member->key);
    if (depth || member->key_has_escapes || member->kind == FIELD_OBJECT) {
        if (member->key_has_escapes)
            styled_append_unescaped(&pretty->path, path, member->style);
        else
            styled_append(&pretty->path, path, STYLE_PLAIN);
        path = styled_view(&pretty->path);
    }
    struct json_scanner scanner = json_scan(member->value);
    struct field inner;
    bool is_shown = !is_hidden(pretty->options, path.text);
    bool is_whole = true;
    if (is_shown && member->kind == FIELD_OBJECT && json_next(&scanner, &inner)) {
        styled_append_string(&pretty->path, ".", STYLE_PLAIN);
        do
            is_whole = append_member(pretty, &inner);
        while (is_whole && json_next(&scanner, &inner));
        is_whole = is_whole && json_is_at_end(&scanner);
    } else if (is_shown) {
        append_field(pretty, path, member);
    }
    styled_cut(&pretty->path, depth);
    return is_whole;
}

/* --hide can name the time, the level or the message by that usual name, or by its key in this entry. */
static bool shows_in_head(const struct pretty *pretty, const char *name, struct slice value)
{
    const struct pretty_options *options = pretty->options;
    for (size_t i = 0; options->hidden.count && i < pretty->entry.members.count; i++)
        if (pretty->entry.members.items[i].value.bytes == value.bytes &&
            is_hidden(options, pretty->entry.members.items[i].key))
            return false;
    return !is_hidden(options, slice_of(name));
}

static uint8_t match_in(const struct pretty *pretty, struct slice value)
{
    return value.bytes ? styled_has_match(styled_part(pretty->source, value)) : 0;
}

static void append_time(struct pretty *pretty)
{
    enum { DATE_SIZE = sizeof "2024-05-01" - 1 };
    struct log_entry *entry = &pretty->entry;
    stamp_resolve_zone(&entry->time, &pretty->calendar);
    struct instant time = calendar_resolve(&pretty->calendar, &entry->time.time, 0);
    byte_vec *text = &pretty->last_time;
    if (text->count == 0 || time.seconds != pretty->last_second) {
        struct date_time local = date_time_of(calendar_wall_clock(&pretty->calendar, time.seconds));
        text->count = 0;
        date_time_append(text, &local);
        text->items[DATE_SIZE] = ' ';
        bytes_append_string(text, ".000");
        pretty->last_second = time.seconds;
    }
    for (int32_t rest = time.nanoseconds / 1000000, place = 1; place <= 3; place++, rest /= 10)
        text->items[text->count - (size_t)place] = (uint8_t)('0' + rest % 10);
    begin_word(pretty);
    styled_append(&pretty->out, (struct styled_slice){bytes_slice(text)},
                  STYLE_QUIET | match_in(pretty, entry->time_value) | match_in(pretty, entry->clock_value));
}

static void append_level(struct pretty *pretty)
{
    enum { PADDED_WIDTH = 5 };
    static const char *const names[] = {"", "TRACE", "DEBUG", "INFO", "NOTICE", "WARN", "ERROR", "FATAL"};
    enum level level = pretty->entry.level;
    begin_word(pretty);
    styled_append_string(&pretty->out, names[level],
                         (uint8_t)(STYLE_LEVEL + level) | match_in(pretty, pretty->entry.level_value));
    pretty->pending_spaces += strlen(names[level]) < PADDED_WIDTH;
}

/* Any lines after its first go straight below. */
static void append_message(struct pretty *pretty)
{
    struct styled_slice message = value_of(pretty, &pretty->entry.message);
    if (message.text.size == 0)
        return;
    begin_word(pretty);
    if (signs_of(message.text) <= HAS_SEPARATOR) {
        styled_append(&pretty->out, message, STYLE_MESSAGE);
        return;
    }
    struct slice rest = message.text;
    struct slice first = slice_take_line(&rest, (struct line_ending){'\n', true});
    styled_append_guarded(&pretty->out, styled_part(message, first), TERMINAL_MESSAGE, STYLE_MESSAGE);
    append_below(pretty, styled_part(message, rest), STYLE_PLAIN);
}

static bool append_entry(struct pretty *pretty)
{
    struct log_entry *entry = &pretty->entry;
    log_entry_find_head(entry, pretty->options->times);
    pretty->pending_spaces = 0;
    styled_reset(&pretty->path, pretty->source.styles != NULL);
    styled_reset(&pretty->below, pretty->out.has_styles);
    if (entry->time_value.bytes && shows_in_head(pretty, "time", entry->time_value))
        append_time(pretty);
    if (entry->level && shows_in_head(pretty, "level", entry->level_value))
        append_level(pretty);
    if (entry->message.value.bytes && shows_in_head(pretty, "message", entry->message.value))
        append_message(pretty);
    for (size_t i = 0; i < entry->members.count; i++)
        if (!append_member(pretty, &entry->members.items[i]))
            return false;
    styled_append(&pretty->out, styled_view(&pretty->below), STYLE_PLAIN);
    return true;
}

/* Leaves in `source` the line inside any envelope, and reads that into `entry`. False if it is not an
 * entry. */
static bool read_innermost(struct pretty *pretty, bool *had_envelope)
{
    struct cri_line cri;
    *had_envelope = prefix_read_cri(pretty->source.text, &cri);
    if (*had_envelope)
        pretty->source = styled_part(pretty->source, cri.text);
    if (!log_entry_read(&pretty->entry, pretty->source.text))
        return false;
    const struct field *log = log_entry_dockers_log(&pretty->entry);
    if (!log)
        return true;
    *had_envelope = true;
    styled_reset(&pretty->inside, pretty->source.styles != NULL);
    styled_append_unescaped(&pretty->inside, styled_part(pretty->source, log->value), ESCAPES_JSON);
    vec_reserve(&pretty->inside.bytes, TEXT_PADDING);
    pretty->source = styled_view(&pretty->inside);
    struct slice *text = &pretty->source.text;
    text->size = line_content_end(text->bytes, 0, text->size, (struct line_ending){'\n', true});
    return log_entry_read(&pretty->entry, *text);
}

bool pretty_make(struct pretty *pretty, const struct pretty_options *options, struct styled_slice line,
                 bool has_styles)
{
    struct slice text =
        line.text.size && line.text.bytes[0] == '{' ? line.text : prefix_without_container(line.text);
    pretty->options = options;
    pretty->source = styled_part(line, text);
    styled_reset(&pretty->out, has_styles);
    if (text.bytes > line.text.bytes)
        styled_append_guarded(&pretty->out, styled_part(line, slice_between(line.text.bytes, text.bytes)),
                              TERMINAL_LINE, STYLE_PLAIN);
    size_t start = pretty->out.bytes.count;
    bool had_envelope;
    if (read_innermost(pretty, &had_envelope) && append_entry(pretty))
        return true;
    if (!had_envelope)
        return false;
    styled_cut(&pretty->out, start);
    styled_append_guarded(&pretty->out, pretty->source, TERMINAL_LINE, STYLE_PLAIN);
    return true;
}

void pretty_free(struct pretty *pretty)
{
    struct styled_text *texts[] = {&pretty->out, &pretty->inside, &pretty->path, &pretty->value,
                                   &pretty->below};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        styled_free(texts[i]);
    vec_free(&pretty->entry.members);
    vec_free(&pretty->marks);
    vec_free(&pretty->last_time);
}
