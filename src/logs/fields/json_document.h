/* Telling a JSON document from a log of JSON lines, whose fields can be read as they stand. */
#pragma once

#include "base/bytes.h"

enum json_layout {
    JSON_IN_LINES,    /* or it is not JSON */
    JSON_DOCUMENT,    /* an array, or a value that is spread over lines */
    JSON_LONE_OBJECT, /* one line that holds a list of objects: a document, if no line follows */
};

/* Judges by a file's first lines. `key` is set to the first top-level key that holds a list of objects, or to
 * an empty text. */
enum json_layout json_layout_of(struct slice lines, struct slice *key);
