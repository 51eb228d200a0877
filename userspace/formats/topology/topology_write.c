// SPDX-License-Identifier: MIT
/* Topology JSON, version 1. Written directly, a node to a line: jansson's numbers stop at 64 bits,
 * and costs do not. */
#include "userspace/base/escape.h"
#include "userspace/base/number.h"
#include "userspace/model/links.h"
#include "userspace/model/topology.h"

#include <stdlib.h>

static void write_identifier(FILE *out, const struct rt_tree *tree, uint32_t rack)
{
    if (rack == RT_NONE)
        fputs("null", out);
    else
        fprintf(out, "%u", rt_tree_identifier(tree, rack));
}

static void write_node(FILE *out, const struct topology *topology, uint32_t rack)
{
    const struct rt_tree *tree = topology->tree;
    struct rt_routing routing;
    rt_tree_routing(tree, rack, topology->routing_based, &routing);

    fprintf(out, "{\"id\": %u, \"name\": ", rt_tree_identifier(tree, rack));
    escape_json(out, topology->racks.text[rack]);
    fputs(", \"parent\": ", out);
    write_identifier(out, tree, rt_tree_parent(tree, rack));
    fprintf(out, ", \"range\": [%u, %u], \"routing\": [", routing.first, routing.last);
    for (unsigned i = 0; i + 1 < rt_tree_k(tree); i++) {
        uint32_t whole = (uint32_t)routing.elements[i];
        fprintf(out, "%s%u%s", i ? ", " : "", whole, routing.elements[i] > whole ? ".5" : "");
    }
    fputs("], \"children\": [", out);
    for (unsigned slot = 0; slot < rt_tree_k(tree); slot++) {
        fputs(slot ? ", " : "", out);
        write_identifier(out, tree, routing.slots[slot]);
    }
    fputs("]}", out);
}

void topology_write_links(FILE *out, const struct names *racks, const struct rt_tree *tree,
                          const struct rt_tree *other)
{
    size_t count;
    struct link *links = links_not_in(tree, other, &count);
    fputc('[', out);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", [" : "[", out);
        escape_json(out, racks->text[links[i].a]);
        fputs(", ", out);
        escape_json(out, racks->text[links[i].b]);
        fputc(']', out);
    }
    fputc(']', out);
    free(links);
}

void topology_write_renumbered(FILE *out, const struct topology *topology,
                               const struct rt_tree *current)
{
    const char *separator = "";
    fputc('[', out);
    for (uint32_t rack = 0; rack < rt_tree_racks(current); rack++) {
        uint32_t from = rt_tree_identifier(current, rack);
        uint32_t to = rt_tree_identifier(topology->tree, rack);
        if (from == to)
            continue;
        fprintf(out, "%s{\"name\": ", separator);
        escape_json(out, topology->racks.text[rack]);
        fprintf(out, ", \"from\": %u, \"to\": %u}", from, to);
        separator = ", ";
    }
    fputc(']', out);
}

void topology_write_members(FILE *out, const struct topology *topology,
                            const struct rt_tree *current)
{
    const struct rt_tree *tree = topology->tree;
    fprintf(out, "\"format\": \"racktree-topology\", \"version\": 1, \"k\": %u, \"algorithm\": ",
            rt_tree_k(tree));
    escape_json(out, topology->algorithm);
    fprintf(out, ", \"routing_based\": %s, \"weight\": \"%s\",\n",
            topology->routing_based ? "true" : "false", weight_names[topology->weight]);
    fprintf(out,
            " \"cost\": %s, \"lower_bound\": %s, \"root\": ", number_plain(topology->cost).text,
            number_plain(topology->lower_bound).text);
    write_identifier(out, tree, rt_tree_root(tree));

    fputs(",\n \"nodes\": [", out);
    for (uint32_t identifier = 1; identifier <= rt_tree_racks(tree); identifier++) {
        fputs(identifier > 1 ? ",\n  " : "\n  ", out);
        write_node(out, topology, rt_tree_rack(tree, identifier));
    }
    fputs("],\n \"links\": ", out);
    topology_write_links(out, &topology->racks, tree, NULL);
    if (!current)
        return;
    fputs(",\n \"changes\": {\"add\": ", out);
    topology_write_links(out, &topology->racks, tree, current);
    fputs(",\n  \"remove\": ", out);
    topology_write_links(out, &topology->racks, current, tree);
    fputs(",\n  \"renumber\": ", out);
    topology_write_renumbered(out, topology, current);
    fputc('}', out);
}

void topology_write(FILE *out, const struct topology *topology, const struct rt_tree *current)
{
    fputc('{', out);
    topology_write_members(out, topology, current);
    fputs("}\n", out);
}
