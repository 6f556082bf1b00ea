#include "logs/fields/access_log.h"

#include "base/ascii.h"

const char *const access_field_names[ACCESS_FIELD_COUNT] = {"ip",     "user",  "method",  "path", "protocol",
                                                            "status", "bytes", "referer", "agent"};

enum { LONGEST_TIME = 48, MOST_WORDS_BEFORE = 16 };

static void store(struct access_line *access, enum access_field name, struct slice value)
{
    access->fields[name] = (struct field){.value = value, .style = ESCAPES_GO};
    access->found |= 1U << name;
}

static void store_escaped(struct access_line *access, enum access_field name, struct slice value,
                          bool has_escapes)
{
    store(access, name, value);
    access->fields[name].value_has_escapes = has_escapes;
}

/* One word, or the text of one quoted string. */
struct column {
    struct slice text;
    bool is_quoted, has_escapes;
};

/* Skips spaces, and takes a column off the text. */
__attribute__((always_inline)) static inline bool take_column(struct slice *text, struct column *column)
{
    const uint8_t *at = text->bytes;
    const uint8_t *end = at + text->size;
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    *column = (struct column){.is_quoted = at < end && *at == '"'};
    const uint8_t *after = column->is_quoted ? field_string_end(at + 1, end, &column->has_escapes)
                                             : field_find_either(at, end, ' ', '\t');
    if (!after || after == at)
        return false;
    column->text = slice_between(at + column->is_quoted, after);
    *text = slice_between(after + column->is_quoted, end);
    return true;
}

static size_t take_columns(struct slice text, struct column *columns, size_t most)
{
    size_t count = 0;
    while (count < most && take_column(&text, &columns[count]))
        count++;
    return count;
}

/* Finds up to `most` of the text's last words, from the last backwards. */
static size_t last_words(struct slice text, struct slice *words, size_t most)
{
    size_t count = 0;
    for (const uint8_t *end = text.bytes + text.size, *start; count < most; end = start) {
        while (end > text.bytes && (end[-1] == ' ' || end[-1] == '\t'))
            end--;
        for (start = end; start > text.bytes && start[-1] != ' ' && start[-1] != '\t';)
            start--;
        if (start == end)
            break;
        words[count++] = slice_between(start, end);
    }
    return count;
}

static inline bool is_dash(struct slice text)
{
    return text.size == 1 && text.bytes[0] == '-';
}

static inline bool is_digits(struct slice text)
{
    size_t at = 0;
    while (at < text.size && ascii_is_digit(text.bytes[at]))
        at++;
    return at > 0 && at == text.size;
}

static inline bool is_count(struct slice text)
{
    return is_digits(text) || is_dash(text);
}

static inline bool is_status(struct slice text)
{
    return text.size <= 3 && is_count(text);
}

bool access_log_is_address(struct slice text)
{
    size_t dots = 0;
    size_t colons = 0;
    size_t letters = 0;
    for (size_t at = 0; at < text.size && text.bytes[at] != '%'; at++) {
        uint8_t byte = text.bytes[at];
        dots += byte == '.';
        colons += byte == ':';
        letters += ascii_is_letter(byte);
        if (ascii_digit_value(byte) == 16 && !ascii_among(byte, ".:[]"))
            return false;
    }
    /* A clock has two colons too, so that is not enough for IPv6. */
    return (dots == 3 && !letters) || colons > 3 || (colons > 1 && memmem(text.bytes, text.size, "::", 2));
}

static struct slice without_port(struct slice address)
{
    const uint8_t *colon = memrchr(address.bytes, ':', address.size);
    return slice_trimmed(colon ? slice_between(address.bytes, colon) : address, "[", "]");
}

/* The first address of a list such as "10.0.0.1, 10.0.0.2", which may be in quotes or brackets. */
static struct slice first_forwarded(struct slice list)
{
    const uint8_t *comma = memchr(list.bytes, ',', list.size);
    if (!comma && list.size && ascii_is_word(list.bytes[0]) && ascii_is_word(list.bytes[list.size - 1]))
        return list;
    list = slice_trimmed(comma ? slice_between(list.bytes, comma) : list, "\"", "\" ");
    return list.size > 2 && list.bytes[0] == '[' && list.bytes[list.size - 1] == ']'
               ? slice_trimmed(list, "[", "]")
               : list;
}

