/* Archives, known by their first bytes. */
#pragma once

#include "base/bytes.h"

/* "tar", "zip", "7z", "cpio", or NULL. */
const char *archive_format_of(struct slice start);
