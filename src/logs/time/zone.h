/* The names of time zones, as they follow a clock. */
#pragma once

#include "base/bytes.h"

enum { LONGEST_ZONE_NAME = 40 };

/* The local zone's names, which are looked up when first needed. A zeroed one has not been loaded. */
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
    ZONE_OFFSET,    /* it means one fixed offset */
    ZONE_AMBIGUOUS, /* a zone, whose offset cannot be told */
};

/* `offset` is set for ZONE_OFFSET, in seconds east of UTC. The local zone's own names come first. */
enum zone_meaning zone_read(struct local_zone *local, struct slice name, int *offset);

/* Whether the word is a zone's abbreviation anywhere. */
bool zone_is_abbreviation(struct slice name);
