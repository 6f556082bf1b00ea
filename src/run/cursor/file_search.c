#include "run/cursor/file_search.h"

#include <unistd.h>

/* As in GNU grep, -m1 may read its own output, since that cannot go on for ever. */
static bool is_the_output(const struct search_options *options, const struct stat *status)
{
    return options->report->prints_lines && options->query.max_count > 1 &&
           S_ISREG(options->output.st_mode) && status->st_ino == options->output.st_ino &&
           status->st_dev == options->output.st_dev;
}

static bool shows_name(const struct search_options *options, const struct contents *contents)
{
    return options->files.names == NAMES_IF_SEVERAL
               ? options->walk.operand_count > 1 || contents->target.kind == TARGET_FOUND ||
                     contents_is_member(contents)
               : options->files.names == NAMES_ALWAYS;
}

static bool wait_for_input(void *search, int descriptor)
{
    return search_wait_for_input(search, descriptor);
}

void file_search_init(struct file_search *file, const struct running_search *search,
                      struct ordered_output *output, const struct target *target, struct open_folder *folder)
{
    const struct search_options *options = search->options;
    bool needs_status = search->strategy.reads_times || options->query.records || options->follows ||
                        S_ISREG(options->output.st_mode);
    file->search = search;
    file->output = output;
    file->is_quiet = file->has_failed = false;
    contents_init(
        &file->contents,
        (struct opening){&options->walk, folder, !needs_status, {wait_for_input, NULL, (void *)search}},
        &options->reading.rules, target, target_name(options, target));
}

bool file_search_find_next(struct file_search *file)
{
    const struct running_search *search = file->search;
    const struct search_options *options = search->options;
    struct contents *contents = &file->contents;
    for (enum content content; !file->output->abandoned && (!contents->is_begun || !search_is_over(search)) &&
                               (content = contents_next(contents)) != CONTENT_NONE;) {
        if (content == CONTENT_FILE && !is_the_output(options, &contents->file.status))
            return true;
        if (content != CONTENT_WARNING)
            search->status->troubled = file->has_failed = true;
        if (!options->files.hides_faults && !file->is_quiet)
            ordered_output_say(file->output, contents->name,
                               content == CONTENT_FILE ? "input file is also the output" : contents->fault);
    }
    return false;
}

bool file_search_next(struct file_search *file)
{
    const struct contents *contents = &file->contents;
    if (!file_search_find_next(file))
        return false;
    cursor_open(&file->cursor, file->search, file->output,
                &(struct named_source){contents->name, shows_name(file->search->options, contents),
                                       contents->source, contents->stored, contents_is_member(contents)});
    return true;
}

/* Leaves standard input where the next program should find it: after the last selected line under -m, and
 * otherwise at the end. */
static void leave_standard_input(struct file_source *file, const struct cursor_result *result, bool drains)
{
    if (!file->live && result->met_max_count && result->can_resume)
        lseek(file->descriptor, (off_t)(file->origin + result->after_last_selected), SEEK_SET);
    else if (!file->live)
        lseek(file->descriptor, 0, SEEK_END);
    else if (!result->met_max_count && drains)
        source_drain(&file->source);
}

bool file_search_end(struct file_search *file, struct searcher *searcher)
{
    const struct search_options *options = file->search->options;
    struct contents *contents = &file->contents;
    struct cursor_result result = cursor_close(&file->cursor);
    totals_add(&searcher->totals, &result.totals);
    bool ends_search = result.has_selected && options->report->demand == DEMAND_FIRST_OF_ALL;
    if (contents->target.kind == TARGET_STDIN && !contents_is_member(contents) &&
        !options->report->abandons_input && !ends_search && !search_is_over(file->search) &&
        !error_is_set(&contents->error))
        leave_standard_input(&contents->file, &result, options->policies.drains_input);
    return ends_search;
}

void file_search_close(struct file_search *file)
{
    contents_close(&file->contents);
}
