/* The names of time zones, as they follow a clock. */
#pragma once

#include "base/bytes.h"

enum { LONGEST_ZONE_NAME = 40 };

/* What the local zone is called, found at the first need. A zeroed one has not been asked. */
struct local_zone {
    bool is_loaded;
    char place[LONGEST_ZONE_NAME]; /* such as Europe/Berlin */
    struct {
        char name[8];
        int offset;
    } seasons[2];
};

enum zone_meaning {
    ZONE_NONE, /* it is some other word */
    ZONE_LOCAL,
    ZONE_OFFSET,    /* it means just one */
    ZONE_AMBIGUOUS, /* a zone, whose offset cannot be told */
};

/* `offset` is set for ZONE_OFFSET, in seconds east of UTC. The local zone's own names come first. */
enum zone_meaning zone_read(struct local_zone *local, struct slice name, int *offset);

/* Whether the word is a zone's abbreviation anywhere. */
bool zone_is_abbreviation(struct slice name);
