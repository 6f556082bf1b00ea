#include "walk/git_config.h"

#include "base/ascii.h"
#include "input/file.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

enum { DEEPEST_INCLUDE = 10 };

struct slice git_read_file(const char *path, int flags, byte_vec *buffer)
{
    struct file_source file;
    struct error ignored;
    int descriptor = file_open(path, O_RDONLY | O_NONBLOCK | flags);
    buffer->count = 0;
    if (descriptor >= 0 && file_source_init(&file, descriptor, false, &ignored) && !file.live)
        source_read_all(&file.source, buffer);
    if (descriptor >= 0)
        close(descriptor);
    struct slice text = bytes_slice(buffer);
    size_t mark = slice_starts_with(text, BYTE_ORDER_MARK) ? BOM_BYTES : 0;
    return slice_after(text, mark);
}

static struct slice trimmed(struct slice text)
{
    return slice_trimmed(text, ASCII_SPACES, ASCII_SPACES);
}

/* Replaces `path` with `given`, in which ~/ is expanded. A relative path is taken from the folder of
 * `beside`. */
static void resolve(byte_vec *path, const char *beside, struct slice given)
{
    const char *home = getenv("HOME");
    const char *slash = strrchr(beside, '/');
    byte_vec joined = {0};
    if (home && slice_starts_with(given, "~/"))
        bytes_printf(&joined, "%s%.*s", home, (int)given.size - 1, given.bytes + 1);
    else if (given.size)
        bytes_printf(&joined, "%.*s%.*s", slash && given.bytes[0] != '/' ? (int)(slash + 1 - beside) : 0,
                     beside, (int)given.size, given.bytes);
    vec_free(path);
    *path = joined;
}

/* Takes the rest of a line off the text, and any lines that a backslash joins to it. Returns that without its
 * quotes, its escapes and any comment. */
static struct slice take_value(struct slice *text, byte_vec *value)
{
    value->count = 0;
    bool is_quoted = false;
    size_t at = 0;
    for (; at < text->size && !ascii_among(text->bytes[at], is_quoted ? "\n" : "\n#;"); at++) {
        bool is_escaped = text->bytes[at] == '\\' && at + 1 < text->size;
        at += is_escaped;
        at += is_escaped && text->bytes[at] == '\r' && at + 1 < text->size;
        is_quoted ^= text->bytes[at] == '"' && !is_escaped;
        if (text->bytes[at] != (is_escaped ? '\n' : '"'))
            vec_push(value, text->bytes[at]);
    }
    at = line_after(text->bytes, at, text->size, '\n');
    *text = slice_after(*text, at);
    return trimmed(bytes_slice(value));
}

static bool is_true(struct slice value)
{
    return slice_equals_caseless(value, "true") || slice_equals_caseless(value, "yes") ||
           slice_equals_caseless(value, "on") || slice_equals_caseless(value, "1");
}

struct config_reading {
    struct git_config config;
    const char *root;
    bool has_worktree_file;
};

static void read_settings(struct config_reading *reading, const char *path, unsigned depth);

/* `name` is as in core.excludesFile, and `path` is the file that has it. */
static void apply_setting(struct config_reading *reading, struct slice name, struct slice value,
                          const char *path, unsigned depth)
{
    if (slice_equals_caseless(name, "core.excludesFile")) {
        resolve(&reading->config.global_file, reading->root, value);
    } else if (slice_equals_caseless(name, "core.ignoreCase")) {
        reading->config.ignores_case = is_true(value);
    } else if (slice_equals_caseless(name, "extensions.worktreeConfig")) {
        reading->has_worktree_file = is_true(value);
    } else if (slice_equals_caseless(name, "include.path") && depth < DEEPEST_INCLUDE) {
        byte_vec included = {0};
        resolve(&included, path, value);
        read_settings(reading, bytes_string(&included), depth + 1);
        vec_free(&included);
    }
}

static void read_settings(struct config_reading *reading, const char *path, unsigned depth)
{
    byte_vec buffer = {0};
    byte_vec name = {0};
    byte_vec value = {0};
    struct slice section = slice_of("");
    for (struct slice rest = git_read_file(path, 0, &buffer);
         (rest = slice_trimmed(rest, ASCII_SPACES, "")).size;) {
        bool is_section = rest.bytes[0] == '[';
        size_t size = is_section;
        while (size < rest.size && !ascii_among(rest.bytes[size], is_section ? "]\n" : "=\n#;"))
            size++;
        struct slice word = trimmed((struct slice){rest.bytes + is_section, size - is_section});
        bool goes_on = size < rest.size && ascii_among(rest.bytes[size], "]=");
        size = goes_on ? size + 1 : line_after(rest.bytes, size, rest.size, '\n');
        rest = slice_after(rest, size);
        section = is_section ? word : section;
        name.count = 0;
        bytes_printf(&name, "%.*s.%.*s", (int)section.size, section.bytes, (int)word.size, word.bytes);
        if (!is_section)
            apply_setting(reading, bytes_slice(&name), goes_on ? take_value(&rest, &value) : slice_of("true"),
                          path, depth);
    }
    vec_free(&buffer);
    vec_free(&name);
    vec_free(&value);
}

