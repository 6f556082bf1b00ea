/* A table for another program to read: as plain tabs, or in a format of --output-format. */
#pragma once

#include "output/page.h"
#include "report/table/cells.h"
#include "report/table/options.h"

/* Set the first three, and zero the rest. */
struct table_writer {
    const struct table_columns *columns;
    enum table_format format;
    const struct line_style *style;
    struct cells cells;
    slice_vec names;
    byte_vec line;
};

/* False, with the error, if the format cannot hold these columns. */
bool table_check_format(const struct table_columns *columns, enum table_format format, struct error *error);

/* It writes nothing if the format has no header. */
void table_write_header(struct table_writer *writer, struct page *page);
void table_write_row(struct table_writer *writer, const struct table_row *row, struct page *page);
void table_writer_free(struct table_writer *writer);
