#include "input/decode/json_records.h"

#include "base/ascii.h"
#include "base/limits.h"

enum expectation {
    EXPECTS_VALUE,
    EXPECTS_KEY,
    EXPECTS_COLON,
    EXPECTS_COMMA,
    IN_STRING,
    AFTER_BACKSLASH,
    IN_BARE_VALUE,
};

/* A value's "role". Any smaller number means that it is on the way to the records, and is the length of the
 * part of the key that leads to it. */
#define IS_RECORD SIZE_MAX
#define IS_IN_RECORD (SIZE_MAX - 1)
#define IS_PASSED_OVER (SIZE_MAX - 2)
#define HOLDS_RECORDS (SIZE_MAX - 3) /* or is one, if it is not an array */

struct container {
    bool is_array;
    size_t role;
};

struct json_records {
    struct source source;
    struct slice key;
    enum expectation state;
    VEC(struct container) open;
    size_t role;    /* of the value that is being read, or of an object's next value */
    bool is_in_key; /* the current string is a key */
    byte_vec word;  /* the start of a bare value, or of a key on the way to the records */
    uint64_t line;
    const char *fault; /* reported once the text before it has been read */

    bool has_met_key; /* in the current top-level object */
    /* where that object began, and where the first one that lacked the key did */
    uint64_t top_line, keyless_line;

    byte_vec out;
    size_t given;
    line_number_vec origins;
    size_t origins_taken;
};

static bool is_shown(size_t role)
{
    return role >= IS_IN_RECORD;
}

static void put(struct json_records *records, size_t role, uint8_t byte)
{
    if (is_shown(role))
        records->out.items[records->out.count++] = byte;
}

static size_t role_of_next_value(const struct json_records *records, uint8_t first)
{
    if (records->open.count == 0)
        return first == '{' && records->key.size ? 0 : HOLDS_RECORDS;
    struct container parent = vec_last(&records->open);
    if (!parent.is_array)
        return records->role;
    return parent.role == HOLDS_RECORDS ? IS_RECORD : is_shown(parent.role) ? IS_IN_RECORD : parent.role;
}

static size_t role_under_key(const struct json_records *records, size_t parent)
{
    if (parent >= HOLDS_RECORDS)
        return is_shown(parent) ? IS_IN_RECORD : IS_PASSED_OVER;
    size_t end = parent + records->word.count;
    if (end > records->key.size ||
        !slice_equals(bytes_slice(&records->word), (struct slice){records->key.bytes + parent, end - parent}))
        return IS_PASSED_OVER;
    return end == records->key.size         ? HOLDS_RECORDS
           : records->key.bytes[end] == '.' ? end + 1
                                            : IS_PASSED_OVER;
}

static void end_value(struct json_records *records, size_t role)
{
    if (role == IS_RECORD)
        put(records, role, '\n');
    if (records->open.count == 0 && role == 0 && !records->has_met_key && !records->keyless_line)
        records->keyless_line = records->top_line;
    records->state = records->open.count ? EXPECTS_COMMA : EXPECTS_VALUE;
}

static void begin_value(struct json_records *records, uint8_t first)
{
    size_t role = role_of_next_value(records, first);
    bool opens = first == '{' || first == '[';
    if (!opens && first != '"' && !ascii_is_word(first) && first != '-') {
        records->fault = "a value is missing";
        return;
    }
    if (records->open.count == 0)
        records->top_line = records->line;
    records->has_met_key = records->open.count && (records->has_met_key || role == HOLDS_RECORDS);
    /* Under the key, null stands for an empty list. */
    if (role == HOLDS_RECORDS && first != '[')
        role = first == 'n' && records->open.count ? IS_PASSED_OVER : IS_RECORD;
    if (role == IS_RECORD)
        vec_push(&records->origins, records->line);
    records->role = role;
    records->is_in_key = false;
    records->word.count = 0;
    records->state = first == '{'   ? EXPECTS_KEY
                     : first == '[' ? EXPECTS_VALUE
                     : first == '"' ? IN_STRING
                                    : IN_BARE_VALUE;
    if (records->state == IN_BARE_VALUE)
        vec_push(&records->word, first);
    put(records, role, first);
    if (opens)
        vec_push(&records->open, (struct container){first == '[', role});
    if (records->open.count > LIMIT_JSON_DEPTH)
        records->fault = "values lie too deep within each other";
}

