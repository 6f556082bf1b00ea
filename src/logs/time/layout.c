#include "logs/time/layout.h"

#include "logs/fields/json.h"
#include "logs/time/time_key.h"

enum { LONGEST_PREFIX = 2048, TOKEN_WORD = 256, TOKEN_GROUP };

/* FNV-1a. */
static uint64_t with_token(uint64_t hash, uint32_t token)
{
    return (hash ^ token) * UINT64_C(0x100000001b3);
}

static size_t padding_of(struct slice line)
{
    struct scanner scanner = scanner_of(line);
    size_t spaces = scan_spaces(&scanner);
    return (spaces == 1 && scan_peek(&scanner, 0) != '\t') || ascii_is_digit(scan_peek(&scanner, 0)) ? spaces
                                                                                                     : 0;
}

bool line_is_indented_text(struct slice line)
{
    return line.size > 0 && (line.bytes[0] == '\t' || (line.bytes[0] == ' ' && !padding_of(line)));
}

void outline_walk_start(struct outline_walk *walk, struct slice line)
{
    walk->line = line;
    walk->next = padding_of(line);
    walk->hash = UINT64_C(0xcbf29ce484222325);
    walk->depth = walk->tokens = 0;
}

static bool is_alphanumeric(uint8_t byte)
{
    return ascii_is_digit(byte) || ascii_is_letter(byte);
}

/* A colon is part of a word only if the word goes on after it, as in an address. */
static inline bool is_in_word(struct slice line, size_t at)
{
    uint8_t byte = line.bytes[at];
    if (is_alphanumeric(byte) || byte == '.' || byte == '-' || byte == '_' || byte == '/' || byte == '@' ||
        byte >= 0x80)
        return true;
    return byte == ':' && at + 1 < line.size &&
           (is_alphanumeric(line.bytes[at + 1]) || line.bytes[at + 1] == ':');
}

static void add_token(struct outline_walk *walk, uint32_t token)
{
    walk->hash = with_token(walk->hash, token);
    walk->tokens += walk->depth == 0;
}

static void pass_mark(struct outline_walk *walk, uint8_t mark)
{
    uint8_t closer = walk->depth ? walk->closers[walk->depth - 1] : 0;
    if (walk->depth && mark == closer) {
        walk->depth--;
        walk->hash = with_token(with_token(walk->outer[walk->depth], TOKEN_GROUP), mark);
        return;
    }
    uint64_t before = walk->hash;
    add_token(walk, mark);
    if (closer == '"') {
        walk->next += mark == '\\';
    } else if (walk->depth < DEEPEST_OUTLINE && (mark == '[' || mark == '(' || mark == '{' || mark == '"')) {
        walk->outer[walk->depth] = before;
        walk->closers[walk->depth++] = mark == '[' ? ']' : mark == '(' ? ')' : mark == '{' ? '}' : '"';
    }
}

/* Whether a timestamp may start inside a word, as in app.log:2024-05-01 or ts_1714557607. It may not in the
 * middle of a longer number or date. */
static inline bool may_start_inside(struct slice line, size_t at)
{
    uint8_t before = line.bytes[at - 1];
    if (!is_alphanumeric(line.bytes[at]) || is_alphanumeric(before) || before == '.')
        return false;
    return before == ':' || at < 2 || !ascii_is_digit(line.bytes[at - 2]);
}

bool outline_walk_next(struct outline_walk *walk)
{
    struct slice line = walk->line;
    size_t end = size_min(line.size, LONGEST_PREFIX);
    while (walk->next < end) {
        size_t at = walk->at = walk->next++;
        uint8_t byte = line.bytes[at];
        walk->outline = walk->hash;
        if (is_in_word(line, at)) {
            if (at > 0 && is_in_word(line, at - 1)) {
                if (may_start_inside(line, at)) {
                    walk->outline = with_token(walk->hash, line.bytes[at - 1]);
                    return true;
                }
                while (walk->next < end && is_alphanumeric(byte) && is_alphanumeric(line.bytes[walk->next]))
                    walk->next++;
                continue;
            }
            add_token(walk, TOKEN_WORD);
            if (is_alphanumeric(byte))
                return true;
        } else if (byte == ' ') {
            if (at == 0 || line.bytes[at - 1] != ' ')
                add_token(walk, ' ');
        } else {
            bool may_be_an_object = byte == '{' && walk->depth == 0 && at > 0;
            pass_mark(walk, byte);
            if (may_be_an_object)
                return true;
        }
    }
    return false;
}

bool outline_walk_read(const struct outline_walk *walk, struct stamp *stamp, struct slice *key)
{
    struct slice before = {walk->line.bytes, walk->at};
    struct slice rest = {walk->line.bytes + walk->at, walk->line.size - walk->at};
    if (rest.bytes[0] == '{') {
        if (json_in_line(walk->line).bytes != rest.bytes || !time_key_in_json(rest, stamp, key))
            return false;
        stamp->form = FORM_KEYED;
        stamp->size = 0;
        return true;
    }
    if (stamp_scan(rest, stamp))
        return true;
    /* A number that starts with 9 would be from early in 2001, and is far likelier to be a size or an
     * account. */
    return rest.bytes[0] != '9' && (walk->at == 0 || !ascii_among(before.bytes[walk->at - 1], "-_/")) &&
           stamp_scan_epoch(rest, stamp) && !stamp_has_clock(before);
}
