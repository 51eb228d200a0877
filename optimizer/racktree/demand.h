// SPDX-License-Identifier: MIT
/* Part of racktree.h: statuses, weights, and the traffic between racks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RT_API __attribute__((visibility("default")))

#define RT_MIN_K 2
#define RT_MAX_K 64
/* No rack: the parent of the root, or an empty child slot. */
#define RT_NONE UINT32_MAX

/* Weights and costs are IEEE quadruple precision: whole numbers are exact up to 2^113, so sums of
 * 64-bit byte counts never round, and fractions keep 33 digits. Cast to double to print. */
#ifdef __SIZEOF_FLOAT128__
typedef __float128 rt_weight;
#else
typedef long double rt_weight;
#endif

typedef enum rt_status {
    RT_OK = 0,
    RT_INVALID = -1,           /* an argument is outside its contract */
    RT_NO_MEMORY = -2,         /* an allocation failed */
    RT_TOO_LARGE = -3,         /* the work needs more than `memory_limit` */
    RT_CANCELLED = -4,         /* the progress callback said stop */
    RT_NOT_A_TREE = -5,        /* a cycle, or not exactly one root */
    RT_TOO_MANY_CHILDREN = -6, /* a rack has more than k */
    RT_NOT_A_SEARCH_TREE = -7, /* a subtree's identifiers are not one contiguous run */
    RT_TOO_FEW_CHANGES = -8,   /* no tree was found within `max_changes` of the current one */
    RT_NOT_CONNECTED = -9,     /* the links leave the racks in two pieces or more */
    RT_TOO_FEW_PORTS = -10,    /* the ports cannot connect the racks, or hold the tree */
    RT_CANNOT_KEEP = -11,      /* the links that must stay do not fit the ports */
} rt_status;

RT_API const char *rt_status_text(rt_status status);

struct rt_demand;

/* Traffic between two racks, both directions together; a < b. */
struct rt_pair {
    uint32_t a, b;
    rt_weight weight;
};

/* No traffic among `racks` racks, which may be 0. */
RT_API rt_status rt_demand_new(uint32_t racks, struct rt_demand **demand);
RT_API void rt_demand_free(struct rt_demand *demand);

/* Adds a finite weight >= 0 to a pair. Traffic within a rack crosses no link and is ignored. */
RT_API rt_status rt_demand_add(struct rt_demand *demand, uint32_t src, uint32_t dst,
                               rt_weight weight);

RT_API uint32_t rt_demand_racks(const struct rt_demand *demand);
RT_API rt_weight rt_demand_total(const struct rt_demand *demand);

/* The distinct pairs with a weight above 0, in the order first added. Valid until the next add. */
RT_API const struct rt_pair *rt_demand_pairs(const struct rt_demand *demand, size_t *count);
