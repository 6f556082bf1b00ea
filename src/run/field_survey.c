#include "run/field_survey.h"

#include "base/limits.h"

/* Keys may be as many as lines, so only so many bytes of them are gathered. */
#define MOST_NAME_BYTES (256 * KIB)

void field_survey_init(struct field_survey *survey, const field_set_vec *sets, struct line_ending ending)
{
    *survey = (struct field_survey){sets, ending, .lock = PTHREAD_MUTEX_INITIALIZER};
    for (size_t i = 0; i < sets->count; i++) {
        vec_push(&survey->unseen, sets->items[i]->named & ~sets->items[i]->from_groups);
        survey->is_needed |= vec_last(&survey->unseen) != 0;
    }
}

/* Returns those of the `wanted` that no line has. */
static uint64_t find_unseen(const struct field_set *set, uint64_t wanted, const struct chunk_view *view,
                            struct slice lines, struct line_ending ending)
{
    struct field_reader reader;
    struct field_value value;
    field_reader_init(&reader, set, ending);
    field_reader_set_context(&reader, chunk_view_context(view));
    while (wanted && field_reader_next_in_record(&reader, &lines)) {
        for (uint64_t rest = wanted; rest; rest &= rest - 1)
            if (field_reader_get(&reader, (size_t)__builtin_ctzll(rest), &value))
                wanted &= ~(rest & -rest);
    }
    field_reader_free(&reader);
    return wanted;
}

static void note_present(struct field_survey *survey, const struct chunk_view *view, struct slice lines)
{
    struct intern names = {0};
    struct field_reader reader;
    field_reader_init(&reader, survey->sets->items[0], survey->ending);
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

void field_survey_feed(struct field_survey *survey, const struct chunk_view *view, size_t *lines_left)
{
    const struct chunk *chunk = view->chunk;
    struct slice lines = {chunk->text, 0};
    for (; *lines_left && lines.size < chunk->size; --*lines_left)
        lines.size = line_after(chunk->text, lines.size, chunk->size, chunk->terminator);
    bool is_needed = false;
    for (size_t i = 0; i < survey->sets->count; i++) {
        const struct field_set *set = survey->sets->items[i];
        uint64_t unseen = find_unseen(set, set->named & ~set->from_groups, view, lines, survey->ending);
        pthread_mutex_lock(&survey->lock);
        is_needed |= (survey->unseen.items[i] &= unseen) != 0;
        pthread_mutex_unlock(&survey->lock);
    }
    if (is_needed)
        note_present(survey, view, lines);
    else
        survey->is_needed = false;
}

static int compare_names(const void *a, const void *b)
{
    return slice_compare(*(const struct slice *)a, *(const struct slice *)b);
}

void field_survey_close(struct field_survey *survey, bool warns, struct page *page)
{
    struct intern missing = {0};
    for (size_t i = 0; warns && survey->has_lines && i < survey->sets->count; i++) {
        for (uint64_t rest = survey->unseen.items[i]; rest; rest &= rest - 1) {
            struct slice name = survey->sets->items[i]->paths.names[__builtin_ctzll(rest)];
            intern_add(&missing, name.bytes, name.size);
        }
    }
    if (missing.keys.count) {
        byte_vec words = {0};
        /* By name, since the order in which files were seen depends on the threads. */
        vec_sort(&survey->present.keys, compare_names);
        bytes_printf(&words, "warning: no file has the field%s ", missing.keys.count > 1 ? "s" : "");
        field_names_append(&words, &missing);
        bytes_append_string(&words, " in its first 1,000 lines; ");
        bytes_append_string(&words,
                            survey->present.keys.count ? "the fields there are " : "those have no fields");
        field_names_append(&words, &survey->present);
        page_message(page, "%s", bytes_string(&words));
        vec_free(&words);
    }
    intern_free(&missing);
    intern_free(&survey->present);
    vec_free(&survey->unseen);
    pthread_mutex_destroy(&survey->lock);
}
