// SPDX-License-Identifier: MIT
/* Part of racktree.h: the steps that lead from one wiring to another, port by port. */
#pragma once

#include "wiring.h"

/* The ports that a link holds at its racks a and b. They count from 1; 0 is a port not yet known.
 * A wiring has one of these for each of rt_wiring_links, in that order. */
struct rt_link_ports {
    uint32_t a, b;
};

/* Replaces each 0 by the lowest number that is unused at its rack. RT_INVALID if two links hold
 * one port. */
RT_API rt_status rt_wiring_number_ports(const struct rt_wiring *wiring,
                                        struct rt_link_ports *ports);

/* Set `size` to sizeof the struct, so that it can grow. Every pointer may be NULL. */
struct rt_plan_options {
    size_t size;
    /* For each rack of `from`, the same rack in `to`, or RT_NONE if it leaves. By default racks
     * keep their numbers, and those that `to` lacks leave. */
    const uint32_t *rack_in_to;
    /* How many ports each rack of `to` has: by default k + 1, and never fewer than its links in
     * either wiring. They are the ports in use, and then the lowest other numbers. */
    const uint32_t *port_counts;
    /* The ports that the links of `from` hold. */
    const struct rt_link_ports *from_ports;
    /* The ports wished for the links of `to`. The wish is granted whole or not at all: not if it
     * moves a link that stays, or if it costs steps beyond 1.2 for each link that differs. */
    const struct rt_link_ports *to_ports;
    /* Traffic among the racks of `to`. With it, the largest savings come first. */
    const struct rt_demand *demand;
};

enum rt_action { RT_ADD, RT_REMOVE };

/* Racks are numbered as in `to`. Those that leave follow, in the order that `from` gives them. */
struct rt_step {
    enum rt_action action;
    struct rt_link link;
    struct rt_link_ports ports;
    /* The step is undone later, or undoes an earlier one. Such a link is in neither wiring; or,
     * rarely, it is one of `to` that lends its ports for a while and then gets them back. */
    bool temporary;
    /* Counts from 0. The steps of a group have one action, and are safe in any order or at once. */
    uint32_t group;
};

/* After each of its steps the racks that stay are connected, and no port holds two links. A link
 * that stays keeps its ports. */
struct rt_plan;

/* The same arguments always give the same plan. `options` may be NULL. */
RT_API rt_status rt_plan_new(const struct rt_wiring *from, const struct rt_wiring *to,
                             const struct rt_plan_options *options, struct rt_plan **plan);
RT_API void rt_plan_free(struct rt_plan *plan);

RT_API const struct rt_step *rt_plan_steps(const struct rt_plan *plan, size_t *count);
RT_API uint32_t rt_plan_groups(const struct rt_plan *plan);

/* The ports that the links of `to` hold after the last step. */
RT_API const struct rt_link_ports *rt_plan_ports(const struct rt_plan *plan);

/* Where no safe order was found: the ports to add, without which the steps cannot be followed. A
 * rack is listed once for each. A rack with one port, say, cannot move its link. */
struct rt_port {
    uint32_t rack, number;
};
RT_API const struct rt_port *rt_plan_missing_ports(const struct rt_plan *plan, size_t *count);

/* Weight × hops and the weight on the busiest link, by shortest paths. Either is negative where it
 * is not known: while a rack with traffic has no way to the others, and at stages that a large
 * plan passes over to stay quick. */
struct rt_stage {
    double cost, busiest;
};

/* Fills stages[g] for the wiring after g groups, from 0 to rt_plan_groups. `demand` is among the
 * racks of `to`. */
RT_API rt_status rt_plan_stages(const struct rt_plan *plan, const struct rt_demand *demand,
                                struct rt_stage *stages);
