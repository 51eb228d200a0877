// SPDX-License-Identifier: MIT
/* What turns one wiring into another. Racks are matched by name. */
#pragma once

#include "userspace/model/rewiring.h"

/* Some of a wiring's links, as rising positions in rt_wiring_links. */
struct link_set {
    size_t *positions;
    size_t count;
};

/* All zeros is no change. */
struct change {
    const struct wiring *from, *to;
    uint32_t *rack_in_to;            /* for each rack of `from`; RT_NONE if it leaves */
    uint32_t *rack_in_from;          /* for each rack of `to`; RT_NONE if it is new */
    struct link_set added, removed;  /* of `to`; of `from` */
    const struct rewiring *rewiring; /* the safe steps, where the caller has planned them */
    uint32_t new_racks, leaving_racks, renumbered_racks;
};

/* Borrows both. */
struct change change_between(const struct wiring *from, const struct wiring *to);
void change_clear(struct change *change);

struct rt_link change_removed(const struct change *change, size_t index);

/* What the traffic among the racks that both wirings have costs on each. */
struct change_costs {
    rt_weight before, after;
};

/* `demand` is among the racks of `to`, whose `cost` must be for it. */
struct change_costs change_costs(const struct change *change, const struct rt_demand *demand);

/* Whether a rack of `from` stays, with another identifier. */
bool change_renumbers(const struct change *change, uint32_t rack);
