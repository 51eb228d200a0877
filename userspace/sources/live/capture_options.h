// SPDX-License-Identifier: MIT
/* What to capture, and with how much kernel memory. */
#pragma once

#include "bpf/facts.h"
#include "userspace/base/text_list.h"

#include <stdbool.h>
#include <stdint.h>

enum capture_direction { CAPTURE_EGRESS, CAPTURE_INGRESS, CAPTURE_BOTH };
enum attach_method { ATTACH_AUTO, ATTACH_TCX, ATTACH_CLSACT };

struct capture_options {
    struct text_list interfaces; /* each a comma-separated list of names and patterns */
    enum capture_direction direction;
    int64_t duration; /* 0 is until a stop request */
    enum attach_method attach;
    unsigned max_flows, max_pairs; /* in one window */
    bool tuned;                    /* an option other than -i was on the command line */
    bool without_array;            /* for the benchmark: leaves every flow to the hash maps */

    /* Set by the command, to keep the capabilities for these once attached. */
    bool binds_low_port, ends_children;
};

/* The direction as WAY_IN, WAY_OUT or both. */
static inline uint8_t capture_ways(const struct capture_options *options)
{
    return (options->direction != CAPTURE_EGRESS ? WAY_IN : 0) |
           (options->direction != CAPTURE_INGRESS ? WAY_OUT : 0);
}
