/* Sources that turn other encodings into UTF-8, and lone CRs into LFs. What cannot be decoded becomes
 * U+FFFD. */
#pragma once

#include "input/source.h"

struct source *recode_utf16(struct source *inner, bool big_endian);

/* `encoding` is any name that iconv knows. If it knows none such, the source fails and says so. */
struct source *recode_iconv(struct source *inner, const char *encoding);
bool recode_knows(const char *encoding);

struct source *recode_crs(struct source *inner);

/* Whether text with no mark starts as UTF-16 of this byte order: valid, mostly ASCII, with a line end
 * and no U+0000. */
bool looks_like_utf16(struct slice start, bool big_endian);
