#include "run/drivers/explain_files.h"

#include "index/folder.h"
#include "input/colour_codes.h"
#include "logs/fields/field_reader.h"
#include "output/terminal.h"
#include "walk/contents.h"

#include <unistd.h>

enum { LONGEST_QUOTE = 40, LINES_FOR_FIELDS = 100 };

/* Appends the decoders' names, from the file's outermost layer inwards. */
static void append_decoders(byte_vec *out, const struct source *source)
{
    if (source->inner)
        append_decoders(out, source->inner);
    if (source->name)
        bytes_printf(out, "%s, ", source->name);
}

static void append_reading(byte_vec *out, const struct text *text)
{
    append_decoders(out, text->source);
    bytes_append_string(out, text->is_archive ? "an archive, " : "");
    bytes_append_string(out, text->binary            ? "binary"
                             : text->is_recoded      ? "read as UTF-8"
                             : text_has_strays(text) ? "not UTF-8"
                                                     : "UTF-8");
}

static void append_header(byte_vec *out, const struct header *header)
{
    static const char *const kinds[] = {[HEADER_CSV] = "CSV", [HEADER_W3C] = "W3C", [HEADER_ZEEK] = "Zeek"};
    if (header)
        bytes_printf(out, "; %s with %zu columns", kinds[header->line.kind], header->count);
}

static void append_place(byte_vec *out, const struct log_clock *clock, struct slice line)
{
    struct line_stamp found;
    enum time_rule rule = log_clock_find(clock, line, &found);
    if (rule == RULE_FIELD) {
        bytes_printf(out, "in the field %s", clock->field);
    } else if (found.key.size) {
        bytes_printf(out, "under the key %.*s", (int)found.key.size, found.key.bytes);
    } else if (found.position <= line_opening_length(line)) {
        bytes_append_string(out, "at the start of the line");
    } else {
        size_t quoted = size_min(found.position, LONGEST_QUOTE);
        bytes_printf(out, "after text like '%s%.*s'", quoted < found.position ? "..." : "", (int)quoted,
                     line.bytes + found.position - quoted);
    }
    bytes_append_string(out, rule == RULE_FORMAT ? ", by --time-format" : "");
}

static void append_time(byte_vec *out, const struct file_clock *clock)
{
    struct visible_buffer buffer;
    struct calendar calendar = {0};
    struct clock_notes notes = {0};
    struct slice line = colour_codes_hide(file_clock_first_timed_line(clock), &buffer);
    if (line.size == 0) {
        bytes_append_string(out, "; no time in its first lines");
        return;
    }
    bytes_append_string(out, "; time ");
    append_place(out, &clock->next.clock, line);
    struct instant first = log_clock_read(&clock->next.clock, &calendar, line, &notes);
    struct date_time local = date_time_of(calendar_wall_clock(&calendar, first.seconds));
    bytes_append_string(out, ", first ");
    date_time_append(out, &local);
    if (notes.has_ambiguous_zone)
        bytes_printf(out, " (%s is taken for local time)", notes.zone);
}

static void append_fields(byte_vec *out, struct slice lines, const struct header *header,
                          const struct search_options *options)
{
    const struct text_rules *rules = &options->reading.rules;
    struct intern names = {0};
    struct field_set set = {0};
    struct field_reader reader;
    field_set_bind(&set,
                   (struct field_rules){.hides_colours = rules->hides_colours, .formats = options->formats});
    field_reader_init(&reader, &set, text_rules_ending(rules));
    field_reader_set_context(
        &reader, (struct line_context){{.inherited = NO_TIME}, header, header_has_long_rows(header)});
    for (size_t count = 0; count < LINES_FOR_FIELDS && field_reader_next_in_record(&reader, &lines); count++)
        field_reader_list(&reader, &names);
    field_reader_free(&reader);
    field_set_free(&set);
    bytes_append_string(out, names.keys.count ? "; fields " : "; no fields");
    field_names_append(out, &names);
    intern_free(&names);
}

static void append_index(byte_vec *out, const struct search_options *options, const struct text *text)
{
    struct index_folder folder = {0};
    struct stored_index index = {0};
    enum freshness freshness;
    enum index_finding finding =
        options->uses_index && text->raw == &text->file->source &&
                index_suits(text->file, !text->stored, options->reading.chunk_bytes)
            ? index_folder_find(&folder, text->file, &options->reading.rules, &index, &freshness)
            : INDEX_ABSENT;
    uint64_t size = (uint64_t)text->file->status.st_size;
    if (finding == INDEX_FOUND)
        bytes_printf(out, "; indexed %ju%%", (uintmax_t)(100 * index.head.identity.known_size / size));
    else
        bytes_append_string(out, finding == INDEX_ABSENT ? "; not indexed" : "; its index is damaged");
    stored_index_free(&index);
    index_folder_free(&folder);
}

static void explain_file(const struct search_options *options, const struct contents *contents,
                         struct sink *sink)
{
    const struct text_rules *rules = &options->reading.rules;
    byte_vec line = {0};
    byte_vec shown = {0};
    struct text text;
    text_open(&text, contents->source, contents->stored, rules);
    source_peek(text.source, 1);
    bytes_printf(&line, "file: %s: ", contents->name);
    append_reading(&line, &text);
    if (!text.binary) {
        struct header_store headers = NO_HEADERS;
        struct file_columns columns;
        struct file_clock clock;
        file_columns_open(&columns, &headers, &text, rules);
        file_clock_open(&clock, &options->times, &text, rules, columns.next.header);
        append_header(&line, columns.next.header);
        append_time(&line, &clock);
        append_fields(&line, source_ahead(text.source), columns.next.header, options);
        append_index(&line, options, &text);
        file_clock_free(&clock);
        file_columns_free(&columns);
        header_store_free(&headers);
    }
    text_close(&text);
    /* The line quotes the file, so its control characters are escaped. */
    terminal_append(&shown, bytes_slice(&line), TERMINAL_NAME);
    vec_push(&shown, '\n');
    sink_write(sink, bytes_slice(&shown));
    vec_free(&shown);
    vec_free(&line);
}

bool explain_files(const struct search_options *options, struct sink *sink)
{
    bool good = true;
    struct walk walk;
    walk_init(&walk, &options->walk);
    for (struct target target; options->walk.operand_count && !sink->failure && walk_next(&walk, &target);) {
        struct contents contents;
        contents_init(&contents, (struct opening){&options->walk}, &options->reading.rules, &target,
                      target_name(options, &target));
        for (enum content content; !sink->failure && (content = contents_next(&contents)) != CONTENT_NONE;) {
            if (content == CONTENT_FILE)
                explain_file(options, &contents, sink);
            const char *fault = content == CONTENT_FILE ? contents.source->error->message : contents.fault;
            if (*fault && !options->files.hides_faults)
                sink_message(sink, "%s: %s", contents.name, fault);
            good &= content == CONTENT_WARNING || !*fault;
        }
        contents_close(&contents);
    }
    walk_free(&walk);
    return good;
}
