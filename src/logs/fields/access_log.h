/* The common and the combined log format of web servers, after any prefix:
 *
 *   ip - user [time] "method path protocol" status bytes "referer" "agent" */
#pragma once

#include "logs/fields/field.h"

enum access_field {
    ACCESS_IP,
    ACCESS_USER,
    ACCESS_METHOD,
    ACCESS_PATH,
    ACCESS_PROTOCOL,
    ACCESS_STATUS,
    ACCESS_BYTES,
    ACCESS_REFERER,
    ACCESS_AGENT,
    ACCESS_FIELD_COUNT
};

extern const char *const access_field_names[ACCESS_FIELD_COUNT];

/* Every such line has this text. */
#define ACCESS_LOG_SIGN "] \""

/* Returns a bit for each field that the line has, and sets the values of those. */
unsigned access_log_read(struct slice line, struct field fields[ACCESS_FIELD_COUNT]);
