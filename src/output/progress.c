#include "output/progress.h"

#include "base/clock.h"

void totals_add(struct totals *totals, const struct totals *more)
{
    totals->files += more->files;
    totals->files_selected += more->files_selected;
    totals->bytes += more->bytes;
    totals->bytes_printed += more->bytes_printed;
    totals->selected += more->selected;
    totals->matches += more->matches;
}

static void append_size(byte_vec *out, double bytes)
{
    char text[8] = "";
    system_format_size(text, (int64_t)bytes);
    bytes_append_string(out, text);
}

static double per_second(uint64_t count, int64_t nanoseconds)
{
    return (double)count * SECOND / (double)(nanoseconds + 1000);
}

void progress_append(byte_vec *out, uint64_t done, uint64_t total, int64_t nanoseconds, size_t width)
{
    enum { LONGEST_BAR = 40, SHORTEST_BAR = 10 };
    double share = done < total ? (double)done / (double)total : 1;
    byte_vec figures = {0};
    bytes_printf(&figures, "%3d%%", (int)(100 * share));
    size_t percent = figures.count;
    bytes_append_string(&figures, " of ");
    append_size(&figures, (double)total);
    bytes_append_string(&figures, ", ");
    append_size(&figures, per_second(done, nanoseconds));
    bytes_append_string(&figures, "/s");

    /* The line must not wrap, even when the terminal echoes ^C after it. */
    width = size_max(width, 3) - 2;
    if (figures.count + SHORTEST_BAR + 4 > width)
        figures.count = size_min(percent, width - 1);
    if (figures.count + 4 < width) {
        size_t length = size_min(width - figures.count - 4, LONGEST_BAR);
        size_t filled = (size_t)(share * (double)length);
        vec_push(out, '[');
        bytes_append_repeated(out, '#', filled);
        bytes_append_repeated(out, '.', length - filled);
        bytes_append_string(out, "] ");
    }
    bytes_append(out, figures.items, figures.count);
    vec_free(&figures);
}

static void append_count(byte_vec *out, uint64_t count, const char *noun)
{
    bytes_printf(out, "%ju %s%s", (uintmax_t)count, noun, count == 1 ? "" : "s");
}

void totals_append(byte_vec *out, const struct totals *totals, const char *unit)
{
    append_count(out, totals->files, "file");
    bytes_append_string(out, ", ");
    append_count(out, totals->bytes, "byte");
    bytes_append_string(out, " searched, ");
    append_count(out, totals->selected, unit);
    bytes_printf(out, " selected, %.3f seconds, ", (double)totals->nanoseconds / SECOND);
    append_size(out, per_second(totals->bytes, totals->nanoseconds));
    bytes_append_string(out, "/s");
}
