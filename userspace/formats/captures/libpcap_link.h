// SPDX-License-Identifier: MIT
/* What libpcap knows of a link type: its name, and how to filter its frames. */
#pragma once

#include "userspace/formats/captures/frame.h"

#include <sys/types.h>

struct link_text {
    char text[256];
};

/* "USB_LINUX (USB with Linux header)" */
struct link_text libpcap_link_name(uint16_t number);

/* False, with the reason, if `expression` is a filter for no usual link type. */
bool frame_filter_valid(const char *expression, struct link_text *reason);

/* A pcap expression, compiled for each link type as it turns up. Start it with the first field. */
struct frame_filter {
    const char *expression;
    struct link_program *programs;
    size_t program_count, program_capacity;
};

/* Moves the frames that match to the front and returns how many they are; -1 if the expression
 * makes no sense for a frame's link type. */
ssize_t frame_filter_apply(struct frame_filter *filter, const char *file, struct frame *frames,
                           size_t count);

void frame_filter_free(struct frame_filter *filter);