static const char *variable(const char *name, const char *otherwise)
{
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

static void find_user_file(byte_vec *path, const char *name)
{
    const char *folder = variable("XDG_CONFIG_HOME", NULL);
    path->count = 0;
    bytes_printf(path, "%s%s/git/%s", folder ? folder : variable("HOME", ""), folder ? "" : "/.config", name);
}

static void read_user_settings(struct config_reading *reading)
{
    byte_vec path = {0};
    if (!variable("GIT_CONFIG_NOSYSTEM", NULL))
        read_settings(reading, variable("GIT_CONFIG_SYSTEM", "/etc/gitconfig"), 0);
    if (!getenv("GIT_CONFIG_GLOBAL")) {
        find_user_file(&path, "config");
        read_settings(reading, bytes_string(&path), 0);
    }
    resolve(&path, "",
            slice_of(getenv("GIT_CONFIG_GLOBAL") ? variable("GIT_CONFIG_GLOBAL", "") : "~/.gitconfig"));
    read_settings(reading, bytes_string(&path), 0);
    vec_free(&path);
}

/* If the file at `path` starts with `prefix`, replaces `path` with the one that follows the prefix. */
static bool follow_pointer(byte_vec *path, const char *prefix)
{
    byte_vec buffer = {0};
    struct slice text = trimmed(git_read_file(bytes_string(path), 0, &buffer));
    bool points = text.size > strlen(prefix) && slice_starts_with(text, prefix);
    if (points)
        resolve(path, bytes_string(path),
                (struct slice){text.bytes + strlen(prefix), text.size - strlen(prefix)});
    vec_free(&buffer);
    return points;
}

/* Finds the folder of this working tree's own files, and that of the files which all working trees share. In
 * a submodule or a second working tree, .git is a file that says where the first folder is. */
static void find_folders(const char *root, byte_vec *own, byte_vec *common)
{
    bytes_printf(own, "%s.git", root);
    follow_pointer(own, "gitdir: ");
    bytes_printf(common, "%s/commondir", bytes_string(own));
    if (!follow_pointer(common, ""))
        common->count = own->count;
}

static const char *path_in(byte_vec *path, byte_vec *folder, const char *name)
{
    path->count = 0;
    bytes_printf(path, "%s/%s", bytes_string(folder), name);
    return bytes_string(path);
}

bool git_is_repository(const char *root)
{
    byte_vec own = {0};
    byte_vec common = {0};
    byte_vec path = {0};
    find_folders(root, &own, &common);
    bool is_one = file_type(path_in(&path, &own, "HEAD"), false) &&
                  S_ISDIR(file_type(path_in(&path, &common, "objects"), true)) &&
                  S_ISDIR(file_type(path_in(&path, &common, "refs"), true));
    vec_free(&own);
    vec_free(&common);
    vec_free(&path);
    return is_one;
}

static void read_repository_settings(struct config_reading *reading)
{
    byte_vec own = {0};
    byte_vec common = {0};
    byte_vec path = {0};
    find_folders(reading->root, &own, &common);
    path_in(&reading->config.exclude_file, &common, "info/exclude");
    read_settings(reading, path_in(&path, &common, "config"), 0);
    if (reading->has_worktree_file)
        read_settings(reading, path_in(&path, &own, "config.worktree"), 0);
    vec_free(&own);
    vec_free(&common);
    vec_free(&path);
}

static void read_environment_settings(struct config_reading *reading)
{
    unsigned long count = strtoul(variable("GIT_CONFIG_COUNT", "0"), NULL, 10);
    for (unsigned long i = 0; i < count; i++) {
        char name[64];
        snprintf(name, sizeof name, "GIT_CONFIG_KEY_%lu", i);
        const char *key = getenv(name);
        if (!key)
            break;
        snprintf(name, sizeof name, "GIT_CONFIG_VALUE_%lu", i);
        apply_setting(reading, slice_of(key), slice_of(variable(name, "")), "", 0);
    }
}

struct git_config git_config_read(const char *root)
{
    struct config_reading reading = {.root = root ? root : ""};
    find_user_file(&reading.config.global_file, "ignore");
    read_user_settings(&reading);
    if (root)
        read_repository_settings(&reading);
    read_environment_settings(&reading);
    return reading.config;
}

void git_config_free(struct git_config *config)
{
    vec_free(&config->exclude_file);
    vec_free(&config->global_file);
}
