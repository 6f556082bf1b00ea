/* Whether a text is strictly valid JSON, by RFC 8259. Fields are read more leniently than that. */
#pragma once

#include "base/bytes.h"

bool json_is_valid(struct slice text);
