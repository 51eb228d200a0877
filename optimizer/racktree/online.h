// SPDX-License-Identifier: MIT
/* Part of racktree.h: the online algorithms. */
#pragma once

#include "tree.h"

/* Self-adjusting networks, which change their links as they serve requests one by one. Rack r has
 * the identifier r + 1 throughout. */
struct rt_online;

enum rt_online_algorithm {
    RT_SPLAYNET,          /* makes the two ends of each request neighbours */
    RT_CENTROID_SPLAYNET, /* (k+1)-SplayNet: 2k - 1 SplayNets around two racks that never move */
    RT_LAZY_SPLAYNET,     /* a fixed tree, now and then replaced by a copy of a hidden SplayNet */
};

/* Which k - 1 consecutive routing elements a rack takes when a rotation moves it down. At k = 2 it
 * always keeps its own, as in the classic SplayNet. */
enum rt_elements {
    RT_LIGHTEST, /* those that take the fewest racks down with it and break the fewest links */
    RT_CENTRED,  /* as many below its identifier as above */
    RT_LEFTMOST,
};

/* Set `size` to sizeof the struct, so that it can grow. Zero is the default of all else but k. */
struct rt_online_options {
    size_t size;
    enum rt_online_algorithm algorithm;
    unsigned k;
    enum rt_elements elements;
    /* RT_LAZY_SPLAYNET copies once the hops since the last copy reach alpha. Unless given, it is
     * 2(n - 1), the most links that a copy can change, so that changes never outweigh routing. */
    bool alpha_given;
    double alpha;
};

/* Since the network was made. Later versions may add fields at the end. */
struct rt_online_totals {
    uint64_t requests;
    uint64_t routing;          /* hops, on the tree as it was before each request */
    uint64_t rotations;        /* k-splays and k-semi-splays, one each; hidden ones too */
    uint64_t links_changed;    /* links present before a request or after it, but not both */
    uint64_t reconfigurations; /* requests that changed any link */
};

/* Starts as the full tree, or as full trees around the two centres. `racks` is at least 1. */
RT_API rt_status rt_online_new(uint32_t racks, const struct rt_online_options *options,
                               struct rt_online **online);
RT_API void rt_online_free(struct rt_online *online);

/* Routes one request and then adjusts, without allocating. One within a rack takes no hops and
 * changes nothing. RT_INVALID if the network lacks either rack. */
RT_API rt_status rt_online_serve(struct rt_online *online, uint32_t src, uint32_t dst);

/* Stays current for as long as the network lives. */
RT_API const struct rt_online_totals *rt_online_totals(const struct rt_online *online);

/* RT_NONE for the root. */
RT_API uint32_t rt_online_parent(const struct rt_online *online, uint32_t rack);

/* As rt_tree_routing, but first..last may also span identifiers that are not in the rack's subtree:
 * its exceptions, for which it forwards to its parent. Every element falls between identifiers. */
RT_API void rt_online_routing(const struct rt_online *online, uint32_t rack,
                              struct rt_routing *routing);

/* Writes up to `capacity` of the rack's exceptions, and returns how many it has. They are
 * identifiers of its ancestors, and change only when a rotation involves the rack itself. There
 * are none at k = 2. */
RT_API size_t rt_online_exceptions(const struct rt_online *online, uint32_t rack,
                                   uint32_t *identifiers, size_t capacity);

/* The neighbour to which `rack` forwards for `destination`, or RT_NONE if they are the same. */
RT_API uint32_t rt_online_next_hop(const struct rt_online *online, uint32_t rack,
                                   uint32_t destination);
