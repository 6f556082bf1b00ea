/* What other programs put before the line that a program wrote. */
#pragma once

#include "base/bytes.h"

/* The line without docker compose's "web-1  | ", or kubectl's "[pod/web/app] ". */
struct slice prefix_without_container(struct slice line);

/* A line such as "2024-05-01T10:00:07.5Z stdout F text", as Kubernetes' container runtimes write. */
struct cri_line {
    struct slice stream, text;
    bool is_partial; /* the text goes on in the stream's next line */
};

bool prefix_read_cri(struct slice line, struct cri_line *cri);

/* The line without either of those prefixes. */
struct slice prefix_without_runtime(struct slice line);

/* The digits of a <34> that starts the line, or an empty text. */
struct slice prefix_priority(struct slice line);

/* The head of "May  1 10:00:07 host program[7]: message", with the time in RFC 3339 or not; or that of RFC
 * 5424. A member that the line lacks is empty. */
struct syslog_head {
    struct slice host, program, pid;
    struct slice message;
};

bool prefix_read_syslog(struct slice line, struct syslog_head *head);

/* The line without any of those prefixes. */
struct slice prefix_without_any(struct slice line);
