#include "walk/git_config.h"

#include "base/ascii.h"
#include "input/file.h"

#include <fcntl.h>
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
    size_t mark = slice_starts_with(text, BYTE_ORDER_MARK) ? MARK_BYTES : 0;
    return (struct slice){text.bytes + mark, text.size - mark};
}

static struct slice trimmed(struct slice text)
{
    return slice_trimmed(text, ASCII_SPACES, ASCII_SPACES);
}

/* Replaces `path`. A relative one is from the folder of `beside`. */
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

/* Without its quotes, its escapes and any comment. */
static struct slice read_value(struct slice text, byte_vec *value)
{
    value->count = 0;
    bool is_quoted = false;
    for (size_t at = 0; at < text.size && (is_quoted || !ascii_among(text.bytes[at], "#;")); at++) {
        is_quoted ^= text.bytes[at] == '"';
        if (text.bytes[at] != '"')
            vec_push(value, text.bytes[at += text.bytes[at] == '\\' && at + 1 < text.size]);
    }
    return trimmed(bytes_slice(value));
}

static void read_settings(struct git_config *config, const char *root, const char *path, unsigned depth)
{
    byte_vec buffer = {0};
    byte_vec unquoted = {0};
    struct slice section = slice_of("");
    for (struct slice rest = git_read_file(path, 0, &buffer), line; slice_next_line(&rest, &line);) {
        line = trimmed(line);
        if (slice_starts_with(line, "[")) {
            size_t after = line_after(line.bytes, 0, line.size, ']');
            section = (struct slice){line.bytes, after};
            line = (struct slice){line.bytes + after, line.size - after};
        }
        const uint8_t *equals = memchr(line.bytes, '=', line.size);
        size_t key_size = equals ? (size_t)(equals - line.bytes) : line.size;
        struct slice key = trimmed((struct slice){line.bytes, key_size});
        struct slice value = equals
                                 ? read_value((struct slice){equals + 1, line.size - key_size - 1}, &unquoted)
                                 : slice_of("true");
        if (slice_equals_caseless(section, "[core]") && slice_equals_caseless(key, "excludesFile")) {
            resolve(&config->global_file, root, value);
        } else if (slice_equals_caseless(section, "[core]") && slice_equals_caseless(key, "ignoreCase")) {
            config->ignores_case = slice_equals_caseless(value, "true") ||
                                   slice_equals_caseless(value, "yes") ||
                                   slice_equals_caseless(value, "on") || slice_equals_caseless(value, "1");
        } else if (slice_equals_caseless(section, "[include]") && slice_equals_caseless(key, "path") &&
                   depth < DEEPEST_INCLUDE) {
            byte_vec included = {0};
            resolve(&included, path, value);
            read_settings(config, root, bytes_string(&included), depth + 1);
            vec_free(&included);
        }
    }
    vec_free(&buffer);
    vec_free(&unquoted);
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

static void read_user_settings(struct git_config *config, const char *root)
{
    byte_vec path = {0};
    if (!variable("GIT_CONFIG_NOSYSTEM", NULL))
        read_settings(config, root, variable("GIT_CONFIG_SYSTEM", "/etc/gitconfig"), 0);
    if (!getenv("GIT_CONFIG_GLOBAL")) {
        find_user_file(&path, "config");
        read_settings(config, root, bytes_string(&path), 0);
    }
    resolve(&path, "",
            slice_of(getenv("GIT_CONFIG_GLOBAL") ? variable("GIT_CONFIG_GLOBAL", "") : "~/.gitconfig"));
    read_settings(config, root, bytes_string(&path), 0);
    vec_free(&path);
}

/* If the file at `path` starts with `prefix`, makes that the path which follows. */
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

struct git_config git_config_read(const char *root)
{
    struct git_config config = {0};
    find_user_file(&config.global_file, "ignore");
    read_user_settings(&config, root ? root : "");
    if (!root)
        return config;
    /* In a submodule or a second working tree, .git only says where the repository is. */
    byte_vec folder = {0};
    bytes_printf(&folder, "%s.git", root);
    follow_pointer(&folder, "gitdir: ");
    bytes_append_string(&folder, "/commondir");
    if (!follow_pointer(&folder, ""))
        folder.count -= strlen("/commondir");
    bytes_printf(&config.exclude_file, "%s/info/exclude", bytes_string(&folder));
    bytes_append_string(&folder, "/config");
    read_settings(&config, root, bytes_string(&folder), 0);
    vec_free(&folder);
    return config;
}

void git_config_free(struct git_config *config)
{
    vec_free(&config->exclude_file);
    vec_free(&config->global_file);
}
