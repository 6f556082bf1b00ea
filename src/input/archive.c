#include "input/archive.h"

#include "base/library.h"
#include "base/limits.h"
#include "input/archive_format.h"
#include "input/zip_directory.h"

#ifdef HAVE_LIBARCHIVE
#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <pthread.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(archive_read_new) X(archive_read_free) X(archive_read_support_format_tar) X(archive_read_support_format_zip) \
    X(archive_read_support_format_7zip) X(archive_read_support_format_cpio) X(archive_read_set_format_option) \
    X(archive_read_set_seek_callback) X(archive_read_open2) X(archive_read_open_memory) X(archive_read_next_header) \
    X(archive_read_data_block) X(archive_filter_bytes) X(archive_error_string) X(archive_entry_pathname) X(archive_entry_filetype) \
    X(archive_entry_hardlink) X(archive_entry_size) X(archive_entry_mtime) X(archive_entry_is_encrypted)
/* clang-format on */
LIBRARY(libarchive, "libarchive.so.13", FUNCTIONS);

#define INPUT_BYTES (128 * KIB)

/* libarchive holds a zip file's whole directory in memory. With more members than this, it is read in order
 * instead. */
enum { MOST_IN_A_ZIP_DIRECTORY = 10000 };

struct archive_reader {
    struct source source; /* the member's */
    struct member *member;
    struct slice block; /* what is left of the last that libarchive gave… */
    uint64_t hole;      /* …and the NULs before it, in a sparse member */
    uint64_t offset;    /* after that block */
    bool has_ended;

    struct archive *archive;
    const char *format;
    struct source *input;
    struct file_source *file;
    struct zip_directory directory;
    byte_vec held; /* all of the input, if it must be sought in and cannot be */
    bool is_damaged, is_over;
};

static la_ssize_t read_input(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    struct source *input = ((struct archive_reader *)context)->input;
    if (source_ahead(input).size == 0 && source_extend(input, INPUT_BYTES) < 0)
        return ARCHIVE_FATAL;
    struct slice ahead = source_ahead(input);
    source_skip(input, ahead.size);
    *bytes = ahead.bytes;
    return (la_ssize_t)ahead.size;
}

static la_int64_t input_position(const struct archive_reader *reader)
{
    return (la_int64_t)(reader->file->position - reader->file->origin - source_ahead(reader->input).size);
}

static la_int64_t seek_input(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    (void)archive;
    struct archive_reader *reader = context;
    la_int64_t size = reader->file->status.st_size - (la_int64_t)reader->file->origin;
    la_int64_t base = whence == SEEK_CUR ? input_position(reader) : whence == SEEK_END ? size : 0;
    if (offset < -base)
        return ARCHIVE_FATAL;
    /* Stopping at the end lets libarchive see that an archive is cut short. */
    offset = offset > size - base ? size : base + offset;
    return file_source_seek(reader->file, reader->file->origin + (uint64_t)offset) ? offset : ARCHIVE_FATAL;
}

static la_int64_t skip_input(struct archive *archive, void *context, la_int64_t size)
{
    la_int64_t before = input_position(context);
    la_int64_t after = size < (la_int64_t)INPUT_BYTES ? before : seek_input(archive, context, size, SEEK_CUR);
    return after > before ? after - before : 0;
}

/* A fault in the input is the cause of whatever libarchive then says. */
static bool describe_fault(const struct archive_reader *reader, struct error *error)
{
    const char *words = libarchive.archive_error_string(reader->archive);
    if (reader->input->state == SOURCE_FAILED && reader->input->over)
        return error_set(error, "%s", reader->input->error->message);
    words = words ? words : "the data is corrupt";
    return error_set(error, "%s: %.*s", reader->format, (int)strcspn(words, "\n"), words);
}

static bool hold_input(struct archive_reader *reader, struct error *error)
{
    for (const void *bytes; reader->held.count <= LIMIT_HELD_BYTES;) {
        la_ssize_t size = read_input(NULL, reader, &bytes);
        if (size <= 0)
            return size == 0 || describe_fault(reader, error);
        bytes_append(&reader->held, bytes, (size_t)size);
    }
    return error_set(error,
                     "7z: one that is not a file of its own must be held in memory, and this is over %zu "
                     "MiB, which is the limit",
                     LIMIT_HELD_BYTES / MIB);
}

static bool start(struct archive_reader *reader, struct error *error)
{
    struct archive *archive = reader->archive;
    char letter = reader->format[0];
    bool seeks = reader->input == &reader->file->source && !reader->file->live;
    (letter == 't'   ? libarchive.archive_read_support_format_tar
     : letter == 'z' ? libarchive.archive_read_support_format_zip
     : letter == '7' ? libarchive.archive_read_support_format_7zip
                     : libarchive.archive_read_support_format_cpio)(archive);
    /* Otherwise what follows the first end, and the checksum of any compression, would be passed over in
     * silence. */
    if (letter == 't')
        libarchive.archive_read_set_format_option(archive, "tar", "read_concatenated_archives", "1");
    if (seeks &&
        (letter != 'z' || zip_directory_read(&reader->directory, reader->file, MOST_IN_A_ZIP_DIRECTORY)))
        libarchive.archive_read_set_seek_callback(archive, seek_input);
    bool holds = letter == '7' && !seeks;
    if (holds && !hold_input(reader, error))
        return false;
    return (holds ? libarchive.archive_read_open_memory(archive, reader->held.items, reader->held.count)
                  : libarchive.archive_read_open2(archive, reader, NULL, read_input,
                                                  seeks ? skip_input : NULL, NULL)) == ARCHIVE_OK ||
           describe_fault(reader, error);
}

