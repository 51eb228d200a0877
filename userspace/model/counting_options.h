// SPDX-License-Identifier: MIT
/* What a rack and a window are, for any source. */
#pragma once

#include "bpf/packet_ports.h"
#include "userspace/model/rack_map.h"
#include "userspace/model/window.h"

struct window_length {
    int64_t nanoseconds; /* 0 is the whole input */
    bool given;          /* --window was on the command line; if not, demand files keep their own */
};

/* How packets are counted, live and from a file. */
struct counting_options {
    struct rack_options racks;
    struct window_length window;
    bool decap;
    struct tunnel_ports tunnel_ports;
};
