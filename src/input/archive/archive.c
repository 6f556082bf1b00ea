#include "input/archive/archive.h"

#include "base/library.h"
#include "base/limits.h"
#include "input/archive/format.h"
#include "input/archive/input.h"
#include "input/archive/zip_directory.h"
#include "input/archive/zip_records.h"
#include "input/codec/decompress.h"
#include "regex/symbol.h"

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
    X(archive_entry_hardlink) X(archive_entry_symlink) X(archive_entry_size) X(archive_entry_mtime) X(archive_entry_is_encrypted)
/* clang-format on */
LIBRARY(libarchive, "libarchive.so.13", FUNCTIONS);

/* Skipping less than this is not worth a seek. */
#define LEAST_SKIP (128 * KIB)

/* libarchive holds a zip file's whole directory in memory. With more members than this, it is read in order
 * instead. */
enum { MOST_IN_A_ZIP_DIRECTORY = 10000 };

struct archive_reader {
    struct source source; /* the current member's text */
    struct member *member;
    struct slice block; /* what is left of the last block that libarchive gave */
    uint64_t hole;      /* the NULs to give before that, in a sparse member */
    uint64_t offset;    /* the member's offset after that block */
    bool has_ended;

    struct archive *archive; /* NULL before it has started, and between archives that are joined */
    const char *format;
    struct source *given; /* the caller's source, which `input` is or decodes */
    struct archive_input input;
    uint64_t prefix; /* how many bytes before a zip file are still to be read */
    bool has_given_prefix;
    struct zip_directory directory;
    byte_vec held; /* all of the input, if the format needs seeking and the input cannot seek */
    uint64_t entry_count;
    int64_t entry_end;           /* the offset after the latest entry's data */
    struct archive_entry *entry; /* an entry that has been read but not yet given out; or NULL */
    byte_vec path, header;
    bool is_damaged, has_told_of_damage, is_over;
};

static la_ssize_t read_input(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    struct archive_input *input = context;
    if (!archive_input_next(input))
        return ARCHIVE_FATAL;
    *bytes = input->block.bytes;
    return (la_ssize_t)input->block.size;
}

static la_int64_t seek_input(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    (void)archive;
    int64_t reached = archive_input_seek(context, offset, whence);
    return reached < 0 ? ARCHIVE_FATAL : reached;
}

static la_int64_t skip_input(struct archive *archive, void *context, la_int64_t size)
{
    la_int64_t before = (la_int64_t)((const struct archive_input *)context)->given;
    la_int64_t after = size < (la_int64_t)LEAST_SKIP ? before : seek_input(archive, context, size, SEEK_CUR);
    return after > before ? after - before : 0;
}

static bool has_input_failed(const struct archive_reader *reader)
{
    return reader->input.source->state == SOURCE_FAILED && reader->input.source->over;
}

/* Sets the error. If the input has failed, that is the real cause of whatever libarchive says. */
static bool describe_fault(const struct archive_reader *reader, struct error *error)
{
    const char *words = libarchive.archive_error_string(reader->archive);
    if (has_input_failed(reader))
        return error_set(error, "%s", reader->input.source->error->message);
    words = words ? words : "the data is corrupt";
    return error_set(error, "%s: %.*s", reader->format, (int)strcspn(words, "\n"), words);
}

static bool hold_input(struct archive_reader *reader, struct error *error)
{
    for (const void *bytes; reader->held.count <= LIMIT_HELD_BYTES;) {
        la_ssize_t size = read_input(NULL, &reader->input, &bytes);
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
    struct archive *archive = reader->archive = libarchive.archive_read_new();
    char letter = reader->format[0];
    bool seeks = reader->input.seeks;
    if (!archive)
        memory_exhausted();
    (letter == 't'   ? libarchive.archive_read_support_format_tar
     : letter == 'z' ? libarchive.archive_read_support_format_zip
     : letter == '7' ? libarchive.archive_read_support_format_7zip
                     : libarchive.archive_read_support_format_cpio)(archive);
    /* Otherwise libarchive would stop at the first end marker, and silently skip what follows, and the
     * checksum of any compression. */
    if (letter == 't')
        libarchive.archive_read_set_format_option(archive, "tar", "read_concatenated_archives", "1");
    if (seeks && (letter != 'z' ||
                  zip_directory_read(&reader->directory, reader->input.file, MOST_IN_A_ZIP_DIRECTORY)))
        libarchive.archive_read_set_seek_callback(archive, seek_input);
    bool holds = letter == '7' && !seeks;
    if (holds && !hold_input(reader, error))
        return false;
    return (holds ? libarchive.archive_read_open_memory(archive, reader->held.items, reader->held.count)
                  : libarchive.archive_read_open2(archive, &reader->input, NULL, read_input,
                                                  seeks ? skip_input : NULL, NULL)) == ARCHIVE_OK ||
           describe_fault(reader, error);
}

struct archive_reader *archive_reader_open(struct source *input, struct file_source *file, uint64_t prefix,
                                           struct error *error)
{
    const char *format = prefix ? "zip" : archive_format_of(source_ahead(input));
    if (!library_load(&libarchive_library)) {
        error_format(error, "reading %s archives needs %s, which could not be loaded", format,
                     libarchive_library.file);
        return NULL;
    }
    struct archive_reader *reader = memory_zeroed(1, sizeof *reader);
    *reader = (struct archive_reader){
        .format = format, input, {input, file, input == &file->source && !file->live && !prefix}, prefix};
    return reader;
}

void archive_reader_close(struct archive_reader *reader)
{
    libarchive.archive_read_free(reader->archive);
    source_close_decoders(reader->input.source, reader->given);
    archive_input_free(&reader->input);
    vec_free(&reader->held);
    vec_free(&reader->path);
    vec_free(&reader->header);
    vec_free(&reader->directory.members);
    free(reader);
}

/* Reads the member's next block. A warning here means a wrong checksum or size, and comes with the last
 * block. */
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
    reader->member->file.position = reader->input.file->position;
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
    reader->block = slice_after(reader->block, size);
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

/* libarchive gives names in the locale's encoding, and drops those that it cannot convert. So this thread
 * uses UTF-8 meanwhile. */
static int read_header(struct archive_reader *reader, struct archive_entry **entry)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_utf8_locale);
    locale_t before = uselocale(utf8_locale);
    int result = libarchive.archive_read_next_header(reader->archive, entry);
    const char *path =
        result == ARCHIVE_OK || result == ARCHIVE_WARN ? libarchive.archive_entry_pathname(*entry) : NULL;
    reader->path.count = 0;
    bytes_append_string(&reader->path, path ? path : "");
    uselocale(before);
    return result;
}

