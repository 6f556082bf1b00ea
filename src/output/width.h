/* How many columns of a terminal a text takes. */
#pragma once

#include "base/bytes.h"

/* Colour codes take none, and a tab counts as one. It does not depend on the locale, which a server often
 * lacks. */
size_t text_width(struct slice text, bool utf8);
