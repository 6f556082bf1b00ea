#include "walk/path_rules.h"

#include "base/ascii.h"
#include "base/limits.h"
#include "regex/charmap.h"

static bool class_has(struct slice name, uint8_t byte, bool *is_known)
{
    range_vec members = {0};
    *is_known = charmap_add_class((struct charmap){0}, &members, name);
    ranges_normalize(&members);
    bool has = ranges_contain(members.items, members.count, byte);
    vec_free(&members);
    return has;
}

/* `at` is just inside a bracket. Returns what follows its end, or NULL if it is malformed. */
static const char *read_bracket(const char *at, uint8_t byte, bool *has)
{
    *has = false;
    for (const char *first = at; at == first || *at != ']';) {
        const char *close = at[0] == '[' && at[1] == ':' ? strchr(at + 2, ']') : NULL;
        if (close && close > at + 2 && close[-1] == ':') {
            bool is_known;
            *has |=
                class_has((struct slice){(const uint8_t *)at + 2, (size_t)(close - at) - 3}, byte, &is_known);
            if (!is_known)
                return NULL;
            at = close + 1;
            continue;
        }
        at += *at == '\\';
        uint8_t low = (uint8_t)*at++;
        uint8_t high = low;
        if (low && at[0] == '-' && at[1] && at[1] != ']') {
            at += 1 + (at[1] == '\\');
            high = (uint8_t)*at++;
        }
        if (!high)
            return NULL;
        *has |= byte == low || (low <= byte && byte <= high);
    }
    return at + 1;
}

/* What follows the glob's first item, if that is not a star and matches the byte; else NULL. */
static const char *match_item(const char *glob, uint8_t byte, bool caseless)
{
    uint8_t other = caseless && ascii_is_letter(byte) ? byte ^ 0x20 : byte;
    if (*glob == '?')
        return byte != '/' ? glob + 1 : NULL;
    if (*glob == '[') {
        bool negated = glob[1] == '!' || glob[1] == '^';
        bool has;
        const char *end = read_bracket(glob + 1 + negated, byte, &has);
        if (!has && other != byte)
            read_bracket(glob + 1 + negated, other, &has);
        return has != negated && byte != '/' ? end : NULL;
    }
    glob += *glob == '\\';
    return (uint8_t)*glob == byte || (uint8_t)*glob == other ? glob + 1 : NULL;
}

/* Only the latest star ever needs to take more, and the same holds of the stars that stand for folders. So
 * there are just two places to go back to. */
static bool glob_matches(const char *glob, const char *path, bool caseless)
{
    struct place {
        const char *glob, *path;
    } at = {glob, path}, star = {0}, folders = {0};
    while (*at.glob || *at.path) {
        size_t stars = 0;
        while (at.glob[stars] == '*')
            stars++;
        bool is_whole_part = stars > 1 && (at.glob == glob || at.glob[-1] == '/') &&
                             (!at.glob[stars] || at.glob[stars] == '/');
        const char *next = !stars && *at.path ? match_item(at.glob, (uint8_t)*at.path, caseless) : NULL;
        if (is_whole_part && !at.glob[stars])
            return true;
        if (is_whole_part) {
            at.glob += stars + 1;
            folders = at;
            star.glob = NULL;
        } else if (stars) {
            at.glob += stars;
            star = at;
        } else if (next) {
            at = (struct place){next, at.path + 1};
        } else if (star.glob && *star.path && *star.path != '/') {
            star.path++;
            at = star;
        } else if (folders.glob && (folders.path = strchr(folders.path, '/'))) {
            folders.path++;
            at = folders;
            star.glob = NULL;
        } else {
            return false;
        }
    }
    return true;
}

const struct path_rule *path_rules_find(const struct path_rules *rules, struct judged_path path)
{
    uint8_t last = path.name.size ? path.name.bytes[path.name.size - 1] : 0;
    for (size_t i = rules->rules.count; i-- > 0;) {
        const struct path_rule *rule = &rules->rules.items[i];
        const char *text = rule->is_anchored ? path.path : (const char *)path.name.bytes;
        if ((!rule->last || rule->last == last) && (!rule->first || rule->first == (uint8_t)text[0]) &&
            (path.is_folder || !rule->only_folders) && glob_matches(rule->glob, text, rules->caseless))
            return rule;
    }
    return NULL;
}

static void add_rule(struct path_rules *rules, struct slice text)
{
    struct path_rule rule = {.negated = slice_starts_with(text, "!")};
    text = (struct slice){text.bytes + rule.negated, text.size - rule.negated};
    rule.only_folders = text.size && text.bytes[text.size - 1] == '/';
    text.size -= rule.only_folders;
    rule.is_anchored = memchr(text.bytes, '/', text.size) != NULL;
    if (slice_starts_with(text, "/"))
        text = (struct slice){text.bytes + 1, text.size - 1};
    if (text.size == 0)
        return;
    rule.glob = slice_string(text);
    rule.first = rules->caseless || ascii_among(text.bytes[0], "*?[\\") ? 0 : text.bytes[0];
    rule.last =
        rules->caseless || ascii_among(text.bytes[text.size - 1], "*?]") ? 0 : text.bytes[text.size - 1];
    vec_push(&rules->rules, rule);
}

void path_rules_add_line(struct path_rules *rules, struct slice line)
{
    size_t kept = 0;
    line.size -= line.size && line.bytes[line.size - 1] == '\r';
    /* Spaces at the end do not count, unless they are escaped. */
    for (size_t at = 0; at < line.size; at++) {
        bool is_space = line.bytes[at] == ' ';
        at += line.bytes[at] == '\\' && at + 1 < line.size;
        kept = is_space ? kept : at + 1;
    }
    if (!slice_starts_with(line, "#"))
        add_rule(rules, (struct slice){line.bytes, kept});
}

/* The first of `marks` that is neither escaped, nor in brackets, nor in braces that open from `at` on; else
 * the glob's end. NULL if a bracket is malformed. */
static const char *find_mark(const char *at, const char *marks)
{
    for (size_t depth = 0; at && *at && (depth || !ascii_among((uint8_t)*at, marks));) {
        bool unused;
        depth = depth + (*at == '{') - (depth && *at == '}');
        at = *at == '[' ? read_bracket(at + 1 + (at[1] == '!' || at[1] == '^'), 0, &unused)
                        : at + 1 + (at[0] == '\\' && at[1]);
    }
    return at;
}

static bool add_expansions(struct path_rules *rules, const char *glob)
{
    const char *open = find_mark(glob, "{");
    if (open && !*open)
        add_rule(rules, slice_of(glob));
    if (!open || !*open)
        return open != NULL;
    const char *close = find_mark(open + 1, "}");
    bool good = close && *close;
    byte_vec expanded = {0};
    for (const char *choice = open + 1, *end; good && choice <= close; choice = end + 1) {
        end = find_mark(choice, ",}");
        expanded.count = 0;
        bytes_printf(&expanded, "%.*s%.*s%s", (int)(open - glob), glob, (int)(end - choice), choice,
                     close + 1);
        good = add_expansions(rules, bytes_string(&expanded)) && rules->rules.count <= LIMIT_GLOBS;
    }
    vec_free(&expanded);
    return good;
}

bool path_rules_add_glob(struct path_rules *rules, struct slice glob)
{
    byte_vec text = {0};
    bytes_append(&text, glob.bytes, glob.size);
    bool good = add_expansions(rules, bytes_string(&text));
    vec_free(&text);
    return good;
}

void path_rules_free(struct path_rules *rules)
{
    while (rules->rules.count)
        free(vec_pop(&rules->rules).glob);
    vec_free(&rules->rules);
}
