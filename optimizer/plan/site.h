// SPDX-License-Identifier: MIT
/* The racks, ports and cables of both wirings as the work goes on, and the steps taken so far. */
#pragma once

#include "common/random.h"
#include "optimizer/racktree.h"

struct rt_cable {
    uint32_t racks[2];
    /* The ports that it holds or is promised, as indices into the site's; or RT_NONE. */
    uint32_t ports[2];
    bool plugged;
    /* It is a link of `to` that has been taken out to lend its ports. That happens only once. */
    bool lent;
    /* It was found to be the only way between racks that stay, and no cycle has closed since. */
    bool cuts;
    /* The mean hops that plugging it would save, or that unplugging it would add. */
    double worth;
};

struct rt_site_port {
    uint32_t number;
    uint32_t holder;   /* the cable that is in it or about to be, or RT_NONE */
    uint32_t promised; /* the cable that must end up in it, or RT_NONE */
};

struct rt_site_neighbour {
    uint32_t rack, cable;
};

struct rt_site_rack {
    /* Where its ports and its neighbours begin, how many it has, and how many there is room for. */
    uint32_t first, ports, degree, room;
    /* Its links of `to` that are not plugged. */
    uint32_t awaited;
    bool stays;
    /* Left by the last search that came here: its mark, the hops, and the cable that it came by. */
    uint32_t mark, hops, via;
};

struct rt_site {
    uint32_t rack_count;
    struct rt_site_rack *racks;
    struct rt_site_port *ports;
    struct rt_site_neighbour *neighbours;

    /* First the links of `to`, in order; up to `lasting` the other links of `from`; then temporary
     * ones. */
    struct rt_cable *cables;
    uint32_t wanted, lasting, cable_count;

    struct rt_step *steps;
    size_t step_count;
    /* Where the last group begins. Set it to `step_count` to begin another with the next step. */
    size_t group_start;

    uint32_t mark, *queues[2];

    /* Unless its state is 0, ties, and the ways round a link that cuts, are left to chance. */
    struct rt_random chance;
};

/* What a site is made from. Racks are numbered as in the steps. */
struct rt_site_layout {
    const struct rt_wiring *from, *to;
    uint32_t racks;
    const uint32_t *rack_of_from;
    const uint32_t *port_counts;
    uint32_t spare_room; /* how many ports rt_site_add_port can give a rack */
    const struct rt_link_ports *from_ports;
    const struct rt_link_ports *wished; /* or NULL */
};

/* The site before the first step. Either way it is to be freed. */
rt_status rt_site_init(struct rt_site *site, const struct rt_site_layout *layout);
void rt_site_free(struct rt_site *site);

/* Promises each link of `to` its wished ports. False if some link cannot have them. */
bool rt_site_promise(struct rt_site *site, const struct rt_link_ports *wished);

/* Gives the rack one more port. False if there is no room for it. */
bool rt_site_add_port(struct rt_site *site, uint32_t rack);

/* The first link of `to` between two racks, or RT_NONE. */
uint32_t rt_site_find_wanted(const struct rt_site *site, uint32_t a, uint32_t b);

/* Sets whether searches go through the cable. Its ports and the steps stay as they are. */
void rt_site_set_plugged(struct rt_site *site, uint32_t cable, bool plugged);

/* Each is one step. A cable is plugged into ports that it already holds. */
void rt_site_plug(struct rt_site *site, uint32_t cable);
void rt_site_unplug(struct rt_site *site, uint32_t cable);

static inline uint32_t rt_cable_other_end(const struct rt_cable *cable, uint32_t rack)
{
    return cable->racks[0] ^ cable->racks[1] ^ rack;
}

/* ---- Searches through the plugged cables ---- */

/* Lists the racks that `start` reaches, nearest first, and sets their `hops` and `via`. The list is
 * queues[0]; returns its length. */
uint32_t rt_site_reach(struct rt_site *site, uint32_t start);

/* Hops between two racks, or RT_NONE. */
uint32_t rt_site_hops(struct rt_site *site, uint32_t a, uint32_t b);

/* Clears `cuts` of the cables that a new link between two racks would put on a cycle. */
void rt_site_close_cycle(struct rt_site *site, uint32_t a, uint32_t b);

/* Whether the racks that stay would come apart without this plugged cable. */
bool rt_site_needs(struct rt_site *site, uint32_t cable);
