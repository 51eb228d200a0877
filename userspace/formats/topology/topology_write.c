// SPDX-License-Identifier: MIT
/* Topology JSON, version 1, a node to a line. */
#include "userspace/formats/topology/topology.h"
#include "userspace/model/links.h"

#include <stdlib.h>

static void put_identifier(struct json *json, const char *key, const struct rt_tree *tree,
                           uint32_t rack)
{
    if (rack == RT_NONE)
        json_put_text(json, key, NULL);
    else
        json_put_whole(json, key, rt_tree_identifier(tree, rack));
}

static void put_node(struct json *json, const struct topology *topology, uint32_t rack)
{
    const struct rt_tree *tree = topology->tree;
    struct rt_routing routing;
    rt_tree_routing(tree, rack, topology->routing_based, &routing);

    json_break(json);
    json_open_object(json, NULL);
    put_identifier(json, "id", tree, rack);
    json_put_text(json, "name", topology->racks.text[rack]);
    put_identifier(json, "parent", tree, rt_tree_parent(tree, rack));
    json_put_row(json, "range", (double[]){routing.first, routing.last}, 2);
    json_put_row(json, "routing", routing.elements, rt_tree_k(tree) - 1);
    json_open_array(json, "children");
    for (unsigned slot = 0; slot < rt_tree_k(tree); slot++)
        put_identifier(json, NULL, tree, routing.slots[slot]);
    json_close(json);
    json_close(json);
}

void topology_put_link(struct json *json, const char *key, const struct names *racks, uint32_t a,
                       uint32_t b)
{
    json_open_array(json, key);
    json_put_text(json, NULL, racks->text[a]);
    json_put_text(json, NULL, racks->text[b]);
    json_close(json);
}

/* Those that `tree` has and `other` lacks; all if `other` is NULL. */
static void put_links(struct json *json, const char *key, const struct names *racks,
                      const struct rt_tree *tree, const struct rt_tree *other)
{
    size_t count;
    struct link *links = links_not_in(tree, other, &count);
    json_open_array(json, key);
    for (size_t i = 0; i < count; i++)
        topology_put_link(json, NULL, racks, links[i].a, links[i].b);
    json_close(json);
    free(links);
}

void topology_put_changes(struct json *json, const struct names *racks, const struct rt_tree *from,
                          const struct rt_tree *to)
{
    put_links(json, "add", racks, to, from);
    put_links(json, "remove", racks, from, to);
    json_open_array(json, "renumber");
    for (uint32_t rack = 0; rack < rt_tree_racks(from); rack++) {
        if (rt_tree_identifier(from, rack) == rt_tree_identifier(to, rack))
            continue;
        json_open_object(json, NULL);
        json_put_text(json, "name", racks->text[rack]);
        put_identifier(json, "from", from, rack);
        put_identifier(json, "to", to, rack);
        json_close(json);
    }
    json_close(json);
}

void topology_put_members(struct json *json, const struct topology *topology,
                          const struct rt_tree *current)
{
    const struct rt_tree *tree = topology->tree;
    json_put_text(json, "format", "racktree-topology");
    json_put_whole(json, "version", 1);
    json_put_whole(json, "k", rt_tree_k(tree));
    json_put_text(json, "algorithm", topology->algorithm);
    json_put_flag(json, "routing_based", topology->routing_based);
    json_put_text(json, "weight", weight_names[topology->weight]);
    json_break(json);
    json_put_number(json, "cost", topology->cost);
    json_put_number(json, "lower_bound", topology->lower_bound);
    put_identifier(json, "root", tree, rt_tree_root(tree));

    json_break(json);
    json_open_array(json, "nodes");
    for (uint32_t identifier = 1; identifier <= rt_tree_racks(tree); identifier++)
        put_node(json, topology, rt_tree_rack(tree, identifier));
    json_close(json);
    json_break(json);
    put_links(json, "links", &topology->racks, tree, NULL);
    if (!current)
        return;
    json_break(json);
    json_open_object(json, "changes");
    topology_put_changes(json, &topology->racks, current, tree);
    json_close(json);
}

void topology_write(FILE *out, const struct topology *topology, const struct rt_tree *current)
{
    struct json json = {.out = out};
    json_open_object(&json, NULL);
    topology_put_members(&json, topology, current);
    json_close(&json);
}
