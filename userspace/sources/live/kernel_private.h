// SPDX-License-Identifier: MIT
/* What the files behind kernel.h share. */
#pragma once

#include "userspace/sources/live/kernel.h"

#include <bpf/libbpf.h>

/* The analyzer takes it that no function of a system header frees memory. */
#ifdef __clang_analyzer__
#define bpf_object__destroy_skeleton free
#endif

#include <racktree.skel.h>

struct kernel {
    struct racktree_bpf *skeleton;
    struct kernel_settings settings;
    volatile struct kernel_switches *switches;
    struct address_group group;
    size_t max_pairs;

    /* Shared with the kernel. A shelf is the cache and the tally of one CPU in one bank. */
    struct flow_slot *caches, *flow_array;
    struct tally *tallies;
    size_t shelves, slots;

    struct rack_map *racks;
    /* By identifier, from RACK_ID_FIRST_LISTED. Names only join, so a reload changes no meaning. */
    struct names rack_names;
};

/* Returns once no program can still act on what the switches were. */
int kernel_wait_for_programs(const struct kernel *kernel);

/* Keeps libbpf's log for kernel_load_failure, and shows it with -v. */
void kernel_follow_log(void);
/* Reports why loading failed with the errno value `error`, and returns -1. */
int kernel_load_failure(int error);
