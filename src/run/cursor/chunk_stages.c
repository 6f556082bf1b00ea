#include "run/cursor/chunk_stages.h"

static struct selector *selector_of(void *tools)
{
    return ((struct searcher *)tools)->selector;
}

static bool fill(void *context, struct job *base, void *tools)
{
    struct chunk_stages *stages = context;
    struct chunk_job *job = (struct chunk_job *)base;
    page_clear(&job->page);
    job->receipt = (struct report_receipt){0};
    if (stages->delivery.outlet->is_full)
        stages->intake.pieces = 0;
    return intake_fill(&stages->intake, base, selector_of(tools), &job->input);
}

static bool settle_edges(struct selector *selector, struct chunk *chunk)
{
    return !(chunk->loose_start || chunk->loose_end) ||
           multiline_settle_edges(selector_crossing(selector), chunk);
}

static void work(void *context, struct job *base, void *tools)
{
    const struct search_strategy *strategy = &((const struct chunk_stages *)context)->search->strategy;
    struct chunk_job *job = (struct chunk_job *)base;
    struct chunk_input *input = &job->input;
    struct selector *selector = selector_of(tools);
    bool lacks_times = strategy->reads_times && !input->piece.loaded;
    bool lacks_rows = input->state.columns.header && !input->piece.loaded;
    if (!piece_load(&input->piece) || !settle_edges(selector, &input->piece.chunk) ||
        (lacks_rows && !chunk_columns_are_plain(&input->state.columns, &input->piece.chunk)) ||
        (lacks_times &&
         !chunk_times_complete(&input->state.times, &input->piece, selector_calendar(selector)))) {
        job->selection.must_reread = true;
        return;
    }
    struct chunk_view view = selector_view(selector, &input->piece.chunk, &input->state);
    selector_select(selector, &view, &job->selection);
    file_warnings_look_for_strays(&((struct chunk_stages *)context)->warnings, selector_query(selector)->simd,
                                  &input->piece.chunk, &job->selection);
}

static bool link_chunk(void *context, struct job *base, void *tools)
{
    struct chunk_stages *stages = context;
    struct carry *carry = &stages->carry;
    struct chunk_job *job = (struct chunk_job *)base;
    bool has_output = carry_link(carry, selector_of(tools), &job->input, &job->selection, &job->place);
    struct field_survey *survey = stages->search->survey;
    if (carry->selected_count && !survey->has_selected)
        survey->has_selected = true;
    if (field_uses_any(survey->uses) && !job->place.is_dropped && !job->input.piece.chunk.binary) {
        struct chunk_view view =
            selector_view(selector_of(tools), &job->input.piece.chunk, &job->input.state);
        field_survey_feed(survey, &stages->warnings.survey, &view);
    }
    if (carry->is_done || carry->must_reread)
        pipeline_stop_after(base);
    return has_output;
}

struct spiller {
    struct chunk_job *job;
    struct delivery *delivery;
};

/* Writes a page that has grown too large, ahead of the rest of its chunk's output. Once it is the job's turn
 * no other job can be emitted, so this thread may use the delivery. */
static void spill(void *context)
{
    const struct spiller *spiller = context;
    struct chunk_job *job = spiller->job;
    if (pipeline_await_turn(&job->job))
        delivery_put(spiller->delivery, &job->input.piece, &job->page);
    page_clear(&job->page);
}

static void format(void *context, struct job *base, void *tools)
{
    struct chunk_stages *stages = context;
    struct chunk_job *job = (struct chunk_job *)base;
    struct searcher *searcher = tools;
    struct chunk_view view = selector_view(searcher->selector, &job->input.piece.chunk, &job->input.state);
    chunk_view_join(&view, &job->selection.selected);
    struct selected_chunk chunk = {searcher->selector, &view, &job->selection, job->place.first_line};
    struct excerpt excerpt = excerpt_of(&chunk, &job->place.context);
    job->page.spill = spill;
    job->page.context = &(struct spiller){job, &stages->delivery};
    job->receipt = stages->delivery.outlet->report->kind->take(searcher->report_scratch,
                                                               &stages->delivery.file, &excerpt, &job->page);
    job->page.spill = NULL;
    if (job->receipt.is_full)
        stages->search->status->cancelled = true;
}

static void emit(void *context, struct job *base)
{
    const struct running_search *search = ((const struct chunk_stages *)context)->search;
    struct delivery *delivery = &((struct chunk_stages *)context)->delivery;
    struct chunk_job *job = (struct chunk_job *)base;
    if (!job->place.is_dropped) {
        delivery_put(delivery, &job->input.piece, &job->page);
        delivery_count(delivery, &job->input.piece.chunk, job->receipt);
    }
    if (delivery_is_cut_off(delivery))
        pipeline_stop_after(base);
    piece_release(&job->input.piece);
    if (ordered_output_has_turn(delivery->output))
        progress_meter_show(search->meter);
}

static struct worker *new_worker(void *context)
{
    return &searcher_pool_take(((struct chunk_stages *)context)->search->pool)->worker;
}

static void free_worker(void *context, struct worker *worker)
{
    searcher_pool_put_back(((struct chunk_stages *)context)->search->pool, worker->tools);
}

void chunk_stages_start(struct chunk_stages *stages)
{
    const struct search_options *options = stages->search->options;
    const struct outlet *outlet = stages->delivery.outlet;
    stages->carry =
        carry_for(&options->query, outlet->report, outlet->keeps, options->files.binary == BINARY_SKIPPED);
    stages->warnings.survey = (struct file_survey){0};
}

void chunk_stages_free(struct chunk_stages *stages)
{
    carry_free(&stages->carry);
    file_survey_free(&stages->warnings.survey);
}

bool chunk_stages_run(struct chunk_stages *stages, struct searcher *searcher)
{
    static const struct stages functions = {fill, work, link_chunk, format, emit, new_worker, free_worker};
    struct outlet *outlet = stages->delivery.outlet;
    if (outlet->kind->begin_step)
        outlet->kind->begin_step(outlet);
    /* A followed file grows between steps. */
    stages->delivery.file.size = intake_text_size(&stages->intake);
    for (struct carry_position from;;
         intake_hand_over(&stages->intake, from.offset, from.time, from.time_is_own)) {
        pipeline_run(&functions, stages, &searcher->worker);
        if (stages->carry.is_done || stages->delivery.damaged || outlet->has_failed)
            return false;
        if (!carry_take_reread(&stages->carry, &from))
            return true;
    }
}
