/* The lines that web servers and proxies write for each request, after any prefix:
 *
 *   Apache, nginx  ip - user [time] "method path protocol" status bytes "referer" "agent"
 *   Envoy          [time] "request" status flags received bytes ms ms "forwarded-for" "agent" …
 *   HAProxy        ip:port [time] frontend backend/server timers status bytes … "request"
 *   AWS's ELB      … ip:port target seconds seconds seconds status status received bytes "request" "agent" …
 *   IIS            ip, user, date, clock, site, server, address, ms, received, bytes, status, code, method,
 * path, query, IIS's W3C      date clock address method path query port user ip agent [referer] status code
 * code ms
 *
 * Many other programs write a part of the first, or add columns to it. */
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

/* Patterns in native syntax, each with a bar after it. Every such line matches one, even inside a JSON
 * string. */
#define ACCESS_LOG_SIGNS "[]}0-9] \\\\*\"| HTTP/|[A-Z] /|SVC[0-9]|"

struct access_line {
    unsigned found; /* a bit for each field that has been set */
    struct field fields[ACCESS_FIELD_COUNT];
};

/* False if the line is not from an access log. `wanted` has a bit for each field that is needed; the others
 * may be left out. */
bool access_log_read(struct slice line, unsigned wanted, struct access_line *access);

/* Whether the text looks like an IPv4 or IPv6 address, perhaps with a port. */
bool access_log_is_address(struct slice text);
