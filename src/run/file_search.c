#include "run/file_search.h"

#include <unistd.h>

/* As in GNU grep, -m1 may read its own output, since that cannot go on for ever. */
static bool is_the_output(const struct search_options *options, const struct stat *status)
{
    return options->report->prints_lines && options->query.max_count > 1 &&
           S_ISREG(options->output.st_mode) && status->st_ino == options->output.st_ino &&
           status->st_dev == options->output.st_dev;
}

static bool shows_name(const struct search_options *options, const struct target *target)
{
    return options->files.names == NAMES_IF_SEVERAL
               ? options->walk.operand_count > 1 || target->kind == TARGET_FOUND
               : options->files.names == NAMES_ALWAYS;
}

enum target_opening file_search_open(struct file_search *file, const struct running_search *search,
                                     struct ordered_output *output, const struct target *target, bool retry)
{
    const struct search_options *options = search->options;
    file->search = search;
    file->target = *target;
    const char *name = file->target.kind == TARGET_STDIN ? options->files.label : target->path;
    enum target_opening opening = target_open(target, &options->walk, &file->file, &file->error);
    if (opening == TARGET_OPENED && is_the_output(options, &file->file.status)) {
        target_close(&file->target, &file->file);
        error_format(&file->error, "input file is also the output");
        opening = TARGET_FAILED;
    }
    if (opening == TARGET_FAILED)
        search->status->troubled = true;
    if (error_is_set(&file->error) && !options->files.hides_faults && !retry)
        ordered_output_say(output, name, file->error.message);
    if (opening != TARGET_OPENED)
        return opening;
    cursor_open(&file->cursor, search, output,
                &(struct named_source){name, shows_name(options, target), &file->file.source, &file->file});
    return opening;
}

/* A program that reads standard input next starts after the last selected line under -m, and otherwise at the
 * end. */
static void leave_standard_input(struct file_source *file, const struct cursor_result *result, bool drains)
{
    if (!file->live && result->met_max_count && result->can_resume)
        lseek(file->descriptor, (off_t)(file->origin + result->after_last_selected), SEEK_SET);
    else if (!file->live)
        lseek(file->descriptor, 0, SEEK_END);
    else if (!result->met_max_count && drains)
        source_drain(&file->source);
}

bool file_search_close(struct file_search *file, struct searcher *searcher)
{
    const struct search_options *options = file->search->options;
    struct cursor_result result = cursor_close(&file->cursor);
    totals_add(&searcher->totals, &result.totals);
    bool ends_search = result.has_selected && options->report->demand == DEMAND_FIRST_OF_ALL;
    if (file->target.kind == TARGET_STDIN && !options->report->abandons_input && !ends_search &&
        !search_is_over(file->search) && !error_is_set(&file->error))
        leave_standard_input(&file->file, &result, options->policies.drains_input);
    target_close(&file->target, &file->file);
    return ends_search;
}
