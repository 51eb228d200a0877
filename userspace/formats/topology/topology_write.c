// SPDX-License-Identifier: MIT
/* Topology JSON, a node to a line: version 1 for a bare tree, which every release reads. */
#include "userspace/formats/topology/steps.h"
#include "userspace/formats/topology/topology.h"

#include <stdlib.h>

static void put_identifier(struct json *json, const char *key, const struct rt_tree *tree,
                           uint32_t rack)
{
    if (rack == RT_NONE)
        json_put_text(json, key, NULL);
    else
        json_put_whole(json, key, rt_tree_identifier(tree, rack));
}

static void put_forwarding(struct json *json, const struct wiring *wiring, uint32_t rack)
{
    const struct rt_tree *tree = wiring_tree(wiring);
    struct rt_routing routing;
    rt_tree_routing(tree, rack, wiring->routing_based, &routing);
    json_put_row(json, "range", (double[]){routing.first, routing.last}, 2);
    json_put_row(json, "routing", routing.elements, rt_tree_k(tree) - 1);
    json_open_array(json, "children");
    for (unsigned slot = 0; slot < rt_tree_k(tree); slot++)
        put_identifier(json, NULL, tree, routing.slots[slot]);
    json_close(json);
}

static void put_node(struct json *json, const struct wiring *wiring, uint32_t rack)
{
    const struct rt_tree *tree = wiring_tree(wiring);
    json_break(json);
    json_open_object(json, NULL);
    put_identifier(json, "id", tree, rack);
    json_put_text(json, "name", wiring->racks.text[rack]);
    put_identifier(json, "parent", tree, rt_tree_parent(tree, rack));
    if (rt_tree_k(tree) <= RT_MAX_K)
        put_forwarding(json, wiring, rack);
    if (wiring->ports)
        json_put_whole(json, "ports", wiring_ports(wiring, rack));
    json_close(json);
}

void topology_put_link(struct json *json, const char *key, const struct wiring *wiring,
                       struct rt_link link)
{
    json_open_array(json, key);
    json_put_text(json, NULL, wiring->racks.text[link.a]);
    json_put_text(json, NULL, wiring->racks.text[link.b]);
    json_close(json);
}

/* All of them if `set` is NULL. */
static void put_links(struct json *json, const char *key, const struct wiring *wiring,
                      const struct link_set *set)
{
    size_t count = 0;
    const struct rt_link *links = wiring ? rt_wiring_links(wiring->graph, &count) : NULL;
    json_open_array(json, key);
    for (size_t i = 0; i < count && (!set || i < set->count); i++)
        topology_put_link(json, NULL, wiring, links[set ? set->positions[i] : i]);
    json_close(json);
}

static void put_shortcuts(struct json *json, const struct wiring *wiring)
{
    size_t count;
    const struct rt_link *shortcuts = rt_wiring_shortcuts(wiring->graph, &count);
    json_break(json);
    json_open_array(json, "shortcuts");
    for (size_t i = 0; i < count; i++)
        topology_put_link(json, NULL, wiring, shortcuts[i]);
    json_close(json);
}

static void put_link_ports(struct json *json, const struct wiring *wiring)
{
    struct rt_link_ports *ports = wiring_numbered_ports(wiring);
    json_break(json);
    json_open_array(json, "link_ports");
    for (size_t i = 0, count = wiring_link_count(wiring); i < count; i++)
        json_put_row(json, NULL, (double[]){ports[i].a, ports[i].b}, 2);
    json_close(json);
    free(ports);
}

void topology_put_change(struct json *json, const struct change *change)
{
    put_links(json, "add", change->to, &change->added);
    put_links(json, "remove", change->from, &change->removed);
    json_open_array(json, "renumber");
    for (uint32_t rack = 0, listed = 0; listed < change->renumbered_racks; rack++) {
        if (!change_renumbers(change, rack))
            continue;
        listed++;
        json_open_object(json, NULL);
        json_put_text(json, "name", change->from->racks.text[rack]);
        put_identifier(json, "from", wiring_tree(change->from), rack);
        put_identifier(json, "to", wiring_tree(change->to), change->rack_in_to[rack]);
        json_close(json);
    }
    json_close(json);
    if (change->leaving_racks == 0)
        return;
    json_open_array(json, "retire");
    for (uint32_t rack = 0; rack < change->from->racks.count; rack++)
        if (change->rack_in_to[rack] == RT_NONE)
            json_put_text(json, NULL, change->from->racks.text[rack]);
    json_close(json);
}

void topology_put_members(struct json *json, const struct wiring *wiring,
                          const struct change *change)
{
    const struct rt_tree *tree = wiring_tree(wiring);
    json_put_text(json, "format", "racktree-topology");
    json_put_whole(json, "version", wiring_is_bare(wiring) ? 1 : 2);
    json_put_whole(json, "k", rt_tree_k(tree));
    json_put_text(json, "algorithm", wiring->algorithm);
    json_put_flag(json, "routing_based", wiring->routing_based);
    json_put_text(json, "weight", weight_names[wiring->weight]);
    json_break(json);
    json_put_number(json, "cost", wiring->cost);
    json_put_number(json, "lower_bound", wiring->lower_bound);
    put_identifier(json, "root", tree, rt_tree_root(tree));

    json_break(json);
    json_open_array(json, "nodes");
    for (uint32_t identifier = 1; identifier <= rt_tree_racks(tree); identifier++)
        put_node(json, wiring, rt_tree_rack(tree, identifier));
    json_close(json);
    json_break(json);
    put_links(json, "links", wiring, NULL);
    put_link_ports(json, wiring);
    if (!wiring_is_bare(wiring))
        put_shortcuts(json, wiring);
    if (!change || !change->from)
        return;
    json_break(json);
    json_open_object(json, "changes");
    topology_put_change(json, change);
    if (change->rewiring)
        steps_put_json(json, change->rewiring);
    json_close(json);
}

void topology_write(FILE *out, const struct wiring *wiring, const struct change *change)
{
    struct json json = {.out = out};
    json_open_object(&json, NULL);
    topology_put_members(&json, wiring, change);
    json_close(&json);
}
