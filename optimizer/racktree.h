// SPDX-License-Identifier: MIT
/* libracktree: k-ary search trees and other wirings with the fewest hops for a given demand.
 *
 * Racks are numbered 0..n-1. A tree also gives each rack an identifier 1..n, which is what packets
 * are forwarded by; rack r has the identifier r + 1 unless the tree was renumbered.
 *
 * A function that can fail returns an rt_status and leaves its outputs alone on failure. The
 * library reads no files or clocks, prints nothing and has no global state. Any number of threads
 * may read an object that none is changing. */
#ifndef RACKTREE_H
#define RACKTREE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RT_VERSION "0.2.0"

#include "racktree/bound.h"
#include "racktree/build.h"
#include "racktree/controller.h"
#include "racktree/demand.h"
#include "racktree/doubles.h"
#include "racktree/online.h"
#include "racktree/plan.h"
#include "racktree/shortcuts.h"
#include "racktree/tree.h"
#include "racktree/wiring.h"

/* The RT_VERSION of the library that is loaded, which may be newer than this header. */
RT_API const char *rt_version(void);

#ifdef __cplusplus
}
#endif

#endif
