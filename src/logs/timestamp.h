/* Finding a timestamp of a given format in a line. */
#pragma once

#include "base/bytes.h"
#include "logs/calendar.h"

enum stamp_format {
    STAMP_NONE,
    STAMP_ISO,     /* 2023-10-10T13:55:36.123Z */
    STAMP_SLASHED, /* 2023/10/10 13:55:36 */
    STAMP_ACCESS,  /* [10/Oct/2023:13:55:36 -0700] */
    STAMP_APACHE,  /* [Sun Dec 04 04:47:44 2005] */
    STAMP_SYSLOG,  /* Dec 10 06:55:46 */
    STAMP_LOGCAT,  /* 03-17 16:13:38.811 */
    STAMP_KLOG,    /* I1018 18:01:47.978 */
    STAMP_EPOCH,   /* 1696946136 */
    STAMP_CUSTOM,  /* by strptime */
};

struct stamp {
    size_t position;
    struct date_time time; /* the month is 0 if a custom format has no date */
};

/* The line's first timestamp of that format. `custom` is for STAMP_CUSTOM. */
bool stamp_find(enum stamp_format format, const char *custom, struct slice line, struct stamp *stamp);
