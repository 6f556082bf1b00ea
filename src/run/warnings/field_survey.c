#include "run/warnings/field_survey.h"

#include "base/limits.h"
#include "logs/fields/json_document.h"
#include "output/terminal.h"
#include "select/where/incomparable.h"

enum { SURVEYED_LINES = 1000 };

/* There may be as many keys as lines, so only this many bytes of them are gathered. */
#define MOST_NAME_BYTES (256 * KIB)

void field_survey_init(struct field_survey *survey, const struct field_uses *uses, struct line_ending ending,
                       bool reads_documents)
{
    *survey = (struct field_survey){uses, ending, reads_documents, .lock = PTHREAD_MUTEX_INITIALIZER};
    for (const struct field_set *set; (set = field_uses_set(uses, survey->unseen.count));)
        vec_push(&survey->unseen, set->named & ~set->from_groups);
}

void field_survey_free(struct field_survey *survey)
{
    intern_free(&survey->present);
    vec_free(&survey->unseen);
    pthread_mutex_destroy(&survey->lock);
}

void file_survey_free(struct file_survey *file)
{
    vec_free(&file->incomparable);
    vec_free(&file->document);
    *file = (struct file_survey){0};
}

/* The fields of a set that a warning would name now. */
static uint64_t missed_fields(const struct field_survey *survey, size_t set)
{
    return set < survey->uses->tests.count && survey->has_selected ? 0 : survey->unseen.items[set];
}

/* Marks fields of a set as seen, and returns missed_fields. */
static uint64_t note_seen(struct field_survey *survey, size_t set, uint64_t seen)
{
    pthread_mutex_lock(&survey->lock);
    survey->unseen.items[set] &= ~seen;
    uint64_t missed = missed_fields(survey, set);
    pthread_mutex_unlock(&survey->lock);
    return missed;
}

void field_survey_note_shown(struct field_survey *survey, uint64_t fields)
{
    note_seen(survey, survey->uses->tests.count, fields);
}

/* Returns those of the `wanted` that some line has. */
static uint64_t find_fields(const struct field_set *set, uint64_t wanted, const struct chunk_view *view,
                            struct slice lines, struct line_ending ending)
{
    struct field_reader reader;
    struct field_value value;
    uint64_t found = 0;
    if (!wanted)
        return 0;
    field_reader_init(&reader, set, ending);
    field_reader_set_context(&reader, chunk_view_context(view));
    while (found != wanted && field_reader_next_in_record(&reader, &lines)) {
        for (uint64_t rest = wanted & ~found; rest; rest &= rest - 1)
            if (field_reader_get(&reader, (size_t)__builtin_ctzll(rest), &value))
                found |= rest & -rest;
    }
    field_reader_free(&reader);
    return found;
}

static void note_present(struct field_survey *survey, const struct chunk_view *view, struct slice lines)
{
    struct intern names = {0};
    struct field_reader reader;
    field_reader_init(&reader, field_uses_set(survey->uses, 0), survey->ending);
    field_reader_set_context(&reader, chunk_view_context(view));
    while (names.key_bytes < MOST_NAME_BYTES && field_reader_next_in_record(&reader, &lines))
        field_reader_list(&reader, &names);
    field_reader_free(&reader);
    pthread_mutex_lock(&survey->lock);
    survey->has_lines = true;
    for (size_t i = 0; i < names.keys.count && survey->present.key_bytes < MOST_NAME_BYTES; i++)
        intern_add(&survey->present, names.keys.items[i].bytes, names.keys.items[i].size);
    pthread_mutex_unlock(&survey->lock);
    intern_free(&names);
}

/* The words may quote a file, so their control characters are escaped. It frees them. */
static void append_warning(byte_vec *out, byte_vec *words)
{
    bytes_append_string(out, "warning: ");
    terminal_append(out, bytes_slice(words), TERMINAL_NAME);
    vec_free(words);
}

/* Warns of JSON that is not in lines. A lone object that has the fields which are asked for is just a log of
 * one line. */
