// SPDX-License-Identifier: MIT
/* The link types that captures may have, numbered as at tcpdump.org/linktypes.html. */
#pragma once

#include "userspace/formats/captures/frame.h"

enum { LINK_ETHERNET = 1, LINK_LINUX_SLL = 113, LINK_LINUX_SLL2 = 276 };

/* Moves the cursor past a link header. False if the frame ends first. */
typedef bool link_step(const struct packet_source *frame, struct packet_cursor *at);

struct link_type {
    uint16_t number;
    /* Where the packet parser starts, after `step` has moved it if there is one. */
    struct packet_cursor start;
    link_step *step;
};

/* NULL if racktree cannot read it. */
const struct link_type *link_type_find(uint16_t number);
