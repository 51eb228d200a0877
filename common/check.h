// SPDX-License-Identifier: MIT
/* `assert` is for invariants that cost nothing to check, and stays on in releases. */
#pragma once

#include <assert.h>

/* For those that take real work, or lie on a hot path. Only the test builds evaluate them. */
#ifdef RACKTREE_COSTLY_CHECKS
#define assert_costly(invariant) assert(invariant)
#else
#define assert_costly(invariant) ((void)sizeof(!(invariant)))
#endif