/* Whether it could be in a list of forwarded addresses. Squid writes "unknown" for one that it hides. */
static bool is_forwarded(struct slice text)
{
    return access_log_is_address(text) || slice_equals(text, slice_of("unknown"));
}

/* Splits a request into method, path and protocol. A client may send anything, so any of them may be missing,
 * and the path may have spaces. */
static void split_request(const struct column *request, struct access_line *access)
{
    const uint8_t *start = request->text.bytes;
    const uint8_t *end = start + request->text.size;
    const uint8_t *first_space = field_find_either(start, end, ' ', ' ');
    if (first_space == end)
        return;
    const uint8_t *last_space = end - 1;
    while (*last_space != ' ')
        last_space--;
    bool has_protocol = last_space > first_space;
    store_escaped(access, ACCESS_METHOD, slice_between(start, first_space), request->has_escapes);
    store_escaped(access, ACCESS_PATH, slice_between(first_space + 1, has_protocol ? last_space : end),
                  request->has_escapes);
    if (has_protocol)
        store_escaped(access, ACCESS_PROTOCOL, slice_between(last_space + 1, end), request->has_escapes);
}

/* The same for a proxy, which writes the whole URL. Always true, so that a reader can return its result. */
static bool split_proxied_request(const struct column *request, struct access_line *access)
{
    split_request(request, access);
    struct slice *path = &access->fields[ACCESS_PATH].value;
    if (!(access->found >> ACCESS_PATH & 1) || slice_starts_with(*path, "/"))
        return true;
    const uint8_t *end = path->bytes + path->size;
    const uint8_t *host = memmem(path->bytes, path->size, "://", 3);
    const uint8_t *slash = host ? memchr(host + 3, '/', (size_t)(end - host - 3)) : NULL;
    *path = slash ? slice_between(slash, end) : *path;
    return true;
}

static bool looks_like_a_request(struct slice text)
{
    size_t capitals = 0;
    while (capitals < text.size && text.bytes[capitals] - (unsigned)'A' < 26)
        capitals++;
    return capitals >= 3 && text.size > capitals + 1 && text.bytes[capitals] == ' ' &&
           (text.bytes[capitals + 1] == '/' || memmem(text.bytes, text.size, " HTTP/", 6));
}

/* Finds the address and the user. `before` ends where the time or the request starts. Usually it ends in
 * three words, but a user may have spaces, the address may be a list, and some programs leave a word out. */
static bool find_client(struct slice before, bool is_before_the_time, struct access_line *access)
{
    struct slice words[MOST_WORDS_BEFORE];
    size_t count = last_words(before, words, 3);
    size_t ip = 2;
    bool is_usual = is_before_the_time && count == 3 && is_dash(words[1]) && !is_dash(words[2]);
    if (!is_usual) {
        count = last_words(before, words, MOST_WORDS_BEFORE);
        for (ip = 0; ip < count && !(access_log_is_address(first_forwarded(words[ip])) &&
                                     (ip < 3 || is_dash(words[ip - 1])));)
            ip++;
        ip = ip < count || !is_before_the_time ? ip : 2;
    }
    if (ip >= count)
        return false;
    if (ip >= 2)
        store(access, ACCESS_USER,
              is_dash(words[ip - 2]) ? words[ip - 2]
                                     : slice_between(words[ip - 2].bytes, words[0].bytes + words[0].size));
    struct slice first = words[ip];
    for (struct slice earlier; last_words(slice_between(before.bytes, first.bytes), &earlier, 1) &&
                               earlier.bytes[earlier.size - 1] == ',' &&
                               is_forwarded(first_forwarded(earlier));)
        first = earlier;
    store(access, ACCESS_IP, first_forwarded(first));
    return true;
}

/* A line, split around a quoted string that may be its request. */
struct quoted_line {
    struct slice before, after;
    struct column request;
};

