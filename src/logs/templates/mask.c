/* Masking a line: replacing the words that are plainly values with wildcards. It is done to every line, so it
 * takes one pass. */
#include "base/ascii.h"
#include "logs/fields/level_key.h"
#include "logs/templates/keep.h"
#include "logs/templates/templates.h"
#include "logs/templates/token.h"
#include "logs/time/stamp.h"

/* A quick test that spares most words the grammar of timestamps. The word is [at, after). */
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

/* The end of the timestamp that starts at `at`, or NULL if there is none. */
static const uint8_t *stamp_end(const uint8_t *at, const uint8_t *end, bool *has_level)
{
    struct stamp stamp;
    if (!stamp_scan((struct slice){at, (size_t)(end - at)}, &stamp))
        return NULL;
    *has_level = stamp.form == FORM_KLOG;
    /* The zone's name is masked with it, since it changes with the season. */
    struct slice zone = {(const uint8_t *)stamp.zone_name, stamp.zone_name_size};
    at += stamp.size;
    if (zone.size && (size_t)(end - at) > zone.size && memcmp(at + 1, zone.bytes, zone.size) == 0 &&
        zone_is_abbreviation(zone))
        at += 1 + zone.size;
    while (at < end && !(byte_roles[*at] & (ROLE_DELIMITER | ROLE_WIDE)) && *at != '\\')
        at++;
    return at;
}

/* Each of the put_ functions writes at `out`, in a text that begins at `start`, and returns the new end. */

/* A wildcard absorbs the spaces that only align it. It also merges with another across a colon, as in an
 * address with its port. */
static inline uint8_t *put_wildcard(const uint8_t *start, uint8_t *out)
{
    if (out > start && out[-1] == WILD_ONE)
        return out;
    if (out - start >= 2 && out[-1] == ':' && out[-2] == WILD_ONE)
        return out - 1;
    while (out - start >= 2 && out[-1] == ' ' && (out[-2] == ' ' || out[-2] == '[' || out[-2] == '('))
        out--;
    *out = WILD_ONE;
    return out + 1;
}

static bool has_own_controls(struct slice word)
{
    for (size_t i = 0; i < word.size; i++)
        if (word.bytes[i] <= KEEP_MARK && word.bytes[i] >= WILD_ONE)
            return true;
    return false;
}

static uint8_t *put_kept(const uint8_t *start, uint8_t *out, struct slice word)
{
    if (has_own_controls(word))
        return put_wildcard(start, out);
    *out = KEEP_MARK;
    return (uint8_t *)memcpy(out + 1, word.bytes, word.size) + word.size;
}

static uint8_t *put_kept_parts(const uint8_t *start, uint8_t *out, struct slice word)
{
    for (struct slice part; (part = word_kept_part(word)).size;) {
        out = put_kept(start, part.bytes > word.bytes ? put_wildcard(start, out) : out, part);
        word = slice_between(part.bytes + part.size, word.bytes + word.size);
    }
    return word.size ? put_wildcard(start, out) : out;
}

/* For scripts that have no spaces: masks only the runs of narrow characters that have a digit. */
static uint8_t *put_without_spaces(const uint8_t *start, uint8_t *out, struct slice word)
{
    for (size_t at = 0, end; at < word.size; at = end) {
        bool is_wide = byte_roles[word.bytes[at]] & ROLE_WIDE;
        unsigned roles = byte_roles[word.bytes[at]];
        for (end = at + 1; end < word.size &&
                           (is_wide ? word.bytes[end] >= 0x80 : !(byte_roles[word.bytes[end]] & ROLE_WIDE));
             end++)
            roles |= byte_roles[word.bytes[end]];
        out = roles & ROLE_DIGIT ? put_wildcard(start, out)
                                 : (uint8_t *)memcpy(out, word.bytes + at, end - at) + (end - at);
    }
    return out;
}

/* Counts the groups of hexadecimal digits that follow one another from `at`, each after a `joint`. `step` is
 * 1 or -1, for the direction. It stops at MOST_GROUPS. */
static size_t count_groups(struct slice line, ptrdiff_t at, int step, uint8_t joint, bool *has_digit)
{
    enum { MOST_GROUPS = 5 };
    size_t count = 0;
    while (count < MOST_GROUPS && (size_t)at < line.size && line.bytes[at] == joint) {
        size_t size = 0;
        bool own_digit = false;
        for (at += step; (size_t)at < line.size && size <= 4 && ascii_digit_value(line.bytes[at]) < 16;
             at += step, size++)
            own_digit |= ascii_is_digit(line.bytes[at]);
        if ((joint == ' ' ? size != 2 : size > 4) ||
            ((size_t)at < line.size && ascii_is_word(line.bytes[at])))
            break;
        *has_digit |= own_digit;
        count++;
    }
    return count;
}

/* Whether a word with no digit is a group of a longer number, like the ba in 00:1a:ba:3f:00:07, in an IPv6
 * address, or in a dump of bytes. */
