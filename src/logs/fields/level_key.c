#include "logs/fields/level_key.h"

#include "logs/fields/json.h"
#include "logs/fields/logfmt.h"

enum { EITHER_CASE, EXACT_CASE, IF_KNOWN /* only in a pair, and only if its value is a level's word */ };

static const struct level_key {
    const char *name;
    uint8_t rule, scale;
    const char *companion; /* a key that the line must have too, or NULL */
} keys[] = {
    {"level"},
    {"lvl"},                                           /* log15 */
    {"severity", .scale = SCALE_GOOGLE},               /* Google Cloud */
    {"levelname"},                                     /* Python */
    {"level_name"},                                    /* Monolog */
    {"loglevel"},                                      /* .NET */
    {"log_level"},                                     /* structlog */
    {"log.level"},                                     /* ECS */
    {"@l"},                                            /* Serilog */
    {"@level"},                                        /* hclog */
    {"severityText"},                                  /* OpenTelemetry */
    {"severity_text"},                                 /* the same */
    {"PRIORITY", EXACT_CASE, SCALE_SYSLOG},            /* the journal */
    {"s", EXACT_CASE, .companion = "ctx"},             /* MongoDB */
    {"L", EXACT_CASE, .companion = "M"},               /* zap, for development */
    {"error_severity"},                                /* PostgreSQL */
    {"@fields.level"},                                 /* winston, for Logstash */
    {"LevelDisplayName"},                              /* Windows' events, from PowerShell */
    {"levelno", .scale = SCALE_PYTHON},                /* Python */
    {"severityNumber", .scale = SCALE_OPENTELEMETRY},  /* OpenTelemetry */
    {"severity_number", .scale = SCALE_OPENTELEMETRY}, /* the same */
    {"at", IF_KNOWN},                                  /* Heroku */
};

enum { KEY_COUNT = COUNT_OF(keys) };
enum writer_sign { IS_SYSLOGS = 1, HAS_SERILOGS_TIME = 2, HAS_SERILOGS_MESSAGE = 4 };

/* A key's score is its place from the table's end, plus one of these. */
enum {
    HOLDS_ANYTHING = 1,
    HOLDS_A_NUMBER = HOLDS_ANYTHING + KEY_COUNT,
    HOLDS_A_NAME = HOLDS_A_NUMBER + KEY_COUNT
};

/* The key's index in the table, or KEY_COUNT. */
static size_t rank_of(struct slice key)
{
    size_t rank = 0;
    if (!level_key_may_be(key))
        return KEY_COUNT;
    while (rank < KEY_COUNT &&
           !((keys[rank].name[0] | 0x20) == (key.bytes[0] | 0x20) &&
             (keys[rank].rule == EITHER_CASE ? slice_equals_caseless(key, keys[rank].name)
                                             : slice_equals(key, slice_of(keys[rank].name)))))
        rank++;
    return rank;
}

bool level_key_is_known(struct slice key)
{
    size_t rank = rank_of(key);
    return rank < KEY_COUNT && keys[rank].rule != IF_KNOWN && !keys[rank].companion;
}

bool level_key_may_end_in(struct slice word)
{
    size_t rank = rank_of(word);
    return rank < KEY_COUNT && !keys[rank].companion;
}

static size_t rank_of_choice(const struct level_choice *choice)
{
    return KEY_COUNT - 1 - (choice->score - 1) % KEY_COUNT;
}

static void consider(const struct field *field, size_t rank, bool may_be_a_name, struct level_choice *choice)
{
    unsigned holds = field->kind > FIELD_STRING      ? HOLDS_ANYTHING
                     : level_is_a_name(field->value) ? (may_be_a_name ? HOLDS_A_NAME : HOLDS_ANYTHING)
                     : field->value.size && field->value.bytes[0] != '-' ? HOLDS_A_NUMBER
                                                                         : HOLDS_ANYTHING;
    unsigned score = holds + KEY_COUNT - 1 - (unsigned)rank;
    if (choice->keys_seen >> rank & 1)
        return;
    choice->keys_seen |= 1U << rank;
    choice->strings_seen |= (unsigned)(field->kind == FIELD_STRING) << rank;
    if (score > choice->score) {
        choice->field = *field;
        choice->score = score;
    }
}

