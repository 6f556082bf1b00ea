#include "walk/contents.h"

#include "base/limits.h"
#include "input/archive/archive.h"
#include "input/archive/format.h"
#include "input/archive/zip_end.h"

#include <fnmatch.h>

struct nested_archive {
    struct archive_reader *reader;
    size_t name_length;
    struct member member;
    struct source *unpacked; /* the member's text, or NULL */
    bool is_chosen;          /* it would be searched itself, if it were not an archive */
    bool is_named;           /* a glob or a type chose it by name, and so chooses its members too */
};

void contents_init(struct contents *contents, struct opening opening, const struct text_rules *rules,
                   const struct target *target, const char *name)
{
    contents->opening = opening;
    contents->rules = rules;
    contents->target = *target;
    contents->own_name = contents->name = name;
    contents->is_open = contents->is_begun = false;
    contents->unpacked = NULL;
    contents->archives = (__typeof__(contents->archives)){0};
    contents->member_name = (byte_vec){0};
}

/* The archive is read on behalf of whichever member is being searched, so it waits as that member does. */
static struct waiter waiter_in_charge(const struct contents *contents)
{
    struct waiter member =
        contents_is_member(contents) ? vec_last(&contents->archives)->member.file.waiter : (struct waiter){0};
    return member.wait ? member : contents->opening.waiter;
}

static bool wait_for_archive(void *context, int descriptor)
{
    struct waiter waiter = waiter_in_charge(context);
    return !waiter.wait || waiter.wait(waiter.context, descriptor);
}

/* The folders in a member's path count as those of a tree do. */
static enum verdict judge_member(const struct walk_options *options, const char *given)
{
    char *path = memory_string(given + strspn(given, "/"));
    char *start = path;
    while (start[0] == '.' && start[1] == '/')
        start += 2;
    enum verdict verdict = VERDICT_WANTED;
    for (char *name = start, *slash = path; slash && verdict == VERDICT_WANTED; name = slash + 1) {
        if ((slash = strchr(name, '/')))
            *slash = '\0';
        verdict = walk_judge(options, &(struct found_name){{start, slice_of(name), slash != NULL}});
        if (!slash)
            break;
        *slash = '/';
    }
    free(path);
    return verdict;
}

static enum content fail(struct contents *contents, const struct error *error)
{
    contents->fault = error->message;
    return CONTENT_FAULT;
}

/* Only their names tell the middle volumes of a split archive from other binary files. */
static bool is_a_middle_volume(const char *name, struct slice start)
{
    static const char *const endings[] = {"*.z[0-9][0-9]", "*.7z.[0-9][0-9][0-9]", "*.zip.[0-9][0-9][0-9]"};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (fnmatch(endings[i], name, 0) == 0)
            return memchr(start.bytes, 0, start.size);
    return false;
}

/* Whether a glob or a type chose the archive. Members, and files that the walk found, have been judged
 * already; an operand has not. */
static bool is_chosen_by_name(const struct contents *contents, bool is_chosen)
{
    return contents_is_member(contents) || contents->target.kind == TARGET_FOUND
               ? is_chosen
               : judge_member(contents->opening.options, contents->own_name) == VERDICT_WANTED;
}

/* Enters the source if it is an archive. Returns CONTENT_NONE if there is nothing to search or report yet. */
static enum content look_into(struct contents *contents, struct source *raw, struct file_source *file,
                              struct source **unpacked, bool is_chosen)
{
    contents->source = *unpacked = text_unpack(raw, file, contents->rules);
    contents->stored = file;
    uint64_t prefix = 0;
    enum zip_finding zip = archive_format_of(source_ahead(*unpacked))
                               ? ZIP_AFTER_PREFIX
                               : zip_find_after_prefix(*unpacked, file, &prefix);
    if (zip == ZIP_SPLIT || zip == ZIP_DAMAGED ||
        (zip != ZIP_AFTER_PREFIX && is_a_middle_volume(contents->name, source_ahead(*unpacked)))) {
        error_format(raw->error, "%s",
                     zip == ZIP_DAMAGED ? "zip: it is damaged at its start, and was not searched"
                                        : ARCHIVE_IS_SPLIT);
        return fail(contents, raw->error);
    }
    if (zip == ZIP_UNKNOWN && is_chosen)
        contents->source = *unpacked = zip_watch_for_end(*unpacked);
    if (zip != ZIP_AFTER_PREFIX)
        return is_chosen ? CONTENT_FILE : CONTENT_NONE;
    struct error fault;
    struct archive_reader *reader = contents->archives.count < LIMIT_ARCHIVE_DEPTH
                                        ? archive_reader_open(*unpacked, file, prefix, &fault)
                                        : NULL;
    if (contents->archives.count == LIMIT_ARCHIVE_DEPTH)
        error_format(&fault, "archives are nested more than %d deep, which is the limit",
                     LIMIT_ARCHIVE_DEPTH);
    if (!reader) {
        *raw->error = fault;
        return fail(contents, raw->error);
    }
    struct nested_archive *archive = memory_zeroed(1, sizeof *archive);
    if (!contents_is_member(contents))
        bytes_append_string(&contents->member_name, contents->own_name);
    *archive = (struct nested_archive){reader, contents->member_name.count, .is_chosen = is_chosen,
                                       .is_named = is_chosen_by_name(contents, is_chosen)};
    vec_push(&contents->archives, archive);
    return CONTENT_NONE;
}

