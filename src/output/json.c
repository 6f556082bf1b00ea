#include "output/json.h"

#include "base/clock.h"
#include "regex/symbol.h"

/* DEL and the C1 controls are escaped too, so that JSON sent to a terminal cannot drive it. */
static void append_string(byte_vec *out, struct slice text)
{
    static const char named[] = "\"\\\b\f\n\r\t";
    size_t copied = 0;
    for (size_t at = 0, length; at < text.size; at += length) {
        uint32_t symbol;
        length = utf8_decode(text.bytes + at, text.size - at, &symbol);
        if ((symbol >= ' ' && symbol < 0x7f && symbol != '"' && symbol != '\\') || symbol >= 0xa0)
            continue;
        bytes_append(out, text.bytes + copied, at - copied);
        copied = at + length;
        const char *name = symbol && symbol < 0x80 ? strchr(named, (int)symbol) : NULL;
        if (name)
            bytes_append(out, (char[]){'\\', "\"\\bfnrt"[name - named]}, 2);
        else
            bytes_printf(out, "\\u%04x", symbol);
    }
    bytes_append(out, text.bytes + copied, text.size - copied);
}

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
    bytes_append_string(out, valid ? "{\"text\":\"" : "{\"bytes\":\"");
    (valid ? append_string : append_base64)(out, text);
    bytes_append_string(out, "\"}");
}

static void append_count(byte_vec *out, const char *before, uint64_t count)
{
    bytes_append_string(out, before);
    bytes_append_number(out, count, 0);
}

static void open_message(const struct printer *printer, const char *type)
{
    bytes_append_string(&printer->page->bytes, "{\"type\":\"");
    bytes_append_string(&printer->page->bytes, type);
    append_data(&printer->page->bytes, "\",\"data\":{\"path\":", printer->name);
}

void json_begin(const struct printer *printer)
{
    open_message(printer, "begin");
    bytes_append_string(&printer->page->bytes, "}}\n");
}

size_t json_line(const struct printer *printer, const struct line *line)
{
    byte_vec *out = &printer->page->bytes;
    const struct shown_line *shown = printer->shown;
    shown_line_make(printer->shown, line, printer->style->replacement);
    open_message(printer, line->selected ? "match" : "context");
    append_data(out, ",\"lines\":", (struct slice){line->text + line->start, line->after - line->start});
    append_count(out, ",\"line_number\":", line->number);
    append_count(out, ",\"absolute_offset\":", line->offset);
    bytes_append_string(out, ",\"submatches\":[");
    for (size_t i = 0; i < shown->highlights.count; i++) {
        struct highlight match = shown->highlights.items[i];
        append_data(out, i ? ",{\"match\":" : "{\"match\":",
                    (struct slice){line->text + match.found.start, match.found.end - match.found.start});
        if (printer->style->replacement)
            append_data(
                out, ",\"replacement\":",
                (struct slice){shown->text.bytes + match.span.start, match.span.end - match.span.start});
        append_count(out, ",\"start\":", match.found.start - line->start);
        append_count(out, ",\"end\":", match.found.end - line->start);
        vec_push(out, '}');
        page_spill_if_full(printer->page);
    }
    bytes_append_string(out, "]}}\n");
    page_spill_if_full(printer->page);
    return shown->highlights.count;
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

void json_end(const struct printer *printer, const struct totals *totals)
{
    open_message(printer, "end");
    bytes_append_string(&printer->page->bytes, ",\"binary_offset\":null");
    close_with_totals(&printer->page->bytes, totals);
}

void json_summary(byte_vec *out, const struct totals *totals)
{
    bytes_append_string(out, "{\"type\":\"summary\",\"data\":{\"elapsed_total\":");
    append_duration(out, totals->nanoseconds);
    close_with_totals(out, totals);
}
