// SPDX-License-Identifier: MIT
/* --listen. */
#pragma once

#include "userspace/model/prefix.h"

struct listen_options {
    struct prefix address;
    uint16_t port; /* 0 takes any free one */
    bool given;
};
