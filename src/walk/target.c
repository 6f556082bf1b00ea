#include "walk/target.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

void open_folder_close(struct open_folder *folder)
{
    if (folder->uses > 1 && folder->descriptor >= 0)
        close(folder->descriptor);
    vec_free(&folder->path);
    folder->uses = 0;
}

/* The descriptor of the directory, or -1 on its first use, when opening it would not pay. */
static int find_folder(struct open_folder *folder, struct slice path)
{
    if (!slice_equals(path, bytes_slice(&folder->path))) {
        open_folder_close(folder);
        bytes_append(&folder->path, path.bytes, path.size);
    }
    if (++folder->uses == 2)
        folder->descriptor = file_open(bytes_string(&folder->path), OPEN_TO_SEARCH);
    return folder->uses > 1 ? folder->descriptor : -1;
}

static int open_descriptor(const struct target *target, const struct opening *opening)
{
    const struct walk_options *options = opening->options;
    if (target->kind == TARGET_STDIN)
        return STDIN_FILENO;
    bool is_operand = target->kind == TARGET_OPERAND;
    /* Opening a FIFO waits for a writer, which must not happen to one that is then passed over. */
    int flags = O_RDONLY |
                (options->never_waits || walk_skips_devices(options, is_operand) ? O_NONBLOCK : 0) |
                (is_operand || options->follows_links ? 0 : O_NOFOLLOW);
    int folder =
        opening->folder && target->name_start
            ? find_folder(opening->folder, (struct slice){(const uint8_t *)target->path, target->name_start})
            : -1;
    /* A blocking open of a FIFO cannot be interrupted, so with a waiter it is opened for polling. A file
     * under a lease refuses that, and is opened again in the ordinary way. */
    int polling = opening->waiter.wait && is_operand ? OPEN_TO_POLL : 0;
    int descriptor = folder >= 0 ? file_open_in(folder, target->path + target->name_start, flags)
                                 : file_open(target->path, flags | polling);
    return descriptor < 0 && errno == EWOULDBLOCK ? file_open(target->path, flags) : descriptor;
}

static enum target_opening judge_opened(const struct target *target, const struct walk_options *options,
                                        mode_t mode)
{
    bool is_operand = target->kind == TARGET_OPERAND;
    if (target->kind == TARGET_STDIN)
        return TARGET_OPENED;
    enum verdict verdict = is_operand
                               ? globs_judge(S_ISDIR(mode) ? &options->directory_globs : &options->file_globs,
                                             target->path, true)
                           : target->is_unchosen ? VERDICT_UNCHOSEN
                                                 : VERDICT_WANTED;
    if (verdict == VERDICT_EXCLUDED ||
        (S_ISDIR(mode) ? options->directories == DIRECTORIES_SKIP
                       : mode_is_device(mode) && walk_skips_devices(options, is_operand)))
        return TARGET_PASSED_OVER;
    return verdict == VERDICT_WANTED ? TARGET_OPENED
           : options->opens_archives ? TARGET_UNCHOSEN
                                     : TARGET_PASSED_OVER;
}

static enum target_opening fail(struct error *error, int cause)
{
    error_format(error, "%s", strerror(cause));
    return TARGET_FAILED;
}

enum target_opening target_open(const struct target *target, const struct opening *opening,
                                struct file_source *file, struct error *error)
{
    error_clear(error);
    if (target->kind == TARGET_UNREADABLE)
        return fail(error, target->cause);
    if (target->kind == TARGET_LOOP) {
        error_format(error, "warning: recursive directory loop");
        return TARGET_PASSED_OVER;
    }
    int descriptor = open_descriptor(target, opening);
    if (descriptor < 0)
        return fail(error, errno);
    bool good = target->is_on_disk && opening->skips_fstat
                    ? file_source_init_on_disk(file, descriptor, error)
                    : file_source_init(file, descriptor, target->kind == TARGET_STDIN, error);
    enum target_opening result =
        good ? judge_opened(target, opening->options, file->status.st_mode) : fail(error, errno);
    if (result == TARGET_PASSED_OVER || result == TARGET_FAILED)
        target_close(target, file);
    return result;
}

void target_close(const struct target *target, struct file_source *file)
{
    source_close(&file->source);
    if (target->kind != TARGET_STDIN)
        close(file->descriptor);
}

bool target_may_block(const struct target *target, const struct walk_options *options)
{
    /* No file waits behind a lone operand, so it is not worth a system call to ask. */
    if (target->kind == TARGET_STDIN || (target->kind == TARGET_OPERAND && options->operand_count == 1))
        return true;
    struct stat status;
    return !target->is_on_disk && !walk_skips_devices(options, target->kind == TARGET_OPERAND) &&
           stat(target->path, &status) == 0 && mode_is_device(status.st_mode);
}