/* Whether libarchive's warning can be ignored. A name or an attribute may not suit this machine, and a zip's
 * sizes are checked again as it is read. Any other warning may mean that something was skipped. */
static bool is_harmless(const struct archive_reader *reader)
{
    const char *words = libarchive.archive_error_string(reader->archive);
    const char *signs = "convert translate ACL acl attribute: Inconsistent";
    for (struct slice sign; words && words_next(&signs, &sign);)
        if (memmem(words, strlen(words), sign.bytes, sign.size))
            return true;
    return false;
}

/* A hard link has no text of its own, unless it is the last of its links in a cpio file. 7-Zip and zip store
 * what they read from a pipe with the type of a pipe. */
static bool has_text(struct archive_entry *entry)
{
    mode_t type = libarchive.archive_entry_filetype(entry);
    return (type == AE_IFREG && !libarchive.archive_entry_hardlink(entry)) ||
           (libarchive.archive_entry_size(entry) > 0 && !libarchive.archive_entry_symlink(entry));
}

static void describe_member(struct archive_reader *reader, struct member *member, struct source source)
{
    const struct file_source *file = reader->input.file;
    reader->source = source;
    reader->source.error = &member->error;
    reader->member = member;
    member->source = &reader->source;
    member->file = (struct file_source){
        .descriptor = -1, .status = file->status, .idle_after = -1, .position = file->position};
    member->file.status.st_size = 0;
}

static ssize_t fetch_prefix(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct archive_reader *reader = (struct archive_reader *)source;
    ssize_t count = reader->prefix ? source_read(reader->given, bytes, size_within(reader->prefix, capacity))
                                   : SOURCE_END;
    reader->prefix -= count > 0 ? (uint64_t)count : 0;
    return count == SOURCE_FAILED ? SOURCE_END : count; /* the failure is then reported as the archive's */
}

static void pass_prefix(struct archive_reader *reader)
{
    for (size_t size;
         reader->prefix && (size = size_within(reader->prefix, source_peek(reader->given, 1).size));
         reader->prefix -= size)
        source_skip(reader->given, size);
}

/* Works round two faults of libarchive, by reading the member's own header. It composes the accents in a
 * name, and it fails on a deflated member that has no data at all. */
static void apply_zip_header(struct archive_reader *reader, struct archive_entry *entry, uint64_t offset)
{
    bool is_empty = libarchive.archive_entry_size(entry) == 0;
    bool is_ascii = true;
    for (size_t i = 0; i < reader->path.count; i++)
        is_ascii &= reader->path.items[i] < 0x80;
    struct slice header = is_ascii && !is_empty
                              ? slice_of("")
                              : archive_input_zip_header(&reader->input, offset, &reader->header);
    if (header.size == 0)
        return;
    uint32_t flags = load_little(header.bytes + LOCAL_FLAGS, 2);
    struct slice name = slice_after(header, LOCAL_BYTES);
    reader->has_ended =
        is_empty && !(flags & FLAG_SIZES_FOLLOW) && load_little(header.bytes + LOCAL_PACKED_SIZE, 4) == 0;
    if (!is_ascii && flags & FLAG_UTF8 && utf8_is_valid(name)) {
        reader->path.count = 0;
        bytes_append(&reader->path, name.bytes, name.size);
    }
}

