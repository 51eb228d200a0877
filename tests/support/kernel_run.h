// SPDX-License-Identifier: MIT
/* Feeds frames to the kernel program through BPF_PROG_TEST_RUN, with no interface involved. */
#pragma once

#include "userspace/sources/live/kernel.h"

#include <linux/bpf.h>

/* The longest that the kernel takes for a test run, with room to spare. */
enum { LONGEST_FRAME = 3000 };

struct frame {
    uint8_t bytes[LONGEST_FRAME];
    uint32_t length;
};

/* Ethernet, IPv4 and UDP to port 9. Addresses are in host order. */
void frame_udp(struct frame *frame, uint32_t src, uint32_t dst, uint16_t src_port,
               uint16_t payload);
/* The same between 2001:db8:1::1 and 2001:db8:2::1. */
void frame_udp6(struct frame *frame, uint16_t src_port, uint16_t payload);

/* capture's defaults. */
struct capture_options default_capture_options(void);

/* Runs `program` so many times, and returns the mean nanoseconds or a negative errno value. Aborts
 * if the program changes the frame or gives a verdict on it. `context` may be NULL. */
int run_frame(int program, const struct frame *frame, const struct __sk_buff *context, int repeat);
