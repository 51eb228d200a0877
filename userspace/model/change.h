// SPDX-License-Identifier: MIT
/* What turns one wiring into another. Racks are matched by name. */
#pragma once

#include "userspace/model/wiring.h"

/* Some of a wiring's links, as rising positions in rt_wiring_links. */
struct link_set {
    size_t *positions;
    size_t count;
};

/* All zeros is no change. */
struct change {
    const struct wiring *from, *to;
    uint32_t *rack_in_to;           /* for each rack of `from`; RT_NONE if it leaves */
    struct link_set added, removed; /* of `to`; of `from` */
    uint32_t new_racks, leaving_racks, renumbered_racks;
};

/* Borrows both. */
struct change change_between(const struct wiring *from, const struct wiring *to);
void change_clear(struct change *change);

struct rt_link change_removed(const struct change *change, size_t index);

/* Whether a rack of `from` stays, with another identifier. */
bool change_renumbers(const struct change *change, uint32_t rack);
