#include "run/cursor/file_ending.h"

void file_ending_give(const struct running_search *search, struct ordered_output *output,
                      const struct report_file *file, struct file_result *result)
{
    const struct report *report = search->options->report;
    result->totals.files = 1;
    result->totals.files_selected = result->totals.selected > 0;
    if (search->options->files.binary == BINARY_NOTED && (result->binary_match || result->hid_invalid))
        ordered_output_say(output, (const char *)file->name.bytes, "binary file matches");
    if (report->kind->end_file) {
        struct page page = {0};
        report->kind->end_file(report, file, result, &page);
        ordered_output_put(output, &page);
        page_free(&page);
    }
    if (result->totals.selected)
        search->status->selected = true;
}