/* The last pair of square brackets in the text that could hold a time, or an empty text at its end. */
static struct slice last_brackets(struct slice text)
{
    const uint8_t *end = text.bytes + text.size;
    for (const uint8_t *closer = end; (closer = memrchr(text.bytes, ']', (size_t)(closer - text.bytes)));) {
        size_t reach = size_min((size_t)(closer - text.bytes), LONGEST_TIME);
        const uint8_t *opener = memrchr(closer - reach, '[', reach);
        if (opener && (opener == text.bytes || opener[-1] <= ' ') &&
            (end - closer == 2 || memchr(opener, ':', (size_t)(closer - opener))))
            return slice_between(opener, closer + 1);
    }
    return (struct slice){end, 0};
}

/* Istio adds two words and a string after the flags, and the addresses of the connection at the end. */
static bool read_envoy(const struct quoted_line *line, struct access_line *access)
{
    enum { STATUS, FLAGS, RECEIVED, SENT, FORWARDED = 6, AGENT, ISTIO_ADDS = 3, ISTIO_CLIENT = 17 };
    struct slice before = line->before;
    struct column columns[ISTIO_CLIENT + 1];
    if (before.size < 3 || before.bytes[before.size - 3] != 'Z' || before.bytes[before.size - 2] != ']')
        return false;
    size_t count = take_columns(line->after, columns, COUNT_OF(columns));
    size_t added = count > RECEIVED + 2 && columns[RECEIVED + 2].is_quoted ? ISTIO_ADDS : 0;
    if (count <= AGENT + added || !is_status(columns[STATUS].text) || is_digits(columns[FLAGS].text) ||
        !is_digits(columns[SENT + added].text) || !columns[FORWARDED + added].is_quoted)
        return false;
    struct slice client = first_forwarded(columns[FORWARDED + added].text);
    store(access, ACCESS_IP,
          is_dash(client) && added && count > ISTIO_CLIENT ? without_port(columns[ISTIO_CLIENT].text)
                                                           : client);
    store(access, ACCESS_STATUS, columns[STATUS].text);
    store(access, ACCESS_BYTES, columns[SENT + added].text);
    store_escaped(access, ACCESS_AGENT, columns[AGENT + added].text, columns[AGENT + added].has_escapes);
    return split_proxied_request(&line->request, access);
}

/* Reads the size, the referer and the agent, as far as they are there. S3 has an error's code before the
 * size, and more numbers after it. */
static void read_after_status(struct slice rest, bool is_s3, unsigned wanted, struct access_line *access)
{
    enum { MOST_SKIPPED = 3 };
    struct column column;
    if (!(wanted & (1U << ACCESS_BYTES | 1U << ACCESS_REFERER | 1U << ACCESS_AGENT)))
        return;
    bool has_more = (!is_s3 || take_column(&rest, &column)) && take_column(&rest, &column);
    if (has_more && is_count(column.text) && !column.is_quoted)
        store(access, ACCESS_BYTES, column.text);
    if (!(wanted & (1U << ACCESS_REFERER | 1U << ACCESS_AGENT)))
        return;
    for (size_t skipped = 0; has_more && !column.is_quoted && skipped <= MOST_SKIPPED; skipped++)
        has_more = take_column(&rest, &column);
    for (enum access_field name = ACCESS_REFERER; name <= ACCESS_AGENT && has_more && column.is_quoted;
         name++) {
        store_escaped(access, name, column.text, column.has_escapes);
        has_more = take_column(&rest, &column);
    }
}

/* Stores the status and the request. Always true, so that a reader can return its result. */
static inline bool store_request(const struct quoted_line *line, struct slice status, unsigned wanted,
                                 struct access_line *access)
{
    store(access, ACCESS_STATUS, status);
    if (wanted & (1U << ACCESS_METHOD | 1U << ACCESS_PATH | 1U << ACCESS_PROTOCOL))
        split_request(&line->request, access);
    return true;
}

/* Reads the format of Apache and nginx. If the quoted string does not look like a request, the rest of the
 * line must be exactly as usual. */