/* A comma before the bracket is allowed, since files that are written a record at a time often have one. */
static bool close_container(struct json_records *records, uint8_t byte)
{
    if (records->open.count == 0 || byte != (vec_last(&records->open).is_array ? ']' : '}'))
        return false;
    size_t role = vec_pop(&records->open).role;
    put(records, role, byte);
    end_value(records, role);
    return true;
}

static void take_punctuation(struct json_records *records, uint8_t byte)
{
    struct container parent =
        records->open.count ? vec_last(&records->open) : (struct container){false, IS_PASSED_OVER};
    /* RFC 7464 puts this before each value. */
    enum { RECORD_SEPARATOR = 0x1e };
    switch (records->state) {
    case EXPECTS_VALUE:
        if (!(records->open.count ? parent.is_array && close_container(records, byte)
                                  : byte == ',' || byte == RECORD_SEPARATOR))
            begin_value(records, byte);
        return;
    case EXPECTS_KEY:
        if (byte == '"') {
            put(records, records->role = parent.role, byte);
            records->state = IN_STRING;
            records->is_in_key = true;
            records->word.count = 0;
        } else if (!close_container(records, byte)) {
            records->fault = "a key is missing";
        }
        return;
    case EXPECTS_COLON:
        put(records, parent.role, ':');
        records->role = role_under_key(records, parent.role);
        records->state = EXPECTS_VALUE;
        records->fault = byte == ':' ? NULL : "a colon is missing";
        return;
    default:
        if (byte == ',') {
            put(records, parent.role, byte);
            records->state = parent.is_array ? EXPECTS_VALUE : EXPECTS_KEY;
        } else if (!close_container(records, byte)) {
            records->fault = "a comma or a closing bracket is missing";
        }
    }
}

static const uint8_t *string_text_end(const uint8_t *at, const uint8_t *end)
{
    typedef uint8_t sixteen __attribute__((vector_size(16)));
    for (sixteen bytes; end - at >= 16; at += 16) {
        memcpy(&bytes, at, sizeof bytes);
        sixteen marks = (sixteen)((bytes == '"') | (bytes == '\\') | (bytes == '\n') | (bytes == 0));
        uint64_t first = load_u64((const uint8_t *)&marks);
        uint64_t second = load_u64((const uint8_t *)&marks + 8);
        if (first | second)
            return at + (first ? __builtin_ctzll(first) / 8 : 8 + __builtin_ctzll(second) / 8);
    }
    while (at < end && *at != '"' && *at != '\\' && *at != '\n' && *at != 0)
        at++;
    return at;
}

static void take_text(struct json_records *records, const uint8_t *at, size_t size)
{
    if (is_shown(records->role)) {
        memcpy(records->out.items + records->out.count, at, size);
        records->out.count += size;
    } else if (records->is_in_key && records->word.count <= records->key.size) {
        bytes_append(&records->word, at, size);
    }
}

static const uint8_t *take_string(struct json_records *records, const uint8_t *at, const uint8_t *end)
{
    const uint8_t *mark = records->state == IN_STRING ? string_text_end(at, end) : at;
    take_text(records, at, (size_t)(mark - at));
    if (mark == end)
        return end;
    if (*mark == '\n' || *mark == 0) {
        records->fault = "a string is not closed";
    } else if (records->state == AFTER_BACKSLASH || *mark == '\\') {
        take_text(records, mark, 1);
        records->state = records->state == IN_STRING ? AFTER_BACKSLASH : IN_STRING;
    } else {
        put(records, records->role, '"');
        if (records->is_in_key)
            records->state = EXPECTS_COLON;
        else
            end_value(records, records->role);
    }
    return mark + 1;
}

