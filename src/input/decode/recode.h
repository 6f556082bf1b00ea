/* Sources that turn other encodings into UTF-8, and lone CRs into LFs. What cannot be decoded becomes
 * U+FFFD. */
#pragma once

#include "input/source.h"

/* With `keeps_holes`, a hole stays long enough to be one, though it decodes to half as many bytes. */
struct source *recode_utf16(struct source *inner, bool big_endian, bool keeps_holes);

/* Whether that decoder has met what looks like a line of single-byte ASCII. */
bool recode_met_narrow_line(const struct source *utf16);

/* `encoding` is any name that iconv knows. For any other, the source fails and says so. */
struct source *recode_iconv(struct source *inner, const char *encoding);
bool recode_knows(const char *encoding, struct error *error);

struct source *recode_crs(struct source *inner);

/* Whether text with no byte-order mark starts as UTF-16 of this byte order: valid, mostly ASCII, with a line
 * end, and with no U+0000 outside holes. */
bool looks_like_utf16(struct slice start, bool big_endian);

/* Whether text with a byte-order mark is not plainly something else, such as binary data or lines of single
 * bytes. */
bool could_be_utf16(struct slice start, bool big_endian, bool nuls_end_lines);
