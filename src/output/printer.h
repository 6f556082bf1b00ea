/* Lines, counts and names as GNU grep prints them. */
#pragma once

#include "output/line.h"
#include "output/page.h"

struct printer {
    const struct line_style *style;
    struct page *page;
    struct slice name;   /* empty if it is not shown */
    struct slice label;  /* goes before all else on a line */
    size_t number_width; /* for -T */
    struct shown_line *shown;
    bool hid_invalid;  /* a line was not printed, because it is not valid text */
    struct slice file; /* the file's name, whether or not it is shown */
    bool leaves_open;  /* the line gets no end, since print_open_end will follow */
    struct pretty *pretty;
};

/* Whether lines, or under -o matches, are printed just as they are. */
bool printer_is_plain(const struct printer *printer);

/* False if the line was not printed, because it is not valid text. */
bool print_line(struct printer *printer, const struct line *line);

/* For a selected line whose end was replaced. The next line continues it, if that is selected and is printed
 * next. */
void print_open_end(const struct printer *printer, const struct line *line, bool was_empty);

/* Call it before a page's lines. It makes the file's name their heading, and clears `name` so that no line
 * repeats it. */
void print_heading(struct printer *printer);

void print_count(const struct printer *printer, uint64_t count);
void print_file_name(const struct printer *printer);

/* Appends the line that separates groups of context. */
void print_separator(byte_vec *out, const struct line_style *style, const char *separator);