static bool read_common(const struct quoted_line *line, unsigned wanted, struct access_line *access)
{
    struct slice rest = line->after;
    struct column status;
    if (!slice_starts_with(rest, " ") || !take_column(&rest, &status) || !is_status(status.text))
        return false;
    bool is_request = looks_like_a_request(line->request.text);
    /* The usual line needs no more, unless its client is wanted. */
    if (is_request && line->before.size > 1 && line->before.bytes[line->before.size - 2] == ']' &&
        !(wanted & (1U << ACCESS_IP | 1U << ACCESS_USER))) {
        read_after_status(rest, false, wanted, access);
        return store_request(line, status.text, wanted, access);
    }
    struct slice time = last_brackets(line->before);
    struct slice between = slice_between(time.bytes + time.size, line->before.bytes + line->before.size);
    struct column next;
    bool is_s3 =
        between.size > 1 && memmem(between.bytes, between.size, " REST.", 6) && take_column(&between, &next);
    if (!is_request && (time.size == 0 || between.size != 1))
        return false;
    read_after_status(rest, is_s3, is_request ? wanted : wanted | 1U << ACCESS_BYTES, access);
    bool wants_client = !is_request || wanted & (1U << ACCESS_IP | 1U << ACCESS_USER);
    if (is_s3 ||
        (wants_client && !find_client(slice_between(line->before.bytes, time.bytes), time.size > 0, access) &&
         take_column(&between, &next) && access_log_is_address(next.text)))
        store(access, ACCESS_IP, next.text);
    if (!is_request && !(access->found >> ACCESS_IP & access->found >> ACCESS_BYTES & 1))
        return false;
    return store_request(line, status.text, wanted, access);
}

static bool is_seconds(struct slice text)
{
    return slice_equals(text, slice_of("-1")) ||
           (ascii_is_digit(text.bytes[0]) && memchr(text.bytes, '.', text.size));
}

static bool read_load_balancer(const struct quoted_line *line, struct access_line *access)
{
    enum { SENT, RECEIVED, TARGET_STATUS, STATUS, FIRST_TIMER, LAST_TIMER = FIRST_TIMER + 2, TARGET, CLIENT };
    struct slice words[CLIENT + 1];
    struct slice rest = line->after;
    struct column agent;
    if (last_words(line->before, words, COUNT_OF(words)) < COUNT_OF(words) || !is_digits(words[SENT]) ||
        !is_digits(words[RECEIVED]) || !is_status(words[STATUS]) || !is_seconds(words[FIRST_TIMER]) ||
        !is_seconds(words[LAST_TIMER]) || !access_log_is_address(words[CLIENT]))
        return false;
    store(access, ACCESS_IP, without_port(words[CLIENT]));
    store(access, ACCESS_STATUS, words[STATUS]);
    store(access, ACCESS_BYTES, words[SENT]);
    if (take_column(&rest, &agent) && agent.is_quoted)
        store_escaped(access, ACCESS_AGENT, agent.text, agent.has_escapes);
    /* For TCP the request is three dashes. */
    return slice_starts_with(line->request.text, "- ") || split_proxied_request(&line->request, access);
}

/* Captured headers may have brackets, so the time is the first bracket that starts a word. The status is -1
 * if there was no response, and with `option logasap` the size has a plus. */
static bool read_haproxy(const struct quoted_line *line, struct access_line *access)
{
    enum { TIME, FRONTEND, SERVER, TIMERS, STATUS, SENT };
    struct column columns[SENT + 1];
    struct slice client;
    const uint8_t *end = line->before.bytes + line->before.size;
    const uint8_t *time = line->before.bytes;
    while ((time = memmem(time, (size_t)(end - time), " [", 2)) && (end - time < 5 || time[4] != '/'))
        time++;
    if (!time || take_columns(slice_between(time, end), columns, COUNT_OF(columns)) < COUNT_OF(columns) ||
        !last_words(slice_between(line->before.bytes, time), &client, 1) ||
        !memchr(columns[SERVER].text.bytes, '/', columns[SERVER].text.size) ||
        !memchr(columns[TIMERS].text.bytes, '/', columns[TIMERS].text.size) ||
        !is_status(slice_trimmed(columns[STATUS].text, "-", "")) ||
        !is_digits(slice_trimmed(columns[SENT].text, "+", "")))
        return false;
    store(access, ACCESS_IP, without_port(client));
    store(access, ACCESS_STATUS, columns[STATUS].text);
    store(access, ACCESS_BYTES, slice_trimmed(columns[SENT].text, "+", ""));
    return split_proxied_request(&line->request, access);
}

/* Tries each of the first few quoted strings as the request, since columns before it may be quoted too. In a
 * line that was cut short, the last quote may be open. */