/* Python's json module writes NaN and the infinities. */
static void end_bare_value(struct json_records *records)
{
    struct slice value = bytes_slice(&records->word);
    bool is_number =
        slice_trimmed(value, "0123456789+-.eE", "").size == 0 && !ascii_is_letter(value.bytes[0]);
    if (is_number || words_have("true false null NaN Infinity -Infinity", value))
        end_value(records, records->role);
    else
        records->fault = "a word is not in quotes";
}

static const uint8_t *take_bare_value(struct json_records *records, const uint8_t *at, const uint8_t *end)
{
    enum { LONGEST_CHECKED = 32 };
    for (; at < end && (ascii_is_word(*at) || *at == '.' || *at == '-' || *at == '+'); at++) {
        put(records, records->role, *at);
        if (records->word.count < LONGEST_CHECKED)
            vec_push(&records->word, *at);
    }
    if (at < end)
        end_bare_value(records);
    return at;
}

/* Each input byte gives at most itself and a line end. */
static void decode(struct json_records *records, struct slice text)
{
    const uint8_t *end = text.bytes + text.size;
    vec_reserve(&records->out, 2 * text.size + 1);
    for (const uint8_t *at = text.bytes; at < end && !records->fault;) {
        if (records->state == IN_BARE_VALUE) {
            at = take_bare_value(records, at, end);
        } else if (records->state >= IN_STRING) {
            at = take_string(records, at, end);
        } else {
            for (; at < end && ascii_is_space(*at); at++)
                records->line += *at == '\n';
            if (at < end)
                take_punctuation(records, *at++);
        }
    }
}

static ssize_t conclude(struct json_records *records)
{
    struct error *error = records->source.error;
    if (records->fault)
        error_format(error, "line %ju: bad JSON: %s, so the search of this file stops here",
                     (uintmax_t)records->line, records->fault);
    else if (records->open.count || records->state != EXPECTS_VALUE)
        error_format(error, "line %ju: bad JSON: the value that starts there is cut short",
                     (uintmax_t)records->top_line);
    else if (records->keyless_line)
        error_format(error, "line %ju: the object that starts there has no key '%s' for --json-records",
                     (uintmax_t)records->keyless_line, (const char *)records->key.bytes);
    else
        return SOURCE_END;
    return SOURCE_FAILED;
}

static ssize_t fetch_records(struct source *source, uint8_t *bytes, size_t capacity)
{
    enum { DECODED_AT_A_TIME = 64 * KIB };
    struct json_records *records = (struct json_records *)source;
    while (records->given == records->out.count) {
        records->given = records->out.count = 0;
        if (records->fault)
            return conclude(records);
        struct slice text = source_peek(source->inner, 1);
        text.size = size_min(text.size, DECODED_AT_A_TIME);
        if (text.size == 0 && source->inner->state != SOURCE_END)
            return source->inner->state;
        if (text.size == 0 && records->state != IN_BARE_VALUE)
            return conclude(records);
        decode(records, text.size ? text : slice_of(" "));
        source_skip(source->inner, text.size);
    }
    return source_copy_out(bytes_slice(&records->out), &records->given, bytes, capacity);
}

static void close_records(struct source *source)
{
    struct json_records *records = (struct json_records *)source;
    vec_free(&records->open);
    vec_free(&records->word);
    vec_free(&records->out);
    vec_free(&records->origins);
}

struct source *json_records_open(struct source *inner, const char *key)
{
    struct json_records *records = source_new_decoder(inner, sizeof *records, fetch_records);
    records->source.close = close_records;
    records->source.name = "JSON records";
    records->key = slice_of(key ? key : "");
    records->line = 1;
    return &records->source;
}

void json_records_take_origins(struct source *source, size_t count, line_number_vec *origins)
{
    struct json_records *records = (struct json_records *)source;
    line_number_vec *all = &records->origins;
    if (origins) {
        origins->count = 0;
        for (size_t i = 0; i < count; i++)
            vec_push(origins, all->items[records->origins_taken + i]);
    }
    records->origins_taken += count;
    if (2 * records->origins_taken > all->count) {
        all->count -= records->origins_taken;
        memmove(all->items, all->items + records->origins_taken, all->count * sizeof *all->items);
        records->origins_taken = 0;
    }
}
