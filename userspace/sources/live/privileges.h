// SPDX-License-Identifier: MIT
/* The capabilities of the calling thread. */
#pragma once

#include <stdint.h>
#include <sys/capability.h>

#define CAPABILITY(name) (UINT64_C(1) << (name))

/* Puts to use those that loading and attaching need, or names the missing ones. */
int privileges_acquire(void);

/* Stops using all but `kept`. They can still be taken up again. */
int privileges_suspend(uint64_t kept);

/* Gives up all but `kept` for good. The bounding set stays, for the programs that root runs. */
int privileges_drop(uint64_t kept);
