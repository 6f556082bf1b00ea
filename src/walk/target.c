#include "walk/target.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static int open_descriptor(const struct target *target, const struct walk_options *options)
{
    if (target->kind == TARGET_STDIN)
        return STDIN_FILENO;
    bool is_operand = target->kind == TARGET_OPERAND;
    /* Opening a FIFO waits for a writer, which must not happen to one that is then passed over. */
    return file_open(target->path,
                     O_RDONLY |
                         (options->never_waits || walk_skips_devices(options, is_operand) ? O_NONBLOCK : 0) |
                         (is_operand || options->follows_links ? 0 : O_NOFOLLOW));
}

static bool is_passed_over(const struct target *target, const struct walk_options *options, mode_t mode)
{
    bool is_operand = target->kind == TARGET_OPERAND;
    if (target->kind == TARGET_STDIN)
        return false;
    if (is_operand &&
        globs_exclude(S_ISDIR(mode) ? &options->directory_globs : &options->file_globs, target->path, true))
        return true;
    return S_ISDIR(mode) ? options->directories == DIRECTORIES_SKIP
                         : mode_is_device(mode) && walk_skips_devices(options, is_operand);
}

static enum target_opening fail(struct error *error, int cause)
{
    error_format(error, "%s", strerror(cause));
    return TARGET_FAILED;
}

enum target_opening target_open(const struct target *target, const struct walk_options *options,
                                struct file_source *file, struct error *error)
{
    error_clear(error);
    if (target->kind == TARGET_UNREADABLE)
        return fail(error, target->cause);
    if (target->kind == TARGET_LOOP) {
        error_format(error, "warning: recursive directory loop");
        return TARGET_PASSED_OVER;
    }
    bool is_stdin = target->kind == TARGET_STDIN;
    int descriptor = open_descriptor(target, options);
    if (descriptor < 0)
        return fail(error, errno);
    enum target_opening opening = !file_source_init(file, descriptor, is_stdin, error)    ? fail(error, errno)
                                  : is_passed_over(target, options, file->status.st_mode) ? TARGET_PASSED_OVER
                                                                                          : TARGET_OPENED;
    if (opening != TARGET_OPENED && !is_stdin)
        close(descriptor);
    return opening;
}

void target_close(const struct target *target, struct file_source *file)
{
    source_close(&file->source);
    if (target->kind != TARGET_STDIN)
        close(file->descriptor);
}

bool target_may_block(const struct target *target, const struct walk_options *options)
{
    /* A lone operand has no file to wait behind, so it is not worth a system call to ask. */
    if (target->kind == TARGET_STDIN || (target->kind == TARGET_OPERAND && options->operand_count == 1))
        return true;
    struct stat status;
    return !walk_skips_devices(options, target->kind == TARGET_OPERAND) && stat(target->path, &status) == 0 &&
           mode_is_device(status.st_mode);
}
