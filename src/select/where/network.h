/* Networks of addresses, such as 10.0.0.0/8 and 2001:db8::/32. */
#pragma once

#include "base/bytes.h"

/* IPv4 is held as IPv6 maps it, which is also how a server that listens on both writes it. */
struct network {
    uint8_t bytes[16];
    unsigned bits;
};

bool network_read(struct slice text, struct network *network);

/* The address may have a port or a zone. False if the text is not an address. */
bool network_has(const struct network *network, struct slice address);