bool level_choice_is_final(const struct level_choice *choice)
{
    return choice->score == HOLDS_A_NAME + KEY_COUNT - 1;
}

/* Records what a key shows about the writer. GELF's level is on syslog's scale, and so is a severity beside a
 * facility. */
static void note_writer(struct slice key, struct level_choice *choice)
{
    if (slice_equals(key, slice_of("short_message")) || slice_equals(key, slice_of("facility")))
        choice->writer_signs |= IS_SYSLOGS;
    else if (slice_equals(key, slice_of("@t")))
        choice->writer_signs |= HAS_SERILOGS_TIME;
    else if (slice_equals(key, slice_of("@mt")) || slice_equals(key, slice_of("@m")))
        choice->writer_signs |= HAS_SERILOGS_MESSAGE;
}

void level_key_consider(const struct field *field, struct level_choice *choice)
{
    size_t rank = rank_of(field->key);
    note_writer(field->key, choice);
    if (rank < KEY_COUNT && !keys[rank].companion &&
        (keys[rank].rule != IF_KNOWN || level_word_find(field->value)))
        consider(field, rank, !slice_equals(field->value, slice_of("null")), choice);
}

void level_key_in_pairs(struct slice text, struct level_choice *choice)
{
    struct pair_scanner scanner = logfmt_scan(text);
    for (struct field pair; !level_choice_is_final(choice) && logfmt_next(&scanner, &pair);)
        if (!scanner.is_nested)
            level_key_consider(&pair, choice);
}

void level_key_in_json(struct slice object, struct level_choice *choice)
{
    enum { LONGEST_KEY = 32 };
    struct json_scanner scanner = json_scan(object);
    for (struct field member; !level_choice_is_final(choice) && json_next(&scanner, &member);) {
        uint8_t spelling[LONGEST_KEY + sizeof ".level"];
        struct slice key = member.key;
        if (member.key_has_escapes)
            key = (struct slice){spelling, field_unescape(key, ESCAPES_JSON, spelling, LONGEST_KEY)};
        note_writer(key, choice);
        size_t rank = rank_of(key);
        if (rank == KEY_COUNT && member.kind == FIELD_OBJECT && key.size <= LONGEST_KEY) {
            memmove(spelling, key.bytes, key.size);
            memcpy(spelling + key.size, ".level", sizeof ".level");
            rank = rank_of((struct slice){spelling, key.size + strlen(".level")});
            rank = rank < KEY_COUNT && json_find(member.value, slice_of("level"), &member) ? rank : KEY_COUNT;
        }
        if (rank < KEY_COUNT && keys[rank].rule != IF_KNOWN &&
            (!keys[rank].companion || json_find(object, slice_of(keys[rank].companion), &(struct field){0})))
            consider(&member, rank, member.kind == FIELD_STRING, choice);
    }
}

unsigned level_choice_form(const struct level_choice *choice, bool for_a_shape)
{
    if (choice->score == 0)
        return choice->writer_signs & HAS_SERILOGS_TIME && choice->writer_signs & HAS_SERILOGS_MESSAGE
                   ? LEVEL_FORM_IMPLIED
                   : LEVEL_FORM_NO_KEY;
    size_t rank = rank_of_choice(choice);
    unsigned own = 1U << rank;
    if (choice->score >= HOLDS_A_NAME)
        return for_a_shape && choice->strings_seen & (own - 1) ? LEVEL_FORM_UNKNOWN : LEVEL_FORM_NAME;
    if (for_a_shape &&
        (choice->score < HOLDS_A_NUMBER || choice->keys_seen & (own - 1) || choice->strings_seen & ~own))
        return LEVEL_FORM_UNKNOWN;
    bool is_syslogs = choice->writer_signs & IS_SYSLOGS && keys[rank].scale != SCALE_OPENTELEMETRY;
    return LEVEL_FORM_NUMBER + (is_syslogs ? SCALE_SYSLOG : keys[rank].scale);
}
