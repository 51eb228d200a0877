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

/* From best to worst. */
enum hook_state {
    HOOK_FIRST,     /* no program but a collector's runs before it */
    HOOK_HIDDEN,    /* another does, and attaching again would not change that */
    HOOK_OVERTAKEN, /* another does, and attaching again would put it ahead */
    HOOK_GONE,
};

struct hook_method {
    const char *name;
    /* Attaches ahead of other programs. Returns NULL, or why it could not. */
    const char *(*attach)(struct hook *hook);
    enum hook_state (*state)(const struct hook *hook);
    void (*detach)(struct hook *hook);
};

extern const struct hook_method tcx_method, clsact_method;

/* Whether the kernel has tcx, as from Linux 6.6. Attaches nothing. */
bool tcx_available(int program);

/* Whether a tcx program that is no collector's runs before `program`, an identifier; or at all, if
 * that is 0. */
bool tcx_stranger_ahead(const struct hook *hook, uint32_t program);

/* Removes the filters that collectors left behind when they were killed. */
void clsact_remove_stale_filters(void);
