// SPDX-License-Identifier: MIT
/* The loaded kernel program and its maps. */
#pragma once

#include "bpf/maps.h"
#include "userspace/model/counting_options.h"
#include "userspace/sources/live/capture_options.h"

struct kernel;

/* Takes `racks` over, even on a failure, when it is NULL. */
struct kernel *kernel_load(const struct capture_options *options,
                           const struct counting_options *counting, struct rack_map *racks);
void kernel_free(struct kernel *kernel);

/* The descriptor of the program for a hook, or -1 if that direction is not captured. */
int kernel_program(const struct kernel *kernel, bool egress, bool ethernet);

/* Whether the maps answer this thread, which before Linux 5.19 takes CAP_BPF. */
bool kernel_reachable(const struct kernel *kernel);

/* Moves everything counted since the last call into `window` and `tally`. Counting goes on
 * meanwhile, and each packet belongs to exactly one call. */
int kernel_collect(struct kernel *kernel, struct window *window, struct tally *tally);

/* Puts other racks in force, all at once, and takes them over. On a failure the old ones stay. */
int kernel_replace_racks(struct kernel *kernel, struct rack_map *racks);

/* Tells the program where a watched interface stands; NULL for one no longer watched. */
int kernel_set_place(struct kernel *kernel, uint32_t interface, const struct place *place);
void kernel_set_overlap(struct kernel *kernel, enum overlap overlap);