static enum member_result give_entry(struct archive_reader *reader, struct archive_entry *entry,
                                     struct member *member)
{
    uint64_t offset = (uint64_t)libarchive.archive_filter_bytes(reader->archive, 0);
    describe_member(reader, member, (struct source){fetch, .skip_hole = skip_hole});
    reader->hole = reader->offset = reader->block.size = 0;
    reader->has_ended = false;
    if (reader->format[0] == 'z')
        apply_zip_header(reader, entry, offset);
    member->path = reader->path.count ? bytes_string(&reader->path) : NULL;
    if (libarchive.archive_entry_mtime(entry) > 0)
        member->file.status.st_mtime = libarchive.archive_entry_mtime(entry);
    if (libarchive.archive_entry_is_encrypted(entry)) {
        error_format(&member->error, "it is encrypted, and was not searched");
        return MEMBER_UNREADABLE;
    }
    struct source *quicker =
        reader->has_ended ? NULL : zip_directory_open(&reader->directory, offset, &member->error);
    member->source = quicker ? quicker : member->source;
    return MEMBER_FOUND;
}

/* Looks at what follows a cpio file, since an initramfs is several, some of them compressed. Reading to the
 * end also verifies any checksum. False on a fault; otherwise `is_over` says whether that was the last. */
static bool look_past_cpio(struct archive_reader *reader, struct error *error)
{
    enum { JUDGED_BYTES = 4096 };
    struct archive_input *input = &reader->input;
    if (!archive_input_put_back(input, (uint64_t)libarchive.archive_filter_bytes(reader->archive, 0)))
        return error_set(error, "cpio: what follows its end could not be read");
    source_skip_nuls(input->source);
    if (is_compressed(source_peek(input->source, JUDGED_BYTES)) && input->source == reader->given)
        input->source = decompress_open(input->source);
    struct slice next = source_peek(input->source, JUDGED_BYTES);
    const char *format = archive_format_of(next);
    if (!format && has_input_failed(reader))
        return describe_fault(reader, error);
    if (!format)
        return next.size == 0 || error_set(error, "cpio: other data follows the end, and was not searched");
    libarchive.archive_read_free(reader->archive);
    reader->archive = NULL;
    reader->format = format;
    reader->entry_count = 0;
    reader->entry_end = 0;
    reader->is_over = false;
    return true;
}

/* Called when libarchive has no more entries. False if there is a sign that it missed some. */
static bool check_end(struct archive_reader *reader, struct error *error)
{
    struct zip_end end;
    reader->is_over = true;
    /* libarchive silently skips a damaged cpio member while it searches for the closing header. */
    enum { LONGEST_CPIO_TRAILER = 136 };
    if (reader->format[0] == 'c')
        return libarchive.archive_filter_bytes(reader->archive, 0) - reader->entry_end > LONGEST_CPIO_TRAILER
                   ? error_set(error, "cpio: it is damaged, and some of its members could not be found")
                   : look_past_cpio(reader, error);
    if (reader->format[0] != 'z' || reader->has_told_of_damage)
        return true;
    const char *fault =
        zip_end_judge(archive_input_zip_end(&reader->input, &end) ? &end : NULL, reader->entry_count);
    return has_input_failed(reader) ? describe_fault(reader, error) : !fault || error_set(error, "%s", fault);
}

/* Reads the next header, and sets `entry` if that has text. False, with the error, at damage that has not yet
 * been reported. */
static bool read_entry(struct archive_reader *reader, struct error *error)
{
    struct archive_entry *entry = NULL;
    if (!reader->archive && !start(reader, error)) {
        reader->is_over = true;
        return false;
    }
    int result = read_header(reader, &entry);
    if (result == ARCHIVE_EOF)
        return check_end(reader, error);
    bool has_entry = result == ARCHIVE_OK || result == ARCHIVE_WARN;
    if (has_entry)
        reader->entry_end =
            libarchive.archive_filter_bytes(reader->archive, 0) + libarchive.archive_entry_size(entry);
    reader->entry_count += has_entry;
    reader->entry = has_entry && has_text(entry) ? entry : NULL;
    /* After a bad header, libarchive tries each later block as one. That is worth only one message. */
    bool was_damaged = reader->is_damaged;
    reader->is_damaged = result != ARCHIVE_OK && !(has_entry && is_harmless(reader));
    reader->is_over = result == ARCHIVE_FATAL;
    reader->has_told_of_damage |= reader->is_damaged;
    return !reader->is_damaged || was_damaged || describe_fault(reader, error);
}

enum member_result archive_reader_next(struct archive_reader *reader, struct member *member)
{
    error_clear(&member->error);
    if (reader->prefix && !reader->has_given_prefix) {
        reader->has_given_prefix = true;
        describe_member(reader, member, (struct source){fetch_prefix});
        return MEMBER_PREFIX;
    }
    pass_prefix(reader);
    while (!reader->entry && !reader->is_over)
        if (!read_entry(reader, &member->error))
            return MEMBER_DAMAGE;
    struct archive_entry *entry = reader->entry;
    reader->entry = NULL;
    return entry ? give_entry(reader, entry, member) : MEMBER_NONE;
}
#else
struct archive_reader *archive_reader_open(struct source *input, struct file_source *file, uint64_t prefix,
                                           struct error *error)
{
    (void)file;
    error_format(error, "this build cannot read %s archives",
                 prefix ? "zip" : archive_format_of(source_ahead(input)));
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
