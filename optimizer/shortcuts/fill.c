// SPDX-License-Identifier: MIT
#include "optimizer/shortcuts/fill.h"

#include <stdlib.h>

static bool may_link(const struct rt_panel *panel, uint32_t a, uint32_t b)
{
    return a != b && !rt_panel_links_between(panel, a, b);
}

bool rt_link_heavy_pairs(struct rt_panel *panel, const struct rt_peers *peers, uint32_t reserve,
                         uint32_t max_changes)
{
    size_t count = rt_peers_pairs(peers);
    struct rt_whole_pair *pairs = rt_peers_list_pairs(peers);
    struct rt_ranked *list = calloc(count + 1, sizeof *list);
    uint32_t *spare = calloc(panel->racks, sizeof *spare);
    bool allocated = pairs && list && spare;
    if (allocated) {
        for (uint32_t port = 0; port < panel->ports; port++)
            spare[panel->owner[port]] += rt_panel_is_free(panel, port);
        for (uint32_t i = 0; i < count; i++)
            list[i] = (struct rt_ranked){(double)pairs[i].weight, i};
        rt_rank(list, count);
        for (size_t i = 0; i < count && panel->changes < max_changes; i++) {
            uint32_t a = pairs[list[i].item].a, b = pairs[list[i].item].b;
            if (spare[a] <= reserve || spare[b] <= reserve || !may_link(panel, a, b))
                continue;
            rt_panel_link_racks(panel, a, b);
            spare[a]--;
            spare[b]--;
        }
    }
    free(pairs);
    free(list);
    free(spare);
    return allocated;
}

/* Links each port to the next in the list that it may meet. */
static void link_in_order(struct rt_panel *panel, const struct rt_ranked *list, uint32_t count)
{
    enum { LOOK_AHEAD = 4096 };
    for (uint32_t i = 0; i < count; i++) {
        uint32_t p = list[i].item;
        for (uint32_t j = i + 1; j < count && j < i + LOOK_AHEAD && panel->mate[p] == p; j++) {
            uint32_t q = list[j].item;
            if (panel->mate[q] == q && may_link(panel, panel->owner[p], panel->owner[q]))
                rt_panel_link(panel, p, q, NULL);
        }
    }
}

bool rt_link_at_random(struct rt_panel *panel, const double *heat, double blur,
                       struct rt_random *random)
{
    struct rt_ranked *list = calloc((size_t)panel->ports + 1, sizeof *list);
    if (!list)
        return false;
    uint32_t count = 0;
    for (uint32_t port = 0; port < panel->ports; port++) {
        if (!rt_panel_is_free(panel, port))
            continue;
        double share = rt_random_share(random);
        double key = heat ? (heat[panel->owner[port]] + 1e-9) * (1 + blur * share) : share;
        list[count++] = (struct rt_ranked){key, port};
    }
    rt_rank(list, count);
    link_in_order(panel, list, count);
    free(list);
    return true;
}

static uint32_t list_free_ports(const struct rt_panel *panel, uint32_t rack, struct rt_ranked *list,
                                uint32_t count)
{
    for (uint32_t port = panel->first[rack]; port < panel->first[rack + 1]; port++)
        if (rt_panel_is_free(panel, port))
            list[count++].item = port;
    return count;
}

bool rt_link_around_core(struct rt_panel *panel, const double *heat, uint32_t core, uint32_t gates,
                         struct rt_random *random)
{
    struct rt_ranked *racks = calloc((size_t)panel->racks + panel->ports, sizeof *racks);
    if (!racks)
        return false;
    struct rt_ranked *ports = racks + panel->racks;
    for (uint32_t rack = 0; rack < panel->racks; rack++)
        racks[rack] = (struct rt_ranked){heat[rack], rack};
    rt_rank(racks, panel->racks);
    uint32_t count = 0;
    for (uint32_t i = 0; i < core; i++)
        count = list_free_ports(panel, racks[i].item, ports, count);
    for (uint32_t i = 0; i < count; i++)
        ports[i].key = rt_random_share(random);
    rt_rank(ports, count);
    uint32_t next = gates < count ? count - gates : 0;
    link_in_order(panel, ports, next);
    for (uint32_t i = core; i < panel->racks && next < count; i++) {
        uint32_t port = rt_panel_free_port(panel, racks[i].item);
        if (port == RT_NONE)
            continue;
        rt_panel_link(panel, port, ports[next++].item, NULL);
        count = list_free_ports(panel, racks[i].item, ports, count);
    }
    free(racks);
    return true;
}
