/* The report of --json: ripgrep's JSON Lines messages. Bytes that are not UTF-8 go in base 64. */
#include "base/clock.h"
#include "output/json_string.h"
#include "regex/symbol.h"
#include "report/reports.h"

struct json_report {
    struct report report;
    const struct replacement *replacement;
};

struct json_scratch {
    struct report_scratch scratch;
    struct shown_line shown;
};

static void append_base64(byte_vec *out, struct slice text)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < text.size; at += 3) {
        size_t count = size_min(text.size - at, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++)
            bits |= (uint32_t)text.bytes[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            vec_push(out, i <= count ? (uint8_t)digits[bits >> (18 - 6 * i) & 63] : '=');
    }
}

static void append_data(byte_vec *out, const char *before, struct slice text)
{
    bool valid = utf8_is_valid(text);
    bytes_append_string(out, before);
    bytes_append_string(out, valid ? "{\"text\":" : "{\"bytes\":\"");
    (valid ? json_string_append : append_base64)(out, text);
    bytes_append_string(out, valid ? "}" : "\"}");
}

static void append_count(byte_vec *out, const char *before, uint64_t count)
{
    bytes_append_string(out, before);
    bytes_append_number(out, count, 0);
}

static void open_message(byte_vec *out, const char *type, const struct report_file *file)
{
    bytes_append_string(out, "{\"type\":\"");
    bytes_append_string(out, type);
    append_data(out, "\",\"data\":{\"path\":", file->name);
}

static void begin_file(const struct report *report, const struct report_file *file, struct page *page)
{
    (void)report;
    open_message(&page->bytes, "begin", file);
    bytes_append_string(&page->bytes, "}}\n");
}

/* Returns the number of matches for the totals. Those of a context line do not count. */
static size_t put_line(struct json_scratch *scratch, const struct report_file *file, const struct line *line,
                       struct page *page)
{
    const struct replacement *replacement =
        ((const struct json_report *)scratch->scratch.report)->replacement;
    const struct shown_line *shown = &scratch->shown;
    byte_vec *out = &page->bytes;
    shown_line_make(&scratch->shown, line, replacement);
    open_message(out, line->selected ? "match" : "context", file);
    append_data(out, ",\"lines\":", (struct slice){line->text + line->start, line->after - line->start});
    append_count(out, ",\"line_number\":", line->number);
    append_count(out, ",\"absolute_offset\":", line->offset);
    bytes_append_string(out, ",\"submatches\":[");
    for (size_t i = 0; i < shown->highlights.count; i++) {
        struct highlight match = shown->highlights.items[i];
        append_data(out, i ? ",{\"match\":" : "{\"match\":",
                    (struct slice){line->text + match.found.start, match.found.end - match.found.start});
        if (replacement)
            append_data(
                out, ",\"replacement\":",
                (struct slice){shown->text.bytes + match.span.start, match.span.end - match.span.start});
        append_count(out, ",\"start\":", match.found.start - line->start);
        append_count(out, ",\"end\":", match.found.end - line->start);
        vec_push(out, '}');
        page_spill_if_full(page);
    }
    bytes_append_string(out, "]}}\n");
    page_spill_if_full(page);
    return line->selected ? shown->highlights.count : 0;
}

static struct report_receipt take(struct report_scratch *scratch, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    uint64_t matches = 0;
    for (struct shown_run run; excerpt_next_run(excerpt, &run);)
        for (struct line line; excerpt_next_line(excerpt, &run, &line);)
            matches += put_line((struct json_scratch *)scratch, file, &line, page);
    return (struct report_receipt){.matches = matches};
}

static void merge(struct report_scratch *scratch)
{
    shown_line_free(&((struct json_scratch *)scratch)->shown);
}

static void append_duration(byte_vec *out, int64_t nanoseconds)
{
    intmax_t seconds = nanoseconds / SECOND;
    intmax_t rest = nanoseconds % SECOND;
    bytes_printf(out, "{\"secs\":%jd,\"nanos\":%jd,\"human\":\"%jd.%06jds\"}", seconds, rest, seconds,
                 rest / 1000);
}

static void close_with_totals(byte_vec *out, const struct totals *totals)
{
    bytes_append_string(out, ",\"stats\":{\"elapsed\":");
    append_duration(out, totals->nanoseconds);
    append_count(out, ",\"searches\":", totals->files);
    append_count(out, ",\"searches_with_match\":", totals->files_selected);
    append_count(out, ",\"bytes_searched\":", totals->bytes);
    append_count(out, ",\"bytes_printed\":", totals->bytes_printed);
    append_count(out, ",\"matched_lines\":", totals->selected);
    append_count(out, ",\"matches\":", totals->matches);
    bytes_append_string(out, "}}}\n");
}

static void end_file(const struct report *report, const struct report_file *file,
                     const struct file_result *result, struct page *page)
{
    (void)report;
    if (result->totals.bytes_printed == 0)
        return;
    open_message(&page->bytes, "end", file);
    if (result->first_nul == NO_NUL)
        bytes_append_string(&page->bytes, ",\"binary_offset\":null");
    else
        append_count(&page->bytes, ",\"binary_offset\":", result->first_nul);
    close_with_totals(&page->bytes, &result->totals);
}

static bool finish(struct report *report, const struct totals *totals, struct page *page, struct error *error)
{
    (void)report, (void)error;
    bytes_append_string(&page->bytes, "{\"type\":\"summary\",\"data\":{\"elapsed_total\":");
    append_duration(&page->bytes, totals->nanoseconds);
    close_with_totals(&page->bytes, totals);
    return true;
}

struct report *report_json(const struct report_options *options)
{
    static const struct report_kind kind = {
        sizeof(struct json_scratch), take, merge, begin_file, end_file, .finish = finish};
    struct json_report *report = memory_zeroed(1, sizeof *report);
    report->replacement = options->style->replacement;
    report->report = (struct report){
        .kind = &kind,
        .needs = {ASKS_SPANS | ASKS_EMPTY_MATCHES | ASKS_LINE_NUMBERS |
                      (report->replacement ? ASKS_GROUPS : 0),
                  WAIVES_ORDER},
        .prints_lines = true,
        .takes_binary = true,
        .always_runs = true,
        .times_files = true,
    };
    return &report->report;
}