static bool read_around_a_request(struct slice text, unsigned wanted, struct access_line *access)
{
    enum { MOST_STRINGS = 5 };
    const uint8_t *end = text.bytes + text.size;
    const uint8_t *at = text.bytes;
    for (size_t tried = 0; tried < MOST_STRINGS && (at = memchr(at, '"', (size_t)(end - at))); tried++) {
        struct quoted_line line = {slice_between(text.bytes, at)};
        const uint8_t *closer = field_string_end(at + 1, end, &line.request.has_escapes);
        line.request.text = slice_between(at + 1, closer ? closer : end);
        line.after = slice_between(closer ? closer + 1 : end, end);
        if (at > text.bytes && at[-1] == ' ') {
            if (read_envoy(&line, access) || read_common(&line, wanted, access))
                return true;
            access->found = 0;
            if (ascii_among(at - 1 > text.bytes ? at[-2] : 0, "0123456789}") &&
                (read_load_balancer(&line, access) || read_haproxy(&line, access)))
                return true;
        }
        at = line.after.bytes;
    }
    return false;
}

static bool read_iis(struct slice line, struct access_line *access)
{
    enum { CLIENT, USER, SITE = 4, SENT = 9, STATUS, METHOD = 12, TARGET };
    struct slice columns[TARGET + 1];
    const uint8_t *end = line.bytes + line.size;
    const uint8_t *at = line.bytes;
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const uint8_t *comma = memmem(at, (size_t)(end - at), ", ", 2);
        if (!comma)
            return false;
        columns[i] = slice_between(at, comma);
        at = comma + 2;
    }
    if (!(slice_starts_with(columns[SITE], "W3SVC") || slice_starts_with(columns[SITE], "MSFTPSVC")) ||
        !ascii_is_digit(columns[SITE].bytes[columns[SITE].size - 1]) || !is_status(columns[STATUS]))
        return false;
    store(access, ACCESS_IP, columns[CLIENT]);
    store(access, ACCESS_USER, columns[USER]);
    store(access, ACCESS_BYTES, columns[SENT]);
    store(access, ACCESS_STATUS, columns[STATUS]);
    store(access, ACCESS_METHOD, columns[METHOD]);
    store(access, ACCESS_PATH, columns[TARGET]);
    return true;
}

/* Reads IIS's default W3C columns, for when the header has been cut off, as by tail. The referer is there
 * since IIS 8. */
static bool read_iis_w3c(struct slice line, struct access_line *access)
{
    enum {
        SERVER = 2,
        METHOD,
        STEM,
        PORT = 6,
        USER,
        CLIENT,
        AGENT,
        REFERER,
        FEWEST = 14,
        STATUS_FROM_THE_END = 4
    };
    struct column columns[FEWEST + 2];
    if (line.size < sizeof "2024-05-01 10:00:07 " || line.bytes[10] != ' ' || line.bytes[19] != ' ' ||
        !(ascii_digit_value(line.bytes[20]) < 16 || line.bytes[20] == ':'))
        return false;
    size_t count = take_columns(line, columns, COUNT_OF(columns));
    if (count < FEWEST || count > FEWEST + 1 || !access_log_is_address(columns[SERVER].text) ||
        !looks_like_a_request(
            slice_between(columns[METHOD].text.bytes, columns[STEM].text.bytes + columns[STEM].text.size)) ||
        !is_digits(columns[PORT].text) || !access_log_is_address(columns[CLIENT].text) ||
        !is_status(columns[count - STATUS_FROM_THE_END].text))
        return false;
    store(access, ACCESS_METHOD, columns[METHOD].text);
    store(access, ACCESS_PATH, columns[STEM].text);
    store(access, ACCESS_USER, columns[USER].text);
    store(access, ACCESS_IP, columns[CLIENT].text);
    store(access, ACCESS_AGENT, columns[AGENT].text);
    if (count > FEWEST)
        store(access, ACCESS_REFERER, columns[REFERER].text);
    store(access, ACCESS_STATUS, columns[count - STATUS_FROM_THE_END].text);
    return true;
}

bool access_log_read(struct slice line, unsigned wanted, struct access_line *access)
{
    access->found = 0;
    return read_around_a_request(line, wanted, access) ||
           (line.size && line.bytes[line.size - 1] == ',' && read_iis(line, access)) ||
           read_iis_w3c(line, access);
}
