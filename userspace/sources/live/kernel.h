// SPDX-License-Identifier: MIT
/* The loaded kernel program and its maps. */
#pragma once

#include "bpf/maps.h"
#include "userspace/model/counting_options.h"
#include "userspace/sources/live/capture_options.h"
#include "userspace/sources/live/paths.h"

struct kernel;

/* Takes `racks` over, even on a failure, when it is NULL. */
struct kernel *kernel_load(const struct capture_options *options,
                           const struct counting_options *counting, struct rack_map *racks);
void kernel_free(struct kernel *kernel);

/* The descriptor of the program for a hook in a captured direction, or at Ethernet's egress. */
int kernel_program(const struct kernel *kernel, bool egress, bool ethernet);

/* Whether the maps answer this thread, which before Linux 5.19 takes CAP_BPF. */
bool kernel_reachable(const struct kernel *kernel);

/* Moves everything counted since the last call into `window` and `tally`. Counting goes on
 * meanwhile, and each packet belongs to exactly one call. */
int kernel_collect(struct kernel *kernel, struct window *window, struct tally *tally);

/* Puts other racks in force, all at once, and takes them over. On a failure the old ones stay. */
int kernel_replace_racks(struct kernel *kernel, struct rack_map *racks);

/* Tells the program how packets can cross the watched interfaces, in place of what it knew. */
int kernel_set_paths(struct kernel *kernel, const struct paths *paths);
