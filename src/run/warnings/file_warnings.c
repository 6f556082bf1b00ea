#include "run/warnings/file_warnings.h"

static void tell_of_strays(struct file_warnings *warnings, const struct delivery *delivery)
{
    warnings->strays = STRAYS_TOLD;
    delivery_say(
        delivery,
        "warning: not UTF-8, so letters outside ASCII may be missed; name its encoding with --encoding=NAME",
        NULL);
}

void file_warnings_open(struct file_warnings *warnings, const struct delivery *delivery,
                        const struct text *text)
{
    const struct search_options *options = delivery->search->options;
    bool looks_for_strays = options->reading.rules.looks_for_strays && !text->binary;
    warnings->has_told_of_narrow_lines = warnings->has_told_of_split_rows = false;
    atomic_init(&warnings->strays, looks_for_strays ? STRAYS_SOUGHT : STRAYS_IGNORED);
    if (text->is_archive && options->files.binary != BINARY_SKIPPED)
        file_names_add(delivery->search->unopened_archives, (const char *)delivery->file.name.bytes);
    if (looks_for_strays && text_has_strays(text))
        tell_of_strays(warnings, delivery);
}

void file_warnings_look_for_strays(struct file_warnings *warnings, const struct simd *simd,
                                   const struct chunk *chunk, const struct selection *selection)
{
    if (warnings->strays != STRAYS_SOUGHT || selection->must_reread || chunk->binary)
        return;
    if (selection->selected.line_count)
        warnings->strays = STRAYS_IGNORED;
    else if (!simd->is_utf8(chunk->text, chunk->size))
        warnings->strays = STRAYS_FOUND;
}

/* Each is given once in a search. A file with no times at all gets another message. */
static void warn_of_times(const struct delivery *delivery, const struct file_clock *clock)
{
    struct search_times *times = delivery->search->times;
    if (clock->notes.has_unreadable && clock->has_found_a_time)
        delivery_say(delivery,
                     "warning: a line starts with a date that cannot be read, so its time is not its own; "
                     "describe it with --time-format",
                     &times->has_told_of_unreadable);
    if (clock->notes.has_left_out && clock->has_found_a_time)
        delivery_say(delivery,
                     "warning: a matching line is left out, since a date in it that lies in the range is not "
                     "taken for its time; if it is, describe it with --time-format",
                     &times->has_told_of_left_out);
    if (clock->notes.has_ambiguous_zone) {
        struct error words;
        error_format(&words,
                     "warning: the zone %s could have several offsets, and is taken for local time; set TZ "
                     "to the log's zone",
                     clock->notes.zone);
        delivery_say(delivery, words.message, &times->has_told_of_zone);
    }
}

static void say_once_in_a_file(const struct delivery *delivery, bool *has_told, const char *words)
{
    if (!*has_told)
        delivery_say(delivery, words, NULL);
    *has_told = true;
}

void file_warnings_give(struct file_warnings *warnings, const struct delivery *delivery,
                        const struct intake *intake, bool has_selected)
{
    struct field_survey *survey = delivery->search->survey;
    warn_of_times(delivery, &intake->clock);
    if (intake->index.is_damaged)
        delivery_say(delivery,
                     "warning: its index is damaged, and was not used; kgrep --index makes it again",
                     &delivery->search->indexes->has_told_of_damage);
    if (intake->is_table_with_strays ? warnings->strays != STRAYS_TOLD
                                     : warnings->strays == STRAYS_FOUND && !has_selected)
        tell_of_strays(warnings, delivery);
    if (text_has_narrow_lines(&intake->text))
        say_once_in_a_file(
            delivery, &warnings->has_told_of_narrow_lines,
            "warning: it is UTF-16, but has lines that are not, and they were missed; -aU searches those");
    if (warnings->survey.document.count)
        delivery_say(delivery, bytes_string(&warnings->survey.document), &survey->has_told_of_document);
    if (warnings->survey.incomparable.count)
        delivery_say(delivery, bytes_string(&warnings->survey.incomparable),
                     &survey->has_told_of_incomparable);
    if (intake->has_split_rows)
        say_once_in_a_file(
            delivery, &warnings->has_told_of_split_rows,
            "warning: a row has several lines, which --multiline takes one by one; add --record");
}
