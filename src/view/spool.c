#include "view/spool.h"

#include "base/limits.h"
#include "input/file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Each search opens it afresh, so the searches do not share a position. */
#define STORED_INPUT "/dev/stdin"

#define BLOCK_BYTES (64 * KIB)

static int create(const char *path)
{
    return open(path, O_RDWR | O_CREAT | O_APPEND, S_IRUSR | S_IWUSR);
}

static char *path_of_half(const struct spool *spool)
{
    word_vec path = {0};
    words_add(&path, "%s/half", spool->folder);
    char *own = vec_pop(&path);
    vec_free(&path);
    return own;
}

static void remove_files(const struct spool *spool)
{
    char *half = path_of_half(spool);
    unlink(half);
    free(half);
    unlink(spool->path);
    rmdir(spool->folder);
}

/* Returns the new file, or -1. A search that has the old one open goes on with that. */
static int keep_newer_half(const struct spool *spool, int old, uint8_t *block)
{
    char *path = path_of_half(spool);
    int half = create(path);
    ssize_t count = -1;
    for (off_t first = LIMIT_VIEW_PIPE_BYTES / 2, at = first;
         half >= 0 && (count = pread(old, block, BLOCK_BYTES, at)) > 0; at += count) {
        const uint8_t *line_end = at == first ? memchr(block, '\n', (size_t)count) : NULL;
        size_t skipped = line_end ? (size_t)(line_end + 1 - block) : 0;
        if (file_write(half, (struct slice){block + skipped, (size_t)count - skipped}) != 0)
            break;
    }
    bool good = count == 0 && rename(path, spool->path) == 0;
    free(path);
    if (good)
        close(old);
    return good ? half : -1;
}

/* False, with errno, on an error. */
static bool copy_input(const struct spool *spool)
{
    enum { PAUSE_MILLISECONDS = 500 }; /* so that a flood leaves time to search */
    static uint8_t block[BLOCK_BYTES];
    int input = strcmp(spool->operand, "-") == 0 ? STDIN_FILENO : open(spool->operand, O_RDONLY | O_NONBLOCK);
    int file = input >= 0 ? create(spool->path) : -1;
    for (bool has_dropped = false; file >= 0;) {
        struct pollfd watched[] = {{input, POLLIN, 0}, {STDOUT_FILENO, 0, 0}};
        if (poll(watched, COUNT_OF(watched), -1) < 0)
            continue;
        ssize_t count = watched[1].revents ? 0 : read(input, block, sizeof block);
        if (count < 0 && (errno == EAGAIN || errno == EINTR))
            continue;
        if (count <= 0 || file_write(file, (struct slice){block, (size_t)count}) != 0)
            return count == 0;
        if (lseek(file, 0, SEEK_END) < (off_t)LIMIT_VIEW_PIPE_BYTES)
            continue;
        if (!has_dropped)
            dprintf(STDERR_FILENO,
                    "kgrep: %s: older input has been dropped; the last %zu to %zu MiB are kept\n",
                    spool->name, LIMIT_VIEW_PIPE_BYTES / 2 / MIB, LIMIT_VIEW_PIPE_BYTES / MIB);
        has_dropped = true;
        child_is_wanted_after(PAUSE_MILLISECONDS);
        file = keep_newer_half(spool, file, block);
    }
    return false;
}

/* This child outlives the screen, however that ends, so that it can remove the files. */
static int work_on_spool(const void *context)
{
    static const int outlived[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};
    const struct spool *spool = context;
    for (size_t i = 0; i < COUNT_OF(outlived); i++)
        signal(outlived[i], SIG_IGN);
    if (!copy_input(spool))
        dprintf(STDERR_FILENO, "kgrep: %s: no more is read into %s: %s\n", spool->name, spool->folder,
                strerror(errno));
    while (child_is_wanted_after(-1))
        continue;
    remove_files(spool);
    return 0;
}

static bool add_spool(struct spools *spools, const char *operand, const char *name, struct error *error)
{
    const char *temporary = temporary_folder();
    word_vec paths = {0};
    words_add(&paths, "%s/kgrep-view-XXXXXX", temporary);
    int file = -1;
    if (mkdtemp(paths.items[0])) {
        words_add(&paths, "%s/input", paths.items[0]);
        vec_push(&spools->all,
                 (struct spool){operand, name, memory_string(paths.items[0]), memory_string(paths.items[1])});
        words_add(&spools->operands, "%s", paths.items[1]);
        file = create(paths.items[1]);
    }
    if (file < 0)
        error_format(error, "%s: a temporary file in %s: %s", name, temporary, strerror(errno));
    words_free(&paths);
    if (file < 0)
        return false;
    close(file);
    child_start(&vec_last(&spools->all).child, work_on_spool, &vec_last(&spools->all));
    return true;
}

static bool add_operand(struct spools *spools, const char *operand, struct error *error)
{
    struct stat status;
    bool is_stdin = strcmp(operand, "-") == 0;
    if (is_stdin && isatty(STDIN_FILENO))
        return error_set(error, "name a file or a directory, or pipe text in; see --help");
    if ((is_stdin ? fstat(STDIN_FILENO, &status) : stat(operand, &status)) != 0)
        return error_set(error, "%s: %s", is_stdin ? spools->label : operand, strerror(errno));
    if (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode))
        return add_spool(spools, operand, is_stdin ? spools->label : operand, error);
    words_add(&spools->operands, "%s", is_stdin ? STORED_INPUT : operand);
    return true;
}

bool spools_open(struct spools *spools, char *const *operands, size_t count, bool recurses, const char *label,
                 struct error *error)
{
    *spools = (struct spools){.label = label};
    for (size_t i = 0; i < count; i++)
        if (!add_operand(spools, operands[i], error))
            return false;
    return count || recurses || add_operand(spools, "-", error);
}

void spools_close(struct spools *spools)
{
    for (size_t i = 0; i < spools->all.count; i++) {
        struct spool *spool = &spools->all.items[i];
        child_stop(&spool->child);
        remove_files(spool);
        free(spool->folder);
        free(spool->path);
    }
    vec_free(&spools->all);
    words_free(&spools->operands);
}

static bool rename_start(struct slice *text, const char *path, const char *name, byte_vec *out)
{
    if (!slice_starts_with(*text, path))
        return false;
    bytes_append_string(out, name);
    *text = slice_after(*text, strlen(path));
    return true;
}

void spools_append_renamed(const struct spools *spools, struct slice text, byte_vec *out)
{
    bool is_done = rename_start(&text, STORED_INPUT, spools->label, out);
    for (size_t i = 0; i < spools->all.count && !is_done; i++)
        is_done = rename_start(&text, spools->all.items[i].path, spools->all.items[i].name, out);
    bytes_append(out, text.bytes, text.size);
}
