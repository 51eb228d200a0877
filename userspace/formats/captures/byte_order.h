// SPDX-License-Identifier: MIT
/* Numbers in a stated byte order, at any alignment. */
#pragma once

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline uint16_t read16(const uint8_t *bytes, bool big_endian)
{
    uint16_t raw;
    memcpy(&raw, bytes, sizeof raw);
    return big_endian ? be16toh(raw) : le16toh(raw);
}

static inline uint32_t read32(const uint8_t *bytes, bool big_endian)
{
    uint32_t raw;
    memcpy(&raw, bytes, sizeof raw);
    return big_endian ? be32toh(raw) : le32toh(raw);
}

static inline uint64_t read64(const uint8_t *bytes, bool big_endian)
{
    uint64_t raw;
    memcpy(&raw, bytes, sizeof raw);
    return big_endian ? be64toh(raw) : le64toh(raw);
}
