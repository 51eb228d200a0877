// SPDX-License-Identifier: MIT
/* One direction of one interface, and the two ways to attach a program to it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct hook {
    uint32_t interface;
    bool egress;
    int program;

    int link;                  /* under tcx */
    uint32_t handle, priority; /* under clsact */
};

struct hook_method {
    const char *name;
    /* Attaches ahead of other programs. Returns NULL, or why it could not. */
    const char *(*attach)(struct hook *hook);
    /* False if the program has been removed, or attaching it again would put it further ahead. */
    bool (*holds)(const struct hook *hook);
    void (*detach)(struct hook *hook);
};

extern const struct hook_method tcx_method, clsact_method;

/* Whether the kernel has tcx, as from Linux 6.6. Attaches nothing. */
bool tcx_available(int program);

/* Removes the filters that collectors left behind when they were killed. */
void clsact_remove_stale_filters(void);
