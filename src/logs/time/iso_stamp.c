/* A short cut for the commonest timestamp, 2024-05-01T10:00:07.123, which is read eight bytes at a time.
 * Whatever it is not sure of goes to the grammar. */
#include "logs/time/stamp.h"

enum { ISO_BYTES = sizeof "2024-05-01T10:00:07" - 1 };

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* Checks eight bytes against `model`, in which a 0 stands for any digit; `digits` has a byte of ones for each
 * of those. Each byte of `pairs` gets the number that the digit there and the next one make. */
static inline bool read_pairs(const uint8_t *text, const char *model, uint64_t digits, uint64_t *pairs)
{
    uint64_t values = load_u64(text) ^ load_u64((const uint8_t *)model);
    *pairs = 10 * values + (values >> 8);
    return !((values & ~(digits & EACH_BYTE(0x0f))) | ((values + EACH_BYTE(6)) & EACH_BYTE(0x10)));
}

static inline int pair_at(uint64_t pairs, int byte)
{
    return (int)(pairs >> 8 * byte & 0xff);
}

static inline bool has_four(const uint8_t *text, const char *wanted)
{
    return memcmp(text, wanted, 4) == 0;
}

/* Whether the word after a clock is sure not to be AM or PM, an offset or a zone. */
static inline bool is_plainly_a_message(const uint8_t *word)
{
    return has_four(word, "INFO") || has_four(word, "DEBU") || has_four(word, "WARN") ||
           has_four(word, "ERRO") || word[0] == '[' || ascii_is_digit(word[0]);
}

static inline bool scan_iso(struct slice text, struct stamp *stamp)
{
    uint64_t date;
    uint64_t day;
    uint64_t clock;
    if (text.size < ISO_BYTES || !read_pairs(text.bytes, "0000-00-", UINT64_C(0x00ffff00ffffffff), &date) ||
        !read_pairs(text.bytes + 3, text.bytes[10] == 'T' ? "0-00-00T" : "0-00-00 ",
                    UINT64_C(0x00ffff00ffff00ff), &day) ||
        !read_pairs(text.bytes + 11, "00:00:00", UINT64_C(0xffff00ffff00ffff), &clock))
        return false;
    struct scanner rest = {text.bytes + ISO_BYTES, text.bytes + text.size};
    int32_t nanosecond = 0;
    if (ascii_among(scan_peek(&rest, 0), ".,") && ascii_is_digit(scan_peek(&rest, 1))) {
        rest.at++;
        nanosecond = scan_nanoseconds(&rest);
    }
    uint32_t next = scan_peek(&rest, 0);
    bool is_universal = next == 'Z' && !ascii_is_word(scan_peek(&rest, 1));
    if (!is_universal && next && next != '"' && next != ']' &&
        !(next == ' ' && rest.end - rest.at > 4 && is_plainly_a_message(rest.at + 1)))
        return false;
    stamp_clear(stamp, FORM_DASHED);
    stamp->size = (size_t)(rest.at - text.bytes) + is_universal;
    stamp->time = (struct date_time){100 * pair_at(date, 0) + pair_at(date, 2),
                                     pair_at(date, 5),
                                     pair_at(day, 5),
                                     pair_at(clock, 0),
                                     pair_at(clock, 3),
                                     pair_at(clock, 6),
                                     nanosecond,
                                     is_universal};
    return stamp->time.year && date_time_is_valid(&stamp->time);
}

bool stamp_scan(struct slice text, struct stamp *stamp)
{
    return scan_iso(text, stamp) || stamp_scan_by_grammar(text, stamp);
}
