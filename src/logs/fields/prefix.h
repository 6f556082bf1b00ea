/* What other programs put before the line that a program wrote. */
#pragma once

#include "base/bytes.h"

/* The line without "web-1  | " from docker compose, or "[pod/web/app] " from kubectl. */
struct slice prefix_without_container(struct slice line);

/* 2024-05-01T10:00:07.5Z stdout F text, as Kubernetes' container runtimes write. */
struct cri_line {
    struct slice stream, text;
    bool is_partial; /* the text goes on in the stream's next line */
};

bool prefix_read_cri(struct slice line, struct cri_line *cri);

/* The digits of a <34> that starts the line, or an empty text. */
struct slice prefix_priority(struct slice line);

/* "May  1 10:00:07 host program[7]: message", with the time in RFC 3339 or not; or RFC 5424's head. What it
 * lacks is empty. */
struct syslog_head {
    struct slice host, program, pid;
    struct slice message;
};

bool prefix_read_syslog(struct slice line, struct syslog_head *head);

/* The line without any of those. */
struct slice prefix_without_any(struct slice line);
