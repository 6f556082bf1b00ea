/* Masking a line. It is done to every line, so it is one pass. */
#include "base/ascii.h"
#include "logs/templates/templates.h"
#include "logs/templates/token.h"
#include "logs/time/stamp.h"

/* A quick test, which spares most words the grammar. The word is [at, after). */
static inline bool may_start_a_stamp(const uint8_t *at, const uint8_t *after, const uint8_t *end,
                                     bool has_digit)
{
    enum {
        SHORTEST_STAMP = sizeof "May 1 1:00" - 1,
        LONGEST_DATE = sizeof "Wednesday, September 30, 2024 10"
    };
    size_t size = (size_t)(after - at);
    if (end - at < SHORTEST_STAMP || end - after < 2)
        return false;
    if (has_digit)
        return size > 4 ? ascii_is_digit(at[1]) &&
                              (*after == ' ' || *after == ':' || *after == ',' || *after == '\t')
                        : *after == ' ' && after[1] - (unsigned)'A' < 26;
    return *at - (unsigned)'A' < 26 && size >= 3 && size < sizeof "Wednesday" + 1 &&
           (*after == ' ' || *after == ',') &&
           memchr(after, ':', size_min((size_t)(end - after), LONGEST_DATE));
}

/* What follows a timestamp at `at`, or NULL. */
static const uint8_t *stamp_end(const uint8_t *at, const uint8_t *end)
{
    struct stamp stamp;
    if (!stamp_scan((struct slice){at, (size_t)(end - at)}, &stamp))
        return NULL;
    /* The zone goes with it, since it changes with the season. */
    struct slice zone = {(const uint8_t *)stamp.zone_name, stamp.zone_name_size};
    at += stamp.size;
    if (zone.size && (size_t)(end - at) > zone.size && memcmp(at + 1, zone.bytes, zone.size) == 0 &&
        zone_is_abbreviation(zone))
        at += 1 + zone.size;
    while (at < end && byte_roles[*at] != ROLE_DELIMITER)
        at++;
    return at;
}

/* A wildcard takes in the spaces that only align it, and makes one with another across a colon, as in an
 * address with its port. `out` is where it would go. */
static inline uint8_t *put_wildcard(const uint8_t *start, uint8_t *out)
{
    if (out - start >= 2 && out[-1] == ':' && out[-2] == WILD_ONE)
        return out - 1;
    while (out - start >= 2 && out[-1] == ' ' && (out[-2] == ' ' || out[-2] == '[' || out[-2] == '('))
        out--;
    *out = WILD_ONE;
    return out + 1;
}

struct slice template_mask(struct slice line, byte_vec *buffer)
{
    vec_reserve(buffer, line.size + 1);
    uint8_t *start = buffer->items;
    uint8_t *out = start;
    const uint8_t *end = line.bytes + line.size;
    for (const uint8_t *at = line.bytes; at < end;) {
        if (byte_roles[*at] == ROLE_DELIMITER) {
            *out++ = *at++;
            continue;
        }
        const uint8_t *word = at;
        uint8_t *copy = out;
        unsigned roles = 0;
        for (; at < end && byte_roles[*at] != ROLE_DELIMITER; at++) {
            roles |= byte_roles[*at];
            *out++ = *at;
        }
        const uint8_t *after_stamp = may_start_a_stamp(word, at, end, roles) ? stamp_end(word, end) : NULL;
        if (roles || after_stamp)
            out = put_wildcard(start, copy);
        at = after_stamp ? after_stamp : at;
        while ((roles || after_stamp) && end - at >= 2 && at[0] == ' ' && at[1] == ' ')
            at++;
    }
    return (struct slice){start, (size_t)(out - start)};
}