struct archive_reader *archive_reader_open(struct source *input, struct file_source *file,
                                           struct error *error)
{
    const char *format = archive_format_of(source_ahead(input));
    if (!library_load(&libarchive_library)) {
        error_format(error, "reading %s archives needs %s, which could not be loaded", format,
                     libarchive_library.file);
        return NULL;
    }
    struct archive_reader *reader = memory_zeroed(1, sizeof *reader);
    *reader = (struct archive_reader){.archive = libarchive.archive_read_new(), format, input, file};
    if (!reader->archive)
        memory_exhausted();
    if (start(reader, error))
        return reader;
    archive_reader_close(reader);
    return NULL;
}

void archive_reader_close(struct archive_reader *reader)
{
    libarchive.archive_read_free(reader->archive);
    vec_free(&reader->held);
    vec_free(&reader->directory.members);
    free(reader);
}

/* A warning here is of a wrong checksum or size, and comes with the last block. */
static void read_block(struct archive_reader *reader)
{
    const void *bytes = NULL;
    size_t size = 0;
    la_int64_t offset = (la_int64_t)reader->offset;
    int result = libarchive.archive_read_data_block(reader->archive, &bytes, &size, &offset);
    reader->has_ended = result != ARCHIVE_OK;
    if (result < ARCHIVE_OK)
        describe_fault(reader, &reader->member->error);
    if (result < ARCHIVE_WARN)
        return;
    reader->block = (struct slice){bytes, bytes && result != ARCHIVE_EOF ? size : 0};
    reader->hole = offset > (la_int64_t)reader->offset ? (uint64_t)offset - reader->offset : 0;
    reader->offset += reader->hole + reader->block.size;
    reader->member->file.position = reader->file->position;
}

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct archive_reader *reader = (struct archive_reader *)source;
    while (!reader->hole && !reader->block.size) {
        if (reader->has_ended)
            return error_is_set(source->error) ? SOURCE_FAILED : SOURCE_END;
        read_block(reader);
    }
    if (reader->hole) {
        size_t size = size_within(reader->hole, capacity);
        memset(bytes, 0, size);
        reader->hole -= size;
        return (ssize_t)size;
    }
    size_t size = size_min(reader->block.size, capacity);
    memcpy(bytes, reader->block.bytes, size);
    reader->block = (struct slice){reader->block.bytes + size, reader->block.size - size};
    return (ssize_t)size;
}

static uint64_t skip_hole(struct source *source)
{
    uint64_t hole = ((struct archive_reader *)source)->hole;
    ((struct archive_reader *)source)->hole = 0;
    return hole;
}

static locale_t utf8_locale;

static void make_utf8_locale(void)
{
    utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

/* libarchive gives names in the locale's encoding, and drops those that it cannot. A warning here is only of
 * that, or of attributes. */
static int read_header(struct archive_reader *reader, struct archive_entry **entry, const char **path)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_utf8_locale);
    locale_t before = uselocale(utf8_locale);
    int result = libarchive.archive_read_next_header(reader->archive, entry);
    result = result == ARCHIVE_WARN ? ARCHIVE_OK : result;
    *path = result == ARCHIVE_OK ? libarchive.archive_entry_pathname(*entry) : NULL;
    uselocale(before);
    return result;
}

/* A hard link has no text of its own, unless it is the last in a cpio file. */
static bool has_text(struct archive_entry *entry)
{
    return libarchive.archive_entry_hardlink(entry) ? libarchive.archive_entry_size(entry) > 0
                                                    : libarchive.archive_entry_filetype(entry) == AE_IFREG;
}

enum member_result archive_reader_next(struct archive_reader *reader, struct member *member)
{
    struct archive_entry *entry = NULL;
    const char *path = NULL;
    error_clear(&member->error);
    for (int result = ARCHIVE_RETRY; result != ARCHIVE_OK || !has_text(entry);) {
        result = reader->is_over ? ARCHIVE_EOF : read_header(reader, &entry, &path);
        if (result == ARCHIVE_EOF)
            return MEMBER_NONE;
        /* After a bad header each later block is tried as one, which is worth only one message. */
        bool was_damaged = reader->is_damaged;
        reader->is_damaged = result != ARCHIVE_OK;
        reader->is_over = result == ARCHIVE_FATAL;
        if (reader->is_damaged && !was_damaged && !describe_fault(reader, &member->error))
            return MEMBER_DAMAGE;
    }
    reader->source = (struct source){fetch, .skip_hole = skip_hole, .error = &member->error};
    reader->member = member;
    reader->hole = reader->offset = reader->block.size = 0;
    reader->has_ended = false;
    member->path = path;
    member->file = (struct file_source){
        .descriptor = -1, .status = reader->file->status, .patience = -1, .position = reader->file->position};
    member->file.status.st_size = 0;
    if (libarchive.archive_entry_mtime(entry) > 0)
        member->file.status.st_mtime = libarchive.archive_entry_mtime(entry);
    if (libarchive.archive_entry_is_encrypted(entry)) {
        error_format(&member->error, "it is encrypted, and was not searched");
        return MEMBER_UNREADABLE;
    }
    member->source = zip_directory_open(
        &reader->directory, (uint64_t)libarchive.archive_filter_bytes(reader->archive, 0), &member->error);
    member->source = member->source ? member->source : &reader->source;
    return MEMBER_FOUND;
}
#else
struct archive_reader *archive_reader_open(struct source *input, struct file_source *file,
                                           struct error *error)
{
    (void)file;
    error_format(error, "this build cannot read %s archives", archive_format_of(source_ahead(input)));
    return NULL;
}

void archive_reader_close(struct archive_reader *reader)
{
    (void)reader;
}

enum member_result archive_reader_next(struct archive_reader *reader, struct member *member)
{
    (void)reader, (void)member;
    return MEMBER_NONE;
}
#endif
