#include "cli/help.h"

#include "cli/option_table.h"

enum { HELP_COLUMN = 28 };

static const char opening[] =
    "Print the lines of each FILE, or of standard input, that match a pattern.\n"
    "\n"
    "Examples:\n"
    "  kgrep -i 'timed? ?out' app.log             lines that match, in either case\n"
    "  kgrep -r --since 1h ERROR /var/log         the last hour, in rotated files too\n"
    "  kgrep --record Exception app.log           each exception with its stack trace\n"
    "  kgrep -o --tally '(\\d+\\.){3}\\d+' auth.log  the commonest addresses first\n"
    "  kgrep --histogram WARN app.log             warnings over time, as a chart\n"
    "  kgrep --where 'status>=500' access.log     by a field, in JSON and logfmt too\n"
    "  kgrep --templates ERROR app.log            each kind of error, with its count\n";

static const char *const commonest[] = {"-i", "-v",      "-r",      "-n",       "-c",      "-o",
                                        "-C", "--since", "--where", "--pretty", "--tally", "--follow"};

static const char *const headings[] = {
    [GROUP_PATTERNS] = "Patterns (with no option: POSIX extended, with \\d, (?i), *? and <m,n>)",
    [GROUP_CHOOSING] = "Choosing lines",
    [GROUP_SUMMARIES] = "Summaries",
    [GROUP_SHOWING] = "Showing lines",
    [GROUP_FILES] = "Files",
    [GROUP_READING] = "Reading (compressed, UTF-16 and CRLF files are read as their text)",
    [GROUP_PROGRAM] = "The program",
};

static const char closing[] = "\nThe exit status is 0 if anything is selected, 1 if not, and 2 on trouble.\n"
                              "See also kgrep(1), kgrep-view(1) and kleene(1).\n";

static void append_long_name(byte_vec *out, const struct option_entry *entry, const char *name)
{
    bytes_printf(out, "--%s", name);
    if (entry->argument)
        bytes_printf(out, entry->argument_is_optional ? "[=%s]" : "=%s", entry->argument);
}

static void append_entry(byte_vec *out, const struct option_entry *entry)
{
    size_t line_start = out->count;
    if (entry->letter)
        bytes_printf(out, "  -%c%s", entry->letter, entry->name ? ", " : "");
    else
        bytes_append_string(out, "      ");
    if (entry->name)
        append_long_name(out, entry, entry->name);
    if (entry->alias) {
        bytes_append_string(out, ", ");
        append_long_name(out, entry, entry->alias);
    }
    if (out->count - line_start >= HELP_COLUMN) {
        vec_push(out, '\n');
        line_start = out->count;
    }
    bytes_append_repeated(out, ' ', HELP_COLUMN - (out->count - line_start));
    bytes_printf(out, "%s\n", entry->help);
}

void help_append_options(byte_vec *out, bool (*is_wanted)(const struct option_entry *entry))
{
    for (size_t group = 0; group < COUNT_OF(headings); group++) {
        size_t start = out->count;
        for (const struct option_entry *entry = option_table; entry < option_table + option_count; entry++) {
            if (entry->group != group || !entry->help || (is_wanted && !is_wanted(entry)))
                continue;
            if (out->count == start)
                bytes_printf(out, "\n%s:\n", headings[group]);
            append_entry(out, entry);
        }
    }
}

void help_append(byte_vec *out)
{
    bytes_append_string(out, opening);
    bytes_append_string(out, "\nMost used:\n");
    for (size_t i = 0; i < COUNT_OF(commonest); i++)
        append_entry(out, option_find(slice_of(commonest[i])));
    help_append_options(out, NULL);
    bytes_append_string(out, closing);
}
