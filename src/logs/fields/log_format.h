/* --log-format: a line's layout as nginx writes it. Each $name or ${name} runs up to the fixed text that
 * follows it. */
#pragma once

#include "base/arena.h"
#include "logs/fields/field.h"
#include "syntax/parse.h"

/* A variable, and the fixed text after it. The first item of a format has no variable. */
struct format_item {
    struct slice name, text;
    bool is_glued; /* it touches another variable, so its own value cannot be told */
};

struct log_format {
    VEC(struct format_item) parts;
};

/* A zeroed one is empty. It borrows the formats' texts. */
struct log_formats {
    VEC(struct log_format) all;
    struct arena arena;
};

bool log_formats_add(struct log_formats *formats, struct slice text, struct syntax_error *error);
void log_formats_free(struct log_formats *formats);

/* The first item with that name in any of the formats, or NULL. */
const struct format_item *log_formats_find_name(const struct log_formats *formats, struct slice name);

/* The first format that fits the whole line, or else the first that fits its start; or NULL. */
const struct log_format *log_formats_choose(const struct log_formats *formats, struct slice line);

/* Finds a variable's value in a line that the format fits. */
bool log_format_find(const struct log_format *format, struct slice line, struct slice name,
                     struct field *field);