static void look_for_document(struct file_survey *file, struct slice lines, bool lacks_fields)
{
    enum { LONGEST_KEY = 60 };
    struct slice key;
    enum json_layout layout = json_layout_of(lines, &key);
    byte_vec words = {0};
    file->is_document = layout == JSON_DOCUMENT;
    if (layout == JSON_IN_LINES || (layout == JSON_LONE_OBJECT && !lacks_fields))
        return;
    bytes_append_string(&words, "its JSON is not one record to a line; read it with --json-records");
    if (key.size)
        bytes_printf(&words, ", or --json-records=%.*s for the list under that key",
                     (int)size_min(key.size, LONGEST_KEY), key.bytes);
    append_warning(&file->document, &words);
}

static void look_for_incomparable(const struct field_survey *survey, struct file_survey *file,
                                  const struct chunk_view *view, struct slice lines)
{
    for (size_t i = 0;
         i < survey->uses->tests.count && !file->incomparable.count && !survey->has_told_of_incomparable;
         i++) {
        const struct test_tree *tree = survey->uses->tests.items[i];
        byte_vec words = {0};
        if (test_may_meet_incomparable(tree) &&
            test_find_incomparable(tree, view, lines, survey->ending, &words))
            append_warning(&file->incomparable, &words);
    }
}

/* The chunk's lines that are still within the file's first SURVEYED_LINES. A row is not cut. */
static struct slice first_lines(struct file_survey *file, const struct chunk_view *view)
{
    const struct chunk *chunk = view->chunk;
    struct units rows = view->units;
    rows.records = rows.has_only_rows = rows.rows != NULL;
    size_t start = chunk_columns_first_row(&view->state->columns, chunk);
    size_t end = start;
    for (; file->lines < SURVEYED_LINES && end < chunk->size; file->lines++)
        end = unit_after(&rows, end);
    return (struct slice){chunk->text + start, end - start};
}

void field_survey_feed(struct field_survey *survey, struct file_survey *file, const struct chunk_view *view)
{
    bool is_first = file->lines == 0;
    struct slice lines = first_lines(file, view);
    if (lines.size == 0)
        return;
    bool lacks_fields = false;
    for (size_t i = 0; i < survey->unseen.count; i++)
        lacks_fields |= note_seen(survey, i,
                                  find_fields(field_uses_set(survey->uses, i), note_seen(survey, i, 0), view,
                                              lines, survey->ending)) != 0;
    if (is_first && !survey->reads_documents)
        look_for_document(file, lines, lacks_fields);
    else if (!file->is_document)
        file->document.count = 0;
    if (lacks_fields && !file->is_document)
        note_present(survey, view, lines);
    look_for_incomparable(survey, file, view, lines);
}

static int compare_names(const void *a, const void *b)
{
    return slice_compare(*(const struct slice *)a, *(const struct slice *)b);
}

/* Sorted by name, since the order in which files were seen depends on the threads. */
static void append_present(byte_vec *words, const struct intern *present)
{
    struct intern sorted = {0};
    for (size_t i = 0; i < present->keys.count; i++)
        vec_push(&sorted.keys, present->keys.items[i]);
    vec_sort(&sorted.keys, compare_names);
    bytes_append_string(words, sorted.keys.count ? "the fields there are " : "those have no fields");
    field_names_append(words, &sorted);
    intern_free(&sorted);
}

bool field_survey_tell(struct field_survey *survey, struct page *page)
{
    struct intern missing = {0};
    bool names_a_row_field = false;
    pthread_mutex_lock(&survey->lock);
    for (size_t i = 0; survey->has_lines && i < survey->unseen.count; i++) {
        for (uint64_t rest = missed_fields(survey, i); rest; rest &= rest - 1) {
            struct slice name = field_uses_set(survey->uses, i)->paths.names[__builtin_ctzll(rest)];
            intern_add(&missing, name.bytes, name.size);
            names_a_row_field = i == survey->uses->tests.count;
        }
        survey->unseen.items[i] = 0;
    }
    if (missing.keys.count) {
        byte_vec words = {0};
        byte_vec warning = {0};
        bytes_printf(&words, "no file has the field%s ", missing.keys.count > 1 ? "s" : "");
        field_names_append(&words, &missing);
        bytes_append_string(&words, " in its first 1,000 lines; ");
        append_present(&words, &survey->present);
        append_warning(&warning, &words);
        page_message(page, "%s", bytes_string(&warning));
        vec_free(&warning);
    }
    pthread_mutex_unlock(&survey->lock);
    intern_free(&missing);
    return names_a_row_field;
}
