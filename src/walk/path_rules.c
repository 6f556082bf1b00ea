#include "walk/path_rules.h"

#include "base/ascii.h"
#include "base/limits.h"

static void add_rule(struct path_rules *rules, struct slice text, bool negated)
{
    bool only_folders = text.size && text.bytes[text.size - 1] == '/';
    text.size -= only_folders;
    bool is_anchored = memchr(text.bytes, '/', text.size) != NULL;
    if (slice_starts_with(text, "/"))
        text = slice_after(text, 1);
    if (text.size == 0)
        return;
    /* A rule with no slash is about the name alone, in any folder. */
    byte_vec glob = {0};
    bytes_printf(&glob, "%s%.*s", is_anchored ? "" : "**/", (int)text.size, text.bytes);
    vec_push(&rules->rules, (struct path_rule){negated});
    glob_set_add(&rules->globs, bytes_string(&glob), rules->caseless, only_folders,
                 (uint32_t)rules->rules.count);
    vec_free(&glob);
}

const struct path_rule *path_rules_find(const struct path_rules *rules, struct judged_path path)
{
    uint32_t number =
        rules->rules.count ? glob_set_match(&rules->globs, slice_of(path.path), path.is_folder) : 0;
    return number ? &rules->rules.items[number - 1] : NULL;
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
    bool negated = kept && line.bytes[0] == '!';
    if (!slice_starts_with(line, "#"))
        add_rule(rules, (struct slice){line.bytes + negated, kept - negated}, negated);
}

/* The first of `marks` that is neither escaped, nor in brackets, nor in braces that open from `at` on; else
 * the glob's end. NULL if a bracket is malformed. */
static const char *find_mark(const char *at, const char *marks)
{
    for (size_t depth = 0; at && *at && (depth || !ascii_among((uint8_t)*at, marks));) {
        struct byteset unused = {0};
        depth = depth + (*at == '{') - (depth && *at == '}');
        at = *at == '[' ? glob_read_bracket(at + 1 + (at[1] == '!' || at[1] == '^'), &unused)
                        : at + 1 + (at[0] == '\\' && at[1]);
    }
    return at;
}

static bool add_expansions(struct path_rules *rules, const char *glob, bool negated)
{
    const char *open = find_mark(glob, "{");
    if (open && !*open)
        add_rule(rules, slice_of(glob), negated);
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
        good = add_expansions(rules, bytes_string(&expanded), negated) && rules->rules.count <= LIMIT_GLOBS;
    }
    vec_free(&expanded);
    return good;
}

bool path_rules_add_glob(struct path_rules *rules, struct slice glob)
{
    byte_vec text = {0};
    bytes_append(&text, glob.bytes, glob.size);
    bool negated = slice_starts_with(glob, "!");
    bool good = add_expansions(rules, bytes_string(&text) + negated, negated);
    vec_free(&text);
    return good;
}

void path_rules_free(struct path_rules *rules)
{
    glob_set_free(&rules->globs);
    vec_free(&rules->rules);
}
