#include "select/where/network.h"

#include "base/ascii.h"

#include <arpa/inet.h>
#include <sys/socket.h>

enum { IPV4_BITS = 32, IPV6_BITS = 128, IPV4_START = (IPV6_BITS - IPV4_BITS) / 8 };

/* Returns 32 for IPv4, 128 for IPv6, or 0 if the text is not an address. */
static unsigned read_address(struct slice text, uint8_t bytes[static 16])
{
    char string[INET6_ADDRSTRLEN];
    if (text.size >= sizeof string || memchr(text.bytes, 0, text.size))
        return 0;
    memcpy(string, text.bytes, text.size);
    string[text.size] = '\0';
    memset(bytes, 0, IPV4_START);
    bytes[IPV4_START - 2] = bytes[IPV4_START - 1] = 0xff;
    if (inet_pton(AF_INET, string, bytes + IPV4_START) == 1)
        return IPV4_BITS;
    return inet_pton(AF_INET6, string, bytes) == 1 ? IPV6_BITS : 0;
}

bool network_read(struct slice text, struct network *network)
{
    size_t slash = line_start(text.bytes, 0, text.size, '/');
    unsigned most = slash ? read_address((struct slice){text.bytes, slash - 1}, network->bytes) : 0;
    unsigned bits = 0;
    for (size_t at = slash; at < text.size && bits <= most; at++)
        bits = ascii_is_digit(text.bytes[at]) ? 10 * bits + text.bytes[at] - '0' : most + 1;
    network->bits = IPV6_BITS - most + bits;
    return most && slash < text.size && bits <= most;
}

/* The address in 10.0.0.1:80, [::1]:80 or fe80::1%eth0, or the first of a list such as X-Forwarded-For's. */
static struct slice bare_address(struct slice text)
{
    text = slice_trimmed(text, "[", "");
    const uint8_t *colon = memchr(text.bytes, ':', text.size);
    bool is_ipv4 = colon && memchr(text.bytes, '.', (size_t)(colon - text.bytes));
    size_t size = 0;
    while (size < text.size && !ascii_among(text.bytes[size], is_ipv4 ? ":," : "]%,"))
        size++;
    return (struct slice){text.bytes, size};
}

bool network_has(const struct network *network, struct slice address)
{
    uint8_t bytes[sizeof network->bytes];
    size_t whole = network->bits / 8;
    return read_address(bare_address(address), bytes) && memcmp(bytes, network->bytes, whole) == 0 &&
           (network->bits % 8 == 0 || (bytes[whole] ^ network->bytes[whole]) >> (8 - network->bits % 8) == 0);
}
