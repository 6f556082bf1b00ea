#include "run/warnings/file_spans.h"

#include "base/limits.h"
#include "walk/contents.h"

/* A file's last time is looked for in this much of its end. */
#define END_BYTES MIB

/* The last time in the file, or NO_TIME. A file that cannot seek is read through. */
static struct instant last_time(struct text *text, struct file_clock *clock,
                                const struct read_options *options, struct calendar *calendar)
{
    uint64_t size = (uint64_t)text->file->status.st_size;
    if (text->stored && size > END_BYTES && file_source_seek(text->file, size - END_BYTES))
        text->skipped = size - END_BYTES;
    struct reading reading;
    struct piece piece = {0};
    reading_open(&reading, &(struct read_request){options, text});
    while (reading_claim(&reading, &piece, false) == CLAIM_PIECE) {
        file_clock_for_chunk(clock, &piece.chunk, NULL, calendar);
        if (text->json_records)
            text_take_origins(text, &piece.chunk, options->simd, NULL);
    }
    reading_close(&reading);
    chunk_free(&piece.chunk);
    return clock->next.inherited;
}

/* False if the file has no times. Without `may_unpack`, only the start of a compressed file is used. Any
 * error is left for the file's search to report. */
static bool span_of_file(const struct search_options *options, const struct contents *contents,
                         bool may_unpack, struct time_range *span)
{
    struct text text;
    struct header_store headers = NO_HEADERS;
    struct file_columns columns = {0};
    struct file_clock clock = {0};
    struct calendar calendar = {0};
    *span = (struct time_range){NO_TIME, NO_TIME};
    if (text_open(&text, contents->source, contents->stored, &options->reading.rules) && !text.binary) {
        file_columns_open(&columns, &headers, &text, &options->reading.rules);
        file_clock_open(&clock, &options->times, &text, &options->reading.rules, columns.next.header);
        *span = file_clock_span_ahead(&clock, &calendar);
    }
    struct instant last = instant_is_known(span->since) && (text.stored || may_unpack)
                              ? last_time(&text, &clock, &options->reading, &calendar)
                              : NO_TIME;
    span->until = instant_is_known(last) ? last : span->until;
    file_clock_free(&clock);
    file_columns_free(&columns);
    header_store_free(&headers);
    text_close(&text);
    return instant_is_known(span->since);
}

/* The span of an archive is that of its newest member that has times. */
static bool span_of_target(const struct search_options *options, const struct target *target, bool may_unpack,
                           struct time_range *span)
{
    struct contents contents;
    bool found = false;
    time_t newest = 0;
    contents_init(&contents, (struct opening){&options->walk}, &options->reading.rules, target, target->path);
    for (enum content content; (content = contents_next(&contents)) != CONTENT_NONE;) {
        struct time_range own;
        if (content == CONTENT_FILE && (!found || contents.stored->status.st_mtime > newest) &&
            span_of_file(options, &contents, may_unpack, &own)) {
            newest = contents.stored->status.st_mtime;
            *span = own;
            found = true;
        }
    }
    contents_close(&contents);
    return found;
}

struct dated_file {
    struct target target; /* it owns the path */
    struct timespec written;
    size_t order;
};

static int compare_ages(const void *a, const void *b)
{
    const struct dated_file *left = a;
    const struct dated_file *right = b;
    if (left->written.tv_sec != right->written.tv_sec)
        return left->written.tv_sec > right->written.tv_sec ? -1 : 1;
    if (left->written.tv_nsec != right->written.tv_nsec)
        return left->written.tv_nsec > right->written.tv_nsec ? -1 : 1;
    return (left->order > right->order) - (left->order < right->order);
}

typedef VEC(struct dated_file) dated_file_vec;

/* The regular files that are not empty, the newest first. */
static dated_file_vec list_files(const struct search_options *options)
{
    dated_file_vec files = {0};
    struct walk walk;
    walk_init(&walk, &options->walk);
    struct stat status;
    for (struct target target; walk_next(&walk, &target);)
        if ((target.kind == TARGET_OPERAND || target.kind == TARGET_FOUND) &&
            stat(target.path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0)
            vec_push(&files, (struct dated_file){
                                 {target.kind, memory_string(target.path), .is_unchosen = target.is_unchosen},
                                 status.st_mtim,
                                 files.count});
    walk_free(&walk);
    vec_sort(&files, compare_ages);
    return files;
}

static void free_files(dated_file_vec *files)
{
    while (files->count)
        free((char *)vec_pop(files).target.path);
    vec_free(files);
}

bool span_of_newest_file(const struct search_options *options, struct time_range *span)
{
    dated_file_vec files = list_files(options);
    bool found = false;
    for (size_t i = 0; i < files.count && !found; i++)
        found = span_of_target(options, &files.items[i].target, true, span);
    free_files(&files);
    return found;
}

void span_widen(struct time_range *span, struct instant time)
{
    if (instant_is_known(time) && (!instant_is_known(span->since) || instant_before(time, span->since)))
        span->since = time;
    if (instant_before(span->until, time))
        span->until = time;
}

void span_widen_by_files(const struct search_options *options, struct time_range *span)
{
    dated_file_vec files = list_files(options);
    const struct target *latest = NULL;
    struct instant latest_start = NO_TIME;
    struct time_range own;
    for (size_t i = 0; i < files.count; i++) {
        if (!span_of_target(options, &files.items[i].target, false, &own))
            continue;
        span_widen(span, own.since);
        span_widen(span, own.until);
        latest = instant_before(latest_start, own.since) ? &files.items[i].target : latest;
        latest_start = instant_before(latest_start, own.since) ? own.since : latest_start;
    }
    if (latest && span_of_target(options, latest, true, &own))
        span_widen(span, own.until);
    free_files(&files);
}
