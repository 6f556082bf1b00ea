/* The members of a tar, zip, 7z or cpio file, one after another, through libarchive. Nothing is written to
 * disk. */
#pragma once

#include "input/file.h"

struct archive_reader;

/* One member. The struct must not move while it is read. Close its source before asking for the next
 * member. */
struct member {
    /* as the archive has it, and valid until the next member; NULL if it cannot be decoded */
    const char *path;
    struct source *source;
    struct file_source file; /* only the member's time and the position in the stored file are filled in */
    struct error error;      /* the source's error */
};

/* Opens the archive whose start `input` has ahead. `input` is, or decodes, `file`. If `prefix` is not 0, the
 * archive is a zip file that starts after that many bytes. NULL, with the error, if it cannot be opened. */
struct archive_reader *archive_reader_open(struct source *input, struct file_source *file, uint64_t prefix,
                                           struct error *error);
void archive_reader_close(struct archive_reader *reader);

enum member_result {
    MEMBER_FOUND,
    MEMBER_PREFIX,     /* what comes before a zip file, as a member with no path */
    MEMBER_UNREADABLE, /* its error says why */
    MEMBER_DAMAGE,     /* the archive is damaged, as the member's error says; more members may follow */
    MEMBER_NONE,
};

/* Moves to the next member that has text. */
enum member_result archive_reader_next(struct archive_reader *reader, struct member *member);