static enum content begin(struct contents *contents)
{
    enum target_opening opening =
        target_open(&contents->target, &contents->opening, &contents->file, &contents->error);
    contents->is_begun = true;
    contents->is_open = opening == TARGET_OPENED || opening == TARGET_UNCHOSEN;
    contents->fault = contents->error.message;
    contents->source = &contents->file.source;
    contents->stored = &contents->file;
    if (!contents->is_open)
        return opening == TARGET_FAILED         ? CONTENT_FAULT
               : error_is_set(&contents->error) ? CONTENT_WARNING
                                                : CONTENT_NONE;
    if (!contents->opening.options->opens_archives)
        return CONTENT_FILE;
    contents->file.waiter = (struct waiter){wait_for_archive, NULL, contents};
    return look_into(contents, &contents->file.source, &contents->file, &contents->unpacked,
                     opening == TARGET_OPENED);
}

static void close_member(struct nested_archive *archive)
{
    source_close(archive->unpacked);
    archive->unpacked = NULL;
}

static void leave_archive(struct contents *contents)
{
    struct nested_archive *archive = vec_pop(&contents->archives);
    close_member(archive);
    archive_reader_close(archive->reader);
    free(archive);
}

static enum content next_member(struct contents *contents)
{
    struct nested_archive *archive = vec_last(&contents->archives);
    struct member *member = &archive->member;
    close_member(archive);
    enum member_result result = archive_reader_next(archive->reader, member);
    contents->member_name.count = archive->name_length;
    if (result == MEMBER_FOUND || result == MEMBER_UNREADABLE)
        bytes_printf(&contents->member_name, "{%s}", member->path ? member->path : "?");
    contents->name = bytes_string(&contents->member_name);
    if (result == MEMBER_NONE) {
        leave_archive(contents);
        return CONTENT_NONE;
    }
    if (result == MEMBER_PREFIX) {
        contents->source = archive->unpacked = member->source;
        contents->stored = &member->file;
        return archive->is_chosen ? CONTENT_FILE : CONTENT_NONE;
    }
    enum verdict verdict = result == MEMBER_DAMAGE || !member->path
                               ? VERDICT_WANTED
                               : judge_member(contents->opening.options, member->path);
    verdict = verdict == VERDICT_UNCHOSEN && archive->is_named ? VERDICT_WANTED : verdict;
    if (result != MEMBER_FOUND)
        return verdict == VERDICT_WANTED ? fail(contents, &member->error) : CONTENT_NONE;
    archive->unpacked = member->source;
    return verdict == VERDICT_EXCLUDED ? CONTENT_NONE
                                       : look_into(contents, member->source, &member->file,
                                                   &archive->unpacked, verdict == VERDICT_WANTED);
}

enum content contents_next(struct contents *contents)
{
    enum content content = contents->is_begun ? CONTENT_NONE : begin(contents);
    while (content == CONTENT_NONE && contents_is_member(contents))
        content = next_member(contents);
    return content;
}

void contents_close(struct contents *contents)
{
    while (contents_is_member(contents))
        leave_archive(contents);
    vec_free(&contents->archives);
    vec_free(&contents->member_name);
    if (contents->unpacked)
        source_close_decoders(contents->unpacked, &contents->file.source);
    if (contents->is_open)
        target_close(&contents->target, &contents->file);
}
