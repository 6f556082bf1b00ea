#include "run/cursor/index_use.h"

/* The survey of fields reads 1,000 rows, and a title may come before them. */
enum { SURVEYED_ROWS = 1100 };

static bool read_note(void *context, const struct seek_point *point, byte_vec *note)
{
    struct index_use *use = context;
    bool good = sector_file_read(&use->index.file, point->note_at, point->note_size, note);
    use->is_damaged |= !good;
    return good;
}

/* Whether the index may rule blocks out. It knows where records start, and which time a line has, only by the
 * default rules. */
static bool may_skip(const struct running_search *search, const struct file_clock *clock)
{
    const struct search_options *options = search->options;
    const struct query *query = &options->query;
    bool has_usual_clock = !options->times.format && !options->times.field;
    if (query_crosses_lines(query) &&
        (query->crossing->looks_behind_chunks || query->records || query->context.wanted))
        return false;
    return !query->record_starter && !query->context.at_start && !options->times.sorted &&
           (has_usual_clock || !(query->records || search->strategy.reads_times)) &&
           (!search->strategy.requires_times || clock->next.clock.has_times);
}

static struct index_question question_of(const struct running_search *search, const struct file_clock *clock,
                                         bool has_header)
{
    const struct search_options *options = search->options;
    const struct query *query = &options->query;
    bool needs_clock = query->records || search->strategy.reads_times;
    return (struct index_question){
        .range = clock->next.range,
        .reference = clock->next.clock.reference,
        .has_header = has_header,
        .reads_times = search->strategy.reads_times,
        .has_records = query->records,
        .before = query->context.before + (query->records && query->context.before),
        .after = query->context.after + (query->records && query->context.after),
        .first_rows = field_uses_any(&options->field_uses) ? SURVEYED_ROWS : 0,
        .wanted_flags = (needs_clock ? BLOCK_TEACHES_CLOCK : 0U) | (has_header ? BLOCK_HAS_HEADER : 0U) |
                        (options->reading.rules.looks_for_strays ? BLOCK_IS_NOT_UTF8 : 0U),
        .line_limit = options->reading.line_limit,
    };
}

/* Whether seeking is quicker than reading on. It always is with gzip's points. Other formats' sections are
 * unpacked in parallel anyway, so seeking must skip over half of the text. */
static bool is_seeking_quicker(const struct seek_points *points, const struct stretches *stretches)
{
    uint64_t unpacked = 0;
    for (size_t i = 0; i < points->all.count; i++)
        if (points->all.items[i].kind == SEEK_DEFLATE)
            return true;
    for (uint64_t start, end = 0, at; (at = stretches_from(stretches, end).start) < points->size;
         unpacked += end - start)
        seek_points_segment(points, at, &start, &end);
    return points->all.count > 1 && unpacked < points->size / 2;
}

void index_use_ask(struct index_use *use, const struct running_search *search, struct text *text,
                   const struct file_clock *clock, const struct header *header)
{
    const struct search_options *options = search->options;
    struct stored_index *index = &use->index;
    enum freshness freshness;
    bool had_asked = use->has_asked;
    use->has_asked = true;
    if (had_asked || !options->uses_index || text->binary || text->raw != &text->file->source ||
        !index_suits(text->file, !text->stored, options->reading.chunk_bytes))
        return;
    enum index_finding finding =
        index_folder_find(search->indexes, text->file, &options->reading.rules, index, &freshness);
    use->is_damaged = finding == INDEX_IS_DAMAGED;
    if (finding != INDEX_FOUND || index->head.is_stored != text->stored)
        return;
    struct index_question question = question_of(search, clock, header);
    question.required =
        may_skip(search, clock) ? search_requirements(search) : &(struct query_requirements){0};
    question.has_rest = text->stored && (uint64_t)text->file->status.st_size > index->head.text_size;
    use->is_damaged = !index_choose(index, &question, &use->stretches);
    if (use->is_damaged)
        return;
    index->points.descriptor = text->file->descriptor;
    index->points.read_note = read_note;
    index->points.context = use;
    use->has_points = index->points.all.count && is_seeking_quicker(&index->points, &use->stretches);
    use->has_stretches =
        use->has_points || stretches_size(&use->stretches, index->head.text_size) < index->head.text_size;
    if (use->has_points)
        text->source = seek_points_wrap(&index->points, text->source);
}

void index_use_for_rest(struct index_use *use, const struct stored_index *index, bool has_times)
{
    static const struct requirement impossible = {REQUIRE_ANY};
    struct query_requirements required = {0};
    vec_push(&required.lines, (struct line_requirement){&impossible});
    use->has_asked = true;
    use->has_stretches = index_choose(
        index,
        &(struct index_question){&required, .reads_times = has_times, .before = 1, .first_rows = 1,
                                 .wanted_flags = BLOCK_TEACHES_CLOCK | BLOCK_HAS_HEADER,
                                 .line_limit = SIZE_MAX, .has_rest = true},
        &use->stretches);
    query_requirements_free(&required);
}

void index_use_free(struct index_use *use)
{
    stored_index_free(&use->index);
    vec_free(&use->stretches.all);
}
