/* The members of a tar, zip, 7z or cpio file, one after another, through libarchive. Nothing is written to
 * disk. */
#pragma once

#include "input/file.h"

struct archive_reader;

/* It must not move while it is read. Close its source before the next member is asked for. */
struct member {
    const char *path; /* as the archive has it, until the next member; NULL if it cannot be decoded */
    struct source *source;
    struct file_source file; /* it has only the member's time, and the position in the stored file */
    struct error error;      /* the source's */
};

/* Reads from `input`, which is or decodes `file`, and which has the archive's start ahead; or if `prefix` is
 * not 0, a zip file after so many bytes. NULL, with the error, if it cannot. */
struct archive_reader *archive_reader_open(struct source *input, struct file_source *file, uint64_t prefix,
                                           struct error *error);
void archive_reader_close(struct archive_reader *reader);

enum member_result {
    MEMBER_FOUND,
    MEMBER_PREFIX,     /* what comes before a zip file, as a member with no path */
    MEMBER_UNREADABLE, /* its error says why */
    MEMBER_DAMAGE,     /* the archive's, in the member's error; more may follow */
    MEMBER_NONE,
};

/* The next member that has text. */
enum member_result archive_reader_next(struct archive_reader *reader, struct member *member);
