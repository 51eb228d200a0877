// SPDX-License-Identifier: MIT
/* Keeps the program attached to the interfaces that -i names, as they come and go. */
#pragma once

#include "userspace/sources/live/kernel.h"

struct interfaces;

/* NULL if a name that is no pattern does not exist. Needs no privileges. */
struct interfaces *interfaces_find(const struct capture_options *options);
/* Detaches first. */
void interfaces_free(struct interfaces *interfaces);

int interfaces_attach(struct interfaces *interfaces, struct kernel *kernel);
void interfaces_detach(struct interfaces *interfaces);
bool interfaces_use_clsact(const struct interfaces *interfaces);
uint32_t interfaces_attached(const struct interfaces *interfaces);

/* Says "capturing on ...". */
void interfaces_announce(const struct interfaces *interfaces);

/* When this descriptor is readable, call interfaces_refresh. */
int interfaces_descriptor(const struct interfaces *interfaces);
void interfaces_refresh(struct interfaces *interfaces);

/* Looks for programs that run before ours, of which the kernel sends no notice, and moves ahead.
 * Returns whether it attached anything again. */
bool interfaces_check(struct interfaces *interfaces);

/* Tries again on those that refused the program. */
void interfaces_retry(struct interfaces *interfaces);

/* Whether packets may have passed a named interface uncounted since the last call. Checks first. */
bool interfaces_take_gap(struct interfaces *interfaces);

/* Packets that the attached interfaces have received since they were attached. */
uint64_t interfaces_received(struct interfaces *interfaces);
