// SPDX-License-Identifier: MIT
/* IPv4 and IPv6 addresses and prefixes. An address is a prefix of full length. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Has no padding, and unused bytes are 0, so it can be hashed and compared as bytes. */
struct prefix {
    uint8_t version;   /* 4 or 6 */
    uint8_t bytes[16]; /* network order; IPv4 takes the first four */
    uint8_t length;
};

struct prefix_text {
    char text[52];
};

static inline uint8_t prefix_full_length(uint8_t version)
{
    return version == 4 ? 32 : 128;
}

/* Reads 10.1.2.0/24, 10.1.2.3 or 2001:db8::/32, and keeps any host bits. ::ffff:10.1.2.3 is the
 * IPv4 address, as programs that keep both kinds in one column write it. Returns NULL, or why the
 * text is no prefix. */
const char *prefix_parse(const char *text, struct prefix *prefix);

/* The first `length` bits. */
struct prefix prefix_truncate(const struct prefix *prefix, uint8_t length);

/* The bare address at full length, else with /length. */
struct prefix_text prefix_format(const struct prefix *prefix);
