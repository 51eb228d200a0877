// SPDX-License-Identifier: MIT
/* Named racks and the links between them, with a search tree inside. A bare tree is the wiring that
 * has no other link. */
#pragma once

#include "userspace/model/window.h"

/* Of a rack, and the highest number of one. */
enum { MAX_PORTS = 1000000 };

struct wiring {
    struct names racks; /* by the graph's rack numbers */
    struct rt_wiring *graph;
    uint32_t *ports; /* how many each rack has; NULL is k + 1 for all */
    /* The ports that each of rt_wiring_links holds. NULL, or a 0, where that is not known. */
    struct rt_link_ports *link_ports;

    /* How it was made, and what it cost then. */
    char algorithm[32];
    bool routing_based;
    enum weight_kind weight;
    rt_weight cost, lower_bound;
};

/* Links as a file lists them, which need not join all their racks. All zeros is an empty list. */
struct link_list {
    struct names racks;
    struct rt_link *links;
    struct rt_link_ports *ports; /* for each link; may be NULL */
    size_t count;
};

static inline const struct rt_tree *wiring_tree(const struct wiring *wiring)
{
    return rt_wiring_tree(wiring->graph);
}

size_t wiring_link_count(const struct wiring *wiring);
size_t wiring_shortcut_count(const struct wiring *wiring);

/* Whether it is a search tree with routing arrays, and nothing more. */
bool wiring_is_bare(const struct wiring *wiring);

/* Whether it came from a list of links, and not from an algorithm. */
bool wiring_is_given(const struct wiring *wiring);

uint32_t wiring_ports(const struct wiring *wiring, uint32_t rack);
uint32_t wiring_ports_used(const struct wiring *wiring, uint32_t rack);

/* Makes `ports` NULL if that says the same. */
void wiring_drop_usual_ports(struct wiring *wiring);

/* The k that suits the ports of a typical rack, where a few spines have more. */
unsigned wiring_usual_k(const struct wiring *wiring);

/* `link_ports` with the unknown ones numbered, to be freed. */
struct rt_link_ports *wiring_numbered_ports(const struct wiring *wiring);

/* Sets `link_ports` from a list of all its links, in any order and with the ends either way round.
 * Fails, naming the file at `path`, if two links hold one port. */
int wiring_take_ports(struct wiring *wiring, const struct link_list *list, const char *path);

/* Fills in the racks and the graph; `k` is as for rt_wiring_from_links. Rack r gets the identifier
 * r + 1, in natural order if the links allow. Returns RT_NONE, or a rack of the list from which no
 * links lead to `*first`. */
uint32_t wiring_from_links(struct wiring *wiring, const struct link_list *list, unsigned k,
                           uint32_t *first);

void wiring_clear(struct wiring *wiring);
void link_list_clear(struct link_list *list);

/* A link's ends as people read them: the parent first, if one is the other's. */
struct rt_link wiring_parent_first(const struct wiring *wiring, struct rt_link link);

/* Sets `cost` and `lower_bound` for a demand over its racks. The bound of a bare tree holds for
 * trees, and any other for all wirings on these ports. */
void wiring_price(struct wiring *wiring, const struct rt_demand *demand);

/* A bare tree as a graph, to be freed. */
struct rt_wiring *graph_of_tree(const struct rt_tree *tree);

rt_weight graph_cost(const struct rt_wiring *graph, const struct rt_demand *demand);
