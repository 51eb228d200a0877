// SPDX-License-Identifier: MIT
#include "userspace/model/prefix.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *prefix_parse(const char *text, struct prefix *prefix)
{
    char address[INET6_ADDRSTRLEN];
    size_t address_length = strcspn(text, "/");
    if (address_length >= sizeof address)
        return "it is too long for an address";
    memcpy(address, text, address_length);
    address[address_length] = '\0';

    struct prefix read = {.version = strchr(address, ':') ? 6 : 4};
    if (inet_pton(read.version == 4 ? AF_INET : AF_INET6, address, read.bytes) != 1)
        return read.version == 4
                   ? "an IPv4 address is four numbers from 0 to 255, without leading zeros"
                   : "an IPv6 address is eight groups of up to four hex digits, or fewer with ::";

    read.length = prefix_full_length(read.version);
    if (text[address_length] == '/') {
        const char *digits = text + address_length + 1;
        if (*digits == '\0' || digits[strspn(digits, "0123456789")] != '\0')
            return "the length after / must be a number of bits";
        unsigned long length = strtoul(digits, NULL, 10);
        if (length > read.length)
            return read.version == 4 ? "an IPv4 length is at most 32"
                                     : "an IPv6 length is at most 128";
        read.length = (uint8_t)length;
    }
    static const uint8_t mapped[12] = {[10] = 0xff, 0xff};
    *prefix = read;
    if (read.length >= 8 * sizeof mapped && memcmp(read.bytes, mapped, sizeof mapped) == 0) {
        *prefix =
            (struct prefix){.version = 4, .length = (uint8_t)(read.length - 8 * sizeof mapped)};
        memcpy(prefix->bytes, read.bytes + sizeof mapped, sizeof read.bytes - sizeof mapped);
    }
    return NULL;
}

struct prefix prefix_truncate(const struct prefix *prefix, uint8_t length)
{
    struct prefix shorter = {.version = prefix->version, .length = length};
    memcpy(shorter.bytes, prefix->bytes, length / 8);
    if (length % 8)
        shorter.bytes[length / 8] = prefix->bytes[length / 8] & (uint8_t)(0xff00 >> length % 8);
    return shorter;
}

struct prefix_text prefix_format(const struct prefix *prefix)
{
    struct prefix_text result;
    inet_ntop(prefix->version == 4 ? AF_INET : AF_INET6, prefix->bytes, result.text,
              sizeof result.text);
    size_t used = strlen(result.text);
    if (prefix->length != prefix_full_length(prefix->version))
        snprintf(result.text + used, sizeof result.text - used, "/%u", prefix->length);
    return result;
}
