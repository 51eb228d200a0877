// SPDX-License-Identifier: MIT
/* The compressed formats that a stream undoes, behind one interface. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { COMPRESSION_MAGIC_BYTES = 10 };

struct inflation {
    const uint8_t *in;
    uint8_t *out;
    size_t in_size, out_size;
    size_t consumed, produced;
    bool whole; /* the input so far ends where a member does */
};

struct compression {
    const char *name;
    bool (*matches)(const uint8_t *magic);
    void *(*open)(void);
    /* Sets the last three fields of `step`. Returns NULL, or what is wrong with the data. */
    const char *(*inflate)(void *state, struct inflation *step);
    void (*close)(void *state);
    int filter; /* in place of those three: libarchive's, for an unpacker */
};

/* The format that starts with these COMPRESSION_MAGIC_BYTES, or NULL. */
const struct compression *compression_of(const uint8_t *magic);