static bool is_hexadecimal_group(struct slice line, struct slice word)
{
    enum { FEWEST_OTHERS = 3, OTHERS_WITH_NO_DIGIT = 5 };
    ptrdiff_t start = word.bytes - line.bytes;
    for (size_t i = 0; i < word.size; i++)
        if (ascii_digit_value(word.bytes[i]) == 16)
            return false;
    for (const char *joint = word.size == 2 ? ": " : ":"; *joint; joint++) {
        bool has_digit = false;
        size_t others = count_groups(line, start - 1, -1, (uint8_t)*joint, &has_digit) +
                        count_groups(line, start + (ptrdiff_t)word.size, 1, (uint8_t)*joint, &has_digit);
        if (others >= (has_digit ? FEWEST_OTHERS : OTHERS_WITH_NO_DIGIT))
            return true;
    }
    return false;
}

static inline bool may_be_under_level_key(struct slice previous)
{
    uint8_t next = previous.bytes[previous.size];
    return (next == '=' || next == '"') && previous.size >= 2 &&
           (level_key_may_be(previous) || previous.bytes[previous.size - 1] == '\\');
}

/* Masks a line; the text at most doubles in size. A word that an escape attaches to a timestamp is masked as
 * if it had a digit. */
static uint8_t *put_line(const uint8_t *start, uint8_t *out, struct slice text)
{
    struct masked_line line = {text};
    struct slice previous = {text.bytes, 0};
    const uint8_t *end = text.bytes + text.size;
    for (const uint8_t *at = text.bytes; at < end;) {
        if (is_delimiter(*at)) {
            *out++ = *at++;
            continue;
        }
        const uint8_t *first = at;
        uint8_t *copy = out;
        unsigned roles = 0;
        for (; at < end && !is_delimiter(*at); at++) {
            roles |= byte_roles[*at];
            *out++ = *at;
        }
        struct slice word = slice_between(first, at);
        if (word.size == 1 && *first == '\\')
            continue;
        bool has_digit = roles & ROLE_DIGIT;
        bool has_level = false;
        const uint8_t *after_stamp =
            may_start_a_stamp(first, at, end, has_digit) ? stamp_end(first, end, &has_level) : NULL;
        if (after_stamp) {
            out = put_wildcard(start, has_level ? put_kept(start, copy, (struct slice){first, 1}) : copy);
            at = after_stamp;
        } else if ((may_be_under_level_key(previous) && word_is_under_level_key(previous, word)) ||
                   (has_digit && (word.size == 3 || first == text.bytes + 1) && word.size <= 3 &&
                    word_is_a_kept_number(&line, word))) {
            out = put_kept(start, copy, word);
        } else if (has_digit || (*first == '\\' && copy > start && copy[-1] == WILD_ONE)) {
            out = roles & ROLE_WIDE      ? put_without_spaces(start, copy, word)
                  : roles & ROLE_CAPITAL ? put_kept_parts(start, copy, word)
                                         : put_wildcard(start, copy);
        } else if (word.size <= 4 && ascii_digit_value(*first) < 16 && is_hexadecimal_group(text, word)) {
            out = put_wildcard(start, copy);
        }
        previous = word;
        while (out[-1] == WILD_ONE && end - at >= 2 && at[0] == ' ' && at[1] == ' ')
            at++;
    }
    return out;
}

struct slice template_mask(struct slice line, byte_vec *buffer)
{
    vec_reserve(buffer, 2 * line.size + 2);
    return slice_between(buffer->items, put_line(buffer->items, buffer->items, line));
}

static bool is_a_path(struct slice value)
{
    return (slice_starts_with(value, "/") || slice_starts_with(value, "http://") ||
            slice_starts_with(value, "https://")) &&
           !memchr(value.bytes, ' ', value.size);
}

/* Masks the segments of a path that have a digit. Each run of the others becomes a kept word. */
static uint8_t *put_path(const uint8_t *start, uint8_t *out, struct slice path)
{
    const uint8_t *end = path.bytes + path.size;
    const uint8_t *query = field_find_either(path.bytes, end, '?', '#');
    const uint8_t *plain = path.bytes;
    for (const uint8_t *segment = plain, *at = plain; segment < query; segment = at += at < query) {
        unsigned roles = 0;
        for (; at < query && *at != '/'; at++)
            roles |= byte_roles[*at];
        if (roles & ROLE_DIGIT) {
            out = put_wildcard(start, put_kept(start, out, slice_between(plain, segment)));
            plain = at;
        }
    }
    query += query < end;
    out = plain < query ? put_kept(start, out, slice_between(plain, query)) : out;
    return query < end ? put_wildcard(start, out) : out;
}

struct slice template_mask_row(struct slice row, byte_vec *buffer)
{
    vec_reserve(buffer, 2 * row.size + 2);
    uint8_t *out = buffer->items;
    const uint8_t *end = row.bytes + row.size;
    for (const uint8_t *at = row.bytes; at < end;) {
        struct slice value = slice_between(at, field_find_either(at, end, '\t', '\t'));
        out = (is_a_path(value) ? put_path : put_line)(buffer->items, out, value);
        at += value.size;
        if (at < end)
            *out++ = *at++;
    }
    return slice_between(buffer->items, out);
}
