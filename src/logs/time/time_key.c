#include "logs/time/time_key.h"

#include "logs/fields/json.h"
#include "logs/fields/logfmt.h"
#include "logs/time/custom.h"

enum { LONGEST_VALUE = 128 };

#define KEY(name)              \
    {                          \
        name, sizeof(name) - 1 \
    }

static const struct {
    char name[sizeof "__REALTIME_TIMESTAMP"];
    uint8_t size;
} usual_keys[] = {
    KEY("time"),
    KEY("timestamp"),
    KEY("@timestamp"),           /* ECS, Logstash and hclog */
    KEY("@t"),                   /* Serilog */
    KEY("ts"),                   /* zap and Zeek */
    KEY("t"),                    /* MongoDB and Grafana */
    KEY("eventTime"),            /* CloudTrail */
    KEY("__REALTIME_TIMESTAMP"), /* the journal */
    KEY("instant"),              /* Log4j */
};

/* A key's rank is its index there. Lower is better. */
enum { RANK_OTHER = COUNT_OF(usual_keys), RANK_NONE };

static bool mentions_time(struct slice key)
{
    for (size_t at = 0; at + 4 <= key.size; at++) {
        uint32_t four;
        memcpy(&four, key.bytes + at, sizeof four);
        four |= 0x20202020; /* to lower case */
        if (memcmp(&four, "time", 4) == 0 || memcmp(&four, "date", 4) == 0)
            return true;
    }
    return false;
}

static inline bool is_in_either_case(struct slice key, const char *name)
{
    size_t at = 0;
    while (at < key.size && ((key.bytes[at] ^ (uint8_t)name[at]) & ~0x20U) == 0)
        at++;
    return at == key.size;
}

/* The key's rank, if that is better than `best`. */
static inline size_t rank_of(const struct field *field, size_t best)
{
    uint8_t spelling[LONGEST_VALUE];
    struct slice key = field->key;
    if (field->key_has_escapes)
        key = (struct slice){spelling, field_unescape(key, ESCAPES_JSON, spelling, sizeof spelling)};
    for (size_t rank = 0; rank < size_min(best, RANK_OTHER); rank++)
        if (usual_keys[rank].size == key.size && is_in_either_case(key, usual_keys[rank].name))
            return rank;
    return best > RANK_OTHER && mentions_time(key) ? RANK_OTHER : RANK_NONE;
}

static bool time_in_object(struct slice object, const char *format, struct stamp *stamp)
{
    static const struct {
        const char *time, *nanoseconds;
    } members[] = {
        {"$date", ""},                   /* MongoDB */
        {"seconds", "nanos"},            /* protocol buffers */
        {"epochSecond", "nanoOfSecond"}, /* Log4j */
    };
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        struct field part;
        int nanoseconds;
        if (!json_find(object, slice_of(members[i].time), &part) || part.kind == FIELD_OBJECT ||
            !time_in_field(&part, format, stamp))
            continue;
        if (*members[i].nanoseconds && json_find(object, slice_of(members[i].nanoseconds), &part) &&
            part.value.size <= 9 &&
            scan_digits(&(struct scanner){part.value.bytes, part.value.bytes + part.value.size},
                        (int)part.value.size, &nanoseconds))
            stamp->time.nanosecond = nanoseconds;
        return true;
    }
    return false;
}

bool time_in_field(const struct field *field, const char *format, struct stamp *stamp)
{
    uint8_t spelling[LONGEST_VALUE];
    if (field->kind == FIELD_OBJECT)
        return time_in_object(field->value, format, stamp);
    if (field->kind == FIELD_ARRAY)
        return false;
    struct scanner value = scanner_of(field->value);
    if (field->value_has_escapes)
        value = scanner_of(
            (struct slice){spelling, field_unescape(field->value, field->style, spelling, sizeof spelling)});
    if (format)
        return custom_stamp_scan(format, scanner_rest(&value), stamp);
    /* .NET writes /Date(1714557607123+0200)/, where the offset only says how to show it. */
    if (scan_text(&value, "/Date("))
        value.end = value.at + scan_count_digits(&value, LONGEST_VALUE);
    scan_byte(&value, '[');
    return stamp_scan(scanner_rest(&value), stamp) || stamp_scan_epoch(scanner_rest(&value), stamp);
}

struct choice {
    size_t rank;
    struct stamp *stamp;
    struct slice *key;
    struct slice date, clock; /* the values of "date" and "time", if neither is a whole time */
};

/* Takes the field if it is a better time key than any so far. False once no better one can come. */
static inline bool consider(struct choice *choice, const struct field *field)
{
    size_t rank = rank_of(field, choice->rank);
    struct stamp later;
    if (rank >= choice->rank)
        return true;
    struct stamp *stamp = choice->rank == RANK_NONE ? choice->stamp : &later;
    if (time_in_field(field, NULL, stamp)) {
        if (stamp == &later)
            *choice->stamp = later;
        choice->rank = rank;
        *choice->key = field->key;
    } else if (rank == 0) {
        choice->clock = field->value;
    } else if (slice_equals_caseless(field->key, "date")) {
        choice->date = field->value;
    }
    return choice->rank > 0;
}

static bool conclude(const struct choice *choice)
{
    uint8_t joined[LONGEST_VALUE];
    size_t size = choice->date.size + 1 + choice->clock.size;
    if (choice->rank != RANK_NONE || !choice->date.size || !choice->clock.size || size > sizeof joined)
        return choice->rank != RANK_NONE;
    memcpy(joined, choice->date.bytes, choice->date.size);
    joined[choice->date.size] = ' ';
    memcpy(joined + choice->date.size + 1, choice->clock.bytes, choice->clock.size);
    *choice->key = slice_of("date");
    return stamp_scan((struct slice){joined, size}, choice->stamp);
}

bool time_key_in_json(struct slice object, struct stamp *stamp, struct slice *key)
{
    struct choice choice = {RANK_NONE, stamp, key};
    struct json_scanner scanner = json_scan(object);
    for (struct field field; json_next(&scanner, &field) && consider(&choice, &field);)
        continue;
    return conclude(&choice);
}

bool time_key_among(const struct field *fields, size_t count, struct stamp *stamp, struct slice *value,
                    struct slice *clock)
{
    struct slice key = {0};
    struct choice choice = {RANK_NONE, stamp, &key};
    for (size_t i = 0; i < count && consider(&choice, &fields[i]);)
        i++;
    if (!conclude(&choice))
        return false;
    if (choice.rank == RANK_NONE) {
        *value = choice.date;
        *clock = choice.clock;
    }
    for (size_t i = 0; i < count; i++)
        *value = fields[i].key.bytes == key.bytes ? fields[i].value : *value;
    return true;
}

bool time_key_in_logfmt(struct slice line, struct stamp *stamp, struct slice *key)
{
    struct choice choice = {RANK_NONE, stamp, key};
    struct pair_scanner scanner = logfmt_scan(line);
    for (struct field field;
         logfmt_next(&scanner, &field) && (scanner.is_nested || consider(&choice, &field));)
        continue;
    return conclude(&choice);
}

bool time_key_in_row(const struct header *header, struct slice row, struct stamp *stamp, struct slice *key)
{
    struct choice choice = {RANK_NONE, stamp, key};
    struct cell_scanner scanner = header_scan_row(header, row);
    struct field cell;
    for (size_t column = 0; header_next_cell(header, &scanner, &column, &cell) && consider(&choice, &cell);)
        continue;
    return conclude(&choice);
}
