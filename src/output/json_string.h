/* Text as a string of JSON. */
#pragma once

#include "base/bytes.h"

/* With its quotes. A byte that is not UTF-8 becomes U+FFFD. DEL and the C1 controls are escaped too, so that
 * JSON sent to a terminal cannot drive it. */
void json_string_append(byte_vec *out, struct slice text);
