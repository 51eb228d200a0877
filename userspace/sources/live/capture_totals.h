// SPDX-License-Identifier: MIT
/* What became of every packet that a collector saw. */
#pragma once

#include "bpf/maps.h"
#include "userspace/sources/live/capture_options.h"

#include <stdint.h>

/* "pairs_full", "no_memory", "map_error". */
extern const char *const loss_cause_names[LOSS_CAUSES];

struct capture_totals {
    uint64_t packets, bytes; /* in the windows, (other) and (lost) included */
    uint64_t other_packets;  /* with an end in (other) */
    uint64_t opened_packets; /* counted by the header inside a tunnel */
    uint64_t lost_packets[LOSS_CAUSES], lost_bytes[LOSS_CAUSES];

    /* Left out of the windows. */
    uint64_t frames_without_ip;
    uint64_t malformed_frames;
    uint64_t duplicate_packets; /* counted already on another watched interface */

    uint64_t untracked_flows; /* found no room in the flow table, so may have counted again */
    uint64_t windows, incomplete_windows;
    uint64_t reloads, failed_reloads; /* of the racks file */
    uint32_t interfaces;              /* attached now */
};

struct window;

/* Adds a closed window, and what the kernel tallied beside it. */
void capture_totals_add(struct capture_totals *totals, const struct window *window,
                        const struct tally *tally);

/* Warns of what a window lost or may have counted twice, with the cure. */
void capture_warn_of_losses(const struct window *window, const struct tally *tally,
                            const struct capture_options *options);

void capture_summarize(const struct capture_totals *totals, bool decap);
