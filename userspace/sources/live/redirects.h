// SPDX-License-Identifier: MIT
/* The filters that send or copy packets from one interface to another, with tc's action mirred. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct redirect {
    uint32_t from, to; /* indexes */
    uint8_t way;       /* WAY_IN or WAY_OUT, at `from` */
};

struct redirects {
    struct redirect *items;
    size_t count, capacity;
};

/* The caller frees `items`. */
struct redirects redirects_read(void);
